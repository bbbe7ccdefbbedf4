"""Results kept on disk, under a digest of everything that they depend on."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from filelock import FileLock
from numpy.typing import NDArray

from ..compiled.folders import spare_folder
from ..plain.model import Instance
from ..plain.objectives import Objective
from ..progress import tell, waiting
from ..verbs.reach import Reach


def cache_folder() -> Path:
    """Return where the notebooks keep shared results: ``WTALIB_CACHE``, if that is set.

    Otherwise it is the user's cache folder or, if that is read-only, a temporary one.
    It can be deleted at any time.
    """
    if chosen := os.environ.get("WTALIB_CACHE"):
        return Path(chosen)
    folder = Path(platformdirs.user_cache_dir("wtalib"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return spare_folder()
    return folder


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _library() -> str:
    """A digest of the code that computes kept results."""
    package = Path(__file__).parents[1]
    patterns = "plain/*.py", "compiled/**/*.py", "verbs/*.py", "experiments/*.py"
    files = sorted(file for pattern in patterns for file in package.glob(pattern))
    return _digest(*(file.read_bytes() for file in files))


LIBRARY = _library()  # as it was imported, whatever is edited later


def exactly(instances: Iterable[Instance]) -> list[object]:
    """What instances are known by. Near 1, the rates tell apart what floats cannot."""
    return [(each.q, each.rates, each.capacity) for each in instances]


def kept(compute: Callable[[], list[Any]], *key: object) -> NDArray[np.float64]:
    """Compute an array once for this key and this library, even across processes."""
    file = cache_folder() / (_digest(LIBRARY, *key) + ".npy")
    file.parent.mkdir(parents=True, exist_ok=True)
    with waiting("Simulating"), FileLock(file.with_suffix(".lock")):
        with suppress(FileNotFoundError, EOFError, ValueError):  # absent, or cut short
            return np.asarray(np.load(file), float)
        found = np.array(compute(), float)
        np.save(file, found)
    return found


class Checkpoint:
    """The finished batches of one sweep: a file for each."""

    def __init__(
        self,
        folder: str | os.PathLike[str],
        batches: list[list[Instance]],
        objectives: list[Objective],
        policies: Mapping[str, Any],
    ) -> None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        reaches = {f"policy {name!r}": Reach(p) for name, p in policies.items()}
        self.doubts = [
            f"{name} cannot be compared with earlier runs, since {reach.doubt}"
            for name, reach in reaches.items()
            if reach.doubt
        ]
        self.parts = {"wtalib": LIBRARY} | {k: r.digest() for k, r in reaches.items()}
        task = _digest(objectives, *self.parts.values())
        self.files = [
            Path(folder, _digest(task, exactly(b)) + ".json") for b in batches
        ]
        self.sizes = [len(b) * len(objectives) * len(policies) for b in batches]
        self.lock = FileLock(Path(folder, _digest(self.files) + ".lock"))
        # What the last sweep under these names was made from, to say what has changed.
        study = _digest(objectives, list(policies), exactly(batches[0][:1]))
        self.last = Path(folder, study + ".last")

    def read(self) -> dict[int, list[float]]:
        """Return the batches that still stand. If others do not, say why."""
        done, reasons = {}, self.doubts
        for k, file in enumerate([] if self.doubts else self.files):
            with suppress(FileNotFoundError, ValueError, TypeError):  # absent, damaged
                values = list(map(float, json.loads(file.read_text())))
                if len(values) == self.sizes[k]:
                    done[k] = values
        with suppress(FileNotFoundError, ValueError, TypeError):
            before = dict(json.loads(self.last.read_text()))
            changed = [k for k, digest in self.parts.items() if before.get(k) != digest]
            reasons = reasons or [f"{name} has changed" for name in changed]
        if reasons and len(done) < len(self.files):
            tell(f"Computing again, and not from the checkpoint: {'; '.join(reasons)}.")
        self.last.write_text(json.dumps(self.parts))
        return done

    def write(self, k: int, values: list[float]) -> None:
        """Keep a finished batch, if it could be trusted later."""
        if not self.doubts:
            self.files[k].write_text(json.dumps(values))
