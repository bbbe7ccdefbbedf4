"""What ``solve`` returns: the optimal value, allocations and policy."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from .._support.brevity import Row, Table, brief, readable, short
from .._support.progress import Progress
from .._support.validation import within
from .instance import Allocation, Instance, Number, all_allocations
from .objectives import Objective, ceiling, overdue
from .policy import Law, Policy, State, check_allocation, later_state
from .solved import Solved

MAX_ROWS = 1e6  # in a table or a dictionary of values, which then takes about a minute


def solution_at(solved: Solved, state: State) -> "Solution":
    return Solution(_result(solved.value(state), state), state, solved)


def _result(value: Number, state: State) -> Number:
    if state.exact:
        return readable(value)
    return min(value, ceiling(state.instance, state.objective))


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """What :func:`solve` returns: the optimum from the first state, or :meth:`at` any.

    Attributes
    ----------
    value : float or Fraction
        The optimal expected value.
    """

    value: Number
    _state: State
    _solved: Solved

    def __repr__(self) -> str:
        return (
            f"Solution(value={brief(self.value)}, allocation={short(self.allocation)})"
        )

    @cached_property
    def allocation(self) -> Allocation:
        """One optimal first allocation, in the caller's order of the threats."""
        return self._solved.choice(self._state)

    @cached_property
    def allocations(self) -> tuple[Allocation, ...]:
        """Every optimal first allocation, sorted, if there are at most 100,000.

        Where floats show a tie, a small problem is solved again in fractions. In a
        large one, or at a deadline of many hundreds of rounds, values within about one
        part in :math:`10^{12}` count as equal.
        """
        with Progress("Listing the optima"):
            return tuple(sorted(self._solved.best(self._state)))

    @cached_property
    def policy(self) -> Policy:
        """An optimal policy for this instance.

        Under another objective it plays what is optimal, for its own, with the rounds
        that are left. So it needs a deadline no later than the one it was solved for.
        For a salvo, or a single round, it is the simple rule that is optimal there.
        """
        return self._solved.rule or Optimal(self._solved)

    def value_of(self, allocation: Iterable[int]) -> Number:
        """Return the value of playing ``allocation`` first, and optimally afterwards.

        Under DTM the allocation is repeated until some threat is neutralised.

        Examples
        --------
        >>> best = wta.solve(wta.Instance([0.9, 0.8, 0.1], capacity=3), wta.SLM(3))
        >>> round(best.value_of([1, 1, 1]), 7)
        0.2880515
        """
        state = self._state
        x = check_allocation(allocation, state, "allocation")
        if not any(x) and not state.objective.horizon:
            raise ValueError("allocation never fires, so under DTM it never ends")
        with Progress("Valuing the allocation"):
            return _result(self._solved.value_of(state, x), state)

    def values(self) -> dict[Allocation, Number]:
        """Return :meth:`value_of` every first allocation that uses the whole capacity.

        Examples
        --------
        >>> wta.solve(wta.Instance([0.5, 0.5], capacity=2), wta.SLM(2)).values()
        {(0, 2): 0.625, (1, 1): 0.6875, (2, 0): 0.625}
        """
        state = self._state
        m, C = len(state.alive), state.capacity
        count, advice = math.comb(m + C - 1, m - 1), "Use value_of for some of them."
        limit = MAX_ROWS / max(1, state.instance.n / 10)
        within("The list of values", count, limit, "entries", advice)
        found: dict[Allocation, Number] = {}
        with Progress("Valuing the allocations") as progress:
            for x in map(state.expand, all_allocations(m, C)):
                progress.update(len(found) / count)
                found[x] = _result(self._solved.value_of(state, x), state)
        return found

    def at(self, alive: Iterable[int], elapsed: int = 0) -> "Solution":
        """Return the solution from the state with these live threats and rounds played.

        Its value counts from that round on, and its allocations have an entry for each
        of the instance's threats. Its ``value`` and ``allocation`` are looked up. The
        compiled search keeps no ties of later states, nor round 0 with a threat
        missing: for these it searches the smaller problem that is left.

        Examples
        --------
        >>> best = wta.solve(wta.Instance([0.9, 0.8, 0.1], capacity=3), wta.SLM(3))
        >>> best.at([0, 2], elapsed=2)
        Solution(value=0.171, allocation=(2, 0, 1))
        """
        state = replace(self._state, alive=alive, elapsed=elapsed)  # type: ignore[arg-type]
        if not state.objective.horizon:  # DTM has no clock.
            state = replace(state, elapsed=0)
        with Progress("Solving"):
            return solution_at(self._solved, state)

    def table(self) -> Table:
        """Return the optimal policy, with a row for each state from this one on.

        A row has ``alive``, ``elapsed``, ``allocation`` and ``value``. For a frame,
        pass the table to ``pandas.DataFrame``.

        Examples
        --------
        >>> wta.solve(wta.Instance([0.5, 0.25], 2), wta.DTM(), exact=True).table()
        alive   elapsed  allocation  value
        (0, 1)  0        (1, 1)      28/15
        (0,)    0        (2, 0)      4/3
        (1,)    0        (0, 2)      16/15
        """
        here, horizon = self._state, self._state.objective.horizon
        later = range(here.elapsed + 1, horizon) if horizon else [0]
        m, advice = len(here.alive), "Use at for some of the states."
        count = (2**m - 1) * len(later)
        within("The table", count, MAX_ROWS, "rows", advice)
        sizes = range(m, 0, -1) if later else ()
        subsets = [S for size in sizes for S in combinations(here.alive, size)]
        states = [(here.alive, here.elapsed)] if horizon else []
        states += [
            (S, t) for t in later for S in subsets if not overdue(here.objective, S, t)
        ]
        rows: list[Row] = []
        with Progress("Making the table") as progress:
            for alive, elapsed in states:
                progress.update(len(rows) / len(states))
                there = solution_at(self._solved, later_state(here, alive, elapsed))
                rows.append(Row(alive, elapsed, there.allocation, there.value))
        return Table(rows)


@dataclass(frozen=True, repr=False)
class Optimal(Policy):
    """A solution's policy."""

    solved: Solved

    def __repr__(self) -> str:
        return f"<the optimal policy under {self.solved.first.objective}>"

    def __call__(self, state: State) -> Law:
        first = self.solved.first
        given, own = state.instance, first.instance
        if (given.q, given.capacity) != (own.q, own.capacity):
            raise ValueError(
                f"this policy was solved for another instance, {first.instance}"
            )
        elapsed = 0
        if horizon := first.objective.horizon:
            if state.rounds_left is None or state.rounds_left > horizon:
                raise ValueError(
                    f"this policy was solved for {first.objective}, so objective must "
                    f"have a deadline of at most {horizon}, not {state.objective}"
                )
            elapsed = horizon - state.rounds_left
        return {self.solved.choice(later_state(first, state.alive, elapsed)): 1}

    def allocations(
        self,
        instance: Instance,
        objective: Objective | None = None,
        *,
        exact: bool = False,
    ) -> Law:
        own = self.solved.first.objective
        return super().allocations(instance, objective or own, exact=exact)
