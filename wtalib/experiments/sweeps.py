"""Exact values over many instances, in parallel through joblib, and resumable."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from .._support.progress import tell, tick, waiting
from .._support.validation import TooLarge, items
from ..bounds import bound
from ..plain.instance import Instance
from ..plain.objectives import Objective, check_problem
from ..plain.policy import check_policy, first_state
from ..solvers import check_size, evaluate, solve, valued
from . import parallel
from .checkpoints import Checkpoint, Entry, answered, is_fixed, stands
from .designs import in_design
from .store import locked

COLUMNS = ["instance", "n", "capacity", "objective", "deadline", "policy", "value"]


def sweep(
    instances: Iterable[Instance],
    objectives: Iterable[Objective],
    policies: Mapping[str, Any],
    *,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
    keep_going: bool = False,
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
        objectives and library code. Your own policy is asked again in every state that
        it reached, and if one answer differs, that value is computed again.
    progress : bool
        Show progress once the sweep has taken two seconds.
    keep_going : bool
        If a policy raises an error or breaks the rules, go on with the rest. That value
        is NaN, and a column ``error`` has the cause, and ``None`` in the other rows.
        With a checkpoint, the next call tries only the failed values again.

    Returns
    -------
    DataFrame
        With the columns ``instance`` (its position), ``n``, ``capacity``,
        ``objective``, ``deadline`` (the last; 0 under DTM), ``policy`` and ``value``.
        If two objectives would agree in these, a last column ``deadlines`` tells them
        apart, with the deadlines as given, in a tuple.

    Raises
    ------
    ValueError
        If a problem is too large, before any work. Without ``keep_going``, a policy's
        own error ends the sweep too, and names the instance.

    Examples
    --------
    >>> from wtalib.experiments import sweep
    >>> policies = {"Optimal": wta.solve, "EA": wta.GreedyEA()}
    >>> sweep([wta.Instance([0.7, 0.4], 4)], [wta.DTM()], policies)
       instance  n  capacity objective  deadline   policy     value
    0         0  2         4       DTM         0  Optimal  1.763665
    1         0  2         4       DTM         0       EA  1.785500
    """
    goals = items("objectives", objectives, "objectives")
    every = checked(instances, goals, policies)
    for method in policies.values():
        check_policy(method)
    check_sizes(every, goals, policies)

    starts, batches = zip(*parallel.batches(every, parallel.exact_effort), strict=True)
    done: list[list[Entry] | None] = [None] * len(batches)
    with ExitStack() as stack:
        line, kept = stack.enter_context(waiting("Sweeping", progress)), None
        if checkpoint is not None:
            kept = Checkpoint(checkpoint, list(batches), goals, policies)
            stack.enter_context(locked(kept.lock))
            done = [kept.read(k) for k in range(len(batches))]
        fixed, changed = all(map(is_fixed, policies.values())), set[str]()
        whole = [each and not any(entry.error for entry in each) for each in done]
        due = [k for k in range(len(batches)) if not (whole[k] and fixed)]
        task = goals, dict(policies), kept is not None, keep_going
        jobs = [partial(_values, starts[k], batches[k], done[k], *task) for k in due]
        finished = stack.enter_context(closing(parallel.run(jobs)))
        for count, (job, (entries, renewed)) in enumerate(finished, 1):
            if kept and entries != done[due[job]]:
                kept.write(due[job], entries)
            for name in renewed - changed:
                tell(f"Computing again, as policy {name!r} has changed.")
            done[due[job]], changed = entries, changed | renewed
            line.share = 1 - (len(due) - count) / len(batches)

    results = [entry for entries in done for entry in entries or ()]
    found = (entry.value for entry in results)
    rows = [
        (k, each.n, each.capacity, goal.name, goal.horizon or 0, name, next(found))
        for k, each in enumerate(every)
        for goal in goals
        for name in policies
    ]
    table = pd.DataFrame(rows, columns=COLUMNS)
    if keep_going:
        table["error"] = pd.Series([entry.error for entry in results], dtype=object)
    if len({(goal.name, goal.horizon) for goal in goals}) < len(set(goals)):
        given = [getattr(goal, "deadline", ()) for goal in goals for _ in policies]
        each = [due if isinstance(due, tuple) else (due,) for due in given]
        table["deadlines"] = each * len(every)
    table.attrs["sampled"] = not in_design(every)
    return table


def checked(
    instances: Iterable[Instance], objectives: list[Objective], policies: object
) -> list[Instance]:
    """Return the instances as a list, if the arguments of a study are sound."""
    every = items("instances", instances, "instances")
    if not isinstance(policies, Mapping) or not policies:
        raise TypeError("policies must be a non-empty dictionary of names and policies")
    for problem in product(every, objectives):
        check_problem(*problem)
    return every


def check_sizes(
    instances: list[Instance],
    objectives: list[Objective],
    policies: Mapping[str, Any],
    advice: str = "",
) -> None:
    """Refuse the first exact value that is too large, before any is computed."""
    shapes: dict[tuple[int, ...], int] = {}  # by capacity, and which threats are alike
    for place, instance in enumerate(instances if policies else ()):
        rates, alike = instance.rates, [-instance.n]
        if len(set(rates)) < len(rates):
            kinds: dict[float, int] = {}
            alike = [kinds.setdefault(rate, len(kinds)) for rate in rates]
        shapes.setdefault((instance.capacity, *alike), place)
    for place, goal, name in product(shapes.values(), objectives, policies):
        try:
            if policies[name] is not bound and callable(policies[name]):
                check_size(policies[name], first_state(instances[place], goal))
        except TooLarge as error:
            where = f"for {name!r} on instance {place}, under {goal}"
            raise TooLarge(f"{where}: {error} {advice}".strip()) from None


def _values(
    start: int,
    batch: list[Instance],
    earlier: list[Entry] | None,
    objectives: list[Objective],
    policies: dict[str, Any],
    keep: bool,
    keep_going: bool,
) -> tuple[list[Entry], set[str]]:
    """A batch's entries, and the policies whose ``earlier`` ones did not stand."""
    entries: list[Entry] = []
    changed = set()
    cells = product(enumerate(batch, start), objectives, policies.items())
    for (place, instance), objective, (name, method) in cells:
        tick()
        own = keep and not is_fixed(method)
        if earlier and not (entry := earlier[len(entries)]).error:
            if not own or stands(entry, method, first_state(instance, objective)):
                entries.append(entry)
                continue
            changed.add(name)
        try:
            if own:
                asked = partial(method)  # so that a solution's answers are kept too
                entry = answered(*valued(asked, first_state(instance, objective)))
            else:
                entry = Entry(value_of(instance, objective, method))
        except Exception as error:
            if not keep_going:
                where = f"instance {place}, {instance!r:.200}, under {objective}"
                _locate(error, f"policy {name!r} failed on {where}")
                raise
            entry = Entry(math.nan, error=f"{type(error).__name__}: {error}")
        entries.append(entry)
    return entries, changed


def value_of(
    instance: Instance, objective: Objective, method: Callable[..., Any]
) -> float:
    """The optimum, the bound or a policy's exact value."""
    if method is solve:
        return float(solve(instance, objective).value)
    if method is bound:
        return bound(instance, objective)
    return float(evaluate(instance, method, objective))


def _locate(error: Exception, where: str) -> None:
    """Say where an error arose, and keep its type, which a caller may be catching."""
    if len(error.args) <= 1:
        error.args = (f"{where}: {error}",)
    if where not in str(error):
        error.add_note(where)
