"""This checkout beside an earlier commit, in one run and with the same packages.

Each is copied to a temporary folder, so both begin with nothing compiled. They take
turns, and each is given its least time.
"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from .tasks import TASKS

ROOT = Path(__file__).parents[1]
TURNS = 2


def compare(commit: str, book: bool) -> None:
    """Print a line for each task, and for a cold ``book`` if that is wanted."""
    with tempfile.TemporaryDirectory(prefix="wtalib-benchmarks-") as folder:
        trees = _committed(commit, Path(folder, "then")), _copied(Path(folder, "now"))
        print(f"\n{commit} -> this checkout (the first over the second)")

        # The earlier README's example, since the later one may use what is new.
        readme = (trees[0] / "README.md").read_text("utf-8")
        example = re.findall(r"(?s)```python\n(.*?)```", readme)[0]
        turns = [[_cold(tree, "-c", example) for tree in trees] for _ in range(TURNS)]
        _report("The README's example, nothing compiled", turns)
        start = example[: example.index("wta.simulate")]
        turns = [[_cold(tree, "-c", start) for tree in trees] for _ in range(TURNS)]
        _report("Its solve and evaluate alone", turns)

        for name in TASKS:
            found = [
                [json.loads(_run(t, "-m", "benchmarks.tasks", name)) for t in trees]
                for _ in range(TURNS)
            ]
            (then, *_), (now, *_) = found[0]
            if not math.isclose(then, now, rel_tol=1e-12):
                raise SystemExit(f"{name}: the answer was {then}, and is {now}")
            _report(name, [[each[1:] for each in turn] for turn in found])

        if book:
            built = [_cold(tree, "-m", "wtalib", "book") for tree in trees]
            _report("The book, nothing compiled or run", [built])


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True)
    if done.returncode:
        raise SystemExit(f"git {arguments[0]}: {done.stderr.decode().strip()}")
    return done.stdout


def _committed(commit: str, tree: Path) -> Path:
    """The files of ``commit``, with this checkout's benchmarks."""
    archive = tree.with_suffix(".zip")
    archive.write_bytes(_git("archive", "--format=zip", "--end-of-options", commit))
    shutil.unpack_archive(archive, tree)
    shutil.copytree(ROOT / "benchmarks", tree / "benchmarks", dirs_exist_ok=True)
    return tree


def _copied(tree: Path) -> Path:
    """The files of this checkout, committed or not, that git does not ignore."""
    listed = _git("ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in os.fsdecode(listed).split("\0"):
        if (ROOT / name).is_file():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, tree / name)
    return tree


def _run(tree: Path, *arguments: str) -> str:
    """Run Python on the library in ``tree``, and return what it prints."""
    path = os.pathsep.join(map(str, (tree, tree / "book")))
    variables = {"PYTHONPATH": path, "NUMBA_CACHE_DIR": str(tree / "_numba")}
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=tree,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise SystemExit(f"{tree.name}: {done.stdout}{done.stderr}")
    return done.stdout


def _cold(tree: Path, *arguments: str) -> list[float]:
    """The time and the CPU time of a whole process, and of those that it starts."""
    shutil.rmtree(tree / "_numba", ignore_errors=True)
    wall, before = time.perf_counter(), os.times()
    _run(tree, *arguments)
    return [time.perf_counter() - wall, sum(os.times()[2:4]) - sum(before[2:4])]


def _report(name: str, turns: Sequence[Sequence[Sequence[float]]]) -> None:
    """Print the least of each measurement in ``turns[turn][tree]``."""
    then, now = (map(min, zip(*tree, strict=True)) for tree in zip(*turns, strict=True))
    units = "s", "s of CPU", "MB"
    parts = [
        f"{a:.3g} -> {b:.3g} {unit} ({a / b:.2f})"
        for a, b, unit in zip(then, now, units, strict=False)
    ]
    print(f"{name}: {', '.join(parts)}", flush=True)
