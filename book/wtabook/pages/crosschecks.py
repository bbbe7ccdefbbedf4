"""Second computations, against which the experiment pages check their own.

They share no code with the designs, the pruned search or the compiled simulator.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from wtabook.pages.leads import VETO, Leads, all_of, near, trusted
from wtalib import Instance, evaluate, solve
from wtalib.plain.objectives import Objective

_INDEX: dict[str, Any] = {  # Each effector goes to the live threat with the largest.
    "FA": lambda q, x: -x,
    "SL": lambda q, x: q**x * (1 - q) / (1 - q**x),
    "EA": lambda q, x: q**x,
}


def every_choice(n: int) -> list[tuple[float, ...]]:
    """The difficulties of Figure 2, by listing every ordering and dropping repeats.

    Examples
    --------
    >>> from wtabook.pages.crosschecks import every_choice
    >>> len(every_choice(2)), every_choice(2)[1]
    (45, (0.1625, 0.05))
    """
    levels = np.linspace(0.05, 0.95, 11 - n).round(12).tolist()
    return sorted({tuple(sorted(q, reverse=True)) for q in product(levels, repeat=n)})


def same_instances(first: Sequence[Instance], second: Sequence[Instance]) -> bool:
    """Whether two lists hold the same instances, in any order and but for rounding."""

    def listed(instances: Sequence[Instance]) -> list[Any]:
        return sorted((i.capacity, [round(q, 9) for q in i.q]) for i in instances)

    return listed(first) == listed(second)


def exact_mean(instances: Sequence[Instance], policy: Any, goal: Objective) -> float:
    """A policy's mean value, by the plain Bellman equation in fractions.

    With ``None`` for the policy, it is the mean optimum.
    """
    values = [
        solve(i, goal, exact=True).value
        if policy is None
        else evaluate(i, policy, goal, exact=True)
        for i in instances
    ]
    return sum(map(float, values)) / len(values)


def replay(
    rule: str, q: NDArray[np.float64], capacity: ArrayLike, deadline: int, seed: Any
) -> dict[str, NDArray[np.float64]]:
    """Play FA, SL or EA once on each row of ``q``, an effector at a time.

    Returns each row's result under each objective. Difficulties must be positive, and
    ``capacity`` is one for all rows or one for each. The seed fixes the demands.

    Examples
    --------
    >>> import numpy as np
    >>> from wtabook.pages.crosschecks import replay
    >>> replay("FA", np.full((1, 5), 1e-9), capacity=2, deadline=2, seed=0)
    {'DTM': array([3.]), 'SLM': array([0.]), 'EAM': array([4.])}
    """
    rng, index = np.random.default_rng(seed), _INDEX[rule]
    need, supply = rng.geometric(1 - q), np.broadcast_to(capacity, len(q))
    time, earned = np.zeros(len(q)), np.zeros(len(q))
    while (rows := np.flatnonzero(need.any(axis=1))).size:
        left, chance, each = need[rows], q[rows], np.arange(len(rows))
        x, noise = np.zeros_like(left), 1 + 1e-12 * rng.random(left.shape)  # for ties
        key = np.where(left > 0, 1e300 * noise, -np.inf)  # All rules serve these first.
        for fired in range(supply[rows].max()):
            at = each, key.argmax(axis=1)
            x[at] += fired < supply[rows]
            key[at] = index(chance[at], np.maximum(x[at], 1)) * noise[at]
        effective = np.minimum(x, left)
        need[rows], time[rows] = left - effective, time[rows] + 1
        earned[rows] += effective.sum(axis=1) * (time[rows] <= deadline)
    return {"DTM": time, "SLM": (time <= deadline).astype(float), "EAM": earned}


def against_replay(
    cells: Mapping[tuple[Any, ...], Sequence[Instance]],
    bars: pd.DataFrame,
    deadline: int,
    plays: int,
    seed: int,
    tolerance: float,
) -> tuple[bool | None, str]:
    """Check exact means against :func:`replay`, and return the outcome and evidence.

    No single bar may be five standard errors from the simulation, and each rule's mean
    over the cells must be relatively within ``tolerance`` of it, under each objective.

    Parameters
    ----------
    cells : dict
        Each cell's instances, all of one size. Each is played ``plays`` times.
    bars : DataFrame
        With a row for each ``(objective, *cell)``, and a column for each rule.
    """
    rows = []
    for k, (cell, instances) in enumerate(cells.items()):
        q = np.repeat([i.q for i in instances], plays, axis=0)
        supply = np.repeat([i.capacity for i in instances], plays)
        for rule in _INDEX:
            for name, found in replay(rule, q, supply, deadline, [seed, k]).items():
                bar = bars[rule][name, *cell]
                variance = found.reshape(-1, plays).var(axis=1, ddof=1).mean()
                # The sample may have missed a rare result, and so a part of its error.
                error = ((variance + 9 / len(q)) / len(q)) ** 0.5
                rows.append((name, rule, bar, found.mean() - bar, error))
    table = pd.DataFrame(rows, columns=["objective", "rule", "bar", "off", "error"])
    stray = (table.off.abs() / table.error).max()
    shares = [
        Leads(part.off / part.bar.mean(), part.error / part.bar.mean()).pooled
        for _, part in table.groupby(["objective", "rule"])
    ]
    outcome = all_of([stray < VETO, *(near(*each, tolerance) for each in shares)])
    evidence = f"""A separate simulator, which places one effector at a time, played
    each of {sum(map(len, cells.values())):,} instances {plays:,} times. The furthest
    of {len(table)} bars is {stray:.1f} standard errors from it, where we allow {VETO}.
    The furthest of {len(shares)} means over the cells is off by
    {max(abs(off) for off, _ in shares):.1%}, where we allow {tolerance:.1%}."""
    return trusted(outcome, plays), evidence
