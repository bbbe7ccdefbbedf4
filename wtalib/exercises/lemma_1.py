"""Checks for the exercises on Lemma 1."""

from typing import Any

from .. import SLM, GreedyEA, Instance, solve
from .judging import close, judges


@judges(
    "lemma-1-by-hand",
    wrong=(5, 2, 1),  # EA's allocation
    hint="A score is a sum, with one more term for each effector. Take the smallest.",
)
def by_hand(answer: Any) -> bool:
    best = solve(Instance([0.8, 0.5, 0.2], 8), SLM(1), exact=True)
    return tuple(answer) in best.allocations


@judges(
    "lemma-1-large-capacity",
    wrong=lambda q: [1 / (1 - p) / sum(1 / (1 - r) for r in q) for p in q],  # demands
    hint="When EA stops, the gains on offer are about equal. Shares add up to 1.",
)
def large_capacity(answer: Any) -> bool:
    capacity = 5000
    for q in [0.9, 0.4], [0.5, 0.85, 0.7]:
        (x,) = GreedyEA("index").allocations(Instance(q, capacity))
        pairs = zip(answer(q), x, strict=True)
        if not all(close(share, k / capacity, within=0.005) for share, k in pairs):
            return False
    return True
