"""Checks for the exercises on certified gaps."""

from typing import Any

from .. import SLM, Instance, solve
from .judging import close, judges


@judges(
    "beyond-3-by-hand",
    wrong=(5 / 16) ** 3,  # without the credit for the capacity
    hint="Find the worth for one round, then for two. Do not forget the first factor.",
)
def by_hand(answer: Any) -> bool:
    worth = 0.0
    for _ in range(2):
        worth = max(0.5**x * (1 - 0.5**x * (1 - worth)) for x in range(3))
    return close(answer, 2**4 * worth**3)


@judges(
    "beyond-3-round-up",
    wrong=1,
    hint="Give both threats of each pair the higher difficulty, and solve.",
)
def round_up(answer: Any) -> bool:
    harder = Instance([0.9, 0.9, 0.6, 0.6, 0.2, 0.2], capacity=6)
    return close(answer, solve(harder, SLM(3)).value)
