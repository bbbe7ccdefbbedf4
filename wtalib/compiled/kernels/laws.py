"""How many of ``u`` identical threats survive a round."""

import math

import numpy as np

from .runtime import Array, inner, jit


@inner
def _binomial(u: int, exponent: float) -> Array:
    """The law of the survivors if each survives with chance ``exp(-exponent)``."""
    alive, dead = math.exp(-exponent), -math.expm1(-exponent)
    law = np.zeros(u + 1)
    mode = min(u, int((u + 1) * alive))
    law[mode] = total = 1.0
    for s in range(mode, u):
        law[s + 1] = law[s] * (u - s) / (s + 1) * alive / dead
        total += law[s + 1]
    for s in range(mode, 0, -1):
        law[s - 1] = law[s] * s / (u - s + 1) * dead / alive
        total += law[s - 1]
    for s in range(u + 1):
        law[s] /= total
    return law


@jit
def survivors(u: int, effectors: int, rate: float, law: Array) -> None:
    """Fill ``law[:u + 1]`` for ``effectors`` spread evenly over the ``u`` threats."""
    if u == 1:
        law[0], law[1] = -math.expm1(-effectors * rate), math.exp(-effectors * rate)
        return
    share, extra = divmod(effectors, u)
    more, fewer = (
        _binomial(extra, (share + 1) * rate),
        _binomial(u - extra, share * rate),
    )
    for s in range(u + 1):
        law[s] = 0.0
    for s in range(extra + 1):
        if more[s] > 0:
            shifted = law[s:]
            for t in range(u - extra + 1):
                shifted[t] += more[s] * fewer[t]
