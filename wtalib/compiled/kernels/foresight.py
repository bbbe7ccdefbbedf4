"""One round of Foresight, in a time that hardly depends on C."""

import math

import numpy as np

from .greedy import FEW, LARGE, MOST, NARROW, SHADE, SL, TIE, split
from .runtime import Array, inner, leaf

# These are the plain rule's. A kernel's cache would not see a change to an import.
RESERVE, AHEAD, PRICES, HALVINGS, SLACK = 0.5, 6, (1e-12, 8.0), 6, 0.2500001
SINGLY = 12  # Up to so many effectors, products are quicker than logarithms.


@leaf
def _alone(
    rate: float, hit: float, price: float, fee: float, rounds: int
) -> tuple[float, float]:
    """A lone threat's worth and use; ``hit = 1 - q`` and ``fee = exp(price) - 1``."""
    worth = use = 0.0
    discount, enough = 1 / (1 + fee), fee / (fee + hit)
    for _ in range(rounds):
        x, falls, lasts, paid = 1.0, hit, 1 - hit, discount
        while lasts * (1 - worth) > enough and x < SINGLY:
            x, falls, paid = x + 1, falls + lasts * hit, paid * discount
            lasts *= 1 - hit
        if x == SINGLY:
            x = np.ceil((math.log1p(hit / fee) + math.log1p(-worth)) / rate)
            falls, paid = -math.expm1(-x * rate), math.exp(-x * price)
            lasts = 1 - falls
        total = falls + lasts * worth
        worth, use = paid * total, x + use * lasts * worth / total
    return worth, use


@leaf
def _head_starts(
    rate: Array, hit: Array, left: Array, m: int, supply: float, head: Array
) -> None:
    """Find the price, and each threat's ``-log(1 - worth)`` after this round."""
    low, high = max(RESERVE / supply, PRICES[0]), PRICES[1]
    for _ in range(HALVINGS):
        price = math.sqrt(low * high)
        wanted, fee = RESERVE / price, math.expm1(price)
        for i in range(m):
            wanted += _alone(rate[i], hit[i], price, fee, min(left[i], AHEAD))[1]
        low, high = (price, high) if wanted > supply else (low, price)
    price = math.sqrt(low * high)
    fee = math.expm1(price)
    for i in range(m):
        worth = _alone(rate[i], hit[i], price, fee, min(left[i], AHEAD) - 1)[0]
        head[i] = -math.log1p(-worth)


@leaf
def _score(rate: float, hit: float, head: float, x: int) -> float:
    t = x * rate + head
    return t + math.log1p((1 - hit) * -math.expm1(-t) / hit)


@inner
def look_ahead(
    rate: Array, left: Array, m: int, capacity: int, x: Array, tied: Array, room: Array
) -> tuple[int, int]:
    """As ``greedy.split``, for threats with ``left`` rounds each; 0 means no limit.

    ``room`` is scratch space, with three rows, and ``left`` may be overwritten.
    """
    hit, head, key = room[0], room[1], room[2]
    rounds, need = 0, 0.0
    for i in range(m):
        rounds = max(rounds, left[i])
    for i in range(m if rounds != 1 else 0):
        hit[i] = -math.expm1(-rate[i])
        need += 1 / hit[i]
    least = 0 if rounds else 1  # With no deadline, every threat gets an effector.
    if rounds == 0:
        rounds = max(1, math.ceil(min(need / capacity - SLACK, 4e18)))
        for i in range(m):
            left[i] = rounds
    if rounds == 1 or m == 1 or capacity <= least * m:
        return split(SL, rate, m, capacity, x, tied, key)
    _head_starts(rate, hit, left, m, float(capacity) * rounds, head)

    # Bisect for the score of the last effector, until few are left.
    hardest = 0
    for i in range(m):
        x[i], hardest = least, i if rate[i] < rate[hardest] else hardest
    low, high = 0.0, _score(rate[hardest], hit[hardest], head[hardest], capacity)
    spare = capacity - least * m
    while spare > FEW and high - low > NARROW * high and high > TIE:
        level, spent = (low + high) / 2, 0
        grown = math.expm1(min(level * SHADE, LARGE))
        for i in range(m):
            t = math.log1p(hit[i] * grown) + max(level * SHADE - LARGE, 0.0)
            tied[i] = max(least, math.ceil(min((t - head[i]) / rate[i], MOST)))
            spent += tied[i]
        if spent < capacity:
            low, spare = level, capacity - spent
            for i in range(m):
                x[i] = tied[i]
        else:
            high = level

    # Steepest ascent for the rest, all tied threats at once.
    for i in range(m):
        key[i] = _score(rate[i], hit[i], head[i], x[i])
    while True:
        lowest = key[0]
        for i in range(1, m):
            lowest = min(lowest, key[i])
        count = 0
        for i in range(m):
            tied[count] = i
            count += key[i] <= lowest * (1 + TIE)
        if count >= spare:
            return count, spare
        for k in range(count):
            i = tied[k]
            x[i] += 1
            key[i] = _score(rate[i], hit[i], head[i], x[i])
        spare -= count
