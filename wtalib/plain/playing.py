"""Engagements, played one round at a time against demands that are drawn first."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from .._support.progress import Progress
from .._support.validation import items, whole, within
from .instance import Allocation, Instance
from .objectives import DTM, SLM, Objective, overdue
from .policy import AnyPolicy, Law, State, built_in, decide, first_state, later_state

MAX_IDLE = 10_000  # rounds in a row in which a policy may hold its fire under DTM
MAX_VISITS = 2e7  # to a threat, which take a minute or so


def play(
    law_in: Callable[[State], Law],
    first: State,
    demands: Sequence[int],
    pick: Callable[[list[float]], int],
    record: list[Allocation] | None = None,
) -> float:
    """Return the result of one engagement. ``pick`` draws an index, by its chances."""
    objective, alive, need = first.objective, first.alive, list(demands)
    rounds = effective = idle = 0
    while alive and not overdue(objective, alive, rounds):
        law = law_in(later_state(first, alive, rounds if objective.horizon else 0))
        x = list(law)[pick(list(law.values())) if len(law) > 1 else 0]
        if record is not None:
            record.append(x)
        idle = 0 if any(x) or objective.horizon else idle + 1
        if idle == MAX_IDLE:
            raise ValueError(f"policy never fires while the threats {alive} are alive")
        for i in alive:
            effective += min(x[i], need[i])
            need[i] -= x[i]
        rounds += 1
        alive = tuple(i for i in alive if need[i] > 0)
    if isinstance(objective, DTM):
        return float(rounds)
    return float(not alive if isinstance(objective, SLM) else effective)


def listed_demands(demands: Any, n: int) -> list[list[int]]:
    """Return the caller's demands as rows, of which there may be none."""
    if demands is None:
        return []
    rows = items("demands", demands, "rows")
    rows = rows if isinstance(rows[0], Sequence) else [rows]
    rows = [items("every row of demands", row, "positive integers") for row in rows]
    if any(len(row) != n for row in rows):
        raise ValueError(f"demands must be in one or more rows of {n}")
    return [[whole("every demand", each) for each in row] for row in rows]


class Runs:
    """Runs of one problem, with the random numbers of the standard library."""

    def __init__(
        self,
        problem: tuple[Instance, Objective],
        policy: AnyPolicy,
        runs: int,
        seed: int,
        given: list[list[int]],
    ) -> None:
        instance, objective = problem
        need = max(map(sum, given)) if given else sum(1 / (1 - q) for q in instance.q)
        rounds = min(objective.horizon or math.inf, 2 + need / instance.capacity)
        what, advice = "The simulation in plain Python", "Use fewer runs, or evaluate."
        within(what, runs * rounds * instance.n, MAX_VISITS, "operations", advice)
        self.first, self.runs, self.seed = first_state(*problem), runs, seed
        self.given = given
        self.law_in: Callable[[State], Law] = partial(decide, policy)
        if built_in(policy):  # It need not be asked twice.
            self.law_in = lru_cache(10_000)(self.law_in)

    def samples(self) -> list[list[float]]:
        """Return the result of each run, in one row."""
        found: list[float] = []
        with Progress("Simulating") as progress:
            for _, result in self._runs():
                found.append(result)
                progress.update(len(found) / self.runs)
        return [found]

    def first_run(self) -> tuple[list[int], list[Allocation], float]:
        """Return the first run's demands, allocations and result."""
        record: list[Allocation] = []
        demands, result = next(self._runs(record))
        return demands, record, result

    def _runs(
        self, record: list[Allocation] | None = None
    ) -> Iterator[tuple[list[int], float]]:
        # The demands have a stream of their own, so every policy meets the same ones.
        nature, lot = random.Random(2 * self.seed), random.Random(2 * self.seed + 1)

        def pick(chances: list[float]) -> int:
            return lot.choices(range(len(chances)), chances)[0]

        rates = self.first.instance.rates
        for run in range(self.runs):
            drawn = (1 + int(nature.expovariate(rate)) for rate in rates)  # geometric
            demands = self.given[run] if self.given else list(drawn)
            yield demands, play(self.law_in, self.first, demands, pick, record)
