"""Checks for the exercises on Table EC.2."""

from itertools import product
from math import prod
from typing import Any

from .. import Fair, GreedyEA, Instance
from .judging import close, judges


@judges(
    "table-ec2-survival",
    wrong=100 * 30 / 40,
    hint="Who has the best result on a draw that no policy survives? Use percent.",
)
def survival(answer: Any) -> bool:
    draws = [(1, 0)] * 30 + [(0, 1)] * 10 + [(0, 0)] * 60
    return close(answer, sum(draw[0] == max(draw) for draw in draws))


@judges(
    "table-ec2-one-round",
    wrong=19.05,  # leaves out the ties
    hint="A tie is a win for both. A demand of L earns min(x, L). Use percent.",
)
def one_round(answer: Any) -> bool:
    case = Instance([0.9, 0.5, 0.2], 9)
    (fair,), (greedy,) = Fair().allocations(case), GreedyEA().allocations(case)
    rate = 0.0
    for demands in product(range(1, 10), repeat=3):  # 9 stands for 9 or more
        if sum(map(min, fair, demands)) >= sum(map(min, greedy, demands)):
            pairs = zip(case.q, demands, strict=True)
            rate += prod(q ** (L - 1) * (1 - q * (L < 9)) for q, L in pairs)
    return close(answer, 100 * rate)


@judges(
    "table-ec2-paradox",
    wrong=[(21, 20)] * 9 + [(19, 20)],
    hint="Give ten pairs. Can the one loss outweigh nine wins?",
)
def paradox(answer: Any) -> bool:
    leads = [first - second for first, second in answer]
    return len(leads) == 10 and sum(d > 0 for d in leads) == 9 and bool(sum(leads) < 0)
