"""The numbers by which the kernels know the rules and the objectives."""

from ..plain.foresight import Foresight
from ..plain.objectives import EAM, Objective
from ..plain.rules import DeadlineGreedy, Fair, GreedyEA, GreedySL, RandomAllocation
from .kernels import episodes, greedy

RULES: dict[type, int] = {
    Fair: greedy.FAIR,
    GreedySL: greedy.SL,
    GreedyEA: greedy.EA,
    Foresight: greedy.FORESIGHT,
    RandomAllocation: greedy.RANDOM,
    DeadlineGreedy: greedy.DEADLINE,
}
MEASURES = {"DTM": episodes.TIME, "SLM": episodes.SURVIVAL, "EAM": episodes.GAIN}


def rule_of(policy: object, objective: Objective) -> int | None:
    """The kernels' number for the way that ``policy`` plays, if they have one."""
    rule = RULES.get(type(policy))
    return (
        greedy.EA if rule == greedy.FORESIGHT and isinstance(objective, EAM) else rule
    )


def part(rule: int | None, *users: int) -> bool | None:
    """A kernel's flag for code that few rules use. For None, numba leaves it out."""
    return rule in users or None
