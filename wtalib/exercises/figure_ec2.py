"""Checks for the exercises on Figure EC.2."""

from itertools import product
from statistics import pvariance
from typing import Any

from .. import DTM, SLM, Fair, Instance, evaluate, solve
from .judging import close, judges


@judges(
    "figure-ec2-failure",
    wrong=lambda gap, best: 1 + gap / (1 - best),
    hint="Write the policy's chance of survival in terms of gap and best first.",
)
def failure(answer: Any) -> bool:
    def fits(q: list[float]) -> bool:
        case = Instance(q, 4)
        best, fair = solve(case, SLM(2)).value, evaluate(case, Fair(), SLM(2))
        return close(answer(1 - fair / best, best), (1 - fair) / (1 - best), 1e-6)

    return all(map(fits, [[0.9, 0.1], [0.6, 0.05], [0.95, 0.5, 0.1]]))


@judges(
    "figure-ec2-fixed-mean",
    wrong=lambda delta, capacity: 0.5 * delta**2,
    hint="A mean demand of d is a difficulty of 1 - 1/d. Give the gap in percent.",
)
def fixed_mean(answer: Any) -> bool:
    def fits(delta: int, capacity: int) -> bool:
        q = [(4 + delta) / (5 + delta), (4 - delta) / (5 - delta)]
        case = Instance(q * 2, capacity)
        ratio = evaluate(case, Fair(), DTM()) / solve(case, DTM()).value
        return close(answer(delta, capacity), 100 * (ratio - 1))

    return fits(1, 4) and fits(3, 4) and fits(4, 8)


@judges(
    "figure-ec2-ceiling",
    wrong=16,  # the squared range
    hint="What are the least and greatest mean demands? How would you share them out?",
)
def ceiling(answer: Any) -> bool:
    demands = [1 / (1 - k / 5) for k in range(5)]
    return close(answer, max(map(pvariance, product(demands, repeat=4))))
