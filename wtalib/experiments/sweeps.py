"""Exact values over many instances, in parallel through joblib, and resumable."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import partial
from itertools import accumulate, product
from typing import Any
from uuid import uuid4

import joblib
import pandas as pd

from ..checks import items
from ..plain.model import Instance
from ..plain.objectives import Objective, check_problem
from ..plain.policy import check_policy
from ..progress import Job, tick, waiting, working_on
from ..verbs.bounds import bound
from ..verbs.evaluation import evaluate
from ..verbs.solution import solve
from .store import Checkpoint

COLUMNS = ["instance", "n", "capacity", "objective", "deadline", "policy", "value"]
# A batch has about so many states, counting at least 64 an instance for the calls.
BATCH, LEAST = 2**13, 64
_CALLED_OFF: set[str] = set()  # sweeps that ended early; only threads can see this
Done = tuple[int, list[float]]  # a batch's number, and its values


def sweep(
    instances: Iterable[Instance],
    objectives: Iterable[Objective],
    policies: Mapping[str, Any],
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Return exact values as a table: a row for each instance, objective and policy.

    The work goes through joblib: to a thread on each core by default, and to a Dask
    cluster inside ``joblib.parallel_config(backend="dask")``, with the same result.
    An ``n_jobs`` that is set there caps the cores.

    Parameters
    ----------
    instances : sequence of Instance
    objectives : sequence of objectives
    policies : dict
        Names, each with a policy to evaluate. In place of a policy, ``wta.solve``
        gives the optimum and ``wta.bound`` the bound.
    checkpoint : path, optional
        A folder in which finished batches are kept, by this process. The same call then
        resumes where it stopped. A batch is reused only for the same instances,
        objectives, policies and library code. Your own policy is compared by its code
        and by all the code and data that it names, in any module of yours. If it has
        changed, or may read a file, its values are computed again, and a line says why.
        Installed packages count by their version, so a patch to one is not seen.
    progress : bool
        Show progress once the sweep has taken two seconds.

    Returns
    -------
    DataFrame
        With the columns ``instance`` (its position), ``n``, ``capacity``,
        ``objective``, ``deadline`` (the last; 0 under DTM), ``policy`` and ``value``.
        If two objectives would agree in these, a last column ``deadlines`` tells them
        apart, with the deadlines as given, in a tuple.

    Examples
    --------
    >>> from wtalib.experiments import sweep
    >>> policies = {"Optimal": wta.solve, "EA": wta.GreedyEA()}
    >>> sweep([wta.Instance([0.7, 0.4], 4)], [wta.DTM()], policies)
       instance  n  capacity objective  deadline   policy     value
    0         0  2         4       DTM         0  Optimal  1.763665
    1         0  2         4       DTM         0       EA  1.785500
    """
    every = items("instances", instances, "instances")
    goals = items("objectives", objectives, "objectives")
    if not isinstance(policies, Mapping) or not policies:
        raise TypeError("policies must be a non-empty dictionary of names and policies")
    for method in policies.values():
        check_policy(method)
    for problem in product(every, goals):
        check_problem(*problem)

    batches = list(_batches(every))
    done: dict[int, list[float]] = {}
    with ExitStack() as stack:
        line, kept = stack.enter_context(waiting("Sweeping", progress)), None
        if checkpoint is not None:
            kept = Checkpoint(checkpoint, batches, goals, policies)
            stack.enter_context(kept.lock)
            done = kept.read()
        starts = [0, *accumulate(map(len, batches))]
        jobs = [
            partial(_values, k, starts[k], batch, goals, dict(policies))
            for k, batch in enumerate(batches)
            if k not in done
        ]
        for k, values in stack.enter_context(closing(_run(jobs))):
            done[k] = values
            if kept:
                kept.write(k, values)
            line.share = len(done) / len(batches)

    found = (value for k in range(len(batches)) for value in done[k])
    rows = [
        (k, each.n, each.capacity, goal.name, goal.horizon or 0, name, next(found))
        for k, each in enumerate(every)
        for goal in goals
        for name in policies
    ]
    table = pd.DataFrame(rows, columns=COLUMNS)
    if len({(goal.name, goal.horizon) for goal in goals}) < len(set(goals)):
        given = [getattr(goal, "deadline", ()) for goal in goals for _ in policies]
        each = [due if isinstance(due, tuple) else (due,) for due in given]
        table["deadlines"] = each * len(every)
    return table


def _batches(instances: list[Instance]) -> Iterator[list[Instance]]:
    """Batches of up to a few seconds' work, the same on every machine."""
    batch, effort = [], 0
    for instance in instances:
        batch.append(instance)
        effort += max(LEAST, 2 ** len(set(instance.q)))
        if effort >= BATCH:
            yield batch
            batch, effort = [], 0
    if batch:
        yield batch


def _run(jobs: list[partial[Done]]) -> Generator[Done, None, None]:
    """Yield the jobs' results as they come, and call off the rest on any error."""
    backend, n_jobs = joblib.parallel.get_active_backend()
    name = uuid4().hex
    jobs = [partial(job, name, 1 if n_jobs else None) for job in jobs]
    try:
        if type(backend).__name__ == "DaskDistributedBackend":
            yield from _on_cluster(backend, jobs)
        else:
            parallel = joblib.Parallel(
                n_jobs or -1,
                prefer="threads",
                batch_size=1,
                return_as="generator_unordered",
            )
            yield from parallel(joblib.delayed(job)() for job in jobs)
    except BaseException:
        _CALLED_OFF.add(name)
        raise


def _on_cluster(backend: Any, jobs: list[partial[Done]]) -> Iterator[Done]:
    """Go round joblib, which keeps the work here if a cluster has under two threads."""
    from distributed import as_completed

    options = {"pure": False} | backend.submit_kwargs
    futures = [backend.client.submit(job, **options) for job in jobs]
    try:
        for future in as_completed(futures):
            yield future.result()
    finally:
        backend.client.cancel(futures)


def _values(
    k: int,
    start: int,
    batch: list[Instance],
    objectives: list[Objective],
    policies: dict[str, Any],
    sweep_name: str,
    threads: int | None,
) -> Done:
    values = []
    with working_on(Job(lambda: sweep_name in _CALLED_OFF, threads)):
        for place, instance in enumerate(batch, start):
            for objective, (name, method) in product(objectives, policies.items()):
                tick()
                try:
                    values.append(float(_value(instance, objective, method)))
                except Exception as error:
                    where = f"instance {place}, {instance!r:.200}, under {objective}"
                    _locate(error, f"policy {name!r} failed on {where}")
                    raise
    return k, values


def _value(instance: Instance, objective: Objective, method: Callable[..., Any]) -> Any:
    if method is solve:
        return solve(instance, objective).value
    if method is bound:
        return bound(instance, objective)
    return evaluate(instance, method, objective)


def _locate(error: Exception, where: str) -> None:
    """Say where an error arose, and keep its type, which a caller may be catching."""
    if len(error.args) <= 1:
        error.args = (f"{where}: {error}",)
    if where not in str(error):
        error.add_note(where)
