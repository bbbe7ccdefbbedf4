"""Checks for the exercises on longer deadlines."""

from typing import Any

from .. import SLM, Fair, Instance, evaluate, solve
from .judging import close, judges


@judges(
    "beyond-2-by-hand",
    wrong=400,  # the ratio of the two risks
    hint="Count the effectors that reach the hard threat. Give the excess, in percent.",
)
def by_hand(answer: Any) -> bool:
    case, goal = Instance([0.5, 0], capacity=6), SLM(3)
    fair, best = evaluate(case, Fair(), goal), solve(case, goal).value
    return close(answer, 100 * ((1 - fair) / (1 - best) - 1))


@judges(
    "beyond-2-level",
    wrong=(0.9 * 0.7 * 0.5 * 0.3) ** 2,  # as if all four threats lasted
    hint="Divide the chance of failure at a long deadline by that one round earlier.",
)
def level(answer: Any) -> bool:
    case = Instance([0.9, 0.7, 0.5, 0.3], capacity=8)
    before, after = (1 - evaluate(case, Fair(), SLM(tau)) for tau in (14, 15))
    return close(answer, after / before) or close(answer, before / after)
