"""How kernels are compiled and cached.

The first call waits for the compiler, whose time goes with the amount of code, and
hardly with the level of optimisation. So each function is compiled once, with no
wrapper that is not called. In a kernel, every new form of ``np.empty``, ``np.full`` or
``.sum()`` is one more function to compile, and a plain loop is often cheaper.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numpy.typing import NDArray

from ..cache import config, keep

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# numba's cache misses an edit to a kernel that is called from another file, so every
# kernel is filed under a digest of them all. It is short, since Windows limits paths.
_SOURCES = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_DIGEST = hashlib.sha256(b"".join(_SOURCES)).hexdigest()[:8]


def _compile(function: F, **options: Any) -> Any:
    function.__qualname__ += "_" + _DIGEST
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True}
    kernel: Any = numba.njit(**options)(function)
    if not config.DISABLE_JIT:
        # numba would compile it again for each constant that another kernel passes.
        typed, general = kernel.get_call_template, numba.types.unliteral
        kernel.get_call_template = lambda args, kws: typed([*map(general, args)], kws)
    return kernel


def _cached(function: F, **options: Any) -> F:
    kernel = _compile(function, nogil=True, **options)
    if config.DISABLE_JIT:
        return function
    keep(kernel)
    return cast(F, kernel)


def jit(function: F) -> F:
    """Compile a kernel that Python can call. It releases the interpreter lock."""
    return _cached(function, _nrt=True)


def lean(function: F) -> F:
    """As :func:`jit`, for a kernel that allocates nothing, and counts no references."""
    return _cached(function, _nrt=False)


def inner(function: F) -> F:
    """Compile a part of a kernel. Only kernels may call it: Python would crash."""
    return cast(F, _compile(function, _nrt=True, no_cpython_wrapper=True))


def leaf(function: F) -> F:
    """As :func:`inner`, for a part that allocates nothing, and is to be inlined."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "forceinline": True}
    return cast(F, _compile(function, **options))
