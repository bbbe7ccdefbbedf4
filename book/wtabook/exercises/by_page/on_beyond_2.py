"""Checks for the exercises on longer deadlines."""

from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, Fair, Instance, evaluate, solve


@judges(
    "beyond-2-by-hand",
    wrong=400,  # the ratio of the two risks
    hint="Count the effectors that reach the hard threat. Give the excess, in percent.",
)
def by_hand(answer: Any) -> bool:
    case, goal = Instance([0.5, 0], capacity=6), SLM(3)
    fair, best = evaluate(case, Fair(), goal), solve(case, goal).value
    ratio = (1 - fair) / (1 - best)
    slip(
        close(answer, ratio) or close(answer, 100 * ratio),
        "That is the ratio of the two risks. Take 1 from it, and give it in percent.",
    )
    return close(answer, 100 * (ratio - 1))


@judges(
    "beyond-2-level",
    wrong=(0.9 * 0.7 * 0.5 * 0.3) ** 2,  # as if all four threats lasted
    hint="Divide the chance of failure at a long deadline by that one round earlier.",
)
def level(answer: Any) -> bool:
    case = Instance([0.9, 0.7, 0.5, 0.3], capacity=8)
    before, after = (1 - evaluate(case, Fair(), SLM(tau)) for tau in (14, 15))
    slip(
        close(answer, before / after),
        "A further round divides the chance by that. What does it multiply it by?",
    )
    return to_digits(answer, after / before, 4)
