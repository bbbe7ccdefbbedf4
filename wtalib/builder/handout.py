"""``wtalib copy``: a page as a handout, with or without solutions, or for nbgrader.

An exercise is its text, then its solution's cells, then perhaps a cell tagged ``check``
that holds ``check("LABEL", NAME)``. The forms differ in what stands for the solution.
"""

import copy
import itertools
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from wtalib.builder import CommandError
from wtalib.builder.plain import Converter, Locator
from wtalib.builder.sources import (
    complete,
    has_tag,
    listing,
    notebook_paths,
    read_notebook,
)

Form = Literal["solutions", "blank", "nbgrader"]

GATE = re.compile(
    r"^(?P<fence>[`:]{3,})\{solution-(?P<side>start|end)\}.*\n(?::[\w-]+:.*\n)*"
    r"(?P<text>(?s:.*?))^(?P=fence) *$",
    re.MULTILINE,
)
CHECK = re.compile(r"check\(\s*[\"'](?P<label>[\w-]+)[\"'],\s*(?P<name>\w+),?\s*\)")
SECTION = re.compile(r"#{1,4} |[`:]{3,}\{exercise|<a id=")
SOLUTION, AFTER = "#### Solution", "#### After the solution"
BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
TEST = """\
import contextlib
import sys

from wtalib.exercises import check

with contextlib.redirect_stderr(sys.stdout):  # or a warning would cost the mark
    check("{label}", {name}, strict=True)"""


def for_jupyter(
    notebook: NotebookNode,
    form: Form = "solutions",
    locate: Locator = lambda path: None,
    *,
    keep_code: bool = False,
) -> NotebookNode:
    """A copy that needs no MyST, and links only to the files that ``locate`` finds.

    Links to the book are mended inside the code's strings too, unless ``keep_code``.
    """
    notebook = copy.deepcopy(notebook)
    ours = (cell for cell in _gated(notebook.cells) if cell.source != AFTER)
    groups = itertools.groupby(ours, lambda cell: has_tag(cell, "solution"))
    runs = [list(cells) for _, cells in groups]
    notebook.cells, numbers = [], itertools.count(1)
    for cells, rest in itertools.pairwise([*runs, []]):
        if not has_tag(cells[0], "solution"):
            notebook.cells += cells
        elif form == "solutions":
            notebook.cells += _folded(cells, rest, next(numbers))
        else:
            notebook.cells += _answered(cells, rest, form, f"exercise-{next(numbers)}")

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [o.data for o in outputs if "text/markdown" in o.get("data", {})]
    texts = [c.source for c in notebook.cells if c.cell_type == "markdown"]
    texts += [data["text/markdown"] for data in shown]
    for cell in notebook.cells:  # Of code, only the marks: a comment is no heading.
        texts += re.findall(r"\]\(#check-[^()\s]+\)", cell.source)
    convert = Converter(texts, locate, solutions=form == "solutions")
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = convert.markdown(cell.source)
        elif cell.cell_type == "code" and not keep_code:
            cell.source = convert.code(cell.source)
        if notebook.nbformat_minor < 5:
            cell.pop("id", None)
    for data in shown:
        data["text/markdown"] = convert.markdown(data["text/markdown"])
    for output in outputs:  # The site's vector copies of a figure are large.
        about = output.get("metadata", {}).get("wtalib", {})
        if about and "claim" not in about:
            del output.metadata["wtalib"]
    return notebook


def _gated(cells: list[NotebookNode]) -> Iterator[NotebookNode]:
    """The cells, split at the gates, with all that lies between two gates tagged."""
    inside = False
    for index, cell in enumerate(cells):
        parts = GATE.split(cell.source) if cell.cell_type == "markdown" else [""]
        if len(parts) == 1:
            if inside and not has_tag(cell, "solution"):
                cell.metadata.tags = [*cell.metadata.get("tags", ()), "solution"]
            yield cell
            continue
        pieces = [(parts[0], inside)]
        for k in range(1, len(parts), 4):
            _, side, text, after = parts[k : k + 4]
            inside = side == "start"
            pieces += [(SOLUTION * inside, True), (text, True), (after, inside)]
        for k, (text, solution) in enumerate(pieces):
            if text.strip():
                piece = new_markdown_cell(text.strip(), id=f"gate-{index}-{k}")
                if solution:
                    piece.metadata.tags = ["solution"]
                yield piece


def _folded(
    solution: list[NotebookNode], rest: list[NotebookNode], number: int
) -> list[NotebookNode]:
    """JupyterLab folds the cells under a heading, as far as the next heading."""
    if solution[0].source == SOLUTION:
        solution[0].metadata["jp-MarkdownHeadingCollapsed"] = True
        place = int(bool(rest) and has_tag(rest[0], "check"))
        for cell in rest[place : place + 1]:
            if cell.cell_type != "markdown" or not SECTION.match(cell.source):
                rest.insert(place, new_markdown_cell(AFTER, id=f"after-{number}"))
    return solution


def _answered(
    solution: list[NotebookNode], rest: list[NotebookNode], form: Form, name: str
) -> list[NotebookNode]:
    """The cells to answer in: words, code or both, as the model answer has.

    For nbgrader they hold that answer.
    """

    def model(kind: str) -> str:
        sources = (cell.source for cell in solution if cell.cell_type == kind)
        return "\n\n".join(text for text in sources if text != SOLUTION)

    checked = rest and has_tag(rest[0], "check") and CHECK.search(rest[0].source)
    code = new_code_cell("# Your code here", id=f"{name}-code")
    words = new_markdown_cell("*Your answer here, in words.*", id=f"{name}-words")
    if checked:
        code.source = f"{checked['name']} = ...  # Your code here"
    if form == "nbgrader":
        hint = f"# Call your answer {checked['name']}.\n" if checked else ""
        code.source = f"{hint}{BEGIN}\n{model('code')}\n{END}"
        words.source = f"{BEGIN}\n{model('markdown')}\n{END}"
        _graded(code, code.id, solution=True)
        _graded(words, words.id, solution=True, grade=True, points=1)
        if checked:
            rest[0].source = TEST.format(**checked.groupdict())
            _graded(rest[0], checked["label"], locked=True, grade=True, points=1)
    if not (checked or model("code")):
        return [words]
    return [code] if checked and not model("markdown") else [words, code]


def _graded(cell: NotebookNode, name: str, **roles: Any) -> None:
    unset = dict.fromkeys(["grade", "solution", "locked", "task"], False)
    cell.metadata.nbgrader = {"schema_version": 3, "grade_id": name} | unset | roles


def copy_notebooks(root: Path, folder: Path, names: list[str], form: Form) -> None:
    """Write the pages ``names``, or all, into ``folder``, never over another file."""
    if folder.is_file():
        raise CommandError(f"{folder} is a file, not a folder")
    paths = notebook_paths(root)
    chosen = {paths[complete(name, paths)] for name in names or paths}
    files = {path.name for path in chosen}

    def locate(link: str) -> str | None:
        name = link.removeprefix("./").removeprefix("../notebooks/")
        return name if name in files or (folder / name).is_file() else None

    texts = {}
    for path in sorted(chosen):
        notebook = read_notebook(path)
        for cell in notebook.cells:  # A page saved after a run would show its answers.
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        texts[folder / path.name] = nbformat.writes(for_jupyter(notebook, form, locate))
    folder.mkdir(parents=True, exist_ok=True)
    copied = sum(_write_new(target, text + "\n") for target, text in texts.items())
    plural = "s" * (len(texts) != 1)
    print(f"Copied {copied} of {len(texts)} notebook{plural} to {folder}", flush=True)
    if form == "blank" and (leaks := _with_solutions(folder)):
        print(
            "Warning: these files were there already, and still hold solutions. Delete "
            f"them and copy again, or use a new folder.{listing(leaks)}",
            file=sys.stderr,
        )


def _write_new(target: Path, text: str) -> bool:
    try:
        file = target.open("x", encoding="utf-8")
    except FileExistsError:
        print(f"Kept the existing {target.name}")
        return False
    try:
        with file:
            file.write(text)
    except BaseException:  # or the next copy would keep half a file
        target.unlink()
        raise
    return True


def _with_solutions(folder: Path) -> list[str]:
    """Also one level down, where Jupyter keeps checkpoints and we keep earlier runs."""
    found = []
    for path in sorted([*folder.glob("*.ipynb"), *folder.glob("*/*.ipynb")]):
        try:
            cells = read_notebook(path).cells
        except (CommandError, OSError):
            continue
        if any(
            has_tag(c, "solution") or BEGIN in c.source or GATE.search(c.source)
            for c in cells
        ):
            found.append(str(path))
    return found
