"""The optimal value, allocations and policy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from ..checks import within
from ..model import Allocation, Instance, Number
from ..objectives import EAM, Objective, ceiling, check_problem
from ..policies.base import Law, Policy, State, check_allocation
from ..policies.rules import Fair, GreedyEA, GreedySL, SteepestAscent
from . import bellman, pruned
from .bellman import Bellman
from .evaluation import evaluate
from .optima import every_optimum
from .pruned import Pruned

AFFORDABLE = 1e6  # Fractions settle a near tie if they take no more work than this.


def solve(
    instance: Instance,
    objective: Objective,
    *,
    exact: bool = False,
    progress: bool = True,
) -> "Solution":
    """Find the best that any policy can do.

    Parameters
    ----------
    instance : Instance
    objective : DTM, SLM or EAM
    exact : bool
        Try every allocation in every state, in fractions, with 0.1 read as 1/10. By
        default a compiled search gives the same answers in floats, on far larger
        instances. It relies on Lemma 1 and Theorem 2; the exact path relies on nothing.
    progress : bool
        Show a progress bar once a solve has taken a second.

    Raises
    ------
    ValueError
        If the problem is too large. It is refused before any work is done.

    Examples
    --------
    >>> best = wta.solve(wta.Instance([0.9, 0.8, 0.1], capacity=3), wta.SLM(3))
    >>> round(best.value, 9), best.allocation
    (0.288262728, (2, 1, 0))
    """
    check_problem(instance, objective)
    first = State(instance, objective, tuple(range(instance.n)), 0, exact)
    if exact:
        what = (
            f"Solving {instance.n} threats at capacity {instance.capacity} in fractions"
        )
        work = bellman.work(instance, objective)
        within(what, work, bellman.MAX_WORK, "operations", "Use exact=False, or bound.")
        table = Bellman(instance, objective)
        return Solution(table.V[first.alive, 0], first, table)
    groups = pruned.classes(instance, objective)
    if len(groups) == 1 or objective.horizon == 1:  # Theorem 2, or Lemma 1
        rule = (
            Fair
            if len(groups) == 1
            else GreedyEA
            if isinstance(objective, EAM)
            else GreedySL
        )
        return Solution(
            evaluate(instance, rule("index"), objective), first, rule("index")
        )
    found = Pruned(instance, objective, groups, progress)
    return Solution(min(found.value, ceiling(instance, objective)), first, found)


@dataclass(frozen=True, eq=False)
class Solution:
    """What :func:`solve` returns.

    Attributes
    ----------
    value : float or Fraction
        The optimal expected value.
    """

    value: Number
    _first: State = field(repr=False)
    _found: Bellman | Pruned | SteepestAscent = field(repr=False)

    @cached_property
    def allocation(self) -> Allocation:
        """One optimal first allocation, in the caller's order of the threats."""
        found, first = self._found, self._first
        if isinstance(found, SteepestAscent):
            return next(iter(found(first)))
        if isinstance(found, Bellman) or self._needs_fractions(AFFORDABLE / 5):
            candidates = list(self.allocations)
        else:
            candidates = [found.spread(totals, first.alive) for totals in found.near]
        return max(candidates, key=lambda x: (-sum(a * a for a in x), x))  # most even

    @cached_property
    def allocations(self) -> tuple[Allocation, ...]:
        """Every optimal first allocation, sorted, if there are at most 100,000.

        Where floats show a tie, a small problem is solved again in fractions. In a
        large one, or at a deadline of many hundreds of rounds, values within about one
        part in :math:`10^{12}` count as equal.
        """
        found, first = self._found, self._first
        if isinstance(found, Bellman):
            return tuple(found.best[first.alive, 0])
        if self._needs_fractions(AFFORDABLE):
            return solve(first.instance, first.objective, exact=True).allocations
        return tuple(sorted(every_optimum(first, found)))

    @cached_property
    def policy(self) -> Policy:
        """An optimal policy for this instance.

        Under another objective it plays what is optimal, for its own, with the rounds
        that are left. So it needs a deadline no later than the one it was solved for.
        For a salvo, or a single round, it is the simple rule that is optimal there.
        """
        return self._found if isinstance(self._found, Policy) else _Optimal(self)

    def value_of(self, allocation: Iterable[int]) -> Number:
        """Return the value of playing ``allocation`` first, and optimally afterwards.

        Under DTM the allocation is repeated until some threat is neutralised.

        Examples
        --------
        >>> best = wta.solve(wta.Instance([0.9, 0.8, 0.1], capacity=3), wta.SLM(3))
        >>> round(best.value_of([1, 1, 1]), 7)
        0.2880515
        """
        first = self._first
        x = check_allocation(allocation, first, "allocation")
        if isinstance(self._found, Bellman) and any(x):
            return self._found.value_of(first, x)

        def policy(state: State) -> Allocation:
            return x if state == first else self._action(state.alive, state.elapsed)

        return evaluate(first.instance, policy, first.objective, exact=first.exact)

    def _needs_fractions(self, budget: float) -> bool:
        """Whether floats leave a tie that fractions can settle within ``budget``."""
        tie = isinstance(self._found, Pruned) and len(self._found.near) > 1
        return (
            tie and bellman.work(self._first.instance, self._first.objective) <= budget
        )

    def _action(self, alive: tuple[int, ...], elapsed: int) -> Allocation:
        found, first = self._found, self._first
        state = State(first.instance, first.objective, alive, elapsed, first.exact)
        if state == first:
            return self.allocation
        if isinstance(found, SteepestAscent):
            return next(iter(found(state)))
        if state._overdue():  # All is lost, so any allocation will do.
            return next(iter(Fair("index")(state)))
        if elapsed == 0 and first.objective.horizon:  # not reachable from the start
            return state.expand(solve(*state.remaining(), exact=first.exact).allocation)
        if isinstance(found, Bellman):
            return found.best[alive, elapsed][-1]
        return found.action(alive, elapsed)


@dataclass(frozen=True)
class _Optimal(Policy):
    solution: Solution

    def __call__(self, state: State) -> Law:
        first = self.solution._first
        if state.instance != first.instance:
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
        return {self.solution._action(state.alive, elapsed): 1}

    def allocations(
        self,
        instance: Instance,
        objective: Objective | None = None,
        *,
        exact: bool = False,
    ) -> Law:
        own = self.solution._first.objective
        return super().allocations(instance, objective or own, exact=exact)
