"""Backward induction in floats, with the compiled search in each state.

SLM and EAM are solved for their *loss*: the chance that a threat is left, or the
expected demand that is left. Where that is nearly everything, they are solved for their
*gain* instead. Either way the optimised number is the small one, and keeps its digits.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from .._support.progress import Progress
from .._support.validation import plural, within
from ..plain.instance import Instance
from ..plain.objectives import DTM, SLM, Objective, deadlines
from .kernels import search
from .kernels.runtime import Array
from .running import in_threads, threads, watched

MAX_BYTES = 2e9
MAX_WORK = 4e11  # operations, which take a few minutes
THREADED = 6e7  # A step with less work than this is done sooner without threads.
RUNS = 256  # of states, at least; the last, which one thread does alone, is then short
RESCALE = 1e-30  # A loss below this is scaled back up, long before it could underflow.
SMALL = 1e-3  # A gain below this share of the total has lost three digits to the loss.


def classes(instance: Instance, objective: Objective) -> list[list[int]]:
    """Group the threats of equal difficulty and deadline, the hardest first."""
    groups: dict[tuple[float, int], list[int]] = {}
    kinds = zip(instance.rates, deadlines(objective, instance.n), strict=True)
    for i, kind in enumerate(kinds):
        groups.setdefault(kind, []).append(i)
    return [groups[kind] for kind in sorted(groups)]


@lru_cache
def cost(
    sizes: tuple[int, ...], capacity: int, horizon: int | None
) -> tuple[float, float]:
    """Estimate the operations and the bytes for classes of these sizes.

    The operations are those of the bound's table, of the search (about 30 for each pair
    of a state and an outcome) and of the calls (about 1e5 a round). DTM costs about as
    much as three rounds.
    """
    if len(sizes) > 200:  # far past any limit, and the products could overflow
        return math.inf, math.inf
    states = math.prod(u + 1.0 for u in sizes)
    pairs = [(u + 1) * (u + 2) / 2 for u in sizes]
    width, rounds = capacity + 1, 3 if horizon is None else horizon - 1
    one_round = states * sum(sizes) * width**2 / 4 + 30 * math.prod(pairs) + 1e5
    laws = width * sum(p * u for p, u in zip(pairs, sizes, strict=True)) / 3
    rows = states * (1 + sum(u / (u + 1) for u in sizes)) + sum(pairs)
    kept = states * (4 * len(sizes) + 8) * (horizon or 1)  # choices and values
    return rounds * one_round + laws, 8 * rows * width + kept


def check_size(sizes: tuple[int, ...], C: int, objective: Objective) -> float:
    """Return the operations for classes of these sizes, unless they are too many."""
    work, memory = cost(sizes, C, objective.horizon)
    kinds = plural(len(sizes), "kind")
    what = f"Solving {objective.name} for {kinds} of threat, C={C},"
    advice = "Use bound for the optimum, and evaluate or simulate for a policy."
    within(what, memory / 1e9, MAX_BYTES / 1e9, "GB of memory", advice)
    within(what, work, MAX_WORK, "operations", advice)
    return work


class Search:
    """The optimum in every state, which counts the live threats of each of ``groups``.

    ``values[elapsed, state]`` is its value, and ``choice[elapsed, state]`` has the
    effectors for each class. Before a deadline, round 0 has only the full state, which
    is the last.
    """

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        groups: list[list[int]],
        progress: bool = True,
        room: int = 8,
    ) -> None:
        self.groups, self.n, C = groups, instance.n, instance.capacity
        sizes = tuple(map(len, groups))
        work = check_size(sizes, C, objective)

        leaders = [group[0] for group in groups]
        self._rate = np.array([instance.rates[i] for i in leaders])
        self._stop = stop = np.zeros(1, bool)
        self._near = np.empty((room, len(groups)), np.int32)
        self._work = work / max(1, (objective.horizon or 2) - 1)  # of a step
        with Progress("Solving", progress) as self._progress:
            classes = np.array(sizes), self._rate, C, stop
            laid = watched(lambda: search.layout(*classes), work, stop)
            self._grid = grid = search.Grid(C, self._rate, *laid)
            self._table = search.new_table(grid)
            shape = objective.horizon or 1, *grid.counts.shape
            self.choice, self.values = np.zeros(shape, np.int32), np.zeros(shape[:2])
            if isinstance(objective, DTM):
                nothing = np.zeros(len(grid.last))
                self.values[0] = self._minimise(0, nothing == 0, nothing, looping=True)
            else:
                due = deadlines(objective, self.n)
                self._induct(isinstance(objective, SLM), [due[i] for i in leaders])
        del self._table, self._grid, self._progress

    @cached_property
    def near(self) -> list[list[int]]:
        """The first round's optima, to rounding error, up to ``room`` of them."""
        found = self._near[self._near[:, 0] >= 0]
        return found.tolist() or [self.choice[0, -1].tolist()]

    def _induct(self, survival: bool, due: list[int]) -> None:
        counts, horizon = self._grid.counts, len(self.choice)
        demand = -1 / np.expm1(-self._rate)
        total = np.ones(len(counts)) if survival else counts @ demand
        small = SMALL * total
        earliest = np.full(len(counts), horizon)
        for j, deadline in enumerate(due):
            if deadline < horizon:
                np.minimum(earliest, deadline, out=earliest, where=counts[:, j] > 0)
        self._near[:] = -1
        loss, gain = search.last_round(survival, self._grid, self.choice[-1])
        scale = 1.0  # The true loss is loss * scale, which could underflow.
        for elapsed in range(horizon - 2, -1, -1):
            if earliest[-1] <= elapsed + 1:
                overdue = earliest <= elapsed + 1
                loss, scale = np.where(overdue, 1.0, loss * scale), 1.0
                gain[overdue] = 0.0
            elif 0 < loss[-1] < RESCALE:
                loss, scale = loss / loss[-1], scale * loss[-1]
            self.values[elapsed + 1] = gain
            wanted = earliest > elapsed
            wanted[: -1 if elapsed == 0 else 1] = False
            loss = self._minimise(elapsed, wanted, loss)
            before, gain = gain, total - loss * scale
            wanted &= gain < small
            if np.count_nonzero(wanted):
                worth = None if survival else demand
                gain[wanted] = -self._minimise(elapsed, wanted, -before, worth)[wanted]
        self.values[0, -1] = gain[-1]

    def _minimise(
        self,
        elapsed: int,
        wanted: Array,
        W: Array,
        worth: Array | None = None,
        looping: bool = False,
    ) -> Array:
        """One Bellman step in the ``wanted`` states."""
        out, counts = np.zeros(len(W)), self._grid.counts
        worth = np.zeros(len(self._rate)) if worth is None else worth
        self._near[:] = -1
        step = search.Step(wanted, not np.count_nonzero(wanted[:-1]), W, worth, looping)
        minima = search.Minima(out, self.choice[elapsed], self._near)
        steps = max(1, len(self.choice) - 1)

        def work(states: Array) -> None:
            room = self._table, search.new_tree(self._grid)
            search.minimise(states, self._grid, step, minima, *room, self._stop)

        self._progress.update(1 - (elapsed + 1) / steps)
        # For the full state alone, a step fills only about one row of each state.
        if self._work / (len(self._rate) if step.only_full else 1) < THREADED:
            work(np.arange(len(W)))
            return out
        # A thread takes runs of neighbouring states, which share rows in its cache.
        # Runs that begin with equally many threats are independent, and about as long.
        strides = np.cumprod([1, *counts[-1] + 1])
        run = max(strides[strides * RUNS <= len(W)], default=1)
        runs, heads = np.arange(len(W)).reshape(-1, run), counts[::run]
        alive, effort = heads.sum(axis=1), (heads + 1.0).prod(axis=1)
        done = np.cumsum(np.bincount(alive, effort)) / effort.sum()
        for m, share in enumerate(done):
            ready = runs[alive == m]
            jobs = np.array_split(ready, min(threads(), len(ready)))
            in_threads(work, map(np.ravel, jobs), self._stop)
            self._progress.update(1 - (elapsed + 1 - share) / steps)
        return out
