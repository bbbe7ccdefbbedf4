"""The sets of instances on which the paper runs its experiments."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from ..checks import items, whole, within
from ..model import Instance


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
        levels = [
            Fraction(19, 20) - Fraction(9 * k, 10 * (10 - n)) for k in range(11 - n)
        ]
        choices = list(combinations_with_replacement(levels, n))
        design += [Instance(q, ratio * n) for ratio in ratios for q in choices]
    return design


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
    n, capacity, count = (
        whole("n", n),
        whole("capacity", capacity),
        whole("count", count),
    )
    within("The sample", count * (n + 10), 2e7, "entries", "Use a smaller count.")
    rng = np.random.default_rng([whole("seed", seed, least=0), n, capacity])
    return [Instance(q, capacity) for q in rng.uniform(0.05, 0.95, (count, n)).tolist()]
