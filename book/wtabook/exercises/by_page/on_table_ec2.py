"""Checks for the exercises on Table EC.2."""

from itertools import product
from math import prod
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import Fair, GreedyEA, Instance


@judges(
    "table-ec2-survival",
    wrong=100 * 30 / 40,
    hint="Who has the best result on a draw that no policy survives? Use percent.",
)
def survival(answer: Any) -> bool:
    draws = [(1, 0)] * 30 + [(0, 1)] * 10 + [(0, 0)] * 60
    slip(
        close(answer, 30) or close(answer, 100 * 30 / 40),
        "That leaves out the draws on which every policy fails. Who wins those?",
    )
    return close(answer, sum(draw[0] == max(draw) for draw in draws))


@judges(
    "table-ec2-one-round",
    wrong=19.05,  # leaves out the ties
    hint="A tie is a win for both. A demand of L earns min(x, L). Use percent.",
)
def one_round(answer: Any) -> bool:
    case = Instance([0.9, 0.5, 0.2], 9)
    (fair,), (greedy,) = Fair().allocations(case), GreedyEA().allocations(case)
    ahead = level = 0.0
    for demands in product(range(1, 10), repeat=3):  # 9 stands for 9 or more
        lead = sum(map(min, fair, demands)) - sum(map(min, greedy, demands))
        pairs = zip(case.q, demands, strict=True)
        percent = 100 * prod(q ** (L - 1) * (1 - q * (L < 9)) for q, L in pairs)
        ahead, level = ahead + percent * (lead > 0), level + percent * (lead == 0)
    slip(close(answer, ahead), "That leaves out the ties, which are wins for both.")
    slip(close(answer, 100 - ahead), "That is EA's chance of winning. We want FA's.")
    return to_digits(answer, ahead + level, 4)


@judges(
    "table-ec2-paradox",
    wrong=[(21, 20)] * 9 + [(19, 20)],
    hint="Give ten pairs. Can the one defeat outweigh nine wins?",
)
def paradox(answer: Any) -> bool:
    leads = [first - second for first, second in answer]
    slip(len(leads) != 10, f"That is {len(leads)} pairs. Give ten.")
    slip(
        sum(d > 0 for d in leads) != 9,
        "The first result must be strictly the higher in nine of the ten pairs.",
    )
    return bool(sum(leads) < 0)
