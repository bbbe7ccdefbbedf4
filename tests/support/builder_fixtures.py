"""A small book with the real configuration, on which to try the commands."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# For `python -S`, which then sees the two packages and the standard library alone.
BARE = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (ROOT, ROOT / "book")))}
PARAMETERS = """\
q = [0.5, 0.4]  # the difficulties
capacity = 3  # effectors a round
tolerance = 0.01
exact = True
seed = 7
"""


def claim(item="Theorem 1", verdict='"reproduced"', expected="reproduced"):
    """Code that displays a claim, whose verdict is the expression ``verdict``."""
    return (
        f"record = dict(item={item!r}, claim='It holds for $q_1$', method='3 cases')\n"
        f"record.update(verdict={verdict}, expected={expected!r})\n"
        "box = ':::{admonition} Verdict\\n:class: verdict\\nSo.\\n:::'\n"
        "display({'text/markdown': box}, raw=True,"
        " metadata={'wtalib': {'claim': record}})"
    )


class Book:
    """Has its own copy of the package, so that a test may edit the library."""

    def __init__(self, folder):
        self.root = folder / "un livre d'été {1} [2]"
        self.html = self.root / "_build/html"
        self.library = folder / "library/wtalib"
        self.runs_file = folder / "runs"
        self.runs_file.touch()
        self.environment = os.environ | {"PYTHONPATH": str(self.library.parent)}
        ignore = shutil.ignore_patterns("__pycache__", "compiled")
        for package in ROOT / "wtalib", ROOT / "book/wtabook":
            shutil.copytree(package, folder / "library" / package.name, ignore=ignore)
        self.answer(1)
        shutil.copytree(ROOT / "book/_static", self.root / "book/_static")
        shutil.copy(ROOT / "_config.yml", self.root)
        (self.root / "notebooks").mkdir()
        self.write("book/references.bib", "")
        self.write("book/index.md", "# Preface\n\n```{verdict-counts}\n```\n")
        self.pages = []

    def answer(self, value):
        """Edit the library, so that `wtalib.ANSWER` is this."""
        text = (ROOT / "wtalib/__init__.py").read_text("utf-8")
        (self.library / "__init__.py").write_text(f"{text}ANSWER = {value}\n", "utf-8")

    def write(self, name, text):
        (self.root / name).write_text(text, "utf-8")

    def read(self, name):
        return (self.html / name).read_text("utf-8")

    def list(self, page):
        if page not in self.pages:
            self.pages.append(page)
        chapters = [{"file": name} for name in self.pages]
        toc = {"format": "jb-book", "root": "book/index", "chapters": chapters}
        self.write("_toc.yml", json.dumps(toc))

    def prose(self, name, text):
        self.write(f"book/{name}.md", text)
        self.list(f"book/{name}")

    def notebook(self, name, *code, prose="", solution=None):
        """Cell 1 is the title, 2 the parameters, 3 logs the run, and then ``code``."""
        from nbformat import v4, writes

        log = (
            f"with open({str(self.runs_file)!r}, 'a') as log:\n"
            f"    print({name!r}, file=log)"
        )
        cells = [
            v4.new_markdown_cell(f"# About {name}\n\n{prose}"),
            v4.new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}),
            *map(v4.new_code_cell, [log, *code]),
        ]
        if solution:
            exercise = f":::{{exercise}}\n:label: ex-{name}\nTry it.\n:::"
            start = f":::{{solution-start}} ex-{name}\n:class: dropdown\n:::"
            tagged = {"metadata": {"tags": ["solution"]}}
            cells += [
                v4.new_markdown_cell(exercise),
                v4.new_markdown_cell(start, **tagged),
                v4.new_code_cell(solution, **tagged),
                v4.new_markdown_cell(":::{solution-end}\n:::", **tagged),
            ]
        for index, cell in enumerate(cells):
            cell.id = f"cell-{index}"
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        self.write(f"notebooks/{name}.ipynb", writes(notebook))
        self.list(f"notebooks/{name}")

    def start(self, *arguments, module="wtalib"):
        return subprocess.Popen(
            [sys.executable, "-m", module, *map(str, arguments)],
            cwd=self.root,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def wtalib(self, *arguments, status=0):
        """What the command printed, having checked how it ended."""
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert process.returncode == status, output
        assert "Traceback" not in output
        return output

    def runs(self):
        """The notebooks that have run since the last call."""
        names = sorted(self.runs_file.read_text().split())
        self.runs_file.write_text("")
        return names


@pytest.fixture
def small_book(tmp_path):
    return Book(tmp_path)
