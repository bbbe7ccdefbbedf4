"""Several policies on the same instances, each set against the first."""

import math
from collections.abc import Iterable, Mapping
from contextlib import closing, nullcontext
from functools import partial
from threading import RLock
from time import perf_counter
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from .._support.progress import tick, waiting
from .._support.validation import TooLarge, whole
from ..bounds import bound
from ..compiled.kernels.runtime import Array
from ..plain.instance import Instance
from ..plain.objectives import Objective
from ..plain.policy import built_in
from ..policies import DeadlineGreedy, Fluid
from ..simulator import laid_out
from ..solvers import CHAINED, solve
from . import parallel
from .sweeps import check_sizes, checked, value_of

COLUMNS = ["value", "stderr", "lead", "lead_stderr", "seconds", "error"]
VISITS = 2**22  # to a threat, in one batch of runs; a reader's policy gets a hundredth
BRIEF = 3**6 * 20  # pairs of states, times effectors: the call outweighs its kernel
# A reader's policy may remember earlier rounds, so it plays on one thread at a time.
_TURNS: WeakValueDictionary[int, Any] = WeakValueDictionary()
_TURN_KEEPER = RLock()


class Part(NamedTuple):
    """What one policy made of one batch."""

    samples: Array  # a mean for each instance; or, if it is the only one, its runs
    seconds: float
    error: str | None = None


def compare(
    instances: Iterable[Instance],
    objective: Objective,
    policies: Mapping[str, Any],
    *,
    runs: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Return each policy's mean value, and its lead over the first, with their errors.

    The instances count as a random sample, so the standard errors cover their drawing
    as well as the runs. With one instance they cover the runs alone. The work goes
    through joblib, as for :func:`sweep`, with the same numbers on every backend.

    Parameters
    ----------
    instances : sequence of Instance
    objective : DTM, SLM or EAM
    policies : dict
        Names, each with a policy. In place of one, ``wta.solve`` gives the optimum and
        ``wta.bound`` the bound, which are never simulated.
    runs : int, optional
        Simulate each instance so many times, in place of evaluating it exactly. Every
        policy meets the same demands: those of :func:`~wtalib.simulate_many`.
    seed : int

    Returns
    -------
    DataFrame
        Indexed by name. ``value`` has the error ``stderr``. ``lead`` is the mean
        advantage over the first policy, in the objective's units and positive when
        better; its error ``lead_stderr`` is that of the paired differences.
        ``seconds`` adds up the policy's time over the cores, with any compiling.
        ``error`` is ``None``, or says why the policy has no value. If the first policy
        has none, no policy has a lead.

    Raises
    ------
    ValueError
        If a problem is too large. It is refused before any work is done.

    Examples
    --------
    >>> from wtalib.experiments import compare, uniform_instances
    >>> instances = uniform_instances(n=4, capacity=8, count=50)
    >>> policies = {"FA": wta.Fair(), "SL": wta.GreedySL(), "Optimal": wta.solve}
    >>> table = compare(instances, wta.SLM(2), policies)
    >>> table[["value", "stderr", "lead", "lead_stderr"]].round(4)
              value  stderr    lead  lead_stderr
    policy
    FA       0.6928  0.0318  0.0000       0.0000
    SL       0.7212  0.0313  0.0284       0.0028
    Optimal  0.7259  0.0313  0.0331       0.0031
    """
    every = [instances] if isinstance(instances, Instance) else instances
    every = checked(every, [objective], policies)
    seed = whole("seed", seed, least=0)
    runs = None if runs is None else whole("runs", runs)
    sampled = {
        name: bool(runs) and method is not solve and method is not bound
        for name, method in policies.items()
    }
    exact = {name: policies[name] for name in policies if not sampled[name]}
    advice = "In compare, set runs= to simulate the policies, and use bound for solve."
    check_sizes(every, [objective], exact, advice)

    names, jobs = [], []
    for name, method in policies.items():
        effort = parallel.exact_effort
        if runs and sampled[name]:
            _check_runs(every, objective, method, runs)
            each = runs / VISITS * (1 if built_in(method) else 100)
            effort = partial(_simulated_effort, each)
        task = objective, method, runs if sampled[name] else None, seed, len(every) == 1
        for start, batch in parallel.batches(every, effort):
            names.append(name)
            jobs.append(partial(_part, start, batch, *task))
    done: dict[int, Part] = {}
    # Threads that are mostly in Python lose more by taking turns than they gain.
    brief = not runs and all(3 ** min(i.n, 9) * i.capacity <= BRIEF for i in every)
    serial = brief or not all(_is_compiled(each, runs) for each in policies.values())
    with waiting("Comparing") as line, closing(parallel.run(jobs, serial)) as results:
        for k, part in results:
            done[k] = part
            line.share = len(done) / len(jobs)

    parts: dict[str, list[Part]] = {name: [] for name in policies}
    for k, name in enumerate(names):
        parts[name].append(done[k])
    return _table(parts, objective, sampled if len(every) == 1 else None)


def _is_compiled(method: Any, runs: int | None) -> bool:
    kinds = (*CHAINED, DeadlineGreedy, Fluid) if runs else CHAINED
    return method is solve or method is bound or type(method) in kinds


def _simulated_effort(each: float, instance: Instance) -> float:
    return each * instance.n


def _check_runs(
    instances: list[Instance], objective: Objective, policy: Any, runs: int
) -> None:
    """Refuse too long a simulation. Other faults are the policy's own."""
    try:
        laid_out("compare", [(i, objective) for i in instances], policy, runs, 0)
    except TooLarge:
        raise
    except (TypeError, ValueError):
        return


def _part(
    start: int,
    batch: list[Instance],
    objective: Objective,
    method: Any,
    runs: int | None,
    seed: int,
    alone: bool,
) -> Part:
    with _TURN_KEEPER:
        turn = _TURNS.setdefault(id(method), RLock())
    with nullcontext() if built_in(method) or method in (solve, bound) else turn:
        began, where = perf_counter(), ""
        try:
            if runs:
                problems = [(instance, objective) for instance in batch]
                rows = laid_out(
                    "compare", problems, method, runs, seed, start=start
                ).samples()
                samples = rows[0] if alone else rows.mean(axis=1)
            else:
                samples = np.empty(len(batch))
                for k, instance in enumerate(batch):
                    tick()
                    where = f" (on instance {start + k})"
                    samples[k] = value_of(instance, objective, method)
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}{where}"
            return Part(np.empty(0), perf_counter() - began, cause)
        return Part(samples, perf_counter() - began)


def _table(
    parts: dict[str, list[Part]], objective: Objective, sampled: dict[str, bool] | None
) -> pd.DataFrame:
    """Join each policy's parts. With one instance, ``sampled`` says which had runs."""
    rows, errors, first = [], [], None
    for name, each in parts.items():
        error = next((part.error for part in each if part.error), None)
        samples = np.concatenate([part.samples for part in each])
        samples = np.full(1, math.nan) if error else samples
        certain = sampled is not None and not sampled[name]
        if is_first := first is None:
            first = samples, certain
        lead = samples - first[0] if objective.maximise else first[0] - samples
        seconds = sum(part.seconds for part in each)
        paired = _mean(lead, is_first or (certain and first[1]))
        rows.append((*_mean(samples, certain), *paired, seconds))
        errors.append(error)
    index = pd.Index(list(parts), name="policy", tupleize_cols=False)
    table = pd.DataFrame(rows, index, COLUMNS[:-1])
    return table.assign(error=pd.Series(errors, index, dtype=object))


def _mean(samples: Array, certain: bool) -> tuple[float, float]:
    """The mean and its standard error, which a single run cannot tell."""
    mean = float(samples.mean())
    if len(samples) == 1:
        return mean, 0.0 if certain and math.isfinite(mean) else math.nan
    return mean, float(samples.std(ddof=1)) / math.sqrt(len(samples))
