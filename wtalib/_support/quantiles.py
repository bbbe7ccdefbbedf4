"""The quantiles behind confidence intervals, since the browser has no SciPy."""

import math


def _beta_law(a: float, b: float, x: float) -> float:
    """The chance that a Beta(a, b) variable is below ``x``, by continued fraction."""
    if x > (a + 1) / (a + b + 2):  # It converges quickly on the other side.
        return 1 - _beta_law(b, a, 1 - x)
    value, upper, lower, k = 1.0, 1.0, 0.0, 0
    while abs(upper * lower - 1) > 1e-14:
        k += 1
        m = k // 2
        term = -(a + m) * (a + b + m) if k % 2 else m * (b - m)
        term *= x / ((a + k - 1) * (a + k))
        upper, lower = 1 + term / upper, 1 / (1 + term * lower)
        value *= upper * lower
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / a / value


def beta_quantile(a: float, b: float, chance: float) -> float:
    """The point below which a Beta(a, b) variable lies with this ``chance``."""
    low, high = 0.0, 1.0
    while high - low > 1e-14 * high:
        x = (low + high) / 2
        low, high = (x, high) if _beta_law(a, b, x) < chance else (low, x)
    return (low + high) / 2


def student_width(freedom: int, chance: float) -> float:
    """The ``t`` for which Student's variable is between -t and t with this chance."""
    x = beta_quantile(0.5, freedom / 2, chance)
    return math.sqrt(freedom * x / (1 - x))
