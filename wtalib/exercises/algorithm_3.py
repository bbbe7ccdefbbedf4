"""Checks for the exercises on Algorithm 3."""

from typing import Any

from .. import SLM, DeadlineGreedy, Instance, evaluate, solve
from .judging import judges


@judges(
    "algorithm-3-common-deadline",
    wrong=(1, 1, 1),  # SL's opening
    hint="Hand out the second round first, and carry its scores into the first.",
)
def common_deadline(answer: Any) -> bool:
    case = Instance([0.9, 0.2, 0.2], 3)
    return tuple(answer) in DeadlineGreedy().allocations(case, SLM(2))


@judges(
    "algorithm-3-bad-case",
    wrong=([0.5, 0.5, 0.5], 2, [2, 3, 4]),
    hint="Keep to three threats, four effectors and six rounds. Try scarce capacity.",
)
def bad_case(answer: Any) -> bool:
    q, capacity, deadlines = answer
    case, goal = Instance(q, capacity), SLM(deadlines)
    if case.n != 3 or case.capacity > 4 or goal.horizon > 6:
        return False
    return bool(evaluate(case, DeadlineGreedy(), goal) < 0.7 * solve(case, goal).value)
