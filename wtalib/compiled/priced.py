r"""The priced relaxation: effectors are bought, and each threat is on its own.

If round ``t`` uses :math:`X_t \le C` effectors, then for any prices :math:`\lambda_t
\ge 0` the chance of survival is at most the mean of :math:`e^{\sum_t \lambda_t (C -
X_t)}` over the engagements that survive. That mean is a product over the threats.
"""

import math

import numpy as np

from .._support.progress import tick
from .kernels.runtime import Array

PRICES = (1e-15, 30.0)  # Within these, nothing underflows.
FEWEST, MOST = 10, 120  # trials of the prices
SETTLED = 1e-5  # They end once a move would change the bound by less than this share.
BRIEF = 1e7  # operations that are granted on any budget
LONGEST = 12  # deadline that is tried under DTM
BELOW_ONE = 1 - 2**-53
ROUNDING = 1e-15  # of each step's logarithm, generously
STEP = 100  # operations for a threat in a round; NumPy's calls cost as 300 threats do


def survival(rate: Array, due: Array, capacity: int, budget: float) -> float:
    """The least bound found, or NaN if ``budget`` pays for too few trials."""
    horizon = int(due.max())
    trials = int(min(MOST, max(budget, BRIEF) / (STEP * horizon * (len(rate) + 300))))
    if trials < FEWEST:
        return math.nan

    # Any prices give a bound. Its logarithm is convex in them, with slope C - use.
    # Each price moves by a factor of its own, which shrinks when the price turns back.
    price = np.full(horizon, 0.3 * len(rate) / (capacity * horizon))
    step, last, best = np.full(horizon, 0.3), np.zeros(horizon), 0.0
    for _ in range(trials):
        tick()
        price = np.clip(price, *PRICES)
        value, use = log_bound(rate, due, capacity, price)
        best, way = min(best, value), np.sign(use - capacity)
        step = np.minimum(2, step * np.where(way * last < 0, 0.5, 1.2))
        if np.abs(use - capacity) @ (price * step) < SETTLED:
            break
        price, last = price * np.exp(step * way), way
    return math.exp(best)


def time(rate: Array, capacity: int, budget: float) -> float:
    """Bound the defusing time: it is the sum over deadlines of the chance of failure.

    The result is NaN if the engagement is too long for this to be of use.
    """
    if np.sum(-1 / np.expm1(-rate)) > LONGEST * capacity:
        return math.nan
    total = 1.0
    for deadline in range(1, LONGEST + 1):
        chance = survival(rate, np.full(len(rate), deadline), capacity, budget / 4)
        if not chance < 1:
            break
        total += 1 - chance
    return total


def log_bound(
    rate: Array, due: Array, capacity: int, price: Array
) -> tuple[float, Array]:
    """The bound's logarithm at these prices, and what the threats buy in each round."""
    worth, hit, plan = np.zeros(len(rate)), -np.expm1(-rate), []
    for t in range(len(price) - 1, -1, -1):
        enough = np.log1p(hit / math.expm1(price[t]))
        x = np.ceil((enough + np.log1p(-np.minimum(worth, BELOW_ONE))) / rate)
        late = t >= due
        x = np.where(late, 0, np.minimum(np.maximum(x, worth == 0), capacity))
        misses = -x * rate
        later = np.exp(misses) * worth
        total = later - np.expm1(misses)
        plan.append((x, later / np.where(late, 1, total)))
        worth = np.exp(-price[t] * x) * total
    use, alive = np.empty(len(price)), np.ones(len(rate))
    for t, (x, lasts) in enumerate(reversed(plan)):
        use[t], alive = alive @ x, alive * lasts
    paid, bought = capacity * price.sum(), np.log(worth).sum()
    rounding = ROUNDING * (len(price) * (len(rate) - bought) + paid)
    return float(paid + bought + rounding), use
