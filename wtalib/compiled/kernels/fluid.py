"""The fluid programme FR-EAM, by the simplex method with generated columns.

A column is a plan for one class of identical threats: so many effectors in each round,
while alive. Each class has a *key* plan, and only ``h`` more columns are basic, one for
each capacity row, so a pivot solves an ``h`` by ``h`` system whatever the number of
threats (generalised upper bounding). The result is a vertex: at most ``h`` classes
mix their plans.

A column is stored as ``[use in each round..., gain, effectors in the first round]``.
"""

import math

import numpy as np

from .runtime import Array, inner, jit, leaf

FLOOR = 1e-12  # The least price. It rises by round, so free capacity is used early.
TOLERANCE = 1e-9  # A smaller profit or chance is rounding error.
PIVOT = 1e-11  # A smaller pivot is rounding error, and would wreck the basis.
NUDGE = 1e-8  # Each capacity grows by an irrational multiple, so pivots cannot cycle.
CLEAR = 1e-12  # An effector that earns or loses this much does so despite rounding.
PATIENCE = 10_000  # pivots for each class and round; only a fault could use them up

# The head start only saves time, so its numbers need not be good: a first price, the
# Newton steps taken on its logarithm, their least and greatest, and the highest price.
GUESS, STEPS, FALL, RISE, DEAREST = 0.2, 6, -2.0, 1.0, 0.99


@leaf
def _best_plan(
    rate: float, hit: float, price: Array, capacity: int, plan: Array, known: Array
) -> float:
    """Fill the column that earns most at these prices, and return its profit.

    ``known[t]`` has the effectors last found for round ``t``, and their chance to hit.
    Prices move little, so these are usually still best, and the logarithm is saved.
    """
    h, profit = len(price), 0.0
    plan[h] = 0.0
    for t in range(h - 1, -1, -1):
        margin, cost = 1 - hit * profit, max(price[t], FLOOR * (t + 1))
        a, dead = 0.0, 0.0  # The effector after the a-th earns margin * q^a.
        if margin * (1 - hit) > cost:
            a, dead = known[t, 0], known[t, 1]
            if not cost * (1 - hit) + CLEAR < margin * (1 - dead) < cost - CLEAR:
                a = min(float(capacity), np.ceil(math.log(margin / cost) / rate))
                dead = -math.expm1(-a * rate)
                known[t, 0], known[t, 1] = a, dead
        elif margin > cost:
            a, dead = 1.0, hit
        profit = dead / hit - cost * a + (1 - dead) * profit
        for later in range(t + 1, h):
            plan[later] *= 1 - dead
        plan[t], plan[h], plan[h + 1] = a, dead / hit + (1 - dead) * plan[h], a
    return profit


@leaf
def _invert(work: Array) -> None:
    """Turn ``[B | I]`` into ``[I | inverse of B]``."""
    h = len(work)
    for k in range(h):
        pivot = k
        for r in range(k + 1, h):
            if abs(work[r, k]) > abs(work[pivot, k]):
                pivot = r
        scale = 1 / work[pivot, k]
        for c in range(k, 2 * h):
            value = work[pivot, c] * scale
            work[pivot, c] = work[k, c]
            work[k, c] = value
        for r in range(h):
            factor = work[r, k]
            for c in range(k, 2 * h if r != k else 0):
                work[r, c] -= factor * work[k, c]


@inner
def _head_start(
    rate: Array,
    hit: Array,
    size: Array,
    capacity: int,
    key: Array,
    spare: Array,
    known: Array,
) -> None:
    """Guess prices that clear each round, and adopt the best plans as far as they fit.

    Any guess is safe. A good one saves most of the pivots.
    """
    h = len(spare)
    price, plan = np.empty(h), np.empty(h + 2)
    use, slope = np.empty(h), np.empty(h)
    for t in range(h):
        price[t] = GUESS
    for _ in range(STEPS):
        for t in range(h):
            use[t], slope[t] = 0.0, TOLERANCE
        for j in range(len(rate)):
            _best_plan(rate[j], hit[j], price, capacity, plan, known[j])
            for t in range(h):
                use[t] += size[j] * plan[t]
                slope[t] += size[j] * min(plan[t], 1 / rate[j])
        for t in range(h):
            change = max(FALL, min(RISE, (use[t] - capacity) / slope[t]))
            price[t] = min(DEAREST, price[t] * math.exp(change))
    for j in range(len(rate)):
        _best_plan(rate[j], hit[j], price, capacity, plan, known[j])
        fits = True
        for t in range(h):
            fits &= size[j] * plan[t] < spare[t]
        for t in range(h + 2 if fits else 0):
            key[j, t] = plan[t]
            if t < h:
                spare[t] -= size[j] * plan[t]


@jit
def programme(
    rate: Array, size: Array, capacity: int, h: int, stop: Array
) -> tuple[Array, Array, Array, Array, float]:
    """Return the first round of an optimum, and a value that no solution exceeds.

    Class ``j`` gives ``usual[j]`` effectors to each threat, except that a mass
    ``weight[k]`` of class ``owner[k]`` gets ``other[k]``. The result is
    ``(usual, owner, other, weight, value)``; a negative owner is a slack.
    """
    classes = len(rate)
    hit = np.empty(classes)
    for j in range(classes):
        hit[j] = -math.expm1(-rate[j])
    key, basic = np.zeros((classes, h + 2)), np.zeros((h, h + 2))
    owner, plan = np.empty(h, np.int64), np.empty(h + 2)
    work, price = np.empty((h, 2 * h)), np.empty(h)
    spare, nudge = np.empty(h), np.empty(h)
    weight, change, known = np.empty(h), np.empty(h), np.zeros((classes, h, 2))
    for t in range(h):
        basic[t, t], owner[t] = 1.0, -1
        nudge[t] = NUDGE * math.sqrt(t + 2.0) / 1.7  # about NUDGE, and no two alike
        spare[t] = capacity + nudge[t]
    _head_start(rate, hit, size, capacity, key, spare, known)

    j, moved = -1, True
    for _ in range(PATIENCE * (10 + classes * h)):
        if moved:  # The working basis has changed.
            for k in range(h):
                for t in range(h):
                    work[t, k] = basic[k, t] - (
                        key[owner[k], t] if owner[k] >= 0 else 0
                    )
                    work[t, h + k] = t == k
                price[k] = 0.0
            _invert(work)
            for k in range(h):
                gain = basic[k, h] - (key[owner[k], h] if owner[k] >= 0 else 0)
                for t in range(h):
                    price[t] += gain * work[k, h + t]

        # A slack (-1) enters if its price is negative, or else the next class that
        # gains. If nothing does (-2), this is the optimum.
        entering, cheapest = -2, 0
        for t in range(h):
            if price[t] < price[cheapest]:
                cheapest = t
        if price[cheapest] < -TOLERANCE / capacity:
            entering = -1
            for t in range(h + 2):
                plan[t] = t == cheapest
        value = 0.0
        for _ in range(classes if entering == -2 else 0):
            j = j + 1 if j + 1 < classes else 0
            value += size[j] * _best_plan(
                rate[j], hit[j], price, capacity, plan, known[j]
            )
            profit = plan[h] - key[j, h]
            for t in range(h):
                profit -= price[t] * (plan[t] - key[j, t])
            if profit > TOLERANCE * (1 + plan[h]):
                entering = j
                break
        for k in range(h):
            weight[k] = change[k] = 0.0
            for t in range(h):
                use = plan[t] - (key[entering, t] if entering >= 0 else 0)
                room = spare[t] - (nudge[t] if entering == -2 else 0)
                weight[k] += work[k, h + t] * room
                change[k] += work[k, h + t] * use
        if entering == -2 or stop[0]:
            for t in range(h):
                value += max(price[t], FLOOR * (t + 1)) * capacity
            return key[:, h + 1], owner, basic[:, h + 1], weight, value

        # The ratio test, over the basic columns and the keys that they draw on.
        step, slot, is_key = math.inf, -1, False
        for k in range(h):
            if change[k] > PIVOT and max(weight[k], 0.0) / change[k] < step:
                step, slot, is_key = max(weight[k], 0.0) / change[k], k, False
        for k in range(-1, h):
            g, member = owner[k] if k >= 0 else entering, -1
            if g >= 0:
                mass, falls = float(size[g]), 1.0 * (g == entering)
                for i in range(h):
                    if owner[i] == g:
                        mass, falls, member = mass - weight[i], falls - change[i], i
                if falls > PIVOT and max(mass, 0.0) / falls < step:
                    step, slot, is_key = max(mass, 0.0) / falls, member, True
        moved = slot >= 0
        if is_key:
            g, successor = (owner[slot], basic[slot]) if moved else (entering, plan)
            for t in range(h):
                spare[t] -= size[g] * (successor[t] - key[g, t])
            for t in range(h + 2):
                key[g, t] = successor[t]
        if moved:
            owner[slot] = entering
            for t in range(h + 2):
                basic[slot, t] = plan[t]
    raise ArithmeticError("the fluid programme did not converge")


@jit
def proposals(
    rate: Array, capacity: int, h: int, shared: bool, stop: Array
) -> tuple[Array, Array]:
    """Return ``(action, chance)``: a row for each threat, the law of its proposal.

    ``rate`` is sorted. Identical threats have a ``shared`` law, or else their class's
    mass is dealt out to them one after another.
    """
    m, classes = len(rate), 0
    rates, size = np.empty(m), np.zeros(m, np.int64)
    for i in range(m):
        classes += i == 0 or rate[i] != rate[i - 1]
        rates[classes - 1] = rate[i]
        size[classes - 1] += 1
    usual, owner, other, weight, _ = programme(
        rates[:classes], size[:classes], capacity, h, stop
    )
    action, chance = np.zeros((m, h + 1), np.int64), np.zeros((m, h + 1))
    i = 0
    for j in range(classes):
        for place in range(size[j]):
            dealt, rest = 0.0, 1.0
            for k in range(h):
                if owner[k] == j:
                    share = min(dealt + weight[k], place + 1.0) - max(dealt, place)
                    share = weight[k] / size[j] if shared else share
                    dealt += weight[k]
                    if share > TOLERANCE:
                        action[i, k], chance[i, k] = int(other[k]), min(share, rest)
                        rest -= chance[i, k]
            action[i, h], chance[i, h] = int(usual[j]), rest
            i += 1
    return action, chance
