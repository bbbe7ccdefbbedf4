"""Find the book's sources and read its notebooks."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import wtalib
from wtabook import CommandError
from wtabook.files import write_whole

MACHINERY = Path(__file__).resolve().parents[1]
LIBRARY = Path(wtalib.__file__).resolve().parent
EXTENSION = re.compile(rb"(wtabook\.sphinx|wtalib\.builder)\.extension")


def book_root() -> Path:
    """The current folder if it holds the book, else the copy that came with wtalib."""
    for folder in (Path.cwd(), LIBRARY.parent):
        config = folder / "_config.yml"
        if config.is_file() and EXTENSION.search(config.read_bytes()):
            return folder
    return MACHINERY / "_sources"


def notebook_paths(root: Path) -> dict[str, Path]:
    """The book's notebooks by name, in alphabetical order."""
    return {path.stem: path for path in sorted(root.glob("notebooks/[!.]*.ipynb"))}


def matching(prefix: str, names: Collection[str]) -> list[str]:
    """The names that start with ``prefix``. A leading zero may be left out."""
    padded = re.sub(r"-([1-9])(?=-|$)", r"-0\1", prefix.lower(), count=1)
    found = [name for name in names if name.startswith(padded)]
    return found or [name for name in names if name.startswith(prefix.lower())]


def complete(prefix: str, names: Collection[str]) -> str:
    """The one name that equals ``prefix`` or starts with it."""
    prefix = prefix.removesuffix(".ipynb")
    if prefix in names:
        return prefix
    matches = matching(prefix, names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise CommandError(f"{prefix!r} could mean any of:{listing(matches)}")
    raise CommandError(
        f"no notebook is called {prefix!r}.{suggestion(prefix, names)} "
        f"The names are:{listing(names)}"
    )


def suggestion(word: str, names: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), names, n=1)
    return f" Did you mean {close[0]}?" if close else ""


def listing(lines: Collection[str]) -> str:
    return "".join(f"\n  {line}" for line in lines)


def read_notebook(path: Path) -> NotebookNode:
    try:
        notebook = nbformat.reads(path.read_text("utf-8-sig"), as_version=4)
        for cell in notebook.cells:
            _ = notebook.metadata, cell.cell_type, cell.source, cell.metadata
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise CommandError(f"{path} is not a valid notebook: {error}") from None
    return notebook


def write_notebook(notebook: NotebookNode, path: Path) -> None:
    write_whole(path, nbformat.writes(notebook) + "\n")


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def title(notebook: NotebookNode) -> str:
    """The text of the notebook's first top-level heading."""
    prose = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)", "\n".join(prose), re.MULTILINE)
    return heading[1] if heading else "untitled"
