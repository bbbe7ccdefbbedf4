"""Checks for the exercises on Example 2."""

from typing import Any

from .. import SLM, Instance, solve
from .judging import agrees, judges


def _lead(q: list[float], deadline: int) -> Any:
    best = solve(Instance(q, 3), SLM(deadline), exact=True)
    return best.value_of((2, 1, 0)) - best.value_of((1, 1, 1))


@judges(
    "example-2-two-rounds",
    wrong=lambda q1, q2: (1 - q1) * q2**2 * (q1 - q2),  # the gain under EAM
    hint="For which demands of the two hard threats does just one start survive?",
)
def two_rounds(answer: Any) -> bool:
    cases = [(0.9, 0.5), (0.7, 0.6), (0.5, 0.2), (0.95, 0.1)]
    return agrees(answer, lambda q1, q2: _lead([q1, q2, 0], 2), cases)


@judges(
    "example-2-easy-threat",
    wrong=0.2114,  # about the switch under EAM
    hint="Solve under SLM(3). Is (1, 1, 1) optimal just above your value, and below?",
)
def easy_threat(answer: Any) -> bool:
    if not 0 < answer < 0.8:
        return False
    below, above = (_lead([0.9, 0.8, float(answer) * k], 3) for k in (0.999, 1.001))
    return bool(below > 0 > above)
