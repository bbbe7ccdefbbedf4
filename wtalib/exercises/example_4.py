"""Checks for the exercises on Example 4."""

from typing import Any

from .. import DTM, SLM, Fair, GreedyEA, Instance, evaluate
from .judging import judges


def _crosses(answer: Any, objective: DTM | SLM) -> bool:
    """Whether EA and FA change places at about this second difficulty."""
    if not 0 < answer < 0.48:  # Higher up, EA turns into FA.
        return False
    cases = (Instance([0.7, float(answer) * k], 4) for k in (0.999, 1.001))
    below, above = (
        evaluate(case, GreedyEA(), objective) - evaluate(case, Fair(), objective)
        for case in cases
    )
    return bool(below * above < 0)


@judges(
    "example-4-last-effector",
    wrong=0.1791,  # forgets that the other threat must fall too
    hint="To finish, both threats must fall. Equate the two chances of that.",
)
def last_effector(answer: Any) -> bool:
    return _crosses(answer, SLM(1))


@judges(
    "example-4-closed-form",
    wrong=0.49,  # where EA changes its split
    hint="EA plays (3, 1) there. Where does that take as long as (2, 2), on average?",
)
def closed_form(answer: Any) -> bool:
    return _crosses(answer, DTM())
