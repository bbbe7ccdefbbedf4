"""Checks for the exercises on Example 3."""

from typing import Any

from .. import DTM, Instance, solve
from .judging import judges


def _waste(q: float, first: int, second: int) -> float:
    """The effectors fired in two rounds at one threat, less the effective ones."""
    return first + q**first * second - sum(q**k for k in range(first + second))


@judges(
    "example-3-steady-load",
    wrong=0,  # forgets that the threat may fall in the first round
    hint="Go through the threat's possible demands. How much does each plan waste?",
)
def steady_load(answer: Any) -> bool:
    below, above = (
        _waste(q, 1, 3) - _waste(q, 2, 2) for q in (0.999 * answer, 1.001 * answer)
    )
    return bool(0 < answer < 1 and below < 0 < above)


@judges(
    "example-3-no-easy-threat",
    wrong=[0.99, 0.9, 0.8, 0.75],
    hint="Give four difficulties of 0.75 or more. Try some that are much nearer to 1.",
)
def no_easy_threat(answer: Any) -> bool:
    case = Instance(answer, 4)
    if case.n != 4 or min(case.q) < 0.75:
        return False
    return (1, 1, 1, 1) not in solve(case, DTM(), exact=True).allocations
