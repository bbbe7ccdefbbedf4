"""Fair allocation against identical threats, at sizes where only their count matters.

With ``m`` threats alive and ``C = k * m + r``, there are ``r`` threats that get
``k + 1`` effectors and ``m - r`` that get ``k``. So the next count is the sum of two
binomials, whatever the tie rule. The ladders describe how fast that count falls.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from .._support.validation import whole, within
from ..model import Instance

MAX_RECURSION = 1e6
MAX_SAMPLED = 1e16
NEGLIGIBLE = 1e-15  # A count that is reached with a smaller chance is not followed.
RARE = 1e-9  # Below this chance, a binomial is drawn as a Poisson variable.


def _checked(n: int, capacity: int, q: float) -> tuple[int, int, float]:
    one = Instance([q], capacity)
    within("The capacity", one.capacity, 1e200, "effectors", "Use a smaller one.")
    return whole("n", n), one.capacity, one.q[0]


def expected_time(n: int, capacity: int, q: float) -> float:
    """Return the expected defusing time of a salvo, by recursion on the count.

    Negligible tails are cut, which leaves about nine correct digits. It takes up to a
    million threats.

    Examples
    --------
    >>> from wtalib.experiments.salvo import expected_time
    >>> round(expected_time(1000, capacity=1000, q=0.5), 3)
    3.433
    """
    n, capacity, q = _checked(n, capacity, q)
    within("This recursion", n, MAX_RECURSION, "counts", "Use sample_counts.")
    log_factorial = gammaln(np.arange(n + 1) + 1)

    def binomial(size: int, p: float) -> tuple[int, NDArray[np.float64]]:
        """The least count worth following, and the law from there on."""
        if size == 0 or p in (0, 1):
            return int(size * p), np.ones(1)
        reach = 8 * math.sqrt(size * p * (1 - p)) + 12
        low, high = max(0, int(size * p - reach)), min(size, int(size * p + reach))
        j = np.arange(low, high + 1)
        log = j * math.log(p / (1 - p)) - log_factorial[j] - log_factorial[size - j]
        law = np.exp(log - log.max())
        return low, law / law.sum()

    reached, rounds = np.zeros(n + 1), 0.0
    reached[n] = 1
    for m in range(n, 0, -1):
        if reached[m] < NEGLIGIBLE:
            continue
        k, r = divmod(capacity, m)
        (a, lucky), (b, rest) = binomial(r, q ** (k + 1)), binomial(m - r, q**k)
        law = np.convolve(lucky, rest)[: m - a - b]  # the counts below m
        stay = reached[m] / law.sum()  # the expected rounds spent at m
        reached[a + b : a + b + len(law)] += stay * law
        rounds += stay
    return float(rounds)


def survivor_law(instance: Instance) -> NDArray[np.float64]:
    """Return the chances that 0, 1, 2, ... threats are alive after one fair round.

    The difficulties may differ. The spare effectors go to the first threats.

    Examples
    --------
    >>> from wtalib.experiments.salvo import survivor_law
    >>> survivor_law(wta.Instance([0.5, 0.5], capacity=3))
    array([0.375, 0.5  , 0.125])
    """
    within("This law", instance.n, 1e4, "threats", "Use sample_counts.")
    k, r = divmod(instance.capacity, instance.n)
    law = np.ones(1)
    for i, q in enumerate(instance.q):
        survives = q ** (k + (i < r))
        law = np.convolve(law, [1 - survives, survives]).astype(float)
    return law


def sample_counts(
    n: int, capacity: int, q: float, runs: int, seed: int = 0
) -> NDArray[np.int64]:
    """Sample the number of live threats before each round, with a row for each run.

    Rows end in zeros, so a run's defusing time is its number of positive entries. It
    takes ``n`` and ``capacity`` up to :math:`10^{16}`.

    Examples
    --------
    >>> from wtalib.experiments.salvo import sample_counts
    >>> counts = sample_counts(10**12, capacity=10**12, q=0.5, runs=3)
    >>> (counts > 0).sum(axis=1)
    array([4, 4, 4])
    """
    n, capacity, q = _checked(n, capacity, q)
    runs, rng = whole("runs", runs), np.random.default_rng(whole("seed", seed, least=0))
    within("This salvo", max(n, capacity), MAX_SAMPLED, "units", "Use a ladder.")
    rounds = 5 + n / capacity / (1 - q)
    advice = "Use fewer runs, or expected_time."
    within("This sample", rounds * (runs + 500), 5e7, "draws", advice)

    def survivors(size: NDArray[np.int64], p: NDArray[np.float64]) -> NDArray[np.int64]:
        # A binomial sampler may form 1 - p, which has lost the digits of a tiny p.
        rare = np.where(p < RARE, p, 0)
        return np.minimum(size, rng.binomial(size, p - rare) + rng.poisson(size * rare))

    counts = [np.full(runs, n, np.int64)]
    while (m := counts[-1]).any():
        k, r = np.divmod(capacity, np.maximum(m, 1))  # With none alive, r is 0.
        counts.append(survivors(r, q ** (k + 1.0)) + survivors(m - r, q ** (k + 0.0)))
    return np.column_stack(counts)


def sampled_time(
    n: int, capacity: int, q: float, runs: int, seed: int = 0
) -> tuple[float, float]:
    """Return the mean defusing time of :func:`sample_counts` and its standard error."""
    counts = sample_counts(n, capacity, q, whole("runs", runs, least=2), seed)
    times = (counts > 0).sum(axis=1)
    return float(times.mean()), float(times.std(ddof=1) / math.sqrt(runs))


def ladder(factor: float, base: float, start: float) -> list[float]:
    """Return the logarithms of the rungs of ``z -> factor * z * base**z``.

    The first rung is ``start``. The list ends with infinity, in place of the first
    logarithm that is too large for a float.

    Examples
    --------
    >>> from math import exp
    >>> from wtalib.experiments.salvo import ladder
    >>> [round(exp(rung)) for rung in ladder(1, base=2, start=1)[:4]]
    [1, 2, 8, 2048]
    """
    if not (factor > 0 and base > 1 and start > 0):
        raise ValueError(
            "factor and start must be positive, and base above 1, not "
            f"{factor}, {start} and {base}"
        )
    rungs = [math.log(start)]
    while (last := rungs[-1]) < 700:
        step = math.log(factor) + math.exp(last) * math.log(base)
        if not step > 1e-6:
            raise ValueError(
                f"start must make factor * base**start clearly exceed 1, not {start}"
            )
        rungs.append(last + step)
    return [*rungs, math.inf]


def hitting_time(rungs: list[float], log_target: float) -> int:
    """Return the number, from 1, of a :func:`ladder`'s first rung to reach a target.

    The target is given by its logarithm, which may be up to :math:`10^{300}`.
    """
    if not log_target <= 1e300:
        raise ValueError(f"log_target must be at most 1e300, not {log_target}")
    return next(k for k, rung in enumerate(rungs, start=1) if rung >= log_target)
