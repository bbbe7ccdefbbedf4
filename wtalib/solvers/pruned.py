"""Backward induction in floats, with the compiled search in each state.

SLM and EAM are solved for their *loss*: the chance that a threat is left, or the
expected demand that is left. Where that is nearly everything, they are solved for their
*gain* instead. Either way the optimised number is the small one, and keeps its digits.
"""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property, lru_cache

import numpy as np

from ..checks import within
from ..kernels import search
from ..kernels.runtime import Array, in_threads
from ..model import Allocation, Instance
from ..objectives import DTM, SLM, Objective, deadlines

MAX_BYTES = 2e9
MAX_WORK = 4e11
THREADED = 3e7  # Less work than this is done sooner without threads.


def classes(instance: Instance, objective: Objective) -> list[list[int]]:
    """Group the threats of equal difficulty and deadline, the hardest first."""
    groups: dict[tuple[float, int], list[int]] = {}
    kinds = zip(instance._rate.tolist(), deadlines(objective, instance.n), strict=True)
    for i, kind in enumerate(kinds):
        groups.setdefault(kind, []).append(i)
    return [groups[kind] for kind in sorted(groups)]


@lru_cache
def cost(
    sizes: tuple[int, ...], capacity: int, horizon: int | None
) -> tuple[float, float]:
    """Estimate the operations and the bytes for classes of these sizes."""
    if len(sizes) > 200:
        return math.inf, math.inf
    states = math.prod(u + 1.0 for u in sizes)
    pairs = [(u + 1) * (u + 2) / 2 for u in sizes]
    width, rounds = capacity + 1, 3 if horizon is None else horizon - 1
    one_round = states * sum(sizes) * width**2 / 4 + 30 * math.prod(pairs) + 1e5
    laws = width * sum(p * u for p, u in zip(pairs, sizes, strict=True)) / 3
    rows = states * (1 + sum(u / (u + 1) for u in sizes)) + sum(pairs)
    choices = states * len(sizes) * (horizon or 1)
    return rounds * one_round + laws, 8 * rows * width + 4 * choices


class Pruned:
    """The optimal ``value``, and the effectors for each class in every state."""

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        groups: list[list[int]],
        progress: bool,
        room: int = 8,
    ) -> None:
        self.groups, self.n, C = groups, instance.n, instance.capacity
        sizes = tuple(map(len, groups))
        work, memory = cost(sizes, C, objective.horizon)
        what = f"Solving {objective.name} for {len(groups)} kinds of threat, C={C},"
        advice = "Use bound for the optimum, and evaluate or simulate for a policy."
        within(what, memory / 1e9, MAX_BYTES / 1e9, "GB of memory", advice)
        within(what, work, MAX_WORK, "operations", advice)

        leaders = [group[0] for group in groups]
        self._rate, self._capacity = instance._rate[leaders], C
        self._grid = search.layout(np.array(sizes), self._rate, C)
        self._counts, last = self._grid[:2]
        self._table = np.zeros((last[-1] + 1, C + 1 + search.PAD))
        self._near = np.empty((room, len(groups)), np.int32)
        self._threaded = work / (objective.horizon or 1) > THREADED
        self._bar = None
        self.choice = np.zeros((objective.horizon or 1, *self._counts.shape), np.int32)
        with ExitStack() as stack:
            if progress and work > 10 * THREADED:
                from tqdm import tqdm

                form = "Solving {percentage:3.0f}%|{bar}| {elapsed}"
                bar = tqdm(total=0, delay=1, leave=False, bar_format=form)
                self._bar = stack.enter_context(bar)
                bar.total = max(1, (objective.horizon or 2) - 1)
            if isinstance(objective, DTM):
                nothing = np.zeros(len(last))
                self.value = float(
                    self._minimise(0, nothing == 0, nothing, looping=True)[-1]
                )
            else:
                due = deadlines(objective, self.n)
                survival = isinstance(objective, SLM)
                self.value = self._induct(survival, [due[i] for i in leaders])
        del self._table, self._grid, self._counts, self._bar

    @cached_property
    def near(self) -> list[list[int]]:
        """The first round's optima, to rounding error, up to ``room`` of them."""
        found = self._near[self._near[:, 0] >= 0]
        return found.tolist() or [self.choice[0, -1].tolist()]

    def _induct(self, survival: bool, due: list[int]) -> float:
        counts, horizon = self._counts, len(self.choice)
        demand = -1 / np.expm1(-self._rate)
        total = np.ones(len(counts)) if survival else counts @ demand
        earliest = np.full(len(counts), horizon)
        for j, deadline in enumerate(due):
            if deadline < horizon:
                np.minimum(earliest, deadline, out=earliest, where=counts[:, j] > 0)
        self._near[:] = -1
        loss, gain = search.last_round(
            survival, counts, self._rate, self._capacity, self.choice[-1]
        )
        scale = 1.0  # The true loss is loss * scale, which could underflow.
        for elapsed in range(horizon - 2, -1, -1):
            if earliest[-1] <= elapsed + 1:
                overdue = earliest <= elapsed + 1
                loss, scale = np.where(overdue, 1.0, loss * scale), 1.0
                gain[overdue] = 0.0
            elif 0 < loss[-1] < 1e-30:
                loss, scale = loss / loss[-1], scale * loss[-1]
            wanted = earliest > elapsed
            wanted[: -1 if elapsed == 0 else 1] = False
            loss = self._minimise(elapsed, wanted, loss)
            before, gain = gain, total - loss * scale
            wanted &= gain < 1e-3 * total
            if np.count_nonzero(wanted):
                worth = None if survival else demand
                gain[wanted] = -self._minimise(elapsed, wanted, -before, worth)[wanted]
        return float(gain[-1]) + 0.0

    def _minimise(
        self,
        elapsed: int,
        wanted: Array,
        W: Array,
        worth: Array | None = None,
        looping: bool = False,
    ) -> Array:
        """One Bellman step in the ``wanted`` states."""
        out, stop = np.zeros(len(W)), np.zeros(1, bool)
        worth = np.zeros(len(self._rate)) if worth is None else worth
        self._near[:] = -1
        shared = (
            wanted,
            looping,
            W,
            worth,
            out,
            self.choice[elapsed],
            self._near,
            self._rate,
        )
        bar, done = self._bar, 0 if looping else len(self.choice) - 2 - elapsed

        def work(states: Array) -> None:
            search.minimise(states, *shared, *self._grid, self._table, stop)

        if not self._threaded:
            work(np.arange(len(W)))
        else:  # States with equally many threats do not depend on each other.
            alive, effort = self._counts.sum(axis=1), (self._counts + 1.0).prod(axis=1)
            for m in range(self.n + 1):
                states = np.flatnonzero(alive == m)
                in_threads(work, np.array_split(states, min(8, len(states))), stop)
                if bar is not None:
                    bar.update(
                        max(0, done + effort[alive <= m].sum() / effort.sum() - bar.n)
                    )
        if bar is not None:
            bar.update(max(0, done + 1 - bar.n))
        return out

    def spread(self, totals: Sequence[int], alive: Sequence[int]) -> Allocation:
        """Split each class's effectors evenly over its live threats."""
        x, live = [0] * self.n, set(alive)
        for group, total in zip(self.groups, totals, strict=True):
            members = [i for i in group if i in live]
            for place, i in enumerate(members):
                x[i] = (total + len(members) - 1 - place) // len(members)
        return tuple(x)

    def action(self, alive: Sequence[int], elapsed: int) -> Allocation:
        """The allocation found for this state, or zeros if it was not solved."""
        state, live = 0, set(alive)
        for group in reversed(self.groups):
            state = state * (len(group) + 1) + len(live.intersection(group))
        return self.spread(self.choice[elapsed, state].tolist(), alive)
