"""How kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

from ..folders import spare_folder

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])
config: Any = numba.config

# numba's cache misses an edit to a kernel that is called from another file, so every
# kernel is filed under a digest of them all. It is short, since Windows limits paths.
_SOURCES = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(b"".join(_SOURCES)).hexdigest()[:8]


def _compile(function: F, **options: Any) -> F:
    function.__qualname__ += "_" + _DIGEST
    kernel = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if config.DISABLE_JIT:
        return function
    try:  # in NUMBA_CACHE_DIR, or beside this file, or in the user's cache folder
        kernel.enable_caching()
    except RuntimeError:
        chosen = config.CACHE_DIR
        with suppress(RuntimeError, OSError):  # Then each process compiles for itself.
            config.CACHE_DIR = str(spare_folder())
            kernel.enable_caching()
        config.CACHE_DIR = chosen
    return cast(F, kernel)


def jit(function: F) -> F:
    """Compile a kernel that releases the interpreter lock."""
    return _compile(function, _nrt=True)


def leaf(function: F) -> F:
    """Compile a kernel that allocates nothing, to be inlined where it is called."""
    return _compile(function, _nrt=False, forceinline=True)
