"""Results kept on disk, under a digest of everything that they depend on."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from filelock import FileLock
from numpy.typing import NDArray

from .._support.folders import spare_folder
from .._support.progress import tell, waiting
from ..plain.instance import Instance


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


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _library() -> str:
    """A digest of the code that computes kept results."""
    package = Path(__file__).parents[1]
    files = sorted(package.rglob("*.py"))
    return digest(*(file.read_bytes() for file in files))


LIBRARY = _library()  # as it was imported, whatever is edited later


def exactly(instances: Iterable[Instance]) -> list[object]:
    """What instances are known by. Near 1, the rates tell apart what floats cannot."""
    return [(each.q, each.rates, each.capacity) for each in instances]


def save(file: Path, data: bytes) -> None:
    """Write a result that can be computed again. If the disk refuses, say so."""
    try:
        file.write_bytes(data)
    except OSError as error:
        tell(f"A result could not be kept in {file.parent}: {error.strerror}.")


@contextmanager
def locked(file: Path) -> Iterator[None]:
    """Keep other processes waiting, if the folder allows a lock."""
    with ExitStack() as stack:
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(file.with_suffix(".lock")))
        yield


def kept(compute: Callable[[], list[Any]], *key: object) -> NDArray[np.float64]:
    """Compute an array once for this key and this library, even across processes."""
    file = cache_folder() / (digest(LIBRARY, *key) + ".npz")
    with waiting("Simulating"), locked(file):
        # The archive's checksum shows any damage.
        with suppress(Exception), np.load(BytesIO(file.read_bytes())) as archive:
            return np.asarray(archive["found"], float)
        found, data = np.array(compute(), float), BytesIO()
        np.savez(data, found=found)
        save(file, data.getvalue())
    return found
