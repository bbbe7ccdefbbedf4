"""Checks for the exercises on Foresight."""

from math import exp
from typing import Any

from wtabook.exercises.judging import (
    agrees,
    as_allocation,
    close,
    judges,
    slip,
    to_digits,
)
from wtalib import all_allocations

CASES = [(0.9, 0.05, 2, 4), (0.2, 0.05, 2, 4), (0.5, 0.3, 1, 3), (0.8, 0.01, 5, 2)]


def _worth(q: float, price: float, r: int, C: int) -> float:
    w = 0.0
    for _ in range(r):
        w = max(exp(-price * x) * (1 - q**x * (1 - w)) for x in range(C + 1))
    return w


@judges(
    "foresight-by-hand",
    wrong=(2, 1),
    hint="Find each threat's factor for 0 to 3 effectors, and try all four splits.",
)
def by_hand(answer: Any) -> bool:
    x = as_allocation(answer)
    slip(x == (2, 1), "That is SL's split. With a worth, no factor is ever zero.")
    slip(sum(x) != 3, "A split uses all three effectors.")
    return x == max(
        all_allocations(2, 3),
        key=lambda y: (1 - 0.7 * 0.8 ** y[0]) * (1 - 0.1 * 0.2 ** y[1]),
    )


@judges(
    "foresight-capped",
    wrong=lambda q, price, r, C: _worth(q, price, r, 100),
    hint="Start from a worth of 0, and apply the equation r times.",
)
def capped(answer: Any) -> bool:
    slip(
        agrees(answer, lambda q, price, r, C: _worth(q, price, r, C - 1), CASES),
        "A threat may buy all C effectors, and range(C) stops one short.",
    )
    slip(
        agrees(answer, lambda q, price, r, C: _worth(q, price, r, 100), CASES),
        "That is the worth without the cap: x may not exceed C.",
    )
    return agrees(answer, _worth, CASES)


@judges(
    "foresight-limit",
    wrong=0.64,
    hint="With time enough, how many effectors would you fire in each round?",
)
def limit(answer: Any) -> bool:
    slip(
        close(answer, 0.8**2),
        "That is the score of the mean demand, not the mean score.",
    )
    slip(
        close(answer, 1), "The threat is sure to fall, but each effector has its price."
    )
    return to_digits(answer, sum(0.5**k * 0.8**k for k in range(1, 60)), 4)
