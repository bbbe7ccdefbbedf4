"""Checks for the exercises on Theorem 4."""

from functools import cache
from math import comb
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits


@judges(
    "theorem-4-by-hand",
    wrong=2048,  # the halvings of the fourth round alone
    hint="Each of the four rounds divides the number of threats by a power of 2.",
)
def by_hand(answer: Any) -> bool:
    halvings = [0]  # of the number of threats, after each round
    for _ in range(4):
        halvings.append(halvings[-1] + 2 ** halvings[-1])
    slip(answer == 2 ** halvings[4], "That is n itself. Give its exponent.")
    slip(answer == halvings[3], "That n lasts three rounds. Take one more step.")
    slip(
        answer == 2 ** halvings[3], "Count the halvings of the first three rounds too."
    )
    return close(answer, halvings[4], within=0)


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
    short = agrees(answer, lambda n: _idle_time(n) - 1, [(1,), (7,)])
    slip(short, "That is one round too few. The time exceeds t = 0 for certain.")
    return all(to_digits(answer(n), _idle_time(n), 7) for n in (1, 2, 7, 100))
