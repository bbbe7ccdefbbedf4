"""``wtalib copy``: a page as a handout, with or without solutions, or for nbgrader.

An exercise is its text, then its solution's cells, then perhaps a cell tagged ``check``
that holds ``check("LABEL", NAME)``. The forms differ in what stands for the solution.
The exercises move to the end, so that no name in an answer can upset the lesson.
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

from wtabook import CommandError
from wtabook.exercises.starters import starter
from wtabook.files import check_folder, write_new
from wtabook.notebooks.markdown import Converter, Locator
from wtabook.notebooks.sources import (
    complete,
    has_tag,
    listing,
    notebook_paths,
    read_notebook,
)
from wtalib._support.validation import plural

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
EXERCISES = re.compile(r"^## Exercises *$", re.MULTILINE)
IMPORT = "from wtabook.exercises import check"  # again: a student may use that name
TEST = f"""\
import contextlib
import sys

{IMPORT}

with contextlib.redirect_stderr(sys.stdout):  # or a warning would cost the mark
    check("{{label}}", {{name}}, strict=True)"""


def for_jupyter(
    notebook: NotebookNode,
    form: Form = "solutions",
    locate: Locator = lambda path: None,
    *,
    keep_code: bool = False,
) -> NotebookNode:
    """A copy that needs no MyST, and links only to the files that ``locate`` finds.

    Links to the book are mended inside the code's strings too, and the exercises come
    last, unless ``keep_code``.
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
    if not keep_code:
        notebook.cells = _exercises_last(notebook.cells)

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


def _exercises_last(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Move that section, which may start within a cell, past those that follow it."""
    exercises: list[NotebookNode] = []
    lesson, inside = [], False
    for cell in cells:
        text = cell.source if cell.cell_type == "markdown" else ""
        if heading := EXERCISES.search(text):
            inside = True
            if before := text[: heading.start()].strip():
                lesson.append(new_markdown_cell(before, id="before-exercises"))
                cell.source = text[heading.start() :]
        elif text.startswith("## "):
            inside = False
        (exercises if inside else lesson).append(cell)
    return lesson + exercises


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
    start = starter(checked["name"], model("code")) if checked else ""
    if checked:
        code.source = f"{start}  # Your code here"
        rest[0].source = f"{IMPORT}\n\n{rest[0].source}"
    if form == "nbgrader":
        # nbgrader's stub takes the indent of BEGIN, and so becomes a function's body.
        head, body, _ = start.partition("    return ...")
        begin = f"{head}    {BEGIN}\n{body}\n\n" if body else f"{start}\n{BEGIN}"
        code.source = f"{begin}\n{model('code')}\n{END}".lstrip()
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
    check_folder(folder)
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
    print(
        f"Copied {copied} of {plural(len(texts), 'notebook')} to {folder}", flush=True
    )
    if form == "blank" and (leaks := _with_solutions(folder)):
        print(
            "Warning: these files were there already, and still hold solutions. Delete "
            f"them and copy again, or use a new folder.{listing(leaks)}",
            file=sys.stderr,
        )


def _write_new(target: Path, text: str) -> bool:
    try:
        write_new(target, text)
    except FileExistsError:
        print(f"Kept the existing {target.name}")
        return False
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
