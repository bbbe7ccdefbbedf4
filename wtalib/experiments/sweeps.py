"""Exact values over many instances, in parallel through joblib, and resumable."""

import hashlib
import inspect
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import cloudpickle
import joblib
import pandas as pd
import platformdirs
from filelock import FileLock
from tqdm import tqdm

from ..checks import items
from ..model import Instance
from ..objectives import Objective, check_problem
from ..policies.base import check_policy
from ..solvers.bounds import bound
from ..solvers.evaluation import evaluate
from ..solvers.solution import solve

COLUMNS = ["instance", "n", "capacity", "objective", "deadline", "policy", "value"]


def cache_folder() -> Path:
    """Return where the notebooks keep shared results: ``WTALIB_CACHE``, if that is set.

    It can be deleted at any time.
    """
    return Path(os.environ.get("WTALIB_CACHE") or platformdirs.user_cache_dir("wtalib"))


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
        objectives, policies and library code. Of your own policy we see its source, but
        not that of modules it imports: use a new folder after editing those.
    progress : bool
        Show a progress bar once the sweep has taken two seconds.

    Returns
    -------
    DataFrame
        With the columns ``instance`` (its position), ``n``, ``capacity``,
        ``objective``, ``deadline`` (the last; 0 under DTM), ``policy`` and ``value``.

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
    methods = list(policies.values())
    for method in methods:
        check_policy(method)
    for instance in every:
        for objective in goals:
            check_problem(instance, objective)

    batches = list(_batches(every))
    done: dict[int, list[float]] = {}
    with ExitStack() as stack:
        files = []
        if checkpoint is not None:
            Path(checkpoint).mkdir(parents=True, exist_ok=True)
            task = _digest(_library(), goals, *map(_identity, methods))
            files = [
                Path(checkpoint, _digest(task, batch) + ".json") for batch in batches
            ]
            stack.enter_context(FileLock(Path(checkpoint, _digest(files) + ".lock")))
            for k, file in enumerate(files):
                with suppress(FileNotFoundError, ValueError):  # absent, or cut short
                    done[k] = json.loads(file.read_text())
        jobs = [
            joblib.delayed(_values)(k, batch, goals, methods)
            for k, batch in enumerate(batches)
            if k not in done
        ]
        parallel = joblib.Parallel(
            -1, prefer="threads", batch_size=1, return_as="generator_unordered"
        )
        bar = tqdm(
            total=len(batches),
            initial=len(done),
            delay=2,
            leave=False,
            **({} if progress else {"disable": True}),
        )
        stack.enter_context(bar)
        for k, values in parallel(jobs):
            done[k] = values
            if files:
                files[k].write_text(json.dumps(values))
            bar.update()

    found = (value for k in range(len(batches)) for value in done[k])
    rows = [
        (
            k,
            instance.n,
            instance.capacity,
            goal.name,
            goal.horizon or 0,
            name,
            next(found),
        )
        for k, instance in enumerate(every)
        for goal in goals
        for name in policies
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _batches(instances: list[Instance]) -> Iterator[list[Instance]]:
    """Batches of up to a few seconds' work, the same on every machine."""
    batch, effort = [], 0
    for instance in instances:
        batch.append(instance)
        effort += max(64, 2 ** len(set(instance.q)))
        if effort >= 2**13:
            yield batch
            batch, effort = [], 0
    if batch:
        yield batch


def _values(
    k: int, batch: list[Instance], objectives: list[Objective], methods: list[Any]
) -> tuple[int, list[float]]:
    def value(instance: Instance, objective: Objective, method: Any) -> float:
        if method is solve:
            return float(solve(instance, objective, progress=False).value)
        if method is bound:
            return bound(instance, objective)
        return float(evaluate(instance, method, objective))

    return k, [
        value(i, o, method) for i in batch for o in objectives for method in methods
    ]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _library() -> str:
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    used = [file for file in files if file.parent.name not in ("book", "builder")]
    return _digest(*(file.read_bytes() for file in used))


def _identity(method: Any) -> object:
    """What a policy's values depend on, beyond the library's code."""
    if getattr(method, "__module__", "").startswith("wtalib.policies"):
        return method
    try:
        source = inspect.getsource(
            method if inspect.isfunction(method) else type(method)
        )
    except (OSError, TypeError):
        source = ""
    return source, cloudpickle.dumps(method)
