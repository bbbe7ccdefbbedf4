"""Checks for the exercises on Theorem 9."""

from itertools import pairwise
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits
from wtalib import EAM, GreedyEA, Instance, evaluate, solve


@judges(
    "theorem-9-by-hand",
    wrong=lambda p: 1 - p,  # as if the optimum never wasted an effector
    hint="When is the optimum left with fewer than three threats for its second round?",
)
def by_hand(answer: Any) -> bool:
    def loss(p: float) -> Any:
        case = Instance([0, 0, 0, p, p], capacity=3)
        greedy = evaluate(case, GreedyEA("index"), EAM(2), exact=True)
        return solve(case, EAM(2), exact=True).value - greedy

    cases = [(0.1,), (0.4,), (0.75,)]
    slip(
        agrees(answer, lambda p: -loss(p), cases),
        "The sign is wrong: take EA's value from the optimum's.",
    )
    slip(
        agrees(answer, lambda p: 1 - p, cases),
        "The optimum can waste an effector too: what if both hard threats fall early?",
    )
    return agrees(answer, loss, cases)


@judges(
    "theorem-9-certificate",
    wrong=19 / 27,  # the theorem's floor
    hint="Divide EA's value for three rounds by the smallest bound on the optimum.",
)
def certificate(answer: Any) -> bool:
    case = Instance([0.8, 0.7, 0.3, 0.2], capacity=5)
    earned = [0, *(evaluate(case, GreedyEA(), EAM(j)) for j in range(1, 8))]
    bounds = (3 * then - 2 * now for now, then in pairwise(earned))
    slip(close(answer, 19 / 27), "That is the theorem's floor. EA's values prove more.")
    slip(
        close(answer, earned[3] / solve(case, EAM(3)).value),
        "That is the true ratio. Divide by a bound that needs only EA's values.",
    )
    return to_digits(answer, earned[3] / min(bounds), 4)
