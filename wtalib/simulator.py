"""Estimates by sampling, and single engagements round by round."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from reprlib import Repr
from statistics import fmean, stdev
from typing import TYPE_CHECKING, Any

from ._support.floors import has_compiled, need_compiled
from ._support.progress import Progress, tick, waiting
from ._support.quantiles import beta_quantile, student_width
from ._support.validation import items, plural, whole
from .plain.instance import Allocation, Instance
from .plain.objectives import Objective, check_problem
from .plain.playing import Runs, listed_demands
from .plain.policy import AnyPolicy, check_policy
from .policies import Fluid

if TYPE_CHECKING:
    from .compiled.kernels.runtime import Array
else:
    Array = Any


@dataclass(frozen=True, eq=False)
class Estimate:
    """What :func:`simulate` returns.

    Attributes
    ----------
    mean : float
    stderr : float
        The standard error of the mean; NaN after a single run.
    samples : array
        The result of each run; a list, where there is no NumPy.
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
        runs = len(self.samples)
        if self._binary:
            wins = round(self.mean * runs)
            low = beta_quantile(wins, runs - wins + 1, 0.025) if wins else 0
            high = beta_quantile(wins + 1, runs - wins, 0.975) if wins < runs else 1
            return float(low), float(high)
        if runs == 1:
            return 0.0, math.inf
        half = student_width(runs - 1, 0.95) * self.stderr or 1 - 0.025 ** (1 / runs)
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

    def __repr__(self) -> str:
        brief = Repr()
        brief.maxtuple = 12  # threats, and rounds
        fields = (f"{name}={brief.repr(held)}" for name, held in vars(self).items())
        return f"Engagement({', '.join(fields)})"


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

    Built-in policies run compiled, on all cores; any other runs in Python. Without
    NumPy and numba, as in the browser, all do, and a seed gives other samples.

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
    batch = laid_out("simulate", [(instance, objective)], policy, runs, seed, demands)
    samples, runs = batch.samples()[0], batch.runs
    if isinstance(samples, list):
        mean, spread = fmean(samples), stdev(samples) if runs > 1 else math.nan
    else:
        mean, spread = samples.mean(), samples.std(ddof=1) if runs > 1 else math.nan
    return Estimate(
        float(mean), float(spread) / runs**0.5, samples, objective.name == "SLM"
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
    problems = list(zip(every, each, strict=True))
    need_compiled("simulate_many")
    with waiting("Preparing"):  # A million instances take some seconds to lay out.
        batch = laid_out("simulate_many", problems, policy, whole("runs", runs), seed)
    return batch.samples()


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
    batch = laid_out("trace", [(instance, objective)], policy, 1, seed, demands)
    with Progress("Playing"):
        drawn, rounds, value = batch.first_run()
        need, alive = list(drawn), [tuple(range(instance.n))]
        for x in rounds:
            tick()
            for i in alive[-1]:
                need[i] -= x[i]
            alive.append(tuple(i for i in alive[-1] if need[i] > 0))
    return Engagement(tuple(drawn), tuple(rounds), tuple(alive), value)


def laid_out(
    verb: str,
    problems: list[tuple[Instance, Objective]],
    policy: AnyPolicy,
    runs: int | None,
    seed: int,
    demands: Any = None,
    start: int = 0,
) -> Any:
    """Check a simulation, and lay it out. ``runs`` may be left to ``demands``.

    The problems meet the demands that they would from place ``start`` of a longer list.
    """
    for problem in problems:
        check_problem(*problem)
    check_policy(policy)
    given: Any
    if has_compiled():
        from .compiled.codes import rule_of
        from .compiled.kernels.greedy import FLUID
        from .compiled.runs import Batch, given_demands

        given = given_demands(demands, problems[0][0].n)
    else:
        given = listed_demands(demands, problems[0][0].n)
    if verb == "trace" and len(given) > 1:
        raise ValueError(
            "demands must be a single row, with an integer for each threat"
        )
    runs = whole("runs", (len(given) or 10_000) if runs is None else runs)
    if len(given) not in (0, runs):
        rows = plural(len(given), "row")
        raise ValueError(f"runs must be left out, or be the {rows} of demands")
    seed = whole("seed", seed, least=0)
    if not has_compiled():
        return Runs(problems[0], policy, runs, seed, given)
    rule = FLUID if type(policy) is Fluid else rule_of(policy, problems[0][1])
    return Batch(problems, policy, rule, runs, seed, given, start)
