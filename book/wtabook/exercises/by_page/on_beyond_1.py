"""Checks for the exercises on exact gaps."""

from statistics import covariance, mean, variance
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import DTM, GreedyEA, Instance, evaluate, solve


@judges(
    "beyond-1-by-hand",
    wrong=25,  # the average of the two gaps
    hint="Average the values first, and compare the averages, in percent.",
)
def by_hand(answer: Any) -> bool:
    value, best = mean([0.6, 0.01]), mean([0.6, 0.02])
    slip(
        close(answer, mean([0, 50])),
        "That is the average of the two gaps. Average the values first.",
    )
    slip(
        close(answer, 100 * (best / value - 1)),
        "Divide by the mean optimum, and not by the rule's mean value.",
    )
    return to_digits(answer, 100 * (1 - value / best), 4)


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
    saving = apart / (apart - 2 * covariance(greedy, best))
    slip(close(answer, saving**0.5), "That is for standard deviations. Use variances.")
    slip(close(answer, 1 / saving), "That is upside down: the difference goes below.")
    return to_digits(answer, saving, 4)
