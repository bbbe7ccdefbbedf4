"""Checks for the exercises on Theorem 9."""

from itertools import pairwise
from typing import Any

from .. import EAM, GreedyEA, Instance, evaluate, solve
from .judging import agrees, close, judges


@judges(
    "theorem-9-by-hand",
    wrong=lambda p: 1 - p,  # as if the optimum never wasted an effector
    hint="When is the optimum left with fewer than three targets for its second round?",
)
def by_hand(answer: Any) -> bool:
    def loss(p: float) -> Any:
        case = Instance([0, 0, 0, p, p], capacity=3)
        greedy = evaluate(case, GreedyEA("index"), EAM(2), exact=True)
        return solve(case, EAM(2), exact=True).value - greedy

    return agrees(answer, loss, [(0.1,), (0.4,), (0.75,)])


@judges(
    "theorem-9-certificate",
    wrong=19 / 27,  # the theorem's share
    hint="Divide EA's value for three rounds by the smallest bound on the optimum.",
)
def certificate(answer: Any) -> bool:
    case = Instance([0.8, 0.7, 0.3, 0.2], capacity=5)
    earned = [0, *(evaluate(case, GreedyEA(), EAM(j)) for j in range(1, 8))]
    bounds = (3 * then - 2 * now for now, then in pairwise(earned))
    return close(answer, earned[3] / min(bounds))
