"""Checks for the exercises on Figure 1 and Table 1."""

from itertools import permutations
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, GreedyEA, GreedySL, Instance, State, evaluate


@judges(
    "figure-1-two-greedy-rules",
    wrong=0.09,  # the difference in effective assignments
    hint="All x effectors miss with chance q**x, and both threats must fall.",
)
def two_greedy_rules(answer: Any) -> bool:
    case = Instance([0.7, 0.4], capacity=4)
    sl, ea = (evaluate(case, rule(), SLM(1)) for rule in (GreedySL, GreedyEA))
    slip(close(answer, ea - sl, 0.02), "Mind the sign. Which rule is best for a round?")
    slip(close(answer, sl), "That is SL's chance. Now take away EA's.")
    return to_digits(answer, sl - ea, 2)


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

    chances = [chance(belief) for belief in permutations(truth.q)]
    slip(
        close(answer, chances[0]),
        """That is SL's chance when it is not misled. Ask it about a State of the
        imagined instance, but evaluate on the true one.""",
    )
    slip(close(answer, 1 - min(chances)), "That is the chance of failure.")
    return to_digits(answer, min(chances), 4)
