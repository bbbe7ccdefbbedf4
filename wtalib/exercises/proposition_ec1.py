"""Checks for the exercises on Proposition EC.1."""

from typing import Any

from .. import SLM, Instance, solve
from .judging import close, judges


@judges(
    "proposition-ec1-by-hand",
    wrong=15 / 128,  # the bend of the leftover
    hint="Find the leftover of all three splits, and mind the sign of the value.",
)
def by_hand(answer: Any) -> bool:
    V = solve(Instance([0.5, 0.25], capacity=2), SLM(2), exact=True).value_of
    return close(answer, V((2, 0)) - 2 * V((1, 1)) + V((0, 2)))


@judges(
    "proposition-ec1-bisection",
    wrong=lambda q1, q2, C, tau: (C + 1) // 2,
    hint="Solve one round first. Each later round needs the least leftover so far.",
)
def bisection(answer: Any) -> bool:
    for q1, q2, C, tau in [
        (0.9, 0.5, 12, 1),
        (0.9, 0.8, 12, 3),
        (0.6, 0.8, 9, 4),
        (0.97, 0.9, 40, 2),
    ]:
        best = solve(Instance([q1, q2], C), SLM(tau), exact=True)
        if answer(q1, q2, C, tau) not in [x for x, _ in best.allocations]:
            return False
    return True
