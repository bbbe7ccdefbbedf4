"""The pooled relaxation: a few classes of threats, and one job of known size.

A demand with difficulty ``q`` is a demand with a lower difficulty, plus an independent
excess. The hardest threats are lowered into classes. Their excesses, and the whole
demands of the other threats, make up the job, on which no effector is wasted. Each
class also sees what happened to the classes before it in the same round.

A state counts the live threats of each class in mixed radix, the last class first.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._support.progress import tick
from .kernels import demand
from .kernels.laws import survivors
from .kernels.runtime import Array

CANDIDATES = 60  # The classes are drawn from so many of the hardest threats.
LEVELS = 8  # Plans are tried with 2 ** (k / LEVELS) states, for whole numbers k.
MOST_ENTRIES = 2**22  # of any table
SPREAD = 4  # The job is cut off so many standard deviations above its mean.
WARM_UP = 8  # rounds of value iteration with no job, under DTM
CALL = 3000  # A call of NumPy takes as long as so many operations.


def pooled(rate: Array, capacity: int, horizon: int | None, budget: float) -> float:
    """Bound survival by ``horizon`` or, if there is none, the defusing time.

    The result is NaN if ``budget`` does not pay for a single class.
    """
    if len(rate) * (len(rate) - CANDIDATES) > budget:  # The job's law alone costs more.
        return math.nan
    rate = np.sort(rate)
    for sizes in _plans(-1 / np.expm1(-rate[:CANDIDATES])):
        if _cost(rate, sizes, capacity, horizon) <= budget:
            return with_classes(rate, sizes, capacity, horizon)
    return math.nan


def with_classes(
    rate: Array, sizes: list[int], capacity: int, horizon: int | None
) -> float:
    """The bound if the threats, the hardest first, form classes of these ``sizes``."""
    lowered = _lowered(rate, sizes)
    room = _room(rate, lowered)
    classes = list(zip(sizes, rate[np.cumsum(sizes) - 1], strict=True))[::-1]
    laws = [_law(u, each, capacity) for u, each in classes]
    if horizon is None:
        need = np.zeros(1)
        for u, each in classes:
            need = np.add.outer(need, np.arange(u + 1) / -math.expm1(-each)).ravel()
        values = _time(laws, np.maximum(need > 0, need / capacity), room)
    else:
        values = _survival(laws, horizon, room)
    return float(values @ _job(rate, lowered, room))


def _plans(need: Array) -> Iterator[list[int]]:
    """For ever fewer states, the class sizes that move the least demand to the job."""
    n, top = len(need), LEVELS * 16
    total = np.concatenate([[0], np.cumsum(need)])
    steps = np.ceil(LEVELS * np.log2(np.arange(n + 1) + 1)).astype(int)
    moved, first = np.zeros((n + 1, top)), np.zeros((n + 1, top), int)
    for i in range(n - 1, -1, -1):  # The threats from i on; u of them form a class.
        u = np.arange(1, n - i + 1)[:, None]
        left = np.arange(top) - steps[u]
        excess = total[i + u] - total[i] - u * need[i + u - 1]
        options = np.where(left < 0, np.inf, excess + moved[i + u, left])
        no_class = np.full(top, total[n] - total[i] - (n - i) * (1 - 1e-9))
        options = np.vstack([no_class, options])
        moved[i], first[i] = options.min(axis=0), options.argmin(axis=0)
    for level in range(top - 1, 0, -1):
        sizes: list[int] = []
        while size := int(first[sum(sizes), level - steps[sizes].sum()]):
            sizes.append(size)
        if sizes:
            yield sizes


def _lowered(rate: Array, sizes: list[int]) -> Array:
    """The rates in the classes: each is that of its easiest member."""
    return np.repeat(rate[np.cumsum(sizes) - 1], sizes)


def _room(rate: Array, lowered: Array) -> int:
    """The size at which the job is cut off, which only makes it easier."""
    need, kept = -1 / np.expm1(-rate), -1 / np.expm1(-lowered)
    variance, mean = need * (need - 1), need.copy()
    variance[: len(kept)] -= kept * (kept - 1)
    mean[: len(kept)] -= kept
    return math.ceil(mean.sum() + SPREAD * math.sqrt(max(0, variance.sum())))


def _cost(rate: Array, sizes: list[int], capacity: int, horizon: int | None) -> float:
    """Estimate the operations."""
    n, room = len(rate), _room(rate, _lowered(rate, sizes))
    states, width = math.prod(u + 1 for u in sizes), capacity + 1.0
    if max(states * (width + room), width * max(sizes) ** 2) > MOST_ENTRIES:
        return math.inf
    calls = CALL * (width + 10) * len(sizes)
    work = states * width * (width / 2 + 4) * sum(1 + u / 16 for u in sizes)
    rounds = (WARM_UP + room) * (work + calls)
    if horizon is not None:  # The first round has one state, and the last needs no job.
        rounds = (room + 1) * ((horizon - 2) * (work + calls) + work / 4 + calls)
        rounds = max(0, rounds) + work + calls
    laws = width * sum(u * (CALL + u * u) for u in sizes)
    return rounds + laws + room * (4.0 * n + room * sum(sizes))


def _job(rate: Array, lowered: Array, room: int) -> Array:
    """The law of the job's size, with all that lies beyond ``room`` put at ``room``."""
    whole = rate[len(lowered) :]
    law = np.zeros(room + 1)
    found = demand.total(whole, np.full(len(whole), room))
    law[: len(found)] = found
    for true, lower in zip(rate, lowered, strict=False):
        none = math.expm1(-true) / math.expm1(-lower)  # the chance of no excess
        some = (1 - none) * -math.expm1(-true) * np.exp(-true * np.arange(room))
        law = np.convolve(law, [none, *some])[: room + 1]
    law[-1] = max(0.0, 1 - law[:-1].sum())
    return law


def _law(size: int, rate: float, capacity: int) -> Array:
    """``law[y, u, s]``: the chance that ``s`` of ``u`` survive ``y`` effectors."""
    law = np.zeros((capacity + 1, size + 1, size + 1))
    law[:, 0, 0] = 1.0
    for y in range(capacity + 1):
        for u in range(1, size + 1):
            survivors(u, y, rate, law[y, u])
    return law


def _round(after: Array, laws: list[Array]) -> Array:
    """Go back one round, a class at a time, keeping the cost as low as possible.

    ``after[state, c]`` is the cost of ending the round in ``state`` with ``c``
    effectors unused. The result gives the same for starting it with ``c`` effectors.
    """
    tick()
    width = after.shape[1]
    for law in laws:
        before, counts = law.shape[1:]
        old = after.reshape(counts, -1, width).transpose(0, 2, 1).reshape(counts, -1)
        new, others = law[0] @ old, old.shape[1] // width
        for y in range(1, width):
            enough = new[:, y * others :]
            np.minimum(enough, law[y] @ old[:, : enough.shape[1]], out=enough)
        after = new.reshape(before, width, others).transpose(2, 0, 1).reshape(-1, width)
    return after


def _survival(laws: list[Array], horizon: int, room: int) -> Array:
    """The best chance of survival from the full state, by the size of the job."""
    width = len(laws[0])
    end = np.zeros((math.prod(law.shape[1] for law in laws), width))
    end[0] = -1.0  # The cost is minus the chance.
    cost = np.zeros((len(end), room + 1))
    cost[:, :width] = _round(end, laws)[:, ::-1][:, : room + 1]
    for left in range(2, horizon + 1):
        now = laws if left < horizon else [law[:, -1:] for law in laws]
        jobs = np.maximum(0, np.arange(room + 1)[:, None] - np.arange(width))
        cost = np.stack([_round(cost[:, job], now)[:, -1].copy() for job in jobs], 1)
    return -cost[-1]


def _time(laws: list[Array], start: Array, room: int) -> Array:
    """The least defusing time from the full state, by the size of the job.

    It is value iteration from ``start``, which is too low, so every entry stays a lower
    bound. Each size of the job starts from the size before.
    """
    time = np.repeat(start[:, None], room + 1, axis=1)
    unused = np.arange(len(laws[0]))
    for size in [0] * WARM_UP + list(range(1, room + 1)):
        time[:, size] = time[:, max(0, size - 1)]
        time[:, size] = 1 + _round(time[:, np.maximum(0, size - unused)], laws)[:, -1]
        time[0, 0] = 0.0
    return time[-1]
