"""Checks for the exercises on Proposition EC.2."""

from itertools import count
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip
from wtalib import SLM, Instance, solve


@judges(
    "proposition-ec2-boundary",
    wrong=lambda q2: q2**2,
    hint="Under each opening, how many effectors can each threat get in time?",
)
def boundary(answer: Any) -> bool:
    def splitting_wins(q1: float, q2: float) -> bool:
        best = solve(Instance([q1, q2], capacity=2), SLM([1, 2]), exact=True)
        return best.value_of((1, 1)) > best.value_of((2, 0))

    slip(
        agrees(answer, lambda q2: q2**2, [(0.2,), (0.55,)]),
        "Both threats must fall in time, so compare two products of chances.",
    )
    edges = {q2: float(answer(q2)) for q2 in (0.2, 0.55, 0.9)}
    return all(
        0 < q1 < 0.99
        and splitting_wins(0.9999 * q1, q2)
        and not splitting_wins(1.0001 * q1, q2)
        for q2, q1 in edges.items()
    )


@judges(
    "proposition-ec2-slack",
    wrong=3,  # right for equal difficulties
    hint="Raise the second deadline a round at a time, and do not give up early.",
)
def slack(answer: Any) -> bool:
    case = Instance([0.3, 0.95], capacity=4)
    least = next(
        tau
        for tau in count(3)
        if (4, 0) in solve(case, SLM([2, tau]), exact=True).allocations
    )
    slip(close(answer, 3), "One round in hand is enough only for equal difficulties.")
    slip(close(answer, least - 2), "Give the deadline itself, not the rounds in hand.")
    return close(answer, least, within=1e-9)
