PYTHON ?= python3
RUN := .venv/bin/python -m
PIP := $(RUN) pip install --quiet
PYTEST := $(RUN) pytest -n auto --maxprocesses 4 --dist worksteal
COMPILE := $(RUN) uv pip compile pyproject.toml --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins" --quiet

# Each target installs what it needs, and these files record that it did.
BOOK := .venv/.installed-book
LAB := .venv/.installed-lab
DEV := .venv/.installed

.PHONY: book pdf lab test test-book pins install

book: $(BOOK)
	$(RUN) wtalib book

pdf: $(BOOK)
	$(RUN) wtalib pdf

lab: $(LAB)
	$(RUN) jupyterlab notebooks

test: $(DEV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	.venv/bin/python -c "from wtalib.compiled.warm import warm; warm()"
	$(PYTEST)

# The tools come first, since a change of packages makes the notebooks run again.
test-book: $(DEV) book
	npm install --prefix tests --no-package-lock
	$(PYTEST) -m built --require-book

# Keeps the pins that still fit. Delete both files first to move to the newest.
pins:
	$(COMPILE) --extra dev -o requirements-dev.txt
	printf '%s\n' jupyterlab jupyterlab-myst argon2-cffi-bindings nbconvert | \
		$(COMPILE) --excludes - --constraints requirements-dev.txt -o requirements.txt

install: $(DEV)

$(BOOK): pyproject.toml requirements.txt
	@$(RUN) pip --version >/dev/null 2>&1 || { \
		$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("wtalib needs Python 3.11 or later: try make PYTHON=python3.11")' \
		&& $(PYTHON) -m venv .venv; }
	@echo "Installing into .venv; the first time, this takes a few minutes."
	$(PIP) --no-deps -r requirements.txt -e .
	@touch $@

$(LAB): $(BOOK) requirements-dev.txt
	$(PIP) --constraint requirements-dev.txt -e .
	@touch $@

$(DEV): $(BOOK) requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	@touch $@
