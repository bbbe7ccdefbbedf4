"""Checks for the exercises on Example 3."""

from typing import Any

from wtabook.exercises.judging import close, judges, slip
from wtalib import DTM, Instance, solve


def _waste(q: float, first: int, second: int) -> float:
    """The effectors fired in two rounds at one threat, less the effective ones."""
    return first + q**first * second - sum(q**k for k in range(first + second))


@judges(
    "example-3-steady-load",
    wrong=0,  # forgets that the threat may fall in the first round
    hint="Go through the threat's possible demands. How much does each plan waste?",
)
def steady_load(answer: Any) -> bool:
    slip(close(answer, 0), "If the threat falls in round 1, round 2 is not fired.")
    slip(close(answer, 1), "If the demand is 2, the rising plan fires 4 in all.")
    nearby = (1 - 1e-6) * answer, (1 + 1e-6) * answer
    below, above = (_waste(q, 1, 3) - _waste(q, 2, 2) for q in nearby)
    return bool(0 < answer < 1 and below < 0 < above)


@judges(
    "example-3-no-easy-threat",
    wrong=[0.99, 0.9, 0.8, 0.75],
    hint="Spread the mean demands widely: try difficulties much nearer to 1.",
)
def no_easy_threat(answer: Any) -> bool:
    case = Instance(answer, 4)
    slip(case.n != 4, "Give four difficulties.")
    slip(min(case.q) < 0.75, "Every difficulty must be at least 0.75.")
    slip(len(set(case.q)) == 1, "Against equal difficulties, fair is always optimal.")
    return (1, 1, 1, 1) not in solve(case, DTM(), exact=True).allocations
