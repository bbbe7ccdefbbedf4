"""How kernels are compiled, cached, spread over threads and interrupted."""

import hashlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
config: Any = numba.config

# numba's cache misses an edit to a kernel that is called from another file, so the
# cache folder is named after all of them.
_HERE = Path(__file__).parent
_SOURCES = b"".join(path.read_bytes() for path in sorted(_HERE.glob("*.py")))
_FOLDER = "wtalib-" + hashlib.sha256(_SOURCES).hexdigest()[:12]


def _compile(function: F, **options: Any) -> F:
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(Path(chosen or _HERE / "__pycache__") / _FOLDER)
    kernel = numba.njit(nogil=True, error_model="numpy", **options)(function)
    try:
        kernel.enable_caching()
    except RuntimeError:
        pass  # No folder is writable: every process compiles for itself.
    finally:
        config.CACHE_DIR = chosen
    return cast(F, kernel)


def jit(function: F) -> F:
    """Compile a kernel that releases the interpreter lock."""
    return _compile(function, _nrt=True)


def leaf(function: F) -> F:
    """Compile a kernel that allocates nothing, to be inlined where it is called."""
    return _compile(function, _nrt=False, forceinline=True)


def in_threads(work: Callable[[T], object], jobs: Iterable[T], stop: Array) -> None:
    """Do the jobs on ``NUMBA_NUM_THREADS`` threads, by default one a core.

    The calling thread only waits, so it sees Ctrl-C at once. It then raises the flag
    ``stop[0]``, which the kernels watch.
    """
    pool = ThreadPoolExecutor(config.NUMBA_NUM_THREADS)
    try:
        for future in [pool.submit(work, job) for job in jobs]:
            while wait([future], timeout=0.1).not_done:
                pass  # Without a timeout, Windows would miss the interrupt.
            future.result()
    except BaseException:
        stop[0] = True
        raise
    finally:
        pool.shutdown(cancel_futures=True)
