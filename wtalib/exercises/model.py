"""Checks for the exercises on the model."""

from typing import Any

from .. import DTM, EAM, SLM, Instance, solve
from .judging import agrees, close, judges


@judges(
    "model-one-threat",
    wrong=lambda q, C: C - (1 - q**C) / (1 - q),  # the waste of one round
    hint="Count the waste of the whole engagement: all that is fired, less the demand.",
)
def one_threat(answer: Any) -> bool:
    def truth(q: float, C: int) -> float:
        return C * solve(Instance([q], C), DTM()).value - 1 / (1 - q)

    return agrees(answer, truth, [(0.5, 2), (0.9, 3), (0.2, 7)])


@judges(
    "model-demand-left",
    wrong=lambda q, C, tau: 1 - solve(Instance(q, C), SLM(tau)).value,
    hint="When the rounds run out, charge for each live threat, and minimise.",
)
def demand_left(answer: Any) -> bool:
    def truth(q: tuple[float, ...], C: int, tau: int) -> float:
        return sum(1 / (1 - p) for p in q) - solve(Instance(q, C), EAM(tau)).value

    cases = [((0.5,), 2, 1), ((0.9, 0.4), 3, 2), ((0.9, 0.8, 0.1), 3, 3)]
    return agrees(answer, truth, cases)


def _chance(C: int, rounds: int) -> float:
    return float(solve(Instance([0.9, 0.7, 0.2], C), SLM(rounds)).value)


@judges(
    "model-feedback",
    wrong=[0.5, 0.5, 0.5],  # as if looking made no difference
    hint="Rounds of C effectors, with 12 in all, make an SLM problem. List 2, 4, 6.",
)
def feedback(answer: Any) -> bool:
    pairs = zip(answer, (2, 4, 6), strict=True)
    return all(close(given, _chance(C, 12 // C)) for given, C in pairs)
