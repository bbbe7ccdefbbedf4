"""Checks for the exercises on certified gaps."""

from itertools import product
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, Instance, solve


@judges(
    "beyond-3-by-hand",
    wrong=(5 / 16) ** 3,
    hint="Find the worth for one round, then for two. Do not forget the first factor.",
)
def by_hand(answer: Any) -> bool:
    worth = [0.0]
    for _ in range(2):
        worth.append(max(0.5**x * (1 - 0.5**x * (1 - worth[-1])) for x in range(3)))
    slip(
        close(answer, worth[2] ** 3) or close(answer, 2**2 * worth[2] ** 3),
        "Each effector on offer, in both rounds, earns back a factor of 2.",
    )
    slip(close(answer, 2**4 * worth[1] ** 3), "That uses the worth for just one round.")
    return to_digits(answer, 2**4 * worth[2] ** 3, 3)


@judges(
    "beyond-3-round-up",
    wrong=1,
    hint="Give both threats of each pair the higher difficulty, and solve.",
)
def round_up(answer: Any) -> bool:
    up, down = (
        solve(Instance(q * 2, capacity=6), SLM(3)).value
        for q in ([0.9, 0.6, 0.2], [0.8, 0.5, 0.1])
    )
    slip(close(answer, down), "That rounds the difficulties down.")
    return to_digits(answer, up, 4)


@judges(
    "beyond-3-feedback",
    wrong=1,
    hint="The bound is met if nothing is wasted before the last threat falls.",
)
def feedback(answer: Any) -> bool:
    def exact(C: int) -> bool:
        demands = product(range(1, C), repeat=2)
        fits = sum(0.5 ** sum(L) for L in demands if sum(L) <= C)
        return bool(solve(Instance([0.5, 0.5], C), SLM(1), exact=True).value == fits)

    slip(close(answer, 1), "It is exact there, but not only there. Try one more.")
    return close(answer, max(filter(exact, range(1, 6))))
