"""Checks for the exercises on the model."""

from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits
from wtalib import DTM, EAM, SLM, Instance, solve


@judges(
    "model-one-threat",
    wrong=lambda q, C: C - (1 - q**C) / (1 - q),  # the waste of one round
    hint="Count the waste of the whole engagement: all that is fired, less the demand.",
)
def one_threat(answer: Any) -> bool:
    def time(q: float, C: int) -> float:
        return solve(Instance([q], C), DTM()).value

    cases = [(0.5, 2), (0.9, 3), (0.2, 7)]
    slip(agrees(answer, time, cases), "That is the expected time. Now find the waste.")
    slip(
        agrees(answer, lambda q, C: C * time(q, C) - 1, cases),
        "The misses before the hit are effective too, and so are not waste.",
    )
    return agrees(answer, lambda q, C: C * time(q, C) - 1 / (1 - q), cases)


@judges(
    "model-demand-left",
    wrong=lambda q, C, tau: 1 - solve(Instance(q, C), SLM(tau)).value,
    hint="When the rounds run out, charge for each live threat, and minimise.",
)
def demand_left(answer: Any) -> bool:
    def met(q: tuple[float, ...], C: int, tau: int) -> float:
        return solve(Instance(q, C), EAM(tau)).value

    def truth(q: tuple[float, ...], C: int, tau: int) -> float:
        return sum(1 / (1 - p) for p in q) - met(q, C, tau)

    cases = [((0.5,), 2, 1), ((0.9, 0.4), 3, 2), ((0.9, 0.8, 0.1), 3, 3)]
    slip(agrees(answer, met, cases), "That is the demand that is met. Give the rest.")
    return agrees(answer, truth, cases)


def _chance(C: int, rounds: int) -> float:
    return float(solve(Instance([0.9, 0.7, 0.2], C), SLM(rounds)).value)


@judges(
    "model-feedback",
    wrong=[0.5, 0.5, 0.5],  # as if looking made no difference
    hint="Rounds of C effectors, with 12 in all, make an SLM problem. List 2, 4, 6.",
)
def feedback(answer: Any) -> bool:
    given, truths = list(answer), [_chance(C, 12 // C) for C in (2, 4, 6)]
    slip(len(given) != 3, "Give three chances: for rounds of 2, 4 and 6 effectors.")
    slip(
        all(map(close, given, truths[::-1])),
        "The order is reversed. Rounds of 2 effectors come first: there are 6 of them.",
    )
    return all(to_digits(*pair, 4) for pair in zip(given, truths, strict=True))
