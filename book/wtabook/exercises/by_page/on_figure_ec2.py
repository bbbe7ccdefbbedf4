"""Checks for the exercises on Figure EC.2."""

from itertools import product
from statistics import pvariance
from typing import Any

from wtabook.exercises.judging import close, judges, slip
from wtalib import DTM, SLM, Fair, Instance, evaluate, solve


@judges(
    "figure-ec2-failure",
    wrong=lambda gap, best: 1 + gap / (1 - best),
    hint="Write the policy's chance of survival in terms of gap and best first.",
)
def failure(answer: Any) -> bool:
    def fits(q: list[float], less: int = 0) -> bool:
        case = Instance(q, 4)
        best, fair = solve(case, SLM(2)).value, evaluate(case, Fair(), SLM(2))
        factor = (1 - fair) / (1 - best)
        return close(answer(1 - fair / best, best), factor - less, 1e-6)

    cases = [0.9, 0.1], [0.6, 0.05], [0.95, 0.5, 0.1]
    slip(
        all(fits(q, less=1) for q in cases),
        "That is the extra failures alone. With no gap, the factor should be 1.",
    )
    return all(map(fits, cases))


@judges(
    "figure-ec2-fixed-mean",
    wrong=lambda delta, capacity: 0.5 * delta**2,
    hint="A mean demand of d is a difficulty of 1 - 1/d. Give the gap in percent.",
)
def fixed_mean(answer: Any) -> bool:
    def fits(delta: int, capacity: int, size: int = 2) -> bool:
        q = [(4 + delta) / (5 + delta), (4 - delta) / (5 - delta)]
        case = Instance(q * size, capacity)
        ratio = evaluate(case, Fair(), DTM()) / solve(case, DTM()).value
        return close(answer(delta, capacity), 100 * (ratio - 1))

    slip(
        fits(4, 8, size=1),
        "That is for two threats. Each salvo has two, so four in all.",
    )
    return fits(1, 4) and fits(3, 4) and fits(4, 8)


@judges(
    "figure-ec2-ceiling",
    wrong=16,  # the squared range
    hint="What are the least and greatest mean demands? Where would you put the rest?",
)
def ceiling(answer: Any) -> bool:
    demands = [1 / (1 - k / 5) for k in range(5)]
    width = max(demands) - min(demands)
    slip(close(answer, width**2), "Measure from the mean, and not from end to end.")
    slip(
        close(answer, width**2 / 2),
        "That is a sample variance. H divides by n, and not by n - 1.",
    )
    return close(answer, max(map(pvariance, product(demands, repeat=4))))
