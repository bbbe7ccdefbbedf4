"""Bring a folder of executed notebooks up to date, running only the stale ones."""

import json
import math
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event

from nbformat import NotebookNode
from tqdm import tqdm

from wtabook import CommandError
from wtabook.notebooks import fingerprint, verdicts
from wtabook.notebooks.sources import read_notebook, write_notebook

# The notebooks fill the cores already, and NumPy's idle threads would spin on them.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
HALVES = ("exact_half", "sampled_half")


def execute_all(
    sources: dict[str, NotebookNode],
    work: Path,
    jobs: int,
    *,
    preview: bool,
    reseeded: bool = False,
) -> dict[str, NotebookNode]:
    """The executed notebooks, from the cache under ``work`` where it is current.

    A failure does not stop the other notebooks, whose results are kept for the next
    build. Failures are never kept. Notebooks that are ``reseeded`` are not for
    publication: they have a cache of their own, and the caller judges them.
    """
    cache = work / ("reseeded" if reseeded else "executed")
    variables = ONE_THREAD | ({} if reseeded else {"WTALIB_BOOK": "1"})
    library = fingerprint.library()
    environment = fingerprint.digest(library, fingerprint.packages())
    texts = {name: json.dumps(each, sort_keys=True) for name, each in sources.items()}
    keys = {
        name: fingerprint.digest(environment, text, fingerprint.judges(text))
        for name, text in texts.items()
    }
    results, seconds = {}, {}
    for name in sources:
        try:
            notebook = read_notebook(cache / f"{name}.ipynb")
            record = notebook.metadata.pop("wtalib_run")
            seconds[name] = float(record["seconds"])
            if record["key"] == _sealed(keys[name], notebook):
                results[name] = notebook
        except Exception:  # absent, or damaged in any way
            continue
    # The longest go first, so that none is left to run alone. Until they have been
    # timed, those are the last in the book: the experiments.
    stale = [name for name in reversed(sources) if name not in results]
    stale.sort(key=lambda name: -seconds.get(name, math.inf))
    print(f"Notebooks: {len(stale)} to run, {len(results)} up to date.", flush=True)
    if not stale:
        return results

    from wtabook.notebooks.kernel import execute, finished  # slow to import

    _share_computations(work / "computed", environment)
    if sum(_uses_library(sources[name]) for name in stale) > 1:
        _compile_kernels(jobs)
    stop = Event()

    def run(name: str) -> list[str]:
        start = time.monotonic()
        notebook = results[name] = execute(sources[name], stop, variables=variables)
        seconds[name] = round(time.monotonic() - start, 1)
        found = verdicts.problems(notebook, f"notebooks/{name}.ipynb")
        if found and (not reseeded or verdicts.crash(notebook, name)):
            failed = work / "failed" / f"{name}.ipynb"
            write_notebook(notebook, failed)
            return [*found, f"  The notebook as it ran: {failed}"]
        if fingerprint.library() == library:
            key = _sealed(keys[name], notebook)
            notebook.metadata.wtalib_run = {"key": key, "seconds": seconds[name]}
            with suppress(OSError):  # Then it runs again next time.
                write_notebook(notebook, cache / f"{name}.ipynb")
            del notebook.metadata["wtalib_run"]
        elif not preview:
            raise CommandError("wtalib's code changed during the build: build again")
        return []

    shutil.rmtree(work / "failed", ignore_errors=True)
    reports = []
    with (
        tqdm(total=len(stale), unit="notebook", disable=None, leave=False) as bar,
        ThreadPoolExecutor(jobs) as pool,
    ):
        try:
            running = {pool.submit(run, name): name for name in stale}
            for count, future in enumerate(finished(running), 1):
                name, found = running[future], future.result()
                reports += found
                outcome = "FAILED" if found else f"{seconds[name]:.0f} s"
                bar.write(f"[{count}/{len(stale)}] {name}: {outcome}")
                sys.stdout.flush()
                bar.update()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    if reports and not reseeded:
        raise CommandError("\n".join(["the book was not built.", *reports]))
    return results


def _sealed(key: str, notebook: NotebookNode) -> str:
    """The key with a digest of the results, so that damage to them shows."""
    outputs = [cell.get("outputs") for cell in notebook.cells]
    return fingerprint.digest(key, json.dumps(outputs, sort_keys=True))


def _share_computations(folder: Path, environment: str) -> None:
    """Give the kernels a common cache, and drop those of other versions of the code."""
    current = folder / environment[:16]
    for other in folder.glob("*"):
        if other != current:
            shutil.rmtree(other, ignore_errors=True)
    os.environ["WTALIB_CACHE"] = str(current)


def _uses_library(notebook: NotebookNode) -> bool:
    imports = ("import wtalib", "from wtalib")
    return any(text in cell.source for cell in notebook.cells for text in imports)


def _compile_kernels(jobs: int) -> None:
    """Fill numba's cache once, so that the notebooks do not all compile the same code.

    If this fails, so will a notebook, with a better report.
    """

    from wtabook.notebooks.kernel import finished

    def compile_half(half: str) -> None:
        code = f"import wtalib.compiled.warm as w; w.{half}()"
        command = [sys.executable, "-P", "-c", code]
        subprocess.run(command, capture_output=True, check=False)

    print("Compiling the numba kernels (under a minute, the first time).", flush=True)
    with ThreadPoolExecutor(jobs) as pool:
        list(finished(pool.submit(compile_half, half) for half in HALVES))
