"""Problems solved in floats, whose states only count the threats of each class."""

import math
from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import combinations, product

import numpy as np

from .._support.progress import Progress, tick
from ..plain import bellman
from ..plain.instance import Allocation, Number, odds
from ..plain.objectives import DTM, EAM, overdue
from ..plain.policy import State, first_state, reward
from ..plain.rules import Fair, SteepestAscent
from ..plain.solved import (
    MAX_OPTIMA,
    OneRound,
    Solved,
    check_optima,
    every_split,
    every_tie,
    hopeless,
    most_even,
)
from .chains import rule_value
from .kernels.laws import survivors
from .kernels.runtime import Array
from .pruned import Search, classes


def solver(first: State, progress: bool = True) -> Solved:
    """Solve a problem by the quickest method that applies."""
    if first.objective.horizon == 1:
        return OneRound(first)
    groups = classes(first.instance, first.objective)
    return (Salvo if len(groups) == 1 else Pruned)(first, groups, progress)


class ByClass(Solved):
    """A table ``values[elapsed, index]``, whose index is the counts in mixed radix."""

    groups: list[list[int]]
    values: Array

    def index(self, state: State) -> int:
        """The state's place in the table."""
        if len(state.alive) == state.instance.n:
            return -1
        index, live = 0, set(state.alive)
        for group in reversed(self.groups):
            index = index * (len(group) + 1) + len(live.intersection(group))
        return index

    def value_of(self, state: State, x: Allocation) -> Number:
        if overdue(state.objective, state.alive, state.elapsed):
            return 0.0
        if state.rounds_left == 1:
            return reward(state, x)
        laws, live = [], set(state.alive)
        for group in reversed(self.groups):
            law = np.zeros(len(group) + 1)  # of the class's survivors
            law[0] = 1.0
            for i in filter(live.__contains__, group):
                survives, falls = odds(state.instance, i, x[i], exact=False)
                law[1:] = law[1:] * falls + law[:-1] * survives
                law[0] *= falls
            laws.append(law)
        chance = reduce(np.multiply.outer, laws).ravel()
        if isinstance(state.objective, DTM):
            chance[self.index(state)] = 0.0
            return float((1 + chance @ self.values[0]) / chance.sum())
        ahead = float(chance @ self.values[state.elapsed + 1])
        return ahead + reward(state, x) if isinstance(state.objective, EAM) else ahead

    def _search_all(self) -> list[Allocation]:
        """Search again, with room for every optimal first allocation."""
        instance, objective = self.first.instance, self.first.objective
        # Only where q = 0 can an uneven split of a class be optimal.
        groups = self.groups if min(instance.q) else [[i] for i in self.first.alive]
        return _arrangements(Search(instance, objective, groups, room=MAX_OPTIMA + 1))


class Salvo(ByClass):
    """Against identical threats, fair allocation is optimal (Theorem 2)."""

    rule: SteepestAscent

    def __init__(self, first: State, groups: list[list[int]], progress: bool) -> None:
        self.first, self.groups, self.rule = first, groups, Fair("index")
        with Progress("Solving", progress) as line:
            self._value = rule_value(self.rule, first, line)

    @cached_property
    def values(self) -> Array:  # type: ignore[override]
        """The rule's value for each number of threats, found when first needed."""
        objective, n = self.first.objective, self.first.instance.n
        rate, rounds = self.first.instance.rates[0], objective.horizon or 0
        worth = -1 / math.expm1(-rate) if isinstance(objective, EAM) else 0.0
        V, law = np.zeros((rounds + 1, n + 1)), np.empty(n + 1)
        V[:, 0] = objective.name == "SLM"
        for m in range(1, n + 1):
            tick()
            survivors(m, self.first.capacity, rate, law)
            if not rounds:
                V[0, m] = (1 + law[:m] @ V[0, :m]) / law[:m].sum()
                continue
            ahead = V[1:, :m] @ law[:m] + worth * (law[:m] @ np.arange(m, 0, -1))
            for t in reversed(range(rounds)):
                V[t, m] = ahead[t] + law[m] * V[t + 1, m]
        return V

    def value(self, state: State) -> Number:
        if state == self.first:
            return self._value
        return float(self.values[state.elapsed, len(state.alive)])

    def best(self, state: State) -> list[Allocation]:
        if hopeless(state):
            return every_split(state)
        if state.q[0]:
            return every_tie(self.rule, state)
        return self._search_all() if state == self.first else _best_alone(state)

    def choice(self, state: State) -> Allocation:
        return next(iter(self.rule(state)))


class Pruned(ByClass):
    """Any problem, by the compiled search."""

    def __init__(self, first: State, groups: list[list[int]], progress: bool) -> None:
        self.first, self.groups = first, groups
        self.found = Search(first.instance, first.objective, groups, progress)
        self.values = self.found.values

    def _skipped(self, state: State) -> bool:
        """Whether this is round 0 with a threat missing, which never happens."""
        missing = len(state.alive) < state.instance.n
        return missing and not state.elapsed and bool(state.objective.horizon)

    def value(self, state: State) -> Number:
        if self._skipped(state):
            rest = _alone(state)
            return rest.value(rest.first)
        return float(self.values[state.elapsed, self.index(state)]) + 0.0  # not -0.0

    def best(self, state: State) -> list[Allocation]:
        if hopeless(state):
            return every_split(state)
        if state != self.first:  # The table keeps one optimum for these, and no ties.
            return _best_alone(state)
        if settled := self._settled(bellman.AFFORDABLE):
            return settled
        if len(self.found.near) == 1 and min(state.q) > 0:
            return _arrangements(self.found)
        return self._search_all()

    def choice(self, state: State) -> Allocation:
        if state == self.first:
            return self._opening
        if overdue(state.objective, state.alive, state.elapsed):  # Anything will do.
            return next(iter(Fair("index")(state)))
        if self._skipped(state):
            rest = _alone(state)
            return state.expand(rest.choice(rest.first))
        totals = self.found.choice[state.elapsed, self.index(state)]
        return self._spread(totals.tolist(), state)

    @cached_property
    def _opening(self) -> Allocation:
        # One allocation is asked for more lightly than all, so it may cost less.
        settled = self._settled(bellman.AFFORDABLE / 5)
        return most_even(
            settled or (self._spread(y, self.first) for y in self.found.near)
        )

    def _settled(self, budget: float) -> list[Allocation]:
        """The first optima, if floats leave a tie that fractions can settle in time."""
        exact = len(self.found.near) > 1 and bellman.in_fractions(self.first, budget)
        return exact.best(exact.first) if exact else []

    def _spread(self, totals: Sequence[int], state: State) -> Allocation:
        """Split each class's effectors evenly over its live threats."""
        x, live = [0] * state.instance.n, set(state.alive)
        for group, total in zip(self.groups, totals, strict=True):
            members = [i for i in group if i in live]
            for place, i in enumerate(members):
                x[i] = (total + len(members) - 1 - place) // len(members)
        return tuple(x)


def _alone(state: State) -> Solved:
    """Solve the smaller problem that begins in ``state``."""
    return solver(first_state(*state.remaining()))


def _best_alone(state: State) -> list[Allocation]:
    rest = _alone(state)
    return [state.expand(x) for x in rest.best(rest.first)]


def _arrangements(found: Search) -> list[Allocation]:
    """Every allocation that splits the optimal class totals evenly."""
    splits = [
        [
            (group, total // len(group), total % len(group))
            for group, total in zip(found.groups, y, strict=True)
        ]
        for y in found.near
    ]
    check_optima(
        sum(math.prod(math.comb(len(g), r) for g, _, r in split) for split in splits)
    )
    optima = []
    for split in splits:
        share = {i: each for group, each, _ in split for i in group}
        for picks in product(
            *(combinations(group, extra) for group, _, extra in split)
        ):
            lucky = set().union(*picks)
            optima.append(tuple(share[i] + (i in lucky) for i in range(found.n)))
    return optima
