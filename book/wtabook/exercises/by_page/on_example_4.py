"""Checks for the exercises on Example 4."""

from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import DTM, SLM, Fair, GreedyEA, Instance, evaluate


def _crossing(objective: DTM | SLM) -> float:
    """The second difficulty at which EA and FA change places, by bisection."""
    low, high = 0.0, 0.48  # Higher up, EA turns into FA.
    while high - low > 1e-9:
        middle = (low + high) / 2
        case = Instance([0.7, middle], 4)
        ea, fa = (evaluate(case, rule(), objective) for rule in (GreedyEA, Fair))
        low, high = (middle, high) if (ea > fa) == objective.maximise else (low, middle)
    return low


@judges(
    "example-4-last-effector",
    wrong=0.1791,  # forgets that the other threat must fall too
    hint="To finish, both threats must fall. Equate the two chances of that.",
)
def last_effector(answer: Any) -> bool:
    slip(close(answer, 0.49), "That is where EA changes its split, by its own gains.")
    slip(close(answer, 0.1791), "The other threat must fall too: include its chance.")
    return to_digits(answer, _crossing(SLM(1)), 4)


@judges(
    "example-4-closed-form",
    wrong=0.49,  # where EA changes its split
    hint="EA plays (3, 1) there. Where does that take as long as (2, 2), on average?",
)
def closed_form(answer: Any) -> bool:
    slip(close(answer, 0.49), "EA leaves the fair split there, but is still slower.")
    slip(
        close(answer, _crossing(SLM(1))),
        "That is where they finish equally often in one round. Count later rounds too.",
    )
    return to_digits(answer, _crossing(DTM()), 4)
