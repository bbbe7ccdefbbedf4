"""Engagements under the built-in policies, one after another.

Every run has a random stream of its own (SplitMix64), started from the seed, the
instance's number and the run's. It draws the demands first. So results do not depend on
the threads, and all policies meet the same demands.
"""

import math
from typing import NamedTuple

import numpy as np

from .fluid import proposals
from .foresight import look_ahead
from .greedy import DEADLINE, FLUID, FORESIGHT, RANDOM, SL, TIE, score, split
from .runtime import Array, inner, jit, leaf, lean

TIME, SURVIVAL, GAIN = range(3)
GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # SplitMix64's step: 2**64 / the golden ratio
LARGEST = 4e18  # A demand is cut off here, to fit in 64 bits.


class Game(NamedTuple):
    """What is played, and what is measured."""

    rule: int
    option: bool  # Ties are uniform; or, for the fluid policy, the law is shared.
    measure: int  # TIME, SURVIVAL or GAIN


class Instances(NamedTuple):
    """Some instances, whose threats stand end to end."""

    starts: Array  # where each instance's threats begin, and where the last's end
    capacities: Array
    rates: Array
    deadlines: Array  # 0 stands for none
    order: Array  # each instance's threats, by priority in a tie


class Draws(NamedTuple):
    """Where the demands come from."""

    seed: np.uint64
    runs: int  # of each instance
    given: Array  # demands in place of the drawn ones, if it has any rows


@leaf
def _latest(due: Array) -> int:
    """As ``due.max()``, which takes five times as long to compile."""
    latest = 0
    for i in range(len(due)):
        latest = max(latest, due[i])
    return latest


@leaf
def _clear(x: Array, m: int) -> None:
    for i in range(m):
        x[i] = 0


@leaf
def _mix(z: np.uint64) -> np.uint64:
    """SplitMix64's scrambler, with its own shifts and multipliers."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@leaf
def _uniform(stream: Array) -> float:
    """The next number, strictly between 0 and 1: its top 52 bits and a half."""
    stream[0] += GOLDEN
    return float(np.int64(_mix(stream[0]) >> np.uint64(12)) + 0.5) * 2.0**-52


@lean
def draw(
    seed: np.uint64, instance: int, run: int, rate: Array, stream: Array, demand: Array
) -> None:
    """Start a run's stream, and draw its geometric demands."""
    stream[0] = _mix(
        _mix(seed + np.uint64(instance) * GOLDEN) + np.uint64(run) * GOLDEN
    )
    for i in range(len(rate)):
        demand[i] = 1 + int(min(-math.log(_uniform(stream)) / rate[i], LARGEST))


@inner
def _plan_backwards(
    rate: Array,
    due: Array,
    capacity: int,
    uniform: bool,
    stream: Array,
    x: Array,
    stop: Array,
) -> None:
    """Algorithm 3: serve the rounds from the last to the first, and keep the first."""
    planned, key = np.zeros(len(rate), np.int64), np.zeros(len(rate))
    for r in range(_latest(due), 0, -1):
        _clear(x, len(rate))
        for _ in range(capacity):
            if stop[0]:
                return
            lowest, pick, seen = math.inf, 0, 0
            for i in range(len(rate)):
                if due[i] >= r:
                    lowest = min(lowest, key[i])
            for i in range(len(rate)):
                if due[i] >= r and key[i] <= lowest * (1 + TIE):
                    seen += 1
                    if seen == 1 or (uniform and _uniform(stream) * seen < 1):
                        pick = i
            x[pick] += 1
            planned[pick] += 1
            key[pick] = score(SL, rate[pick], planned[pick])


@leaf
def _accept(
    action: Array, chance: Array, who: Array, capacity: int, stream: Array, x: Array
) -> None:
    """Sample the fluid proposals into ``x``, by index, and keep those that fit."""
    _clear(x, len(x))
    for i in range(len(action)):
        k, rest = 0, _uniform(stream)
        while k < chance.shape[1] - 1 and rest > chance[i, k]:
            rest -= chance[i, k]
            k += 1
        x[who[i]] = action[i, k]
    for i in range(len(x)):
        if x[i] > capacity:
            x[i] = 0
        capacity -= x[i]


@jit
def play(
    game: Game,
    instances: Instances,
    draws: Draws,
    begin: int,
    out: Array,
    record: Array,
    stop: Array,
    clocked: bool | None,
    planned: bool | None,
) -> int:
    """Play the runs from ``begin`` on into ``out``; return the last one's rounds.

    Runs are numbered through all instances. ``record`` takes the allocations, if it has
    any rows. ``clocked`` is None unless the rule is Foresight, and ``planned`` unless
    it is the deadline rule or the fluid policy.
    """
    rule, option, measure = game
    starts, capacities, rates, deadlines, order = instances
    seed, runs, given = draws
    stream = np.empty(1, np.uint64)
    job, t = begin, 0
    while job < begin + len(out):
        instance = job // runs
        a, b, capacity = starts[instance], starts[instance + 1], capacities[instance]
        n, all_rates, deadline, priority = b - a, rates[a:b], deadlines[a:b], order[a:b]
        horizon = _latest(deadline)
        whole, room = np.empty((7, n), np.int64), np.empty((4, n))
        demand, who, x, tied = whole[0], whole[1], whole[2], whole[3]
        first_x, first_tied, by_index = whole[4], whole[5], whole[6]
        key, rate = room[0], room[3]

        # The first round is the same in every run, up to its random draws.
        for i in range(n):
            rate[i] = all_rates[priority[i]]
        first_ties = first_extra = 0
        if planned is not None:
            if rule == FLUID:
                first_law = proposals(rate, capacity, horizon, option, stop)
        elif clocked is not None:
            for i in range(n):
                by_index[i] = deadline[priority[i]]
            first_ties, first_extra = look_ahead(
                rate, by_index, n, capacity, first_x, first_tied, room
            )
        elif rule < RANDOM:
            first_ties, first_extra = split(
                rule, rate, n, capacity, first_x, first_tied, key
            )

        while job < min(begin + len(out), (instance + 1) * runs):
            run = job - instance * runs
            draw(seed, instance, run, all_rates, stream, demand)
            for i in range(n):
                who[i], rate[i] = priority[i], all_rates[priority[i]]
            for i in range(n if len(given) else 0):
                demand[i] = given[run, i]
            m, t, gain, late = n, 0, 0, False
            while m > 0 and not late:
                if stop[0]:
                    return t
                if planned is None and rule < RANDOM:
                    ties, extra = first_ties, first_extra
                    if m == n and (rule != FORESIGHT or t == 0):
                        for i in range(n):
                            x[i] = first_x[i]
                        for k in range(ties):
                            tied[k] = first_tied[k]
                    elif clocked is not None:
                        for i in range(m):
                            by_index[i] = max(0, deadline[who[i]] - t)
                        ties, extra = look_ahead(
                            rate, by_index, m, capacity, x, tied, room
                        )
                    else:
                        ties, extra = split(rule, rate, m, capacity, x, tied, key)
                    for k in range(extra):
                        pick = k
                        if option and extra < ties:
                            pick += int(_uniform(stream) * (ties - k))
                        x[tied[pick]] += 1
                        tied[pick] = tied[k]
                elif planned is None:  # random allocation
                    _clear(x, m)
                    for _ in range(capacity):
                        x[int(_uniform(stream) * m)] += 1
                elif rule == DEADLINE:
                    for i in range(m):
                        by_index[i] = deadline[who[i]] - t
                    _plan_backwards(
                        rate[:m], by_index[:m], capacity, option, stream, x, stop
                    )
                else:
                    law = (
                        proposals(rate[:m], capacity, horizon - t, option, stop)
                        if t
                        else first_law
                    )
                    _accept(law[0], law[1], who, capacity, stream, by_index)
                    for i in range(m):
                        x[i] = by_index[who[i]]
                for i in range(m if t < len(record) else 0):
                    record[t, who[i]] = x[i]

                t, kept = t + 1, 0
                for i in range(m):
                    threat = who[i]
                    gain += min(x[i], demand[threat])
                    demand[threat] -= x[i]
                    who[kept], rate[kept] = threat, rate[i]
                    kept += demand[threat] > 0
                m = kept
                for i in range(m if measure != TIME else 0):
                    late |= deadline[who[i]] == t
            out[job - begin] = (
                t if measure == TIME else gain if measure == GAIN else m == 0
            )
            job += 1
    return t
