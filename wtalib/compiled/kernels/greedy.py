"""One round of the fair and greedy rules, in a time that hardly depends on C."""

import math

from .runtime import Array, leaf

FAIR, SL, EA, FORESIGHT, RANDOM, DEADLINE, FLUID = range(7)
TIE = 1e-12  # Scores closer than this, relatively, are tied, as in the plain rules.
SHADE = 0.99999987  # No round number, so that a shaded level cuts through no tie.
MOST = 1e12  # effectors for one threat: above any capacity, and safe to add up
FEW = 8  # So many effectors are handed out singly in less time than a bisection takes.
LARGE = 700.0  # exp of more would overflow
NARROW = 1e-6  # A bracket this narrow, relatively, holds a tie, which no level splits.


@leaf
def score(rule: int, rate: float, x: int) -> float:
    """Rank a threat that has ``x`` effectors; the lowest score gets the next."""
    if rule == EA or x <= 1:
        return x * rate  # -log q^x
    return x * rate + math.log(math.expm1(-x * rate) / math.expm1(-rate))  # log s


@leaf
def _fill(rule: int, rate: Array, hit: Array, m: int, level: float, x: Array) -> int:
    """Hand out every effector whose score is below ``level``, and count them."""
    level *= SHADE
    spent, grown = 0, math.exp(min(level, LARGE)) if rule == SL else 0.0
    for i in range(m):
        reach = level
        if rule == SL and level > 0:  # At 0, rounding could hand out a second.
            reach = math.log1p(hit[i] * grown) + max(level - LARGE, 0.0)
        x[i] = 1 + int(min(reach / rate[i], MOST))
        spent += x[i]
    return spent


@leaf
def split(
    rule: int, rate: Array, m: int, capacity: int, x: Array, tied: Array, key: Array
) -> tuple[int, int]:
    """Allocate among the first ``m`` threats, as far as the rule decides.

    Returns ``(count, extra)``: on top of ``x``, one more effector goes to each of
    ``extra`` threats out of ``tied[:count]``. ``key`` is scratch space.
    """
    if rule == FAIR or capacity <= m or m == 1:
        share = capacity // m
        for i in range(m):
            x[i] = share
            tied[i] = i
        return m, capacity - share * m

    # Bracket the score of the last effector, and bisect until few are left.
    hit = key  # each threat's 1 - q, until the keys are needed
    if rule == EA:
        slope = 0.0
        for i in range(m):
            slope += 1 / rate[i]
        low, high = (capacity - m) / slope, capacity / slope
    else:
        low, high = 0.0, math.inf
        for i in range(m):
            high, hit[i] = min(high, rate[i]), -math.expm1(-rate[i])
        high = score(SL, high, capacity)
    left = capacity - _fill(rule, rate, hit, m, low, x)
    spent = 0
    while left > FEW and high - low > NARROW * high:
        middle = (low + high) / 2
        spent = _fill(rule, rate, hit, m, middle, x)
        if spent < capacity:
            low, left = middle, capacity - spent
        else:
            high = middle
    if spent >= capacity:
        _fill(rule, rate, hit, m, low, x)

    # Steepest ascent for the rest, all tied threats at once.
    for i in range(m):
        key[i] = score(rule, rate[i], x[i])
    while True:
        lowest = key[0]
        for i in range(1, m):
            lowest = min(lowest, key[i])
        count = 0
        for i in range(m):
            tied[count] = i
            count += key[i] <= lowest * (1 + TIE)
        if count >= left:
            return count, left
        for k in range(count):
            i = tied[k]
            x[i] += 1
            key[i] = score(rule, rate[i], x[i])
        left -= count
