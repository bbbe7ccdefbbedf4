"""Second computations, against which the experiment pages check their own.

They share no code with the designs, the pruned search or the compiled simulator.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import Instance, evaluate, solve
from ..plain.objectives import Objective

_INDEX: dict[str, Any] = {  # Each effector goes to the live threat with the largest.
    "FA": lambda q, x: -x,
    "SL": lambda q, x: q**x * (1 - q) / (1 - q**x),
    "EA": lambda q, x: q**x,
}


def every_choice(n: int) -> list[tuple[float, ...]]:
    """The difficulties of Figure 2, by listing every ordering and dropping repeats.

    Examples
    --------
    >>> from wtalib.book.crosschecks import every_choice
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
    >>> from wtalib.book.crosschecks import replay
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
