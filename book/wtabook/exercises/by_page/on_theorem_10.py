"""Checks for the exercises on Theorem 10."""

from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits
from wtalib import EAM, Fair, GreedyEA, Instance, evaluate


@judges(
    "theorem-10-by-hand",
    wrong=1 / 4,  # the lead after one round
    hint="How many effectors can each policy fire at the hard threat in two rounds?",
)
def by_hand(answer: Any) -> bool:
    case = Instance([0.5, 0], capacity=4)
    ea, fa = (evaluate(case, rule(), EAM(2), exact=True) for rule in (GreedyEA, Fair))
    slip(close(answer, 1 / 4), "That is the lead after one round. Play the second too.")
    slip(close(answer, fa - ea, 0.01), "The sign is wrong: take FA's value from EA's.")
    slip(
        close(answer, (ea - fa) / 2, 0.01),
        "That is the lead in the hard threat's chance to fall. Divide by 1 - q.",
    )
    return to_digits(answer, ea - fa, 3)


@judges(
    "theorem-10-largest-lead",
    wrong=lambda tau: 2,
    hint="In which rounds does FA fire at the easy threat?",
)
def largest_lead(answer: Any) -> bool:
    case = Instance([1 - 1e-9, 0], capacity=1000)
    slip(
        agrees(answer, lambda tau: 1 - 0.5 / tau, [(1,), (3,)]),
        "That is upside down: divide EA's value by FA's.",
    )
    return all(
        close(
            answer(tau),
            evaluate(case, GreedyEA(), EAM(tau)) / evaluate(case, Fair(), EAM(tau)),
            within=0.003,  # The limit is not quite reached.
        )
        for tau in (1, 2, 3, 7)
    )
