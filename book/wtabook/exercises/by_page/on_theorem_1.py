"""Checks for the exercises on Theorem 1."""

from fractions import Fraction
from typing import Any

from wtabook.exercises.judging import agrees, judges, slip
from wtalib import SLM, Instance, State, evaluate, solve


@judges(
    "theorem-1-price",
    wrong=lambda q1, q2, y: (1 - q2) / (q1 - q2),  # right only for y = 1
    hint="With what chance does the easier threat fall in round k, and what is N then?",
)
def price(answer: Any) -> bool:
    def scaled_failure(q1: float, q2: float, y: int) -> Fraction:
        def policy(state: State) -> tuple[int, ...]:
            return state.expand([1, y] if len(state.alive) == 2 else [y + 1])

        case, rounds = Instance([q1, q2], capacity=y + 1), 30
        failure = 1 - Fraction(evaluate(case, policy, SLM(rounds), exact=True))
        return failure / case.fractions[0] ** (rounds * case.capacity)

    cases = [(0.9, 0.3, 1), (0.5, 0.2, 2), (0.8, 0.4, 3)]
    slip(
        agrees(answer, lambda q1, q2, y: q1**y * scaled_failure(q1, q2, y), cases),
        "You are one round short: the round in which the threat falls uses y as well.",
    )
    return agrees(answer, scaled_failure, cases)


@judges(
    "theorem-1-floats",
    wrong=[7, 8, 9, 5, 0, 0],  # what floats say
    hint="A chance of survival that is very near 1 loses its digits as a float.",
)
def floats(answer: Any) -> bool:
    case, given = Instance([0.4, 0.3], capacity=12), list(answer)
    slip(len(given) != 6, "Give six numbers, for the deadlines 1 to 6.")
    slip(
        any(isinstance(x, tuple | list) for x in given),
        "Give just the harder threat's number from each split.",
    )
    best = [solve(case, SLM(tau), exact=True).allocations for tau in range(1, 7)]
    pairs = list(zip(given, best, strict=True))
    slip(
        all((12 - x, x) in optima for x, optima in pairs),
        "Those are the easier threat's. The harder one has the larger difficulty.",
    )
    return all((x, 12 - x) in optima for x, optima in pairs)
