PYTHON ?= python3
RUN := .venv/bin/python -m
READY := .venv/.installed

.PHONY: book pdf lab test test-book pins install

book: $(READY)
	$(RUN) wtalib book

pdf: $(READY)
	$(RUN) wtalib pdf

lab: $(READY)
	$(RUN) jupyterlab notebooks

test: $(READY)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	.venv/bin/python -c "from wtalib._warm import warm; warm()"
	$(RUN) pytest -n auto --maxprocesses 4 --dist worksteal

test-book: book
	$(RUN) pytest -n auto --maxprocesses 4 -m built --require-book

# Keeps the pins that still fit. Delete requirements.txt first to move to the newest.
pins:
	$(RUN) uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pins" --quiet -o requirements.txt

install: $(READY)

$(READY): pyproject.toml requirements.txt
	@$(RUN) pip --version >/dev/null 2>&1 || { \
		$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("wtalib needs Python 3.11 or later: try make PYTHON=python3.11")' \
		&& $(PYTHON) -m venv .venv; }
	@echo "Installing into .venv; the first time, this takes a few minutes."
	$(RUN) pip install --quiet -r requirements.txt -e .
	@touch $@
