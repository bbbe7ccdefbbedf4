"""The value of a built-in rule, by pushing probability down through the states.

States count the live threats of each class, as in the search. Nothing is subtracted,
so tiny probabilities keep their digits.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .foresight import look_ahead
from .greedy import split
from .laws import survivors
from .runtime import Array, inner, jit, leaf


class Classes(NamedTuple):
    """The classes of threats that a rule cannot tell apart."""

    size: Array
    rate: Array
    deadline: Array  # 0 stands for none


@leaf
def _sum(terms: Array) -> Any:
    """As ``terms.sum()``, which takes five times as long to compile."""
    total = terms[0]
    for k in range(1, len(terms)):
        total += terms[k]
    return total


@leaf
def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


@inner
def _rule_law(
    rule: int,
    uniform: bool,
    count: Array,
    rate: Array,
    capacity: int,
    outcomes: int,
    left: Array | None,
) -> Array:
    """The law of the survivors under a fair or greedy rule.

    For Foresight, and for no other rule, ``left`` has each class's rounds.
    """
    m = _sum(count)
    rates, kind = np.empty(m), np.empty(m, np.int64)
    i = 0
    for j in range(len(count)):
        for _ in range(count[j]):
            rates[i], kind[i], i = rate[j], j, i + 1
    x, tied = np.empty(m, np.int64), np.empty(m, np.int64)
    if left is None:
        ties, extra = split(rule, rates, m, capacity, x, tied, np.empty(m))
    else:
        each, room = np.empty(m, np.int64), np.empty((3, m))
        for i in range(m):
            each[i] = left[kind[i]]
        ties, extra = look_ahead(rates, each, m, capacity, x, tied, room)
    total, in_tie = np.zeros(len(count), np.int64), np.zeros(len(count), np.int64)
    if not uniform or extra == ties or kind[tied[0]] == kind[tied[ties - 1]]:
        for k in range(extra):
            x[tied[k]] += 1
        ties = extra = 0
    for i in range(m):
        total[kind[i]] += x[i]
    for k in range(ties):
        in_tie[kind[tied[k]]] += 1

    # law[e, o]: the classes so far had outcome o, and e extra effectors are left.
    law, after = np.empty((extra + 1, outcomes)), np.empty((extra + 1, outcomes))
    for e in range(extra + 1):
        law[e, 0] = e == extra
    column, width, fewest = np.empty(m + 1), 1, extra
    for j in range(len(count)):
        u, t = count[j], in_tie[j]
        if u == 0:
            continue
        for e in range(max(0, fewest - t), min(extra, ties - t) + 1):
            target = after[e]
            for o in range(width * (u + 1)):
                target[o] = 0.0
        for taken in range(min(t, extra) + 1):
            survivors(u, total[j] + taken, rate[j], column)
            for e in range(max(taken, fewest), min(extra, ties - t + taken) + 1):
                share = 1.0  # hypergeometric
                if t == 1:
                    share = (e if taken else ties - e) / ties
                elif t > 1:
                    ways = _log_choose(t, taken) + _log_choose(ties - t, e - taken)
                    share = math.exp(ways - _log_choose(ties, e))
                source = law[e]
                for s in range(u + 1):
                    target, chance = after[e - taken, s * width :], share * column[s]
                    for o in range(width):
                        target[o] += chance * source[o]
        law, after = after, law
        width, ties, fewest = width * (u + 1), ties - t, max(0, fewest - t)
    return law[0]


@inner
def _random_law(
    count: Array, rate: Array, capacity: int, outcomes: int, stop: Array
) -> Array:
    """The law of the survivors under random allocation, one effector at a time."""
    kill, miss = np.zeros((len(count), outcomes)), np.empty(outcomes)
    for o in range(outcomes):
        miss[o] = 1.0
    stride = 1
    for j in range(len(count)):
        chance = -math.expm1(-rate[j]) / _sum(count)
        for o in range(outcomes if count[j] else 0):
            kill[j, o] = (o // stride) % (count[j] + 1) * chance
            miss[o] -= kill[j, o]
        stride *= count[j] + 1
    law, after = np.zeros(outcomes), np.empty(outcomes)
    law[-1] = 1.0
    for _ in range(capacity):
        if stop[0]:
            break
        for o in range(outcomes):
            after[o] = law[o] * max(miss[o], 0.0)
        stride = 1
        for j in range(len(count)):
            source, hit = law[stride:], kill[j, stride:]
            for o in range(outcomes - stride if count[j] else 0):
                after[o] += source[o] * hit[o]
            stride *= count[j] + 1
        law, after = after, law
    return law


@jit
def follow(
    rule: int,
    uniform: bool,
    classes: Classes,
    capacity: int,
    done: Array,
    stop: Array,
    clocked: bool | None,
    scattered: bool | None,
) -> tuple[float, float, float]:
    """Return the defusing time (if there are no deadlines), the survival and the gain.

    Ties are ``uniform``, or else go to the earlier class. ``done[0]`` counts the pairs
    of a state and an outcome that have been followed. ``clocked`` is None unless the
    rule is Foresight, and ``scattered`` unless it is random allocation.
    """
    size, rate, deadline = classes
    states, horizon = 1, 0
    for tau in deadline:
        horizon = max(horizon, tau)
    for u in size:
        states *= u + 1
    mass = np.zeros((max(1, horizon), states))  # at the start of each round
    mass[0, -1] = 1.0
    count, reached = np.empty(len(size), np.int64), np.empty(states, np.int64)
    worth = np.empty(states)
    time = survival = gain = 0.0
    for state in range(states - 1, 0, -1):
        ever = 0.0
        for t in range(len(mass)):
            ever += mass[t, state]
        if stop[0] or ever == 0:
            continue
        reached[0], worth[0] = 0, 0.0
        outcomes, stride, rounds = 1, 1, horizon
        for j in range(len(size)):
            u = count[j] = (state // stride) % (size[j] + 1)
            if u:
                rounds, demand = min(rounds, deadline[j]), -1 / math.expm1(-rate[j])
                for s in range(u, -1, -1):
                    there, value = reached[s * outcomes :], worth[s * outcomes :]
                    for o in range(outcomes):
                        there[o] = reached[o] + s * stride
                        value[o] = worth[o] + (u - s) * demand
            outcomes, stride = outcomes * (u + 1), stride * (size[j] + 1)
        done[0] += outcomes
        if scattered is not None:
            law = _random_law(count, rate, capacity, outcomes, stop)
        elif clocked is None:
            law = _rule_law(rule, uniform, count, rate, capacity, outcomes, None)
        elif horizon == 0:
            law = _rule_law(rule, uniform, count, rate, capacity, outcomes, deadline)
        else:  # It has a law for each round, below.
            law = np.zeros(outcomes)

        if horizon == 0:
            visits = mass[0, state] / _sum(law[: outcomes - 1])
            time += visits
            for o in range(outcomes - 1):
                mass[0, reached[o]] += visits * law[o]
            continue
        reward = 0.0
        for o in range(outcomes):
            reward += law[o] * worth[o]
        for t in range(rounds):
            here = mass[t, state]
            if clocked is not None:  # noqa: SIM102 (numba prunes only a plain test)
                if here > 0 and not stop[0]:
                    left = deadline - t
                    law = _rule_law(
                        rule, uniform, count, rate, capacity, outcomes, left
                    )
            survival += here * law[0]
            gain += here * reward
            for o in range(outcomes if here > 0 and t + 1 < horizon else 0):
                mass[t + 1, reached[o]] += here * law[o]
    return time, min(survival, 1.0), gain
