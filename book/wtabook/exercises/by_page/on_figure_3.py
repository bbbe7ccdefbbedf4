"""Checks for the exercises on Figure 3."""

from statistics import pvariance
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip
from wtalib import DTM, Fair, Instance, evaluate, solve


@judges(
    "figure-3-formula",
    wrong=lambda p, d1, d2: (d1 - d2) ** 2 / 4,  # right only for equal salvos
    hint="Start from the mean demand, p d1 + (1 - p) d2.",
)
def formula(answer: Any) -> bool:
    def of_ten(p: float, d1: float, d2: float) -> float:
        return pvariance([d1] * round(10 * p) + [d2] * round(10 - 10 * p))

    cases = [(0.5, 4, 2), (0.1, 20, 1.5), (0.7, 2, 5)]
    slip(
        agrees(answer, lambda p, d1, d2: of_ten(0.5, d1, d2), cases),
        "That is right only for salvos of equal size. Weight each by its fraction.",
    )
    slip(
        agrees(answer, lambda *case: of_ten(*case) ** 0.5, cases),
        "That is the standard deviation. H is its square.",
    )
    return agrees(answer, of_ten, cases)


@judges(
    "figure-3-hump",
    wrong=0.99,  # where the loss in rounds is largest
    hint="Compare FA's time with the optimum as a ratio, not as a difference.",
)
def hump(answer: Any) -> bool:
    def ratio(q: float) -> Any:
        case = Instance([q, 0], 6)
        return evaluate(case, Fair(), DTM()) / solve(case, DTM()).value

    slip(
        close(answer, 0.99),
        "There FA's extra time is largest. The gap divides it by the optimal time.",
    )
    return close(answer, max((k / 100 for k in range(1, 100)), key=ratio))
