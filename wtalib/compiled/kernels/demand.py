"""The law of a sum of geometric demands."""

import math

import numpy as np

from .runtime import Array, jit


@jit
def total(rate: Array, reach: Array) -> Array:
    """``law[d]``: the demands total ``d``, and each partial sum is within its reach.

    ``reach`` must not decrease.
    """
    law = np.zeros(reach[-1] + 1 if len(reach) else 1)
    law[0] = 1.0
    for i in range(len(rate)):
        q, hit = math.exp(-rate[i]), -math.expm1(-rate[i])
        waiting = 0.0  # the chance that threat i is still being served
        for d in range(reach[i] + 1):
            law[d], waiting = waiting * hit, waiting * q + law[d]
    return law
