"""Estimates by sampling, and single engagements round by round."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .checks import items, whole, within
from .kernels import episodes
from .kernels.runtime import Array, in_threads
from .model import Allocation, Instance
from .objectives import Objective, check_problem, deadlines
from .policies.base import AnyPolicy, State, check_policy, decide
from .policies.fluid import Fluid, check_horizon
from .policies.rules import (
    DeadlineGreedy,
    Fair,
    GreedyEA,
    GreedySL,
    RandomAllocation,
    rounds_needed,
)

COMPILED = (Fair, GreedySL, GreedyEA, RandomAllocation, DeadlineGreedy, Fluid)
MAX_RUNS = 1e8
MAX_WORK = 2e11  # visits to a threat; a plain-Python policy's count a thousandfold
MAX_IDLE = 10_000  # rounds in a row in which a policy may hold its fire under DTM


@dataclass(frozen=True, eq=False)
class Estimate:
    """What :func:`simulate` returns.

    Attributes
    ----------
    mean : float
    stderr : float
        The standard error of the mean; NaN after a single run.
    samples : array
        The result of each run.
    """

    mean: float
    stderr: float
    samples: Array = field(repr=False)
    _binary: bool = field(repr=False)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """A 95% confidence interval for the mean.

        Under SLM it is Clopper and Pearson's, which is sound near 0 and 1. Otherwise it
        is Student's; if all runs agree, it allows for an unseen one that is off by 1.
        """
        from scipy.special import betaincinv, stdtrit

        runs = len(self.samples)
        if self._binary:
            wins = int(self.samples.sum())
            low = betaincinv(wins, runs - wins + 1, 0.025) if wins else 0
            high = betaincinv(wins + 1, runs - wins, 0.975) if wins < runs else 1
            return float(low), float(high)
        if runs == 1:
            return 0.0, math.inf
        half = float(stdtrit(runs - 1, 0.975)) * self.stderr or 1 - 0.025 ** (1 / runs)
        return self.mean - half, self.mean + half


@dataclass(frozen=True)
class Engagement:
    """What :func:`trace` returns.

    Attributes
    ----------
    demands : tuple of int
        The effectors :math:`L_i` that each threat needed.
    allocations : tuple
        The allocation of each round.
    alive : tuple
        The live threats before each round, and after the last.
    value : float
        The defusing time, 1 or 0 for survival, or the effective assignments.
    """

    demands: tuple[int, ...]
    allocations: tuple[Allocation, ...]
    alive: tuple[tuple[int, ...], ...]
    value: float


def simulate(
    instance: Instance,
    policy: AnyPolicy,
    objective: Objective,
    runs: int | None = None,
    seed: int = 0,
    *,
    demands: Any = None,
) -> Estimate:
    """Estimate a policy's value from independent engagements.

    Built-in policies run compiled, on all cores; any other runs in Python.

    Parameters
    ----------
    instance : Instance
    policy : policy
    objective : DTM, SLM or EAM
    runs : int
        By default 10,000, or as many as ``demands`` has rows.
    seed : int
        The same seed gives the same samples on any number of threads, and the same
        demands to every policy and objective, so samples can be compared in pairs.
    demands : array of positive integers, optional
        A row for each run and a column for each threat, in place of drawn demands.

    Examples
    --------
    >>> instance = wta.Instance([0.7, 0.4], capacity=4)
    >>> estimate = wta.simulate(instance, wta.Fair(), wta.DTM(), runs=10_000, seed=0)
    >>> low, high = estimate.interval
    >>> low < wta.evaluate(instance, wta.Fair(), wta.DTM()) < high
    True
    >>> wta.simulate(instance, wta.Fair(), wta.DTM(), demands=[[1, 2], [7, 1]]).samples
    array([1., 3.])
    """
    check_problem(instance, objective)
    given = _given(demands, instance.n)
    runs = whole("runs", (len(given) or 10_000) if runs is None else runs)
    if len(given) not in (0, runs):
        raise ValueError(
            f"runs must be left out, or be the {len(given)} rows of demands"
        )
    samples = _Batch([instance], policy, [objective], runs, seed, given).samples()[0]
    spread = float(samples.std(ddof=1)) if runs > 1 else math.nan
    return Estimate(
        float(samples.mean()), spread / runs**0.5, samples, objective.name == "SLM"
    )


def simulate_many(
    instances: Iterable[Instance],
    policy: AnyPolicy,
    objective: Objective | Sequence[Objective],
    runs: int = 1,
    seed: int = 0,
) -> Array:
    """Simulate many instances in one compiled call; return a row of samples for each.

    ``objective`` is one for all, or a sequence with one for each instance, all of the
    same kind. Rows are independent. With the same seed, every policy meets the same
    demands.

    Examples
    --------
    >>> instances = [wta.Instance([0.5] * n, capacity=n) for n in (5, 10, 20)]
    >>> wta.simulate_many(instances, wta.Fair(), wta.EAM(3), runs=100).shape
    (3, 100)
    """
    every = items("instances", instances, "instances")
    each = (
        list(objective) if isinstance(objective, Sequence) else [objective] * len(every)
    )
    if len(each) != len(every) or len(set(map(type, each))) > 1:
        raise ValueError(
            f"objective must be one objective, or {len(every)} of the same kind: "
            "one for each instance"
        )
    for pair in zip(every, each, strict=True):
        check_problem(*pair)
    return _Batch(
        every, policy, each, whole("runs", runs), seed, _given(None, 0)
    ).samples()


def trace(
    instance: Instance,
    policy: AnyPolicy,
    objective: Objective,
    seed: int = 0,
    *,
    demands: Any = None,
) -> Engagement:
    """Play one engagement and keep every round: the first run of :func:`simulate`.

    Examples
    --------
    >>> instance = wta.Instance([0.7, 0.4], capacity=4)
    >>> engagement = wta.trace(instance, wta.Fair(), wta.DTM(), demands=[5, 1])
    >>> engagement.allocations, engagement.alive
    (((2, 2), (4, 0)), ((0, 1), (0,), ()))
    """
    check_problem(instance, objective)
    given = _given(demands, instance.n)
    if len(given) > 1:
        raise ValueError(
            "demands must be a single row, with an integer for each threat"
        )
    batch = _Batch([instance], policy, [objective], 1, seed, given)
    size = batch.rounds[0] * instance.n
    within("This trace", size, 1e7, "entries", "Use simulate, which keeps no rounds.")
    L, out = batch.demands(0, 0), np.empty(1)
    if batch.compiled:
        record = np.zeros((batch.play(0, out), instance.n), np.int64)
        batch.play(0, out, record)
    else:
        record = np.array(list(batch.plain(0, 0, out)))
    alive = [
        np.flatnonzero(spent < L).tolist() for spent in [0, *record.cumsum(axis=0)]
    ]
    rounds = tuple(map(tuple, record.tolist()))
    return Engagement(
        tuple(L.tolist()), rounds, tuple(map(tuple, alive)), float(out[0])
    )


def _given(demands: Any, n: int) -> Array:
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


class _Batch:
    """Some runs of each of some instances, checked and laid out for the kernel."""

    def __init__(
        self,
        instances: list[Instance],
        policy: Any,
        objectives: list[Objective],
        runs: int,
        seed: int,
        given: Array,
    ) -> None:
        check_policy(policy)
        within(
            "The simulation",
            len(instances) * runs,
            MAX_RUNS,
            "samples",
            "Use fewer runs.",
        )
        self.problems = list(zip(instances, objectives, strict=True))
        self.policy, self.runs, self.given = policy, runs, given
        self.seed = np.random.SeedSequence(whole("seed", seed, least=0)).generate_state(
            1, np.uint64
        )[0]
        self.compiled, self.stop = type(policy) in COMPILED, np.zeros(1, bool)
        self.measure = ("DTM", "SLM", "EAM").index(objectives[0].name)

        n = np.array([instance.n for instance in instances])
        C = np.array([instance.capacity for instance in instances])
        starts = np.concatenate([[0], np.cumsum(n)])
        rate = np.concatenate([instance._rate for instance in instances])
        due = np.array(
            [tau for i, objective in self.problems for tau in deadlines(objective, i.n)]
        )
        order, ties = np.arange(len(rate)), getattr(policy, "ties", None)
        if isinstance(policy, Fluid) or ties == "hardest":
            order = np.lexsort((rate, np.repeat(np.arange(len(n)), n)))
        self.arrays = starts, C, rate, due, order - np.repeat(starts[:-1], n)
        self.option = (
            policy.identical == "shared"
            if isinstance(policy, Fluid)
            else ties == "random"
        )

        horizon = np.maximum.reduceat(due, starts[:-1])
        need = given.mean(axis=0) if len(given) else -1 / np.expm1(-rate)
        self.rounds = 2 + np.add.reduceat(need, starts[:-1]) / C
        self.rounds = np.where(horizon, np.minimum(horizon, self.rounds), self.rounds)
        visits = n * (1.0 if self.compiled else 1e3)
        if isinstance(policy, Fluid | DeadlineGreedy):
            rounds_needed(policy, State(instances[0], objectives[0], (0,)))
            visits *= (
                check_horizon(horizon.max()) ** 3
                if isinstance(policy, Fluid)
                else C * horizon
            )
        elif isinstance(policy, RandomAllocation):
            visits += C
        self.work = runs * float(self.rounds @ visits)
        advice = (
            f"An engagement lasts up to about {self.rounds.max():.3g} rounds. "
            "Use fewer runs, or evaluate."
        )
        within("The simulation", self.work, MAX_WORK, "operations", advice)

    def samples(self) -> Array:
        out = np.empty(len(self.problems) * self.runs)
        if self.compiled:
            step = math.ceil(len(out) / min(64, 1 + self.work // 2e5))
            jobs = range(0, len(out), step)
            in_threads(lambda k: self.play(k, out[k : k + step]), jobs, self.stop)
        else:
            for k in range(len(out)):
                for _ in self.plain(*divmod(k, self.runs), out[k:]):
                    pass
        return out.reshape(-1, self.runs)

    def play(self, begin: int, out: Array, record: Array | None = None) -> int:
        """Fill ``out`` with compiled runs, and return the rounds of the last."""
        record = self.given[:0] if record is None else record
        what = self.policy._rule, self.option, self.measure, self.arrays, self.given
        return episodes.play(*what, self.seed, self.runs, begin, out, record, self.stop)

    def demands(self, k: int, run: int) -> Array:
        if len(self.given):
            return np.array(self.given[run])
        rate = self.problems[k][0]._rate
        L = np.empty(len(rate), np.int64)
        episodes.draw(self.seed, k, run, rate, np.empty(1, np.uint64), L)
        return L

    @cached_property
    def _generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def plain(self, k: int, run: int, out: Array) -> Iterator[Allocation]:
        """Yield the allocations of one run in Python; put its result in ``out[0]``."""
        instance, objective = self.problems[k]
        need = self.demands(k, run).tolist()
        state = State(instance, objective, tuple(range(instance.n)))
        rounds = gain = idle = 0
        while state.alive and not state._overdue():
            law = decide(self.policy, state)
            pick = (
                self._generator.choice(len(law), p=list(law.values()))
                if len(law) > 1
                else 0
            )
            x = list(law)[pick]
            yield x
            idle = 0 if any(x) or objective.horizon else idle + 1
            if idle == MAX_IDLE:
                raise ValueError(
                    f"policy never fires while the threats {state.alive} are alive"
                )
            for i in state.alive:
                gain += min(x[i], need[i])
                need[i] -= x[i]
            rounds += 1
            alive = tuple(i for i in state.alive if need[i] > 0)
            state = State(
                instance, objective, alive, rounds if objective.horizon else 0
            )
        out[0] = (rounds, not state.alive, gain)[self.measure]
