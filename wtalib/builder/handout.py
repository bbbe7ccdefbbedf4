"""``wtalib copy``: notebooks for students, laid out for JupyterLab."""

import copy
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from wtalib.builder import CommandError
from wtalib.builder.sources import has_tag, notebook_paths, read_notebook

GATE = re.compile(r"\s*[`:]{3,}\{solution-(start|end)\}")


def for_jupyter(notebook: NotebookNode, *, solutions: bool = True) -> NotebookNode:
    """A copy whose solutions are folded, or left out.

    JupyterLab knows nothing of the directives that fold a run of cells in the book,
    but it folds all the cells under a heading.
    """
    notebook = copy.deepcopy(notebook)
    cells = []
    for cell in notebook.cells:
        if has_tag(cell, "solution"):
            gate = GATE.match(cell.source)
            if not solutions or (gate and gate[1] == "end"):
                continue
            if gate:
                cell.source = "*Solution: click the folded cells below to open them.*"
            else:
                cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
        cells.append(cell)
    notebook.cells = cells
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
