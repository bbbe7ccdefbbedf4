"""Whether this Python can run the compiled floor."""

from functools import cache
from importlib import import_module


@cache
def _failure() -> ImportError | None:
    try:
        import_module("..compiled.running", __package__)
    except ImportError as error:
        return error
    return None


def has_compiled() -> bool:
    """Load the compiled floor, and say whether that worked."""
    return _failure() is None


def need_compiled(what: str) -> None:
    """Load the compiled floor, or say in one line that ``what`` cannot do without."""
    if error := _failure():
        # A numba that is there, and broken, has a reason worth passing on.
        why = "" if isinstance(error, ModuleNotFoundError) else f" ({error})"
        raise ImportError(
            f"{what} needs NumPy and numba, which this Python cannot load"
            f"{' '.join(why.splitlines())}; solve and evaluate work without them."
        )
