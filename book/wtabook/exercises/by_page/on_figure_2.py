"""Checks for the exercises on Figure 2."""

from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip
from wtalib import SLM, Fair, Instance, RandomAllocation, evaluate, solve


@judges(
    "figure-2-random",
    wrong=lambda n: (1 - (1 - 1 / n) ** n) ** n,  # as if misses were independent
    hint="Count the ways to aim n effectors, and those that leave no threat out.",
)
def random(answer: Any) -> bool:
    def covered(n: int) -> Any:
        return RandomAllocation().allocations(Instance([0.5] * n, n))[(1,) * n]

    cases = [(1,), (2,), (3,), (5,)]
    slip(
        agrees(answer, lambda n: 1 - covered(n), cases),
        "That is the chance that some threat is left out. We want the opposite.",
    )
    slip(
        agrees(answer, lambda n: (1 - (1 - 1 / n) ** n) ** n, cases),
        """Threats are not covered independently: an effector that goes to one cannot
        go to another. Count the ways to aim.""",
    )
    return agrees(answer, covered, cases)


@judges(
    "figure-2-capacity",
    wrong=40,
    hint="At each even capacity, divide FA's distance from the optimum by the optimum.",
)
def capacity(answer: Any) -> bool:
    cases = {C: Instance([0.9, 0.3], C) for C in range(2, 41, 2)}
    best = {C: solve(case, SLM(2)).value for C, case in cases.items()}
    additive = {C: best[C] - evaluate(cases[C], Fair(), SLM(2)) for C in cases}
    slip(
        close(answer, max(cases, key=additive.__getitem__)),
        "That is where the additive gap is largest. Divide it by the optimum.",
    )
    slip(answer not in list(cases), "Give a capacity: an even number from 2 to 40.")
    return close(answer, max(cases, key=lambda C: additive[C] / best[C]))


@judges(
    "figure-2-weights",
    wrong=10.5,  # the average of ratios
    hint="Find the policy's two values, and average before you divide. Use percent.",
)
def weights(answer: Any) -> bool:
    best, values = [0.9, 0.1], [0.9 * 0.99, 0.1 * 0.8]
    slip(
        close(answer, (1 + 20) / 2),
        "That is the plain mean of the two gaps. Average the values, and then divide.",
    )
    return close(answer, 100 * (1 - sum(values) / sum(best)))
