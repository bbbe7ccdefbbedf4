"""Which floor does the work: ``plain`` or ``compiled``."""

from collections.abc import Callable, Hashable
from functools import cache
from importlib import import_module
from typing import Any

from .progress import JOB
from .validation import IN_BROWSER

ALLOWANCE = 50_000  # terms of plain Python, which take about a fifth of a second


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
    if IN_BROWSER:
        raise ImportError(
            f"{what} needs the installed library, and does not run in the page. "
            "solve, evaluate, simulate and trace do."
        )
    if error := _failure():
        # A numba that is there, and broken, has a reason worth passing on.
        why = "" if isinstance(error, ModuleNotFoundError) else f" ({error})"
        raise ImportError(
            f"{what} needs NumPy and numba, which this Python cannot load"
            f"{' '.join(why.splitlines())}; solve, evaluate, simulate and trace work "
            "without them."
        )


class HeadStart:
    """Answer the first small problems in plain Python, with no wait for the compiler.

    It goes by counted work, so a program gets the same digits on every run. The floors
    can differ in the last digit, so these answers are kept, and given again. Jobs take
    no part, since their order is a matter of chance.
    """

    def __init__(self) -> None:
        self.left: float = ALLOWANCE
        self.answers: dict[Hashable, Any] = {}

    def answer(
        self, problem: Hashable, work: Callable[[], float], plain: Callable[[], Any]
    ) -> Any:
        """Return the plain answer, or ``None`` if it is time for the compiled floor."""
        if JOB.get():
            self.left = 0
            return None
        if self.answers and problem in self.answers:
            return self.answers[problem]
        self.left = self.left and max(0, self.left - work())
        return self.answers.setdefault(problem, plain()) if self.left else None
