"""Checks for the exercises on Theorem 2."""

from fractions import Fraction
from itertools import product
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import DTM, SLM, Instance, all_allocations, solve


@judges(
    "theorem-2-by-hand",
    wrong=7 / 4,  # the mean demand over the capacity
    hint="When the total demand is odd, the last round still counts as a whole one.",
)
def by_hand(answer: Any) -> bool:
    case = Instance([Fraction(1, 2), Fraction(1, 3)], capacity=2)
    time = solve(case, DTM(), exact=True).value
    demand = sum(1 / (1 - p) for p in case.fractions)
    slip(close(answer, demand / 2), "Round each engagement's time up, then average.")
    slip(close(answer, 2 * time), "That counts effectors. There are two to a round.")
    return to_digits(answer, time, 4)


def _can_be_late(demands: tuple[int, ...], capacity: int) -> bool:
    """Whether fair rounds can leave a demand unmet once an oracle has finished."""
    states = {demands}
    for _ in range(0, sum(demands), capacity):
        states = {
            tuple(need - k for need, k in zip(state, x, strict=True) if need > k)
            for state in filter(None, states)
            for x in all_allocations(len(state), capacity)
            if max(x) - min(x) <= 1
        }
    return any(states)


@judges(
    "theorem-2-pathwise",
    wrong=0,  # from always giving the spare effector to the larger demand
    hint="With two threats left there are two fair splits. Did you follow both?",
)
def pathwise(answer: Any) -> bool:
    lists = product(range(1, 5), repeat=3)
    slow = sum(_can_be_late(demands, 3) for demands in lists)
    slip(answer == 64 - slow, "That counts the lists on which it is never late.")
    return close(answer, slow)


@judges(
    "theorem-2-no-smallest",
    wrong=(2, 3),
    hint="A policy has one first allocation. Could it be optimal for both deadlines?",
)
def no_smallest(answer: Any) -> bool:
    case = Instance([0.7, 0.4], capacity=4)
    slip(len(set(answer)) != 2, "Give two different deadlines.")
    if max(answer) > 100:
        raise ValueError("give deadlines of at most 100")
    one, other = (set(solve(case, SLM(tau), exact=True).allocations) for tau in answer)
    return not one & other
