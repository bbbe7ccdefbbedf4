"""The Bellman equations as the paper prints them, in fractions.

Every allocation is tried in every state. No theorem is used, so this can be the
evidence for one, and it is the reference for the compiled solver.
"""

import math
from fractions import Fraction
from itertools import combinations

from ..model import Allocation, Instance, Number, all_allocations, effective, outcomes
from ..objectives import DTM, EAM, SLM, Objective
from ..policies.base import State

MAX_WORK = 2e7


def work(instance: Instance, objective: Objective) -> float:
    """Estimate the terms of the recursion, counting long fractions as several."""
    n, C, rounds = instance.n, instance.capacity, objective.horizon or 1
    if n > 30:
        return math.inf
    terms = sum(
        math.comb(n, m) * math.comb(C + m - 1, C) * 2**m for m in range(1, n + 1)
    )
    return terms * rounds * fraction_cost(instance, objective)


def fraction_cost(instance: Instance, objective: Objective) -> float:
    """Estimate the cost of a step on this problem's fractions, against short ones."""
    bits = instance.capacity * max(
        q.denominator.bit_length() for q in instance.fractions
    )
    bits *= objective.horizon or 2 ** min(instance.n, 30)
    return float(1 + (bits / 3000) ** 1.7)


class Bellman:
    """Every state's optimal value, ``V[alive, elapsed]``, and best allocations."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self.instance, self.objective = instance, objective
        self.V: dict[tuple[tuple[int, ...], int], Fraction] = {}
        self.best: dict[tuple[tuple[int, ...], int], list[Allocation]] = {}
        n, last = instance.n, objective.horizon or 0
        subsets = [S for m in range(n + 1) for S in combinations(range(n), m)]
        for elapsed in range(last, -1, -1):
            for alive in subsets if elapsed or not last else subsets[-1:]:
                self._solve(State(instance, objective, alive, elapsed, exact=True))

    def _solve(self, state: State) -> None:
        key = state.alive, state.elapsed
        if not state.alive or state._overdue():
            self.V[key] = Fraction(isinstance(self.objective, SLM) and not state.alive)
            return
        every = map(state.expand, all_allocations(len(state.alive), state.capacity))
        values = {x: self.value_of(state, x) for x in every}
        self.V[key] = (max if self.objective.maximise else min)(values.values())
        self.best[key] = [x for x, value in values.items() if value == self.V[key]]

    def value_of(self, state: State, x: Allocation) -> Fraction:
        """The right-hand side of the Bellman equation for the allocation ``x``."""
        law = outcomes(self.instance, state.alive, x, exact=True)
        value: Number
        if isinstance(self.objective, DTM):
            moves = [(S, p) for S, p in law if state.alive != S]
            value = 1 + sum(p * self.V[S, 0] for S, p in moves)
            return value / Fraction(sum(p for _, p in moves))
        value = sum(p * self.V[S, state.elapsed + 1] for S, p in law)
        if isinstance(self.objective, EAM):
            value += effective(self.instance, state.alive, x, exact=True)
        return value
