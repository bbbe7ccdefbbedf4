"""The numbers by which the kernels know the rules and the objectives."""

from ..plain.rules import DeadlineGreedy, Fair, GreedyEA, GreedySL, RandomAllocation
from .kernels import episodes, greedy

RULES: dict[type, int] = {
    Fair: greedy.FAIR,
    GreedySL: greedy.SL,
    GreedyEA: greedy.EA,
    RandomAllocation: greedy.RANDOM,
    DeadlineGreedy: greedy.DEADLINE,
}
MEASURES = {"DTM": episodes.TIME, "SLM": episodes.SURVIVAL, "EAM": episodes.GAIN}
