"""Checks for the exercises on Figure 4."""

from statistics import correlation, fmean, pvariance
from typing import Any

from .. import SLM, GreedyEA, GreedySL, Instance, State, evaluate
from .judging import close, judges


@judges(
    "figure-4-slope",
    wrong=1 / (1 - 0.45),  # the demand of the mean difficulty
    hint="Average 1/(1 - q) over the interval. That is not its value at the middle.",
)
def slope(answer: Any) -> bool:
    return close(answer, fmean(1 / (1 - 0.9 * (k + 0.5) / 1000) for k in range(1000)))


@judges(
    "figure-4-last-round",
    wrong=0.5668,  # the optimum
    hint="In the third round, state.elapsed is 2.",
)
def last_round(answer: Any) -> bool:
    def policy(state: State) -> Any:
        return [GreedyEA(), GreedyEA(), GreedySL()][state.elapsed](state)

    case = Instance([0.95, 0.7, 0.4, 0.2], 8)
    return close(answer, evaluate(case, policy, SLM(3)))


@judges(
    "figure-4-pairing",
    wrong=lambda rho: 1 / (1 - rho**2),
    hint="Write down the variance of a difference, with and without the covariance.",
)
def pairing(answer: Any) -> bool:
    def fits(second: list[int]) -> bool:
        first = sorted(second)  # so the variances are equal
        paired = pvariance([a - b for a, b in zip(first, second, strict=True)])
        return close(answer(correlation(first, second)), 2 * pvariance(first) / paired)

    return all(map(fits, [[1, 2, 4, 3], [2, 1, 4, 3], [4, 2, 3, 1]]))
