"""``wtalib run``: execute one notebook at a reader's parameters."""

import copy
import itertools
import os
import shlex
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode
from tqdm import tqdm

from wtabook import CommandError
from wtabook.commands import export as exporting
from wtabook.commands.handout import for_jupyter
from wtabook.files import Data, write_all_new
from wtabook.notebooks import parameters, sources, verdicts
from wtabook.notebooks.sources import has_tag, read_notebook


def run_notebook(
    name: str, values: dict[str, Any], out: Path, export: bool = False
) -> None:
    """Run a notebook, save it under a new name in ``out``, and print its verdicts."""
    pages = sources.notebook_paths(sources.book_root())
    path, is_page = _find(name, pages)
    home = Path() if is_page else path.parent
    source = read_notebook(path)
    _require_python(source, path)
    changed = parameters.changes(values, source, path.stem, strict=is_page)
    kept = parameters.injected(source, without=values)
    at_defaults = not (changed or kept or _is_edited(source, pages.get(path.stem)))
    if values:
        source = parameters.inject(source, changed, kept)

    _require_writable(out)
    settings = ", ".join(f"{name}={value!r}" for name, value in changed.items())
    usual = "its defaults" if at_defaults else "the values in it"
    print(f"Running {path.stem} with {settings or usual}")
    print(f"  from {'the book: ' * is_page}{path.absolute()}")
    if kept:
        print(f"  keeping, from its last run: {', '.join(kept)}")
    kernel = source.metadata.get("kernelspec", {}).get("name")
    if kernel and kernel != "python3":
        print(f"  with {sys.executable}, in place of its kernel {kernel!r}")
    for other in Path().glob("*.ipynb") if is_page else ():
        if sources.matching(name, [other.stem]) and not other.samefile(path):
            print(f"  For your own copy: wtalib run {shlex.quote(other.name)}")
    print(end="", flush=True)
    notebook = _execute(source, home, export)

    def locate(link: str) -> str | None:
        if is_page or not os.path.exists(home / link):
            return None
        try:
            return quote(Path(os.path.relpath(home / link, out)).as_posix())
        except ValueError:  # on another drive
            return (home / link).resolve().as_uri()

    files = exporting.attachments(notebook) if export else {}
    notebook = for_jupyter(notebook, "solutions", locate, keep_code=not is_page)
    if export:
        files["page.html"] = exporting.the_page(notebook)
        files["record.json"] = exporting.the_record(_without_excused(notebook), path)
    target = _save(notebook, files, out, path.stem)

    claims = verdicts.claims(notebook)
    for claim in claims:
        print(f"  {claim.word:<14} {claim.item}: {claim.claim}")
        if not claim.as_expected:
            print(
                f"  ^ unexpected: the book has {claim.expected_word!r}. {claim.method}"
            )
    print(f"Saved {target}", flush=True)
    if export:
        print(f"Exported {len(files)} files to {target.with_suffix('')}", flush=True)
    if report := verdicts.crash(_without_excused(notebook), target.name):
        raise CommandError(report)
    if at_defaults and not all(claim.as_expected for claim in claims):
        raise CommandError("at the default parameters, a verdict is not as expected")


def _find(name: str, pages: dict[str, Path]) -> tuple[Path, bool]:
    """The file that ``name`` means, and whether it was named as a page of the book."""
    path = Path(os.path.expanduser(name))
    has_folder = name != path.name
    if path.suffix.lower() == ".ipynb" and (has_folder or os.path.lexists(path)):
        return path, False
    file = Path(f"{path}.ipynb")
    names_page = name in pages or len(sources.matching(name, pages)) == 1
    if has_folder or (file.is_file() and not names_page):
        return (path if path.is_file() else file), False
    return pages[sources.complete(name, pages)], True


def _require_python(notebook: NotebookNode, path: Path) -> None:
    about = notebook.metadata
    language = about.get("kernelspec", {}).get("language") or "python"
    if not language.lower().startswith("python"):
        raise CommandError(f"{path} is in {language}, and wtalib runs only Python")


def _is_edited(notebook: NotebookNode, page: Path | None) -> bool:
    """Whether this is a copy of a page with other code, or other values, in it."""
    if page is None:
        return "wtalib" in notebook.metadata  # a page under another name

    def code(source: NotebookNode) -> list[str]:
        return [c.source for c in for_jupyter(source).cells if c.cell_type == "code"]

    return code(notebook) != code(read_notebook(page))


def _without_excused(notebook: NotebookNode) -> NotebookNode:
    """A copy with no code in the cells that Jupyter's tags let fail, or pass over."""
    notebook = copy.deepcopy(notebook)
    for cell in notebook.cells:
        if has_tag(cell, "raises-exception") or has_tag(cell, "skip-execution"):
            cell.source = ""
    return notebook


def _require_writable(folder: Path) -> None:
    """Find out before the run, which may be long."""
    if folder.is_file():
        raise CommandError(f"--out must be a folder, but {folder} is a file")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise CommandError(
            f"cannot save in {folder} ({error.strerror}): choose another --out"
        ) from None


def _save(
    notebook: NotebookNode, exported: dict[str, Data], folder: Path, name: str
) -> Path:
    """Write NAME.ipynb and NAME/, or NAME-2 and so on: no earlier run is lost."""
    text, numbers = nbformat.writes(notebook) + "\n", itertools.count(1)
    while True:
        stem = f"{name}-{n}" if (n := next(numbers)) > 1 else name
        target = folder / f"{stem}.ipynb"
        if not (exported and os.path.lexists(folder / stem)):
            beside = {folder / stem / file: data for file, data in exported.items()}
            with suppress(FileExistsError):
                write_all_new({target: text, **beside})
                return target


def _execute(source: NotebookNode, home: Path, export: bool) -> NotebookNode:
    from wtabook.notebooks.kernel import execute, finished  # slow to import

    stop = Event()
    with (
        tqdm(total=len(source.cells), unit="cell", disable=None, leave=False) as bar,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            options: Any = {"home": home, "variables": {"WTALIB_EXPORT": "1" * export}}
            job = pool.submit(execute, source, stop, bar.update, **options)
            return next(finished([job])).result()
        finally:
            stop.set()
