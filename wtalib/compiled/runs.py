"""Runs of a simulation: in the kernel for a built-in policy, or else in Python."""

import math
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np

from .._support.progress import Progress
from .._support.validation import within
from ..plain.instance import Allocation, Instance
from ..plain.objectives import Objective, deadlines
from ..plain.playing import play
from ..plain.policy import decide, first_state
from ..plain.rules import rounds_needed
from .codes import MEASURES, part
from .kernels import episodes
from .kernels.greedy import DEADLINE, FLUID, FORESIGHT, RANDOM
from .kernels.runtime import Array
from .programme import check_horizon
from .running import in_threads, watched

MAX_RUNS = 1e8  # samples, which fill 0.8 GB
MAX_WORK = 2e11  # visits to a threat; a plain-Python policy's count a thousandfold
SHARE, MAX_SHARES = 2e5, 64  # visits that are worth a thread's while; jobs at most


def given_demands(demands: Any, n: int) -> Array:
    """Return the caller's demands as an array, which has no rows if there are none."""
    if demands is None:
        return np.zeros((0, n), np.int64)
    message = f"demands must be positive integers, in one or more rows of {n}"
    try:
        given = np.atleast_2d(demands)
    except ValueError:
        raise ValueError(message) from None
    if given.dtype.kind not in "iu" or given.shape[1:] != (n,) or not given.size:
        raise ValueError(f"{message}, not {given.dtype} of shape {given.shape}")
    given = np.array(given, np.int64, order="C")
    if given.min() < 1:
        raise ValueError(f"{message}, but one is {given.min()}")
    return given


class Batch:
    """Some runs of each of some instances, laid out for the kernel.

    ``rule`` is the kernel's number for the policy, or ``None`` if it has none.
    """

    def __init__(
        self,
        problems: list[tuple[Instance, Objective]],
        policy: Any,
        rule: int | None,
        runs: int,
        seed: int,
        given: Array,
        start: int = 0,
    ) -> None:
        within(
            "The simulation",
            len(problems) * runs,
            MAX_RUNS,
            "samples",
            "Use fewer runs.",
        )
        self.problems, self.policy, self.rule = problems, policy, rule
        self.runs, self.given, self.stop = runs, given, np.zeros(1, bool)
        mixed = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])
        self.seed = np.uint64((mixed + start * int(episodes.GOLDEN)) % 2**64)
        self.measure = MEASURES[problems[0][1].name]

        instances = [instance for instance, _ in problems]
        n = np.array([instance.n for instance in instances])
        C = np.array([instance.capacity for instance in instances])
        starts = np.concatenate([[0], np.cumsum(n)])
        rate = np.fromiter(chain.from_iterable(i.rates for i in instances), float)
        each = (deadlines(goal, len(instance.q)) for instance, goal in problems)
        due = np.fromiter(chain.from_iterable(each), np.int64)
        order, ties = np.arange(len(rate)), getattr(policy, "ties", None)
        if rule == FLUID or ties == "hardest":
            order = np.lexsort((rate, np.repeat(np.arange(len(n)), n)))
        order -= np.repeat(starts[:-1], n)
        self.arrays = episodes.Instances(starts, C, rate, due, order)
        self.option = (
            policy.identical == "shared" if rule == FLUID else ties == "random"
        )

        horizon = np.maximum.reduceat(due, starts[:-1])
        need = given.mean(axis=0) if len(given) else -1 / np.expm1(-rate)
        self.rounds = 2 + np.add.reduceat(need, starts[:-1]) / C
        self.rounds = np.where(horizon, np.minimum(horizon, self.rounds), self.rounds)
        visits = n * (1e3 if rule is None else 1.0)
        if rule in (FLUID, DEADLINE):
            rounds_needed(policy, first_state(*problems[0]))
            visits *= (
                check_horizon(horizon.max()) ** 3 if rule == FLUID else C * horizon
            )
        elif rule == RANDOM:
            visits += C
        elif rule == FORESIGHT:
            visits *= 10
        self.work = runs * float(self.rounds @ visits)
        advice = (
            f"An engagement lasts up to about {self.rounds.max():.3g} rounds. "
            "Use fewer runs, or evaluate."
        )
        within("The simulation", self.work, MAX_WORK, "operations", advice)

    def samples(self) -> Array:
        """Return a row of results for each instance."""
        out = np.empty(len(self.problems) * self.runs)
        with Progress("Simulating") as progress:
            if self.rule is None:
                for k in range(len(out)):
                    progress.update(k / len(out))
                    out[k] = self._plain(*divmod(k, self.runs))
            else:
                step = math.ceil(len(out) / min(MAX_SHARES, 1 + self.work // SHARE))
                jobs = range(0, len(out), step)
                in_threads(
                    lambda k: self._play(k, out[k : k + step]),
                    jobs,
                    self.stop,
                    lambda done: progress.update(done / len(jobs)),
                )
        return out.reshape(-1, self.runs)

    def first_run(self) -> tuple[list[int], list[Allocation], float]:
        """Return the first run's demands, allocations and result."""
        n, advice = self.problems[0][0].n, "Use simulate, which keeps no rounds."
        within("This trace", self.rounds[0] * n, 1e7, "entries", advice)
        L, out = self._demands(0, 0), np.empty(1)

        def twice() -> Array:  # once to count the rounds, and once to record them
            record = np.zeros((self._play(0, out), n), np.int64)
            self._play(0, out, record)
            return record

        rounds: list[Allocation] = []
        if self.rule is None:
            return L.tolist(), rounds, self._plain(0, 0, rounds)
        # A fluid programme may cost far more than its estimate.
        work = math.inf if self.rule == FLUID else self.work
        rounds += map(tuple, watched(twice, work, self.stop).tolist())
        return L.tolist(), rounds, float(out[0])

    def _play(self, begin: int, out: Array, record: Array | None = None) -> int:
        """Fill ``out`` with compiled runs, and return the rounds of the last."""
        assert self.rule is not None
        record = self.given[:0] if record is None else record
        game = episodes.Game(self.rule, self.option, self.measure)
        draws = episodes.Draws(self.seed, self.runs, self.given)
        parts = part(self.rule, FORESIGHT), part(self.rule, DEADLINE, FLUID)
        rest = begin, out, record, self.stop, *parts
        return episodes.play(game, self.arrays, draws, *rest)

    def _demands(self, k: int, run: int) -> Array:
        if len(self.given):
            return np.array(self.given[run])
        rate = self.arrays.rates[self.arrays.starts[k] : self.arrays.starts[k + 1]]
        L = np.empty(len(rate), np.int64)
        episodes.draw(self.seed, k, run, rate, np.empty(1, np.uint64), L)
        return L

    @cached_property
    def _generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def _plain(self, k: int, run: int, record: list[Allocation] | None = None) -> float:
        """The result of one run, played in Python."""

        def pick(chances: list[float]) -> int:
            return int(self._generator.choice(len(chances), p=chances))

        first, demands = first_state(*self.problems[k]), self._demands(k, run).tolist()
        return play(partial(decide, self.policy), first, demands, pick, record)
