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

from .greedy import EA, SL, TIE, score
from .lanes import LANES, backwards, least, load, spread, store
from .laws import survivors
from .runtime import Array, jit, leaf, lean

# A Bellman sum is good to about 1e-15, relatively, so smaller differences are rounding.
PRUNE = 1e-13  # A branch must promise this relative improvement.
NEAR = 1e-12  # First allocations this close to the best are reported with it.
TINY = 1e-320  # Lets a value of exactly 0 be near itself.
CANCELS = 0.9  # Above this, 1 - p loses a digit, and expm1 is worth its time.
HUGE = 1e300  # stands for infinity, which would give NaN when its chance is 0


class Grid(NamedTuple):
    """The states and the classes of a problem; see :func:`layout`."""

    capacity: int
    rate: Array  # of each class
    counts: Array  # [state, class]: the live threats
    last: Array  # each state's last row of the table
    first: Array  # each class's first row of the laws
    law: Array


class Step(NamedTuple):
    """What a step minimises: ``E[W(survivors) - worth of those that fall]``."""

    wanted: Array  # whether each state is to be solved
    only_full: bool  # No state but the last is wanted.
    W: Array
    worth: Array  # of one threat of each class
    looping: bool  # Minimise the defusing time instead, which is its own W.


class Minima(NamedTuple):
    """Where a Bellman step puts its results."""

    value: Array  # of each state
    choice: Array  # [state, class]: the effectors
    near: Array  # the full state's allocations within NEAR of its best


class Tree(NamedTuple):
    """Room for the search in one state. Level ``k`` serves its ``k``-th live class."""

    live: Array  # [level]: the class's number, count, stride and first law row
    reached: Array  # the states that a round can end in; each level's are the last ones
    rows: Array  # the last row of the table for each of those
    start: Array  # where each level's outcomes begin in the next
    chance: Array  # each outcome's chance, on the current path
    bound: Array  # [level, effectors left after it]: infinite once it has been tried
    y: Array  # the effectors at each level of the current path
    paid: Array  # less the worth expected to fall above each level
    after: Array  # [survivors]: LANES huge entries, and then a row of the table


def new_table(grid: Grid) -> Array:
    """Room for the bound's table. No load from it straddles two cache lines."""
    shape = grid.last[-1] + 1, grid.law.shape[1]
    room = np.empty(shape[0] * shape[1] + LANES)
    return np.ndarray(shape, buffer=room, offset=-room.ctypes.data % (8 * LANES))


def new_tree(grid: Grid) -> Tree:
    """Room for one thread to search in."""
    (states, classes), width = grid.counts.shape, grid.law.shape[1]
    return Tree(
        live=np.empty((classes, 4), np.int64),
        reached=np.empty(states, np.int64),
        rows=np.empty(states, np.int64),
        start=np.zeros(classes + 1, np.int64),
        chance=np.empty(2 * states),
        bound=np.empty((classes, width)),
        y=np.empty(classes + 1, np.int64),
        paid=np.empty(classes),
        after=np.full((max(grid.counts[-1].tolist()) + 1, LANES + width), HUGE),
    )


@jit
def layout(
    size: Array, rate: Array, capacity: int, stop: Array
) -> tuple[Array, Array, Array, Array]:
    """Return each state's counts and last table row, and each class's survivor laws.

    ``law[first[j] + u (u + 1) / 2 + s, y]`` is the chance that ``s`` of ``u`` threats
    of class ``j`` survive ``y`` effectors. Its rows, like the table's, are padded to a
    multiple of ``LANES``.
    """
    states, rows = 1, 0
    first = np.empty(len(size), np.int64)
    for j in range(len(size)):
        first[j] = rows
        rows += (size[j] + 1) * (size[j] + 2) // 2
        states *= size[j] + 1
    law, column = np.zeros((rows, (capacity // LANES + 1) * LANES)), np.zeros(rows)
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
            row += u > 0 and j > 0  # The first class is never still to be served.
        row += 1
        last[state] = row
    return counts, last, first, law


@jit
def last_round(survival: bool, grid: Grid, choice: Array) -> tuple[Array, Array]:
    """Play the greedy rule, optimal by Lemma 1. Return each state's loss and gain.

    The rule ranks effectors in the same way in every state. So they are ranked once, in
    a ``queue`` of classes, and each state serves those in it that it has alive.
    """
    capacity, rate, counts = grid.capacity, grid.rate, grid.counts
    classes, rule = len(rate), SL if survival else EA
    alive, dead = np.zeros((classes, capacity + 1)), np.zeros((classes, capacity + 1))
    demand, key = np.zeros(classes), np.zeros(classes)
    given, queue = np.empty(classes, np.int64), np.empty(classes * capacity, np.int64)
    for j in range(classes):
        demand[j], given[j] = -1 / math.expm1(-rate[j]), 0
        for x in range(capacity + 1):
            p = alive[j, x] = math.exp(-x * rate[j])
            dead[j, x] = 1 - p if p < CANCELS else -math.expm1(-x * rate[j])
    place = 0
    while place < len(queue):
        lowest = math.inf
        for j in range(classes):
            lowest = min(lowest, key[j])
        for j in range(classes):
            if key[j] <= lowest * (1 + TIE):
                queue[place], place, given[j] = j, place + 1, given[j] + 1
                key[j] = score(rule, rate[j], given[j])
                if given[j] == capacity:
                    key[j] = math.inf

    loss, gain = np.zeros(len(counts)), np.zeros(len(counts))
    gain[0] = survival
    for state in range(1, len(counts)):
        place, left = 0, capacity
        while left:
            j = queue[place]
            served = min(left, counts[state, j])
            choice[state, j] += served
            place, left = place + 1, left - served
        lost, gained = 0.0, gain[0]
        for j in range(classes):
            u, left = counts[state, j], choice[state, j]
            for rest in range(u, 0, -1):
                x = left if rest == 1 else (left + rest - 1) // rest
                left -= x
                if survival:
                    lost, gained = lost + gained * alive[j, x], gained * dead[j, x]
                else:
                    lost += alive[j, x] * demand[j]
                    gained += dead[j, x] * demand[j]
        loss[state], gain[state] = lost, gained
    return loss, gain


@leaf
def _relax(
    state: int,
    served: Array,
    shift: float,
    grid: Grid,
    step: Step,
    table: Array,
    after: Array,
    stop: Array,
) -> None:
    """Fill the rows of ``state``, less ``shift``, from those of smaller states.

    ``served`` has the classes that need a row, as in ``Tree.live``. A row is the least,
    over the effectors ``y`` for its class, of the mean over its survivors ``s`` of
    ``after[s]`` at ``c - y``. The huge entries there rule out ``y > c``.
    """
    capacity, last, law = grid.capacity, grid.last, grid.law
    for c in range(0, capacity + 1, LANES):
        store(table, last[state], c, spread(0.0 if step.looping else step.W[state]))
    for pending in range(len(served)):
        k, out = len(served) - 1 - pending, last[state] - pending - 1
        j, u, stride, base = served[k, 0], served[k, 1], served[k, 2], served[k, 3]
        for s in range(u + 1):
            row = last[state - (u - s) * stride] - pending
            own = spread(shift if s < u else 0.0)  # Its own rows are shifted already.
            worth = spread((u - s) * step.worth[j])
            for c in range(0, capacity + 1, LANES):
                store(after, s, LANES + c, load(table, row, c) - own - worth)
        for c in range(0, capacity + 1, LANES):
            if stop[0]:
                return
            best = spread(HUGE if pending else 0.0)
            if pending == 0:  # The last class takes all that is left.
                for s in range(u + 1):
                    best = best + load(law, base + s, c) * load(after, s, LANES)
            elif u == 1:  # as below, but the commonest case, and twice as fast
                for y in range(min(c + LANES, capacity + 1)):
                    mean = spread(law[base + 1, y]) * load(after, 1, LANES + c - y)
                    mean = mean + spread(law[base, y]) * load(after, 0, LANES + c - y)
                    best = least(best, mean)
            else:
                for y in range(min(c + LANES, capacity + 1)):
                    mean = spread(law[base + u, y]) * load(after, u, LANES + c - y)
                    for s in range(u):
                        term = spread(law[base + s, y]) * load(after, s, LANES + c - y)
                        mean = mean + term
                    best = least(best, mean)
            store(table, out, c, best)


@leaf
def _branch(
    m: int,
    shift: float,
    ceiling: float,
    found: Array,
    collect: bool,
    grid: Grid,
    step: Step,
    table: Array,
    tree: Tree,
    stop: Array,
) -> tuple[float, int]:
    """Search depth first, best bound first, for allocations that beat ``ceiling``.

    Returns the last value found and how many rows of ``found`` were filled: the best
    allocation alone or, to ``collect``, as many as there is room for.
    """
    live, _, rows, start, chance, bound, y, paid, _ = tree
    law, left = grid.law, grid.capacity
    best, filled, k, fresh = ceiling, 0, 0, True
    chance[0], paid[0] = 1.0, 0.0
    while k >= 0 and not stop[0]:
        u, base, worth = live[k, 1], live[k, 3], step.worth[live[k, 0]]
        outcomes, pending = start[k + 1] - start[k], m - 1 - k
        weights = chance[start[k] :]
        # Bound each choice for class k, over the outcomes before it.
        for c in range(0, left + 1 if fresh else 0, LANES):
            total = spread(paid[k])
            for s in range(u + 1):
                where = rows[len(rows) - (u + 1 - s) * outcomes :]
                mean, shifted = spread(0.0), outcomes - (s == u)
                for o in range(shifted):
                    row = load(table, where[o] - pending, c) - spread(shift)
                    mean = mean + spread(weights[o]) * row
                if s == u:  # Its own rows are shifted already.
                    row = load(table, where[shifted] - pending, c)
                    mean = mean + spread(weights[shifted]) * row
                odds = backwards(load(law, base + s, left - c - (LANES - 1)))
                total = total + odds * (mean - spread((u - s) * worth))
            store(bound, k, c, total)
        value, rest = math.inf, left if pending else 0
        for c in range(rest + 1):
            if bound[k, c] <= value:
                value, rest = bound[k, c], c
        bound[k, rest], y[k], fresh = math.inf, left - rest, False
        if not value < ceiling:
            k -= 1
            left += y[k] if k >= 0 else 0
        elif pending <= 1:  # Nothing is left to decide, so the bound is exact.
            y[k + 1], best = rest, value
            filled = filled + 1 if collect else 1
            for j in range(len(live)):
                found[filled - 1, j] = 0
            for i in range(m):
                found[filled - 1, live[i, 0]] = y[i]
            if not collect:
                ceiling = value - PRUNE * abs(value)
            elif filled == len(found):
                break
        else:
            paid[k + 1] = paid[k]
            for s in range(u + 1):
                after, p = chance[start[k + 1] + s * outcomes :], law[base + s, y[k]]
                paid[k + 1] -= p * (u - s) * worth
                for o in range(outcomes):
                    after[o] = weights[o] * p
            k, left, fresh = k + 1, rest, True
    return best, filled


@leaf
def _outcomes(state: int, m: int, last: Array, tree: Tree) -> None:
    """List the states that each level of the tree can reach, the unchanged one last."""
    live, reached, rows, start = tree.live, tree.reached, tree.rows, tree.start
    reached[-1], rows[-1], outcomes = state, last[state], 1
    for k in range(max(1, m - 1)):
        u, before = live[k, 1], reached[len(rows) - outcomes :]
        for fallen in range(1, u + 1):
            first, less = len(rows) - (fallen + 1) * outcomes, fallen * live[k, 2]
            there, row = reached[first:], rows[first:]
            for o in range(outcomes):
                there[o] = before[o] - less
                row[o] = last[np.uint64(there[o])]  # unsigned, to skip a sign check
        start[k + 1], outcomes = start[k] + outcomes, outcomes * (u + 1)


@lean
def minimise(
    states: Array,
    grid: Grid,
    step: Step,
    minima: Minima,
    table: Array,
    tree: Tree,
    stop: Array,
) -> None:
    """Take one Bellman step in these states, each of which comes after its subsets.

    The defusing time is on both sides of its equation. Dinkelbach's method finds it:
    guess the time, find the allocation that gains most on the guess, and take that
    allocation's own time as the next guess, until none gains.
    """
    capacity, rate, counts, last, first, _ = grid
    out, choice, near = minima
    classes, live, looping = len(rate), tree.live, step.looping
    for state in states:
        if stop[0]:
            return
        m, stride, time = 0, 1, 0.0
        for j in range(classes):
            u = counts[state, j]
            if u:
                live[m, 0], live[m, 1], live[m, 2] = j, u, stride
                live[m, 3] = first[j] + u * (u + 1) // 2
                m += 1
                if looping:
                    time = max(time, out[state - stride])
            stride *= counts[-1, j] + 1

        # No search reads a row in which the first class is still to be served, and the
        # full state's reads only those in which all that are to be served are whole.
        skip = 1 if counts[state, 0] else 0
        for k in range(m if step.only_full else 0):
            j, u = live[k, 0], live[k, 1]
            if u < counts[-1, j] or classes - j > m - k:
                skip = k + 1
        served = live[skip:m]
        _relax(state, served, time, grid, step, table, tree.after, stop)
        if m == 0 or not step.wanted[state]:
            continue

        _outcomes(state, m, last, tree)
        best, ceiling = choice[state : state + 1], math.inf
        while True:
            value, better = _branch(
                m, time, ceiling, best, False, grid, step, table, tree, stop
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
            _relax(state, served, time, grid, step, table, tree.after, stop)
        out[state] = time if looping else value
        if state == len(out) - 1:
            ceiling = NEAR * time - 1 if looping else value + NEAR * abs(value) + TINY
            _branch(m, time, ceiling, near, True, grid, step, table, tree, stop)
        for row in range(last[state] - len(served), last[state] + 1):
            for c in range(0, capacity + 1 if looping else 0, LANES):
                store(table, row, c, load(table, row, c) + spread(time))
