"""Checks for the exercises on Proposition EC.1."""

from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, Instance, solve


@judges(
    "proposition-ec1-by-hand",
    wrong=15 / 128,  # the bend of the leftover
    hint="Find the leftover of all three splits, and mind the sign of the value.",
)
def by_hand(answer: Any) -> bool:
    V = solve(Instance([0.5, 0.25], capacity=2), SLM(2), exact=True).value_of
    bend = V((2, 0)) - 2 * V((1, 1)) + V((0, 2))
    slip(close(answer, -bend), "That is the leftover's bend. The value is 1 less it.")
    return to_digits(answer, bend, 4)


@judges(
    "proposition-ec1-bisection",
    wrong=lambda q1, q2, C, tau: (C + 1) // 2,
    hint="Solve one round first. Each later round needs the least leftover so far.",
)
def bisection(answer: Any) -> bool:
    cases = [
        (0.9, 0.5, 12, 1),
        (0.9, 0.8, 12, 3),
        (0.6, 0.8, 9, 4),
        (0.97, 0.9, 40, 2),
    ]
    given = [answer(*case) for case in cases]

    def is_best(threat: int, rounds: int = 0) -> bool:
        for x, (q1, q2, C, tau) in zip(given, cases, strict=True):
            best = solve(Instance([q1, q2], C), SLM(rounds or tau), exact=True)
            if x not in [split[threat] for split in best.allocations]:
                return False
        return True

    slip(isinstance(given[0], tuple | list), "Return one number: what threat 1 gets.")
    slip(is_best(1), "That is what threat 2 gets. Return what threat 1 gets.")
    slip(is_best(0, rounds=1), "That is the best split with one round left, not tau.")
    return is_best(0)
