"""Checks for the exercises on Example 2."""

from functools import cache
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits
from wtalib import EAM, SLM, Instance, solve


def _lead(q: list[float], goal: SLM | EAM) -> Any:
    best = solve(Instance(q, 3), goal, exact=True)
    return best.value_of((2, 1, 0)) - best.value_of((1, 1, 1))


@cache
def _switch(goal: SLM | EAM, decimals: int) -> float:
    """The third difficulty at which the lead ends, by bisection."""
    low, high = 0, 10**decimals // 2
    while high - low > 1:
        middle = (low + high) // 2
        ahead = _lead([0.9, 0.8, middle / 10**decimals], goal) > 0
        low, high = (middle, high) if ahead else (low, middle)
    return high / 10**decimals


@judges(
    "example-2-two-rounds",
    wrong=lambda q1, q2: (1 - q1) * q2**2 * (q1 - q2),  # the gain under EAM
    hint="For which demands of the two hard threats does just one opening survive?",
)
def two_rounds(answer: Any) -> bool:
    cases = [(0.9, 0.5), (0.7, 0.6), (0.5, 0.2), (0.95, 0.1)]
    slip(
        agrees(answer, lambda q1, q2: _lead([q1, q2, 0], EAM(2)), cases),
        "That is the gain under EAM. To survive, threat 2's last effector must hit.",
    )
    slip(
        agrees(answer, lambda q1, q2: -_lead([q1, q2, 0], SLM(2)), cases),
        "Mind the sign: take the fair opening's chance from the other's.",
    )
    return agrees(answer, lambda q1, q2: _lead([q1, q2, 0], SLM(2)), cases)


@judges(
    "example-2-easy-threat",
    wrong=0.2114,  # about the switch under EAM
    hint="Solve under SLM(3). Is (1, 1, 1) optimal just above your value, and below?",
)
def easy_threat(answer: Any) -> bool:
    slip(close(answer, 0.1), "That is where the search starts. The switch is above it.")
    slip(
        answer > 0.15 and close(answer, _switch(EAM(3), 3), 0.01),
        "That is the switch under EAM. The exercise asks about survival.",
    )
    return to_digits(answer, _switch(SLM(3), 6), 4)
