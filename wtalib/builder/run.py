"""``wtalib run``: execute one notebook at a reader's parameters."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Any

from nbformat import NotebookNode
from tqdm import tqdm

from wtalib.builder import CommandError, parameters, verdicts
from wtalib.builder.handout import for_jupyter
from wtalib.builder.sources import read_notebook, write_notebook


def run_notebook(path: Path, values: dict[str, Any], folder: Path) -> None:
    """Run a notebook, save it under a new name in ``folder``, print its verdicts."""
    source = read_notebook(path)
    changed = parameters.changes(values, source, path.stem)
    source = parameters.inject(for_jupyter(source), changed)
    target = _reserve(folder, path.stem)
    settings = ", ".join(f"{name}={value!r}" for name, value in changed.items())
    print(f"Running {path.stem} with {settings or 'its defaults'}", flush=True)
    try:
        notebook = _execute(source)
    except BaseException:
        target.unlink()
        raise
    write_notebook(notebook, target)

    claims = verdicts.claims(notebook)
    for claim in claims:
        print(f"  {claim.verdict:<14} {claim.item}: {claim.claim}")
        if not claim.as_expected:
            print(f"  ^ unexpected: the book has {claim.expected!r}. {claim.method}")
    print(f"Saved {target}", flush=True)
    if report := verdicts.crash(notebook, target.name):
        raise CommandError(report)
    if not changed and not all(claim.as_expected for claim in claims):
        raise CommandError("at the default parameters, a verdict is not as expected")


def _reserve(folder: Path, name: str) -> Path:
    """Create NAME.ipynb, or NAME-2.ipynb and so on, so that no earlier run is lost."""
    if folder.is_file():
        raise CommandError(f"--out must be a folder, but {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        target = folder / (f"{name}.ipynb" if number == 1 else f"{name}-{number}.ipynb")
        try:
            target.touch(exist_ok=False)
        except FileExistsError:
            continue
        break
    return target


def _execute(source: NotebookNode) -> NotebookNode:
    from wtalib.builder.kernel import execute  # slow to import

    stop = Event()
    with (
        tqdm(total=len(source.cells), unit="cell", disable=None, leave=False) as bar,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            return pool.submit(execute, source, stop, bar.update).result()
        finally:
            stop.set()
