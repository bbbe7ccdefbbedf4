"""``wtalib book``: execute, render, and only then publish."""

import gc
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from wtabook import CommandError
from wtabook.commands import publish
from wtabook.commands.execution import execute_all
from wtabook.commands.stage import stage
from wtabook.files import check_folder
from wtabook.notebooks import fingerprint, record
from wtabook.notebooks.parameters import declared
from wtabook.notebooks.sources import LIBRARY, MACHINERY, read_notebook, write_notebook
from wtabook.slides import decks

# A preview lacks the pages that these warnings are about.
ABSENT_PAGES = ["myst.xref_missing", "ref", "bibtex", "wtalib.evidence"]


def build_html(root: Path, out: Path, only: list[str], jobs: int) -> Path:
    """Build the book, or the pages ``only``, and return its first page."""
    html = out / "html"
    with workspace(root, out) as work:
        publish.prepare(html, work)
        source = executed_copy(root, work, only, jobs)
        inputs = fingerprint.digest(
            fingerprint.file_digests(source),
            fingerprint.file_digests(LIBRARY),
            fingerprint.file_digests(MACHINERY),
            fingerprint.packages(),
            record.commit(root),
        )
        if publish.is_current(html, inputs):
            print("Pages: up to date.")
        else:
            lectures = decks.written(root, source, preview=bool(only))
            fresh = render(source, "html", preview=bool(only))
            decks.add(lectures, source, fresh)
            publish.publish(fresh, html, work, inputs)
    return html / "index.html"


@contextmanager
def workspace(root: Path, out: Path) -> Iterator[Path]:
    """The builder's own folder under ``out``, locked against a second build."""
    for folder in (root / "book", root / "notebooks", LIBRARY, MACHINERY):
        if out.is_relative_to(folder.resolve()):
            raise CommandError(f"--out must lie outside the sources in {folder}")
    check_folder(out)
    work = out / ".wtalib"
    work.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(work / "lock").acquire(blocking=False)
    except Timeout:
        raise CommandError(
            f"another build is writing to {out}: wait for it, or choose another --out"
        ) from None
    with lock:
        shutil.rmtree(work / "stage", ignore_errors=True)
        yield work
        shutil.rmtree(work / "stage", ignore_errors=True)


def executed_copy(root: Path, work: Path, only: list[str], jobs: int) -> Path:
    """A copy of the book's sources in which the notebooks have their outputs."""
    source = work / "stage" / "source"
    notebooks = {n: read_notebook(p) for n, p in stage(root, source, only).items()}
    for name, notebook in notebooks.items():
        declared(notebook, name)  # a bad parameters cell should fail before any run
    executed = execute_all(notebooks, work, jobs, preview=bool(only))
    for name, notebook in executed.items():
        write_notebook(notebook, source / "notebooks" / f"{name}.ipynb")
    return source


def render(source: Path, builder: str, *, preview: bool) -> Path:
    """Run Jupyter Book on an executed copy, with warnings as errors."""
    print("Pages: rendering with Jupyter Book.", flush=True)
    gc.set_threshold(50_000)  # At Python's 700, collecting takes a sixth of the time.
    from jupyter_book.sphinx import build_sphinx  # slow to import

    overrides = {
        "nb_execution_mode": "off",
        "nitpicky": True,
        "external_toc_path": (source / "_toc.yml").as_posix(),
        "latex_individualpages": False,
    }
    if preview:
        overrides["suppress_warnings"] = ["myst.domains", *ABSENT_PAGES]
    target = source.with_name(builder)
    result = build_sphinx(
        source,
        target,
        noconfig=True,
        path_config=source / "_config.yml",
        confoverrides=overrides,
        builder=builder,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if isinstance(result, KeyboardInterrupt):
        raise result
    if result:
        raise CommandError("the book was not built: see Jupyter Book's messages above.")
    return target
