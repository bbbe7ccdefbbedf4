"""Checks for the exercises on Theorem 6."""

from fractions import Fraction
from math import e, log
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits
from wtalib import SLM, Fair, Instance, evaluate, solve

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
    slip(close(answer, (fair / best) ** 0.5), "That is one hard threat's factor.")
    slip(close(answer, best / fair), "Divide FA's chance by the optimum's.")
    return close(answer, fair / best, 1e-6)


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
    slip(close(answer, 1 / e), "That is the theorem's rate, which needs C/n to grow.")
    slip(close(answer, -max(rates)), "The minus sign is already in the exponent.")
    return to_digits(answer, max(rates), 4)


@judges(
    "theorem-6-good-odds",
    wrong=lambda n, k: 2 ** (k * (n - 1)),
    hint="How many effectors does the hard threat get from FA, and from the optimum?",
)
def good_odds(answer: Any) -> bool:
    def truth(n: int, k: int) -> Any:
        fair, best = _chances([0.5] + [0] * (n - 1), k * n)
        return (1 - fair) / (1 - best)

    cases = [(2, 1), (2, 5), (3, 2), (3, 4), (4, 2)]
    inverted = agrees(answer, lambda n, k: 1 / truth(n, k), cases)
    slip(inverted, "Divide FA's chance of failure by the optimum's.")
    greedy = agrees(answer, lambda n, k: 2 ** (k * (n - 1)), cases)
    slip(greedy, "Even a threat of difficulty 0 needs one effector.")
    return agrees(answer, truth, cases)
