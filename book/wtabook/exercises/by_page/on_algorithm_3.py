"""Checks for the exercises on Algorithm 3."""

from typing import Any

from wtabook.exercises.judging import as_allocation, judges, slip
from wtalib import SLM, DeadlineGreedy, Instance, evaluate, solve


@judges(
    "algorithm-3-common-deadline",
    wrong=(1, 1, 1),  # SL's opening
    hint="Hand out the second round first, and carry its scores into the first.",
)
def common_deadline(answer: Any) -> bool:
    case = Instance([0.9, 0.2, 0.2], 3)
    x = as_allocation(answer)
    slip(x == (1, 1, 1), "That is SL's opening, and the plan's round 2. Go on from it.")
    slip(sum(x) == 6, "That is both rounds together. Give round 1 alone.")
    return x in DeadlineGreedy().allocations(case, SLM(2))


@judges(
    "algorithm-3-bad-case",
    wrong=([0.5, 0.5, 0.5], 2, [2, 3, 4]),
    hint="Try scarce capacity, and a hard threat that is due late.",
)
def bad_case(answer: Any) -> bool:
    q, capacity, deadlines = answer
    case, goal = Instance(q, capacity), SLM(deadlines)
    slip(
        case.n != 3 or case.capacity > 4 or goal.horizon > 6,
        "Keep to three threats, at most four effectors and at most six rounds.",
    )
    best = solve(case, goal).value
    slip(best == 0, "No policy can survive there. Allow more effectors or more rounds.")
    return bool(evaluate(case, DeadlineGreedy(), goal) < 0.7 * best)
