"""Checks for the exercises on Figure 2."""

from typing import Any

from .. import SLM, Fair, Instance, RandomAllocation, evaluate, solve
from .judging import agrees, close, judges


@judges(
    "figure-2-random",
    wrong=lambda n: (1 - (1 - 1 / n) ** n) ** n,  # as if misses were independent
    hint="Count the ways to aim n effectors, and those that leave no threat out.",
)
def random(answer: Any) -> bool:
    def covered(n: int) -> Any:
        return RandomAllocation().allocations(Instance([0.5] * n, n))[(1,) * n]

    return agrees(answer, covered, [(1,), (2,), (3,), (5,)])


@judges(
    "figure-2-capacity",
    wrong=40,
    hint="Divide FA's loss by the optimum at each even capacity, and compare.",
)
def capacity(answer: Any) -> bool:
    def gap(C: int) -> Any:
        case = Instance([0.9, 0.3], C)
        return 1 - evaluate(case, Fair(), SLM(2)) / solve(case, SLM(2)).value

    return close(answer, max(range(2, 41, 2), key=gap))


@judges(
    "figure-2-weights",
    wrong=10.5,  # the average of ratios
    hint="Find the policy's two values, and average before you divide. Use percent.",
)
def weights(answer: Any) -> bool:
    best, values = [0.9, 0.1], [0.9 * 0.99, 0.1 * 0.8]
    return close(answer, 100 * (1 - sum(values) / sum(best)))
