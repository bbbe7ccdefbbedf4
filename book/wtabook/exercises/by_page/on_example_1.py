"""Checks for the exercises on Example 1."""

from fractions import Fraction
from itertools import permutations
from typing import Any

from wtabook.exercises.judging import agrees, judges, slip
from wtalib import EAM, SLM, Instance, solve


@judges(
    "example-1-waste",
    wrong=lambda a, b: b * (a - b) * (1 - a) * (1 - b) ** 3,  # the lead under SLM
    hint="How much is wasted in the second round if one threat is left? And if two?",
)
def waste(answer: Any) -> bool:
    def lead(a: float, b: float, goal: type[EAM] | type[SLM] = EAM) -> Any:
        best = solve(Instance([a, b, b, b], capacity=3), goal(2), exact=True)
        return best.value_of((0, 1, 1, 1)) - best.value_of((1, 1, 1, 0))

    cases = [(0.8, 0.4), (0.9, 0.15), (0.7, 0.65)]
    slip(
        agrees(answer, lambda a, b: lead(a, b, SLM), cases),
        "That is the lead in the chance of survival. Count effective assignments.",
    )
    slip(
        agrees(answer, lambda a, b: -lead(a, b), cases),
        "Mind the sign: the opening with less waste has more effective assignments.",
    )
    return agrees(answer, lead, cases)


@judges(
    "example-1-smallest",
    wrong=([0.8, 0.4, 0.4], 5),
    hint="""Give three difficulties and a capacity of at most 12. Try difficulties
    below 0.05, two of them equal, and solve with exact=True.""",
)
def smallest(answer: Any) -> bool:
    case = Instance(*answer)
    slip(case.n != 3, f"That has {case.n} threats. Find a case with three.")
    slip(case.capacity > 12, "Keep the capacity to at most 12.")
    q = case.fractions
    slip(
        case.capacity == 5 and sorted(q) == [Fraction(k, 100) for k in (1, 1, 2)],
        "That is the case that the exercise starts from. Find another.",
    )
    return all(
        any(q[i] > q[j] and x[i] < x[j] for i, j in permutations(range(3), 2))
        for x in solve(case, SLM(2), exact=True).allocations
    )
