"""Checks for the exercises on Lemma 1."""

from typing import Any

from wtabook.exercises.judging import as_allocation, close, judges, slip
from wtalib import SLM, GreedyEA, Instance, solve


@judges(
    "lemma-1-by-hand",
    wrong=(5, 2, 1),  # EA's allocation
    hint="A score is a sum, with one more term for each effector. Take the smallest.",
)
def by_hand(answer: Any) -> bool:
    best = solve(Instance([0.8, 0.5, 0.2], 8), SLM(1), exact=True)
    x = as_allocation(answer)
    slip(len(x) != 3 or sum(x) != 8, "Give three numbers that add up to 8 effectors.")
    slip(x == (5, 2, 1), "That is EA's allocation. SL's score is a sum of terms.")
    slip(x == (3, 3, 2), "That is FA's allocation. Compare the threats' scores.")
    return x in best.allocations


@judges(
    "lemma-1-large-capacity",
    wrong=lambda q: [1 / (1 - p) / sum(1 / (1 - r) for r in q) for p in q],  # demands
    hint="When EA stops, the gains on offer are about equal.",
)
def large_capacity(answer: Any) -> bool:
    capacity = 5000
    for q in [0.9, 0.4], [0.5, 0.85, 0.7]:
        (x,) = GreedyEA("index").allocations(Instance(q, capacity))
        given, demands = list(answer(q)), [1 / (1 - p) for p in q]
        slip(len(given) != len(q), "Return one fraction for each threat.")
        slip(not close(sum(given), 1, 0.005), "The fractions must add up to 1.")
        slip(
            close(given[0], demands[0] / sum(demands)),
            "That follows the mean demands. EA makes the powers q_i^x_i about equal.",
        )
        pairs = zip(given, x, strict=True)
        if not all(close(part, k / capacity, within=0.005) for part, k in pairs):
            return False
    return True
