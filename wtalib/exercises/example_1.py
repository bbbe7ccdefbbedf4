"""Checks for the exercises on Example 1."""

from itertools import permutations
from typing import Any

from .. import EAM, SLM, Instance, solve
from .judging import agrees, judges


@judges(
    "example-1-waste",
    wrong=lambda a, b: b * (a - b) * (1 - a) * (1 - b) ** 3,  # the lead under SLM
    hint="How much is wasted in the second round if one threat is left? And if two?",
)
def waste(answer: Any) -> bool:
    def lead(a: float, b: float) -> Any:
        best = solve(Instance([a, b, b, b], capacity=3), EAM(2), exact=True)
        return best.value_of((0, 1, 1, 1)) - best.value_of((1, 1, 1, 0))

    return agrees(answer, lead, [(0.8, 0.4), (0.9, 0.15), (0.7, 0.65)])


@judges(
    "example-1-smallest",
    wrong=([0.8, 0.4, 0.4], 5),
    hint="""Give three difficulties and a capacity of at most 12. Try difficulties
    below 0.05, two of them equal, and solve with exact=True.""",
)
def smallest(answer: Any) -> bool:
    case = Instance(*answer)
    if case.n != 3 or case.capacity > 12:
        return False
    q = case.fractions
    return all(
        any(q[i] > q[j] and x[i] < x[j] for i, j in permutations(range(3), 2))
        for x in solve(case, SLM(2), exact=True).allocations
    )
