r"""The Bellman recursion for two threats, in any arithmetic.

SLM and EAM both minimise what is *left over* at the deadline: the chance that some
threat is alive, or the expected demand of the live threats. Unlike the value, the
leftover keeps its digits when the deadline is long. The difficulties may be floats,
fractions, positive decimals or, in :func:`leftover`, SymPy symbols.
"""

from collections.abc import Sequence
from typing import Any

from .._support.validation import whole
from ..model import Number
from ..plain.objectives import EAM, SLM

Goal = type[SLM] | type[EAM]


def weights(goal: Goal, q: Sequence[Number]) -> tuple[Number, Number, Number]:
    """What counts as left over when threat 1, threat 2 or both outlive the deadline.

    The last is also the value of perfect play: a value is this, less the leftover.
    """
    if goal is not SLM and goal is not EAM:
        raise ValueError(f"goal must be SLM or EAM, without brackets, not {goal!r}")
    if len(q) != 2:
        raise ValueError(f"q must hold two difficulties, but it has {len(q)}")
    if goal is SLM:
        return 1, 1, 1
    w1, w2 = 1 / (1 - q[0]), 1 / (1 - q[1])
    return w1, w2, w1 + w2


def leftover(
    goal: Goal, q: Sequence[Number], capacity: Any, deadline: Any, x: Any, later: Number
) -> Number:
    """The expected leftover when the first round plays ``(x, capacity - x)``.

    A lone threat gets every later effector. If both stay alive in this round, the
    expected leftover is ``later``.

    Examples
    --------
    >>> from wtalib.experiments.two_threats import leftover
    >>> leftover(wta.SLM, [0.5, 0.25], capacity=2, deadline=1, x=1, later=1)
    0.625
    """
    w1, w2, _ = weights(goal, q)
    a, b, rest = q[0] ** x, q[1] ** (capacity - x), (deadline - 1) * capacity
    alone1, alone2 = w1 * q[0] ** rest, w2 * q[1] ** rest
    return a * (1 - b) * alone1 + (1 - a) * b * alone2 + a * b * later


def leftovers(
    goal: Goal, q: Sequence[Number], capacity: int, longest: int
) -> dict[int, list[Number]]:
    """The leftover ``R[tau][x]`` of each first split, with optimal play afterwards.

    The deadline ``tau`` runs from 1 to ``longest``, and ``x`` from 0 to ``capacity``.
    Floats underflow once ``max(q) ** (tau * capacity)`` does; decimals reach further.

    Examples
    --------
    >>> from wtalib.experiments.two_threats import leftovers
    >>> leftovers(wta.SLM, [0.5, 0.25], capacity=2, longest=1)
    {1: [1.0, 0.625, 1.0]}
    """
    capacity, later = whole("capacity", capacity), weights(goal, q)[2]
    R = {}
    for tau in range(1, whole("longest", longest) + 1):
        R[tau] = [
            leftover(goal, q, capacity, tau, x, later) for x in range(capacity + 1)
        ]
        later = min(R[tau])
    return R


def best_shares(
    goal: Goal, q: Sequence[Number], capacity: int, longest: int
) -> list[int]:
    """What the first threat gets in a best split, at each deadline up to ``longest``.

    The leftover is convex (Proposition EC.1), so we walk downhill from the last
    deadline's split. Give fractions: neighbouring leftovers can agree to hundreds of
    digits, and floats would then choose between them by their rounding errors.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from wtalib.experiments.two_threats import best_shares
    >>> best_shares(wta.SLM, [Fraction(3, 5), Fraction(1, 2)], capacity=6, longest=5)
    [3, 4, 4, 4, 5]
    """
    capacity, later = whole("capacity", capacity), weights(goal, q)[2]
    x, shares = (capacity + 1) // 2, []
    for tau in range(1, whole("longest", longest) + 1):
        least = leftover(goal, q, capacity, tau, x, later)
        for step in 1, -1:
            while 0 <= x + step <= capacity:
                beside = leftover(goal, q, capacity, tau, x + step, later)
                if beside >= least:
                    break
                x, least = x + step, beside
        shares.append(x)
        later = least
    return shares
