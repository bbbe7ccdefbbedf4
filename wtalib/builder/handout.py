"""``wtalib copy``: notebooks for students, laid out for JupyterLab."""

import copy
import itertools
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from wtalib.builder import CommandError
from wtalib.builder.sources import has_tag, notebook_paths, read_notebook

GATE = re.compile(r"\s*[`:]{3,}\{solution-(start|end)\}")
EXERCISE = re.compile(
    r"^(?P<fence>[`:]{3,})\{exercise\} *(?P<title>.*)\n(?::\w+:.*\n)*"
    r"(?P<text>(?s:.*?))\n(?P=fence) *$",
    re.MULTILINE,
)


def for_jupyter(notebook: NotebookNode, *, solutions: bool = True) -> NotebookNode:
    """A copy whose solutions are folded, or left out.

    JupyterLab cannot fold a run of cells between two directives, but it folds the
    cells under a heading. So exercises and solutions become headings.
    """
    notebook = copy.deepcopy(notebook)
    numbers = itertools.count(1)

    def as_section(exercise: re.Match[str]) -> str:
        heading = f"### Exercise {next(numbers)}: {exercise['title']}".rstrip(": ")
        return f"{heading}\n\n{exercise['text'].strip()}"

    cells = [c for c in notebook.cells if solutions or not has_tag(c, "solution")]
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = EXERCISE.sub(as_section, cell.source)
    notebook.cells = []
    for cell, following in itertools.zip_longest(cells, cells[1:]):
        gate = GATE.match(cell.source)
        if gate and gate[1] == "start":
            cell.source = "#### Solution"
            cell.metadata["jp-MarkdownHeadingCollapsed"] = True
        elif gate:
            if not following or re.match(r"#{2,4} ", following.source):
                continue
            cell.source = "#### After the solution"  # or the fold would hide the rest
        notebook.cells.append(cell)
    return notebook


def copy_notebooks(root: Path, folder: Path, *, solutions: bool) -> None:
    """Write each notebook into ``folder``, unless a file of its name is there."""
    if folder.is_file():
        raise CommandError(f"{folder} is a file, not a folder")
    paths = notebook_paths(root).values()
    folder.mkdir(parents=True, exist_ok=True)
    kept = 0
    for path in paths:
        text = nbformat.writes(for_jupyter(read_notebook(path), solutions=solutions))
        try:
            with (folder / path.name).open("x", encoding="utf-8") as file:
                file.write(text + "\n")
        except FileExistsError:
            print(f"Kept the existing {path.name}")
            kept += 1
    print(f"Copied {len(paths) - kept} of {len(paths)} notebooks to {folder}")
