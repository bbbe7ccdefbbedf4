"""The Bellman equations as the paper prints them.

Every allocation is tried in every state. No theorem is used, so this can be the
evidence for one, and it is the reference for the compiled solver.
"""

import math
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from .._support.progress import Progress, tick
from .instance import Allocation, Instance, Number, all_allocations, outcomes
from .objectives import DTM, EAM, SLM, Objective, fraction_cost, overdue
from .policy import State, later_state, reward
from .rules import TIE, Fair
from .solved import Solved, most_even

MAX_WORK = 2e7  # terms, which take a minute or two
AFFORDABLE = 1e6  # Fractions settle a near tie if they take no more terms than this.


def work(instance: Instance, objective: Objective, exact: bool = True) -> float:
    """Estimate the terms of the recursion, counting long fractions as several."""
    n, C, rounds = instance.n, instance.capacity, objective.horizon or 1
    if n > 30:  # far past any limit, and the sum could overflow a float
        return math.inf
    terms = sum(
        math.comb(n, m) * math.comb(C + m - 1, C) * 2**m for m in range(1, n + 1)
    )
    return terms * rounds * (fraction_cost(instance, objective) if exact else 1)


class Bellman(Solved):
    """Backward induction: from the last round to the first, and from few threats up.

    ``V[alive, elapsed]`` is a state's optimal value, and ``optima[alive, elapsed]``
    lists the allocations that reach it.
    """

    def __init__(self, first: State, progress: bool = True) -> None:
        self.first = first
        self.V: dict[tuple[tuple[int, ...], int], Number] = {}
        self.optima: dict[tuple[tuple[int, ...], int], list[Allocation]] = {}
        objective, n, zero = first.objective, first.instance.n, 0 * first.q[0]
        subsets = [S for m in range(1, n + 1) for S in combinations(range(n), m)]
        rounds = objective.horizon or 1
        with Progress("Solving", progress) as line:
            for elapsed in reversed(range(rounds)):
                self.V[(), elapsed] = zero + isinstance(objective, SLM)
                # No threat can have fallen before the first round of a deadline.
                needed = subsets if elapsed or not objective.horizon else [first.alive]
                for k, alive in enumerate(needed):
                    line.update(1 - (elapsed + 1 - k / len(needed)) / rounds)
                    if overdue(objective, alive, elapsed):
                        self.V[alive, elapsed] = zero
                    else:
                        self._solve(later_state(first, alive, elapsed))

    def _solve(self, state: State) -> None:
        """Try every allocation in one state, unless that has been done."""
        key = state.alive, state.elapsed
        if key not in self.optima:
            every = map(state.expand, all_allocations(len(state.alive), state.capacity))
            values = {x: self.value_of(state, x) for x in every}
            better = max if state.objective.maximise else min
            V = self.V[key] = better(values.values())
            slack = 0 if state.exact else TIE * V
            self.optima[key] = [
                x for x, v in values.items() if V - slack <= v <= V + slack
            ]

    def value_of(self, state: State, x: Allocation) -> Number:
        """The right-hand side of the Bellman equation for the allocation ``x``."""
        tick()
        if overdue(state.objective, state.alive, state.elapsed):
            return 0 * state.q[0]
        if state.rounds_left == 1:
            return reward(state, x)
        law = outcomes(state.instance, state.alive, x, state.exact)
        if isinstance(state.objective, DTM):
            # V = 1 + sum of p V(S) has V on both sides, since all may stay alive.
            moves = [(S, p) for S, p in law if state.alive != S]
            ahead = sum(p * self.V[S, 0] for S, p in moves)
            return (1 + ahead) / sum(p for _, p in moves)
        ahead = sum(p * self.V[S, state.elapsed + 1] for S, p in law)
        return ahead + reward(state, x) if isinstance(state.objective, EAM) else ahead

    def value(self, state: State) -> Number:
        self._solve(state)
        return self.V[state.alive, state.elapsed]

    def best(self, state: State) -> list[Allocation]:
        self._solve(state)
        optima = self.optima[state.alive, state.elapsed]
        if len(optima) > 1 and not state.exact and self._in_fractions:
            return self._in_fractions.best(replace(state, exact=True))
        return optima

    def choice(self, state: State) -> Allocation:
        # Past a deadline, anything will do.
        if self.rule or overdue(state.objective, state.alive, state.elapsed):
            return next(iter(Fair("index")(state)))
        # Like the compiled search, it weighs ties only at the start.
        opening = state == self.first or (state.objective.horizon and not state.elapsed)
        return most_even(self.best(state)) if opening else self.best(state)[-1]

    @cached_property
    def _in_fractions(self) -> "Bellman | None":
        return in_fractions(self.first, AFFORDABLE)


def in_fractions(first: State, budget: float) -> Bellman | None:
    """Solve again in fractions, to settle a tie in floats, if ``budget`` allows."""
    affordable = work(first.instance, first.objective) <= budget
    return Bellman(replace(first, exact=True)) if affordable else None
