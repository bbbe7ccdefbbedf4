"""The sets of instances on which the paper runs its experiments."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from statistics import pvariance

import numpy as np

from .._support.progress import waiting
from .._support.validation import items, one_of, whole, within
from ..plain.instance import Instance
from ..plain.objectives import EAM

REGIMES = ("small", "medium", "large")


def factorial_design(
    sizes: Iterable[int] = range(2, 8), ratios: Iterable[int] = (1, 2, 3)
) -> list[Instance]:
    """Return the instances of Figure 2, for each size ``n`` and each ratio ``C / n``.

    The difficulties are every non-increasing choice from ``11 - n`` evenly spaced
    values between 0.05 and 0.95, so ``n`` is at most 9.

    Examples
    --------
    >>> from wtalib.experiments import factorial_design
    >>> len(factorial_design())
    2871
    """
    sizes = [whole("every size", n) for n in items("sizes", sizes, "integers")]
    ratios = [whole("every ratio", r) for r in items("ratios", ratios, "integers")]
    if max(sizes) > 9:
        raise ValueError(
            f"every size must be at most 9 in this design, not {max(sizes)}"
        )
    design = []
    for n in sizes:
        choices = list(combinations_with_replacement(_levels(n), n))
        design += [Instance(q, ratio * n) for ratio in ratios for q in choices]
    return design


def _levels(n: int) -> list[Fraction]:
    return [Fraction(19, 20) - Fraction(9 * k, 10 * (10 - n)) for k in range(11 - n)]


def in_design(instances: Iterable[Instance]) -> bool:
    """Whether all these are from the factorial design, and so were not drawn."""
    grids = {n: set(map(float, _levels(n))) for n in range(1, 10)}
    return all(set(each.q) <= grids.get(each.n, set()) for each in instances)


@waiting("Drawing instances")
def uniform_instances(
    n: int, capacity: int, count: int, seed: int = 0
) -> list[Instance]:
    """Draw instances as Figure 4 does, with difficulties uniform on (0.05, 0.95).

    Each ``n`` and ``capacity`` has its own stream, and a larger ``count`` extends it.

    Examples
    --------
    >>> from wtalib.experiments import uniform_instances
    >>> uniform_instances(10, 20, count=5)[:2] == uniform_instances(10, 20, count=2)
    True
    """
    n, capacity = whole("n", n), whole("capacity", capacity)
    count = whole("count", count)
    within("The sample", count * (n + 10), 2e7, "entries", "Use a smaller count.")
    rng = np.random.default_rng([whole("seed", seed, least=0), n, capacity])
    return [Instance(q, capacity) for q in rng.uniform(0.05, 0.95, (count, n)).tolist()]


def heterogeneity(instance: Instance) -> Fraction:
    """Return :math:`H`, the variance of the expected demands across the threats.

    Examples
    --------
    >>> from wtalib.experiments import heterogeneity
    >>> heterogeneity(wta.Instance([0.75, 0.5], capacity=2))
    Fraction(1, 1)
    """
    return pvariance([1 / (1 - q) for q in instance.fractions])


def variance_regimes(
    instances: Sequence[Instance], border: str = "lower"
) -> dict[int, str]:
    """Return the regime of each two-salvo instance, by its position, as in Figure 3.

    For each ``n``, the instances with exactly two difficulties are cut into thirds by
    :func:`heterogeneity`: ``"small"``, ``"medium"`` and ``"large"``.

    Parameters
    ----------
    instances : sequence of Instance
    border : {"lower", "upper", "distinct"}
        Instances that tie across a cut stay together, in the lower regime or the upper.
        With ``"distinct"``, it is the set of distinct values that is cut into thirds.

    Examples
    --------
    >>> from collections import Counter
    >>> from wtalib.experiments import factorial_design, variance_regimes
    >>> Counter(variance_regimes(factorial_design([7])).values())["large"]
    36
    """
    one_of("border", border, "lower", "upper", "distinct")
    by_size: dict[int, dict[int, Fraction]] = {}
    for k, instance in enumerate(instances):
        if len(set(instance.q)) == 2:
            by_size.setdefault(instance.n, {})[k] = heterogeneity(instance)
    regimes = {}
    for H in by_size.values():
        ranked = sorted(set(H.values()) if border == "distinct" else H.values())
        for k, h in H.items():
            rank = (
                bisect_right(ranked, h) - 1
                if border == "upper"
                else bisect_left(ranked, h)
            )
            regimes[k] = REGIMES[3 * rank // len(ranked)]
    return regimes


@waiting("Drawing instances")
def salvo_problems(
    salvos: int, count: int, seed: int = 0
) -> tuple[list[Instance], list[EAM]]:
    """Draw a row of Table EC.1: instances, and an objective for each.

    A salvo is 1 to 10 threats with one difficulty from Beta(4, 3). The capacity is
    uniform from ``n // 2`` to ``2 * n``, and the deadline from 2 to 5.

    Examples
    --------
    >>> from wtalib.experiments import salvo_problems
    >>> instances, objectives = salvo_problems(3, count=5)
    >>> len(instances), len(set(instances[0].q))
    (5, 3)
    """
    salvos, count = whole("salvos", salvos, least=2), whole("count", count)
    entries = count * (6 * salvos + 10)
    within("The sample", entries, 2e7, "entries", "Use a smaller count.")
    rng = np.random.default_rng([whole("seed", seed, least=0), salvos])
    sizes = rng.integers(1, 10, (count, salvos), endpoint=True)
    levels = rng.beta(4, 3, (count, salvos))
    n = sizes.sum(axis=1)
    capacities = rng.integers(n // 2, 2 * n, endpoint=True)
    instances = [
        Instance(np.repeat(q, size).tolist(), int(C))
        for q, size, C in zip(levels, sizes, capacities, strict=True)
    ]
    deadlines = rng.integers(2, 5, count, endpoint=True)
    return instances, [EAM(tau) for tau in deadlines.tolist()]
