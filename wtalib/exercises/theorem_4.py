"""Checks for the exercises on Theorem 4."""

from functools import cache
from math import comb
from typing import Any

from .judging import agrees, close, judges


@judges(
    "theorem-4-by-hand",
    wrong=2048,  # the halvings of the fourth round alone
    hint="Each of the four rounds divides the number of threats by a power of 2.",
)
def by_hand(answer: Any) -> bool:
    halvings = 0  # of the number of threats so far, and so doublings of their share
    for _ in range(4):
        halvings += 2**halvings
    return close(answer, halvings, within=0)


@cache
def _idle_time(n: int) -> float:
    """By recursion on the number of live threats."""
    if n == 0:
        return 0
    later = sum(comb(n, m) / 2**n * _idle_time(m) for m in range(n))
    return float((1 + later) / (1 - 0.5**n))


@judges(
    "theorem-4-no-reallocation",
    wrong=lambda n: sum(1 - (1 - 0.5**t) ** n for t in range(1, 100)),
    hint="Add up the chances that the time exceeds t. One threat takes two rounds.",
)
def no_reallocation(answer: Any) -> bool:
    return agrees(answer, _idle_time, [(1,), (2,), (7,), (100,)])
