"""Checks for the exercises on exact gaps."""

from statistics import covariance, mean, variance
from typing import Any

from .. import DTM, GreedyEA, Instance, evaluate, solve
from .judging import close, judges


@judges(
    "beyond-1-by-hand",
    wrong=25,  # the average of the two gaps
    hint="Average the values first, and compare the averages, in percent.",
)
def by_hand(answer: Any) -> bool:
    return close(answer, 100 * (1 - mean([0.6, 0.01]) / mean([0.6, 0.02])))


@judges(
    "beyond-1-pairing",
    wrong=2,
    hint="Take the difference instance by instance. Use variances, not their roots.",
)
def pairing(answer: Any) -> bool:
    cases = [Instance([k / 10, 0.5, 0.2], capacity=6) for k in range(1, 10)]
    greedy = [evaluate(case, GreedyEA(), DTM()) for case in cases]
    best = [solve(case, DTM()).value for case in cases]
    apart = variance(greedy) + variance(best)
    return close(answer, apart / (apart - 2 * covariance(greedy, best)))
