"""The tables behind the paper's figures, and the averages that it draws from them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._support.validation import whole
from ..plain.instance import Instance
from ..plain.objectives import DTM, EAM, SLM
from ..plain.rules import Fair, GreedyEA, GreedySL, RandomAllocation
from ..policies import Fluid
from ..simulator import simulate_many
from ..solvers import solve
from .designs import uniform_instances
from .ratios import percentage
from .store import cache_folder, exactly, kept
from .sweeps import sweep

RULES = {"FA": Fair(), "SL": GreedySL(), "EA": GreedyEA()}
FLUIDS = {"Fluid": Fluid("shared"), "Fluid (dealt)": Fluid("dealt")}


def design_values(
    instances: Sequence[Instance], deadline: int = 2, runs: int = 500, seed: int = 0
) -> pd.DataFrame:
    """Return the table behind Figures 2, 3, EC.1 and EC.2, kept in the cache folder.

    The optimum, RA, FA, SL and EA are valued exactly under all three objectives. Both
    fluid policies are simulated under EAM, ``runs`` times on each instance. Their value
    is EA's exact one plus their mean lead over EA on the same demands, which has the
    same expectation as their plain mean, and less noise.

    Returns
    -------
    DataFrame
        As :func:`sweep` gives, with ``ratio`` (capacity over ``n``) and ``stderr``,
        which is 0 where the value is exact.

    Examples
    --------
    >>> from wtalib.experiments import design_values
    >>> values = design_values([wta.Instance([0.7, 0.4], 4)])
    >>> values.groupby("objective").size().tolist()
    [5, 7, 5]
    """
    runs, goal = whole("runs", runs, least=2), EAM(deadline)
    exact = sweep(
        instances,
        [DTM(), SLM(deadline), goal],
        {"Optimal": solve, "RA": RandomAllocation(), **RULES},
        checkpoint=cache_folder(),
    ).assign(stderr=0.0)

    def leads() -> list[Any]:
        greedy, *fluids = (
            simulate_many(instances, policy, goal, runs, seed)
            for policy in (GreedyEA(), *FLUIDS.values())
        )
        paired = (samples - greedy for samples in fluids)
        return [(d.mean(axis=1), d.std(axis=1, ddof=1) / runs**0.5) for d in paired]

    found = kept(leads, "design", exactly(instances), goal, runs, seed)
    rows = exact[(exact.objective == "EAM") & (exact.policy == "EA")]
    simulated = [
        rows.assign(policy=name, value=rows.value + lead, stderr=stderr)
        for name, (lead, stderr) in zip(FLUIDS, found, strict=True)
    ]
    values = pd.concat([exact, *simulated])
    values.attrs = exact.attrs
    values.insert(3, "ratio", values.capacity / values.n)
    return values.sort_values("instance", kind="stable", ignore_index=True)


def average_values(
    values: pd.DataFrame, by: Iterable[str], *, sampled: bool | None = None
) -> pd.DataFrame:
    """Average a table over the instances that agree in the columns ``by``.

    The result has a row for each objective, cell and policy. Where an instance has
    values at several deadlines, these are kept apart too.

    Parameters
    ----------
    values : DataFrame
        As :func:`sweep` or :func:`design_values` gives.
    by : sequence of str
    sampled : bool, optional
        Whether the instances were drawn at random, so that ``stderr`` must cover their
        drawing. Otherwise it covers only the table's own column ``stderr``, if any. By
        default they were, unless they are all from :func:`factorial_design`.
        A table made in another way counts as drawn unless it has that column.

    Examples
    --------
    >>> from wtalib.experiments import average_values, factorial_design, sweep
    >>> values = sweep(factorial_design([2], [2]), [wta.DTM()], {"FA": wta.Fair()})
    >>> average_values(values, ["n"]).round(2)
      objective  n policy  value  stderr
    0       DTM  2     FA   2.71     0.0
    """
    cells = values.assign(variance=values.get("stderr", 0.0) ** 2).groupby(
        [*_cell(values, by), "policy"], sort=False, observed=True
    )
    stderr = cells["variance"].sum() ** 0.5 / cells.size()
    if _is_sample(values, sampled):
        stderr = cells["value"].sem().where(cells.size() > 1, stderr)
    return pd.DataFrame(
        {"value": cells["value"].mean(), "stderr": stderr}
    ).reset_index()


def _is_sample(values: pd.DataFrame, sampled: bool | None) -> bool:
    usual = values.attrs.get("sampled", "stderr" not in values)
    return bool(usual if sampled is None else sampled)


def _cell(values: pd.DataFrame, by: Iterable[str]) -> list[str]:
    """The columns in which rows must agree, if they are to be averaged."""
    if "error" in values and values.value.isna().any():
        raise ValueError(
            f"policy {values.policy[values.value.isna()].iloc[0]!r} failed on some "
            "instances, and a mean of the rest would mislead. Mend it, or drop its rows"
        )
    cell = ["objective", *([by] if isinstance(by, str) else by)]
    if "instance" in values:
        rows = values.groupby(["instance", "objective", "policy"], observed=True)
        for column in "deadline", "deadlines":
            if (
                column in values
                and column not in cell
                and rows[column].nunique().max() > 1
            ):
                cell.append(column)
    return cell


def optimality_gaps(
    values: pd.DataFrame, by: Iterable[str], *, sampled: bool | None = None
) -> pd.DataFrame:
    """Return each policy's gap to the policy named ``Optimal``, in percent.

    As in the paper, values are averaged over each cell of ``by`` first, and the gap is
    a ratio of those averages. With ``by=["instance"]`` it is each instance's own gap.
    It is NaN where the optimum is 0. ``sampled`` is as for :func:`average_values`: for
    instances that were drawn, ``stderr`` is the jackknife's, over the paired values.

    Examples
    --------
    >>> from wtalib.experiments import factorial_design, optimality_gaps, sweep
    >>> policies = {"Optimal": wta.solve, "FA": wta.Fair()}
    >>> values = sweep(factorial_design([4], [2]), [wta.DTM()], policies)
    >>> optimality_gaps(values, ["n", "capacity"]).round(3)
      objective  n  capacity policy    gap  stderr
    0       DTM  4         8     FA  3.363     0.0
    """
    cell = _cell(values, by)
    means = average_values(values, cell[1:], sampled=False)
    optimal = means.policy == "Optimal"
    if not optimal.any():
        raise ValueError("values must have a policy named 'Optimal', to measure from")
    best = means.loc[optimal, [*cell, "value"]].rename(columns={"value": "best"})
    both = means[~optimal].merge(best, on=cell)
    excess = 100 * (both.value - both.best) / both.best
    gaps = both[[*cell, "policy"]].assign(
        gap=excess.where(both.objective == "DTM", -excess),
        stderr=100 * both.stderr / both.best,
    )
    if _is_sample(values, sampled) and "instance" in values and "instance" not in cell:
        own = [*cell, "instance"]
        optima = values.loc[values.policy == "Optimal", [*own, "value"]]
        pairs = values.merge(optima, on=own, suffixes=("", "_best"))
        errors = {
            key: percentage(rows.value, rows.value_best)[1]
            for key, rows in pairs.groupby([*cell, "policy"], observed=True)
            if len(rows) > 1
        }
        keys = gaps[[*cell, "policy"]].itertuples(index=False, name=None)
        gaps["stderr"] = [
            errors.get(k, e) for k, e in zip(keys, gaps.stderr, strict=True)
        ]
    return gaps


def paired_draws(
    n: int, capacity: int, count: int = 10_000, deadline: int = 3, seed: int = 0
) -> pd.DataFrame:
    """Return one cell of Figure 4 and Table EC.2, kept in the cache folder.

    Each row is one instance of :func:`uniform_instances` with one draw of its demands,
    which every policy meets. The columns are ``(objective, policy)``: FA, SL and EA,
    and under EAM also Fluid. Different cells are independent.

    Examples
    --------
    >>> from wtalib.experiments import paired_draws
    >>> list(paired_draws(10, 20, count=100)["EAM"])
    ['FA', 'SL', 'EA', 'Fluid']
    """
    goal, under_eam = EAM(deadline), {**RULES, "Fluid": Fluid()}

    def play() -> list[Any]:
        instances = uniform_instances(n, capacity, count, seed)
        own = int(np.random.SeedSequence([seed, n, capacity]).generate_state(1)[0])
        times = [simulate_many(instances, p, DTM(), 1, own) for p in RULES.values()]
        gains = [simulate_many(instances, p, goal, 1, own) for p in under_eam.values()]
        # These rules ignore the deadline, so the defusing time also settles survival.
        return [*times, *(time <= deadline for time in times), *gains]

    found = kept(play, "draws", n, capacity, count, goal, seed)
    columns = [(name, policy) for name in ("DTM", "SLM") for policy in RULES]
    columns += [("EAM", policy) for policy in under_eam]
    return pd.DataFrame(
        found[:, :, 0].T,
        columns=pd.MultiIndex.from_tuples(columns, names=["objective", "policy"]),
    )
