"""Checks for the exercises on Theorem 10."""

from typing import Any

from .. import EAM, Fair, GreedyEA, Instance, evaluate
from .judging import close, judges


@judges(
    "theorem-10-by-hand",
    wrong=1 / 4,  # the lead after one round
    hint="How many effectors can each policy fire at the hard threat in two rounds?",
)
def by_hand(answer: Any) -> bool:
    case = Instance([0.5, 0], capacity=4)
    ea, fa = (evaluate(case, rule(), EAM(2), exact=True) for rule in (GreedyEA, Fair))
    return close(answer, ea - fa, within=0.01)


@judges(
    "theorem-10-largest-lead",
    wrong=lambda tau: 2,
    hint="In which rounds does FA fire at the easy threat?",
)
def largest_lead(answer: Any) -> bool:
    case = Instance([1 - 1e-9, 0], capacity=1000)
    return all(
        close(
            answer(tau),
            evaluate(case, GreedyEA(), EAM(tau)) / evaluate(case, Fair(), EAM(tau)),
            within=0.003,  # The limit is not quite reached.
        )
        for tau in (1, 2, 3, 7)
    )
