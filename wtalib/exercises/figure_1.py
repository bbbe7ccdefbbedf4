"""Checks for the exercises on Figure 1 and Table 1."""

from itertools import permutations
from typing import Any

from .. import SLM, GreedyEA, GreedySL, Instance, State, evaluate
from .judging import close, judges


@judges(
    "figure-1-two-greedy-rules",
    wrong=0.09,  # the difference in effective assignments
    hint="A threat outlasts x effectors with chance q**x, and both threats must fall.",
)
def two_greedy_rules(answer: Any) -> bool:
    case = Instance([0.7, 0.4], capacity=4)
    sl, ea = (evaluate(case, rule(), SLM(1)) for rule in (GreedySL, GreedyEA))
    return close(answer, sl - ea, within=0.01)


@judges(
    "figure-1-wrong-difficulties",
    wrong=0.7384,  # SL when it is not misled
    hint="Ask SL about a State of the imagined instance, but evaluate on the true one.",
)
def wrong_difficulties(answer: Any) -> bool:
    truth, goal = Instance([0.9, 0.5, 0.2], capacity=9), SLM(2)

    def chance(belief: tuple[float, ...]) -> Any:
        def policy(state: State) -> Any:
            return GreedySL()(State(Instance(belief, 9), goal, state.alive))

        return evaluate(truth, policy, goal)

    return close(answer, min(map(chance, permutations(truth.q))))
