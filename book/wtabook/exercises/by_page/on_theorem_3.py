"""Checks for the exercises on Theorem 3."""

from typing import Any

from wtabook.exercises.judging import judges, slip
from wtalib import DTM, Fair, Instance, evaluate, solve


@judges(
    "theorem-3-logarithm",
    wrong=[1, 13, 25, 37, 49],  # as if each threat kept getting 12
    hint="A threat gets more as others fall. Which effector of a round should hit?",
)
def logarithm(answer: Any) -> bool:
    unmet = sorted(answer)
    if len(unmet) != 5 or any(need < 1 or need % 1 for need in unmet):
        raise ValueError("give five positive whole numbers")
    slip(unmet == [1] * 5, "Those all fall in round 1, when each gets only 12.")
    slip(
        unmet == [12, 27, 47, 77, 137],
        "Each of those falls to its last effector of a round, and so wastes none.",
    )
    for alive in range(5, 0, -1):
        each = 60 // alive
        rounds = -(-unmet[0] // each)  # until the next threat falls
        first, *unmet = (need - rounds * each for need in unmet)
        if first != 1 - each or any(need < 1 for need in unmet):
            return False
    return True


@judges(
    "theorem-3-large-loss",
    wrong=[0.99, 0, 0],  # so hard that one poor round hardly counts
    hint="FA's first round should be mostly waste, and the engagement short.",
)
def large_loss(answer: Any) -> bool:
    case = Instance(answer, capacity=12)
    if case.n != 3:
        raise ValueError("give three difficulties")
    ratio = evaluate(case, Fair(), DTM()) / solve(case, DTM()).value
    slip(len(set(case.q)) == 1, "Against equal difficulties, FA is optimal.")
    slip(
        1.2 < ratio <= 1.3 and sorted(case.q)[1] > 0,
        f"Nearly: the ratio is {ratio:.4f}. Can the easy threats be easier still?",
    )
    slip(
        1.2 < ratio <= 1.3,
        f"Nearly: the ratio is {ratio:.4f}. Move the hard threat's difficulty.",
    )
    return bool(ratio > 1.3)
