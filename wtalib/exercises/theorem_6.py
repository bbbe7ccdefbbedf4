"""Checks for the exercises on Theorem 6."""

from fractions import Fraction
from math import log
from typing import Any

from .. import SLM, Fair, Instance, evaluate, solve
from .judging import agrees, close, judges

NEARLY_ONE = 1 - Fraction(1, 10**9)


def _chances(q: list[Any], capacity: int) -> tuple[Any, Any]:
    """The chances of surviving one round, under FA and under the optimum."""
    case = Instance(q, capacity)
    fair = evaluate(case, Fair(), SLM(1), exact=True)
    return fair, solve(case, SLM(1), exact=True).value


@judges(
    "theorem-6-by-hand",
    wrong=1 / 4,  # The optimum gives the easy threats nothing.
    hint="How many effectors must the optimum leave for the easy threats?",
)
def by_hand(answer: Any) -> bool:
    fair, best = _chances([NEARLY_ONE, NEARLY_ONE, 0, 0], 12)
    return close(answer, fair / best)


@judges(
    "theorem-6-double-capacity",
    wrong=0.2319,  # the rate if effectors could be divided
    hint="Effectors come in whole numbers. For which n is the rate largest?",
)
def double_capacity(answer: Any) -> bool:
    # Copies of a small instance have its rate, and the worst has at most four threats.
    rates = []
    for n in 2, 3, 4:
        fair, best = _chances([NEARLY_ONE] + [0] * (n - 1), 2 * n)
        rates.append(log(best / fair) / n)
    return close(answer, max(rates))


@judges(
    "theorem-6-good-odds",
    wrong=lambda n, k: 2 ** (k * (n - 1)),
    hint="How many effectors does the hard threat get from FA, and from the optimum?",
)
def good_odds(answer: Any) -> bool:
    def truth(n: int, k: int) -> Any:
        fair, best = _chances([0.5] + [0] * (n - 1), k * n)
        return (1 - fair) / (1 - best)

    return agrees(answer, truth, [(2, 1), (2, 5), (3, 2), (3, 4), (4, 2)])
