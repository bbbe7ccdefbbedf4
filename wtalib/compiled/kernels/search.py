"""The Bellman minimum ``min over x of E[W(survivors)]``, by branch and bound.

Identical threats form a class, and a state counts the live threats of each class, in
mixed radix. Within a class an even split is optimal (Theorem 2's exchange argument),
so an allocation is a total per class.

The bound lets each class see what happened to the classes before it in the same round.
``table[last[U] - k, c]`` is the value of that relaxed problem when the threats ``U``
are alive, the last ``k`` of their classes are still to be served, and ``c`` effectors
are left. It does not depend on the state from which ``U`` was reached, so one table
serves every state.
"""

import math
from typing import NamedTuple

import numpy as np

from .greedy import EA, SL, split
from .laws import survivors
from .runtime import Array, jit, leaf

# A Bellman sum is good to about 1e-15, relatively, so smaller differences are rounding.
PRUNE = 1e-13  # A branch must promise this relative improvement.
NEAR = 1e-12  # First allocations this close to the best are reported with it.
TINY = 1e-320  # Lets a value of exactly 0 be near itself.
CANCELS = (
    0.9  # Above this, 1 - p loses a digit, and the slower expm1 is worth its time.
)

# The two hot loops take four capacities at a time, in registers, which more than halves
# their time. So rows have PAD spare entries. Unsigned indices skip a sign check.
PAD = 3
HUGE = 1e300  # stands for infinity, which would give NaN when its chance is 0
ONE, TWO, THREE = np.uint64(1), np.uint64(2), np.uint64(3)


class Grid(NamedTuple):
    """The states and the classes of a problem; see :func:`layout`."""

    rate: Array  # of each class
    counts: Array  # [state, class]: the live threats
    last: Array  # each state's last row of the table
    first: Array  # each class's first row of the laws
    law: Array


class Step(NamedTuple):
    """What a step minimises: ``E[W(survivors) - worth of those that fall]``."""

    wanted: Array  # whether each state is to be solved
    W: Array
    worth: Array  # of one threat of each class
    looping: bool  # Minimise the defusing time instead, which is its own W.


class Minima(NamedTuple):
    """Where a Bellman step puts its results."""

    value: Array  # of each state
    choice: Array  # [state, class]: the effectors
    near: Array  # the full state's allocations within NEAR of its best


class _Tables(NamedTuple):
    """What the bound is made from."""

    table: Array
    last: Array
    law: Array
    worth: Array
    stop: Array


class _Tree(NamedTuple):
    """The search in one state. Level ``k`` gives effectors to its ``k``-th class."""

    start: Array  # where each level's outcomes begin, in the next two
    rows: Array  # each outcome's last row of the table
    chance: Array  # each outcome's chance, on the current path
    bound: Array  # [level, effectors]: infinite once it has been tried
    y: Array  # the effectors at each level of the current path
    paid: Array  # less the worth expected to fall above each level
    mean: Array  # scratch space


@jit
def layout(
    size: Array, rate: Array, capacity: int, stop: Array
) -> tuple[Array, Array, Array, Array]:
    """Return each state's counts and last table row, and each class's survivor laws.

    ``law[first[j] + u (u + 1) / 2 + s, y]`` is the chance that ``s`` of ``u`` threats
    of class ``j`` survive ``y`` effectors.
    """
    states, rows = 1, 0
    first = np.empty(len(size), np.int64)
    for j in range(len(size)):
        first[j] = rows
        rows += (size[j] + 1) * (size[j] + 2) // 2
        states *= size[j] + 1
    law, column = np.zeros((rows, capacity + 1)), np.empty(rows)
    for j in range(len(size)):
        for u in range(1, size[j] + 1):
            for y in range(0 if stop[0] else capacity + 1):
                survivors(u, y, rate[j], column)
                for s in range(u + 1):
                    law[first[j] + u * (u + 1) // 2 + s, y] = column[s]
    counts, last = np.empty((states, len(size)), np.int32), np.empty(states, np.int64)
    row = -1
    for state in range(states):
        rest = state
        for j in range(len(size)):
            rest, u = divmod(rest, size[j] + 1)
            counts[state, j] = u
            row += u > 0
        row += 1
        last[state] = row
    return counts, last, first, law


@jit
def last_round(
    survival: bool, counts: Array, rate: Array, capacity: int, choice: Array
) -> tuple[Array, Array]:
    """Play the greedy rule, optimal by Lemma 1. Return each state's loss and gain."""
    demand = np.empty(len(rate))
    for j in range(len(rate)):
        demand[j] = -1 / math.expm1(-rate[j])
    n = counts[-1].sum()
    rates, key = np.empty(n), np.empty(n)
    x, tied, kind = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    loss, gain = np.zeros(len(counts)), np.zeros(len(counts))
    gain[0] = survival
    for state in range(1, len(counts)):
        m = 0
        for j in range(len(rate)):
            for _ in range(counts[state, j]):
                rates[m], kind[m] = rate[j], j
                m += 1
        _, extra = split(SL if survival else EA, rates, m, capacity, x, tied, key)
        for k in range(extra):
            x[tied[k]] += 1
        gain[state] = survival
        for i in range(m):
            choice[state, kind[i]] += x[i]
            alive = math.exp(-x[i] * rates[i])
            dead = 1 - alive if alive < CANCELS else -math.expm1(-x[i] * rates[i])
            if survival:
                loss[state] += gain[state] * alive
                gain[state] *= dead
            else:
                loss[state] += alive * demand[kind[i]]
                gain[state] += dead * demand[kind[i]]
    return loss, gain


@leaf
def _serve_one(
    dead: Array, alive: Array, without: Array, same: Array, out: Array, stop: Array
) -> None:
    """``out[c] = min over y of dead[y] without[c - y] + alive[y] same[c - y]``.

    The two rows begin with ``PAD`` huge entries, which rule out ``y > c``.
    """
    for c in range(0, len(dead), 4):
        if stop[0]:
            return
        v0 = v1 = v2 = v3 = HUGE
        for y in range(min(c + 4, len(dead))):
            d, a, i = dead[y], alive[y], np.uint64(c + PAD - y)
            v0 = min(v0, d * without[i] + a * same[i])
            v1 = min(v1, d * without[i + ONE] + a * same[i + ONE])
            v2 = min(v2, d * without[i + TWO] + a * same[i + TWO])
            v3 = min(v3, d * without[i + THREE] + a * same[i + THREE])
        out[c], out[c + 1], out[c + 2], out[c + 3] = v0, v1, v2, v3


@leaf
def _average(
    table: Array,
    rows: Array,
    back: int,
    weights: Array,
    shift: float,
    left: int,
    mean: Array,
) -> None:
    """``mean[c] = sum over o of weights[o] (table[rows[o] - back, c] - shift)``."""
    for block in range(0, left + 1, 4):
        c, v0, v1, v2, v3 = np.uint64(block), 0.0, 0.0, 0.0, 0.0
        for o in range(len(weights)):
            r, weight = np.uint64(rows[o] - back), weights[o]
            v0 += weight * (table[r, c] - shift)
            v1 += weight * (table[r, c + ONE] - shift)
            v2 += weight * (table[r, c + TWO] - shift)
            v3 += weight * (table[r, c + THREE] - shift)
        mean[c], mean[c + ONE], mean[c + TWO], mean[c + THREE] = v0, v1, v2, v3


@leaf
def _relax(
    state: int,
    live: Array,
    end: float,
    shift: float,
    tables: _Tables,
    mean: Array,
) -> None:
    """Fill the rows of ``state``, less ``shift``, from those of smaller states.

    A row of ``live`` is a class to serve: its number, count, stride and first law row.
    """
    table, last, law, worth, stop = tables
    width = law.shape[1]
    table[last[state], :] = end
    for pending in range(len(live)):
        j, u, stride, base = live[len(live) - 1 - pending]
        out = table[last[state] - pending - 1]
        if pending == 0:  # The last class takes all that is left.
            out[:] = 0.0
            for s in range(u + 1):
                after = table[last[state - (u - s) * stride], 0]
                after -= (shift if s < u else 0.0) + (u - s) * worth[j]
                for c in range(width):
                    out[c] += law[base + s, c] * after
            continue
        same = table[last[state] - pending]
        if u == 1:
            row = table[last[state - stride] - pending]
            for c in range(width):
                mean[0, c + PAD], mean[1, c + PAD] = row[c] - shift - worth[j], same[c]
            _serve_one(law[base], law[base + 1], mean[0], mean[1], out, stop)
            continue
        out[:] = math.inf
        values = mean[2]
        for y in range(width):
            if stop[0]:
                return
            for c in range(width - y):
                values[c] = law[base + u, y] * same[c]
            for s in range(u):
                row = table[last[state - (u - s) * stride] - pending]
                chance, offset = law[base + s, y], shift + (u - s) * worth[j]
                for c in range(width - y):
                    values[c] += chance * (row[c] - offset)
            target = out[y:]
            for c in range(width - y):
                target[c] = min(target[c], values[c])


@leaf
def _branch(
    live: Array,
    shift: float,
    ceiling: float,
    found: Array,
    collect: np.bool_,
    tables: _Tables,
    tree: _Tree,
) -> tuple[float, int]:
    """Search depth first, best bound first, for allocations that beat ``ceiling``.

    Returns the last value found and how many rows of ``found`` were filled: the best
    allocation alone or, to ``collect``, as many as there is room for.
    """
    table, law, worth, stop = tables.table, tables.law, tables.worth, tables.stop
    start, rows, chance, bound, y, paid, mean = tree
    m, left = len(live), law.shape[1] - 1
    best, filled, k, fresh = ceiling, 0, 0, True
    chance[0], paid[0] = 1.0, 0.0
    while k >= 0 and not stop[0]:
        j, u, _, base = live[k]
        outcomes, pending = start[k + 1] - start[k], m - 1 - k
        weights, bounds = chance[start[k] : start[k + 1]], bound[k]
        if fresh:  # Bound each choice for class k, over the outcomes before it.
            bounds[: left + 1] = paid[k]
            for s in range(u + 1):
                where = rows[start[k + 1] + s * outcomes :]
                shifted = outcomes - (s == u)  # Its own rows are shifted already.
                _average(table, where, pending, weights[:shifted], shift, left, mean)
                for c in range(left + 1 if s == u else 0):
                    mean[c] += weights[-1] * table[where[shifted] - pending, c]
                for c in range(left + 1):
                    bounds[c] += law[base + s, c] * (
                        mean[left - c] - (u - s) * worth[j]
                    )
            if pending == 0:
                bounds[:left] = math.inf
        pick = 0
        for c in range(left + 1):
            if bounds[c] < bounds[pick]:
                pick = c
        value, bounds[pick], y[k], fresh = bounds[pick], math.inf, pick, False
        if not value < ceiling:
            k -= 1
            left += y[k] if k >= 0 else 0
        elif pending <= 1:  # Nothing is left to decide, so the bound is exact.
            y[k + 1], best = left - pick, value
            filled = filled + 1 if collect else 1
            found[filled - 1, :] = 0
            for i in range(m):
                found[filled - 1, live[i, 0]] = y[i]
            if not collect:
                ceiling = value - PRUNE * abs(value)
            elif filled == len(found):
                break
        else:
            paid[k + 1] = paid[k]
            for s in range(u + 1):
                after, step = chance[start[k + 1] + s * outcomes :], law[base + s, pick]
                paid[k + 1] -= step * (u - s) * worth[j]
                for o in range(outcomes):
                    after[o] = weights[o] * step
            k, left, fresh = k + 1, left - pick, True
    return best, filled


@jit
def minimise(
    states: Array, grid: Grid, step: Step, minima: Minima, table: Array, stop: Array
) -> None:
    """Take one Bellman step in these states, each of which comes after its subsets.

    The defusing time is on both sides of its equation. Dinkelbach's method finds it:
    guess the time, find the allocation that gains most on the guess, and take that
    allocation's own time as the next guess, until none gains.
    """
    rate, counts, last, first, law = grid
    wanted, W, worth, looping = step
    out, choice, near = minima
    tables = _Tables(table, last, law, worth, stop)
    classes, width = len(rate), law.shape[1]
    lives = np.empty((classes, 4), np.int64)
    start, y = np.zeros(classes + 2, np.int64), np.empty(classes + 1, np.int64)
    reached, rows = np.empty(2 * len(W), np.int64), np.empty(2 * len(W), np.int64)
    chance, bound = np.empty(2 * len(W)), np.empty((classes, width))
    mean, paid = np.full((3, width + 2 * PAD), HUGE), np.empty(classes)
    tree = _Tree(start, rows, chance, bound, y, paid, mean[2])
    only_full = not wanted[:-1].any()
    for state in states:
        if stop[0]:
            return
        m, stride, time = 0, 1, 0.0
        for j in range(classes):
            u = counts[state, j]
            if u:
                lives[m, 0], lives[m, 1], lives[m, 2] = j, u, stride
                lives[m, 3] = first[j] + u * (u + 1) // 2
                m += 1
                if looping:
                    time = max(time, out[state - stride])
            stride *= counts[-1, j] + 1
        live, end = lives[:m], 0.0 if looping else W[state]

        # No search reads a row in which the first class is still to be served, and the
        # full state's reads only those in which all that are to be served are whole.
        skip = int(counts[state, 0] > 0)
        for k in range(m if only_full else 0):
            j, u = live[k, 0], live[k, 1]
            if u < counts[-1, j] or classes - j > m - k:
                skip = k + 1
        served = live[skip:]
        _relax(state, served, end, time, tables, mean)
        if m == 0 or not wanted[state]:
            continue

        # The states that each level of the tree can reach, the unchanged one last.
        reached[0], start[1] = state, 1
        for k in range(max(1, m - 1)):
            o, u = start[k + 1], live[k, 1]
            for s in range(u + 1):
                for before in range(start[k], start[k + 1]):
                    reached[o] = reached[before] - (u - s) * live[k, 2]
                    rows[o] = last[reached[o]]
                    o += 1
            start[k + 2] = o

        best, ceiling = choice[state : state + 1], math.inf
        while True:
            value, better = _branch(
                live, time, ceiling, best, np.bool_(False), tables, tree
            )
            if not looping or not better:
                break
            exponent = 0.0
            for j in range(classes):
                exponent += best[0, j] * rate[j]
            change = (1 + value) / -math.expm1(-exponent)
            if ceiling < math.inf and time + change >= time:
                break
            time, ceiling = time + change, -1 - PRUNE
            _relax(state, served, end, time, tables, mean)
        out[state] = time if looping else value
        if state == len(W) - 1:
            ceiling = NEAR * time - 1 if looping else value + NEAR * abs(value) + TINY
            _branch(live, time, ceiling, near, np.bool_(True), tables, tree)
        for row in range(last[state] - len(served), last[state] + 1):
            for c in range(width if looping else 0):
                table[row, c] += time
