"""Checks for the exercises on Theorem 3."""

from typing import Any

from .. import DTM, Fair, Instance, evaluate, solve
from .judging import judges


@judges(
    "theorem-3-logarithm",
    wrong=[1, 13, 25, 37, 49],  # as if the shares stayed at 12
    hint="The shares grow as threats fall. Which effector of a round should succeed?",
)
def logarithm(answer: Any) -> bool:
    unmet = sorted(answer)
    if len(unmet) != 5 or any(need < 1 or need % 1 for need in unmet):
        raise ValueError("give five positive whole numbers")
    for alive in range(5, 0, -1):
        share = 60 // alive
        rounds = -(-unmet[0] // share)  # until the next threat falls
        first, *unmet = (need - rounds * share for need in unmet)
        if first != 1 - share or any(need < 1 for need in unmet):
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
    return bool(evaluate(case, Fair(), DTM()) > 1.3 * solve(case, DTM()).value)
