"""An instance of the model, and what one round can do to it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations_with_replacement, pairwise
from numbers import Rational, Real
from typing import Any

from .._support.validation import items, whole, within

Allocation = tuple[int, ...]
Number = Any  # a float, or a Fraction in exact arithmetic
CERTAIN = 1e30  # the rate of q = 0: huge, but finite, so that no effectors give 0 * it


def fraction(value: Number) -> Fraction:
    """Return a number as a fraction, reading a float as it prints: 0.1 is 1/10."""
    return value if isinstance(value, Fraction) else Fraction(str(value))


def _difficulty(value: Any) -> float | Fraction:
    if not isinstance(value, float):
        if isinstance(value, bool) or not isinstance(value, Real | Decimal):
            error = (
                ValueError
                if isinstance(value, list | tuple) or getattr(value, "ndim", None)
                else TypeError
            )
            raise error(
                f"q must be a flat sequence of numbers in [0, 1); it has {value!r:.40}"
            )
        if not isinstance(value, Rational):
            value = float(str(value))  # reads a float32's 0.1 as 0.1
    if not 0 <= value < 1 or float(value) == 1:  # A fraction can round to 1.
        raise ValueError(
            f"every difficulty in q must lie in [0, 1), but one is {value}"
        )
    return value if isinstance(value, Fraction) else float(value)


@dataclass(frozen=True, init=False)
class Instance:
    """The threats, and the effectors available in each round.

    Parameters
    ----------
    q : sequence of numbers in [0, 1)
        The difficulties: one effector fails on threat ``i`` with probability ``q[i]``.
        A list, tuple, NumPy array or pandas Series, of floats or fractions.
    capacity : int
        The number :math:`C` of effectors in each round.

    Examples
    --------
    >>> instance = wta.Instance(q=[0.9, 0.8, 0.1], capacity=3)
    >>> instance.n, instance.q
    (3, (0.9, 0.8, 0.1))
    >>> instance.fractions[2]
    Fraction(1, 10)
    """

    q: tuple[float, ...]
    capacity: int
    _given: tuple[float | Fraction, ...] = field(init=False, repr=False, compare=False)
    # The fractions that their floats do not stand for: 1/3, but not 1/10.
    _finer: tuple[tuple[int, Fraction], ...] = field(init=False, repr=False)

    def __init__(self, q: Iterable[Number], capacity: int) -> None:
        given = tuple(map(_difficulty, items("q", q, "numbers in [0, 1)")))
        object.__setattr__(self, "q", tuple(map(float, given)))
        object.__setattr__(self, "capacity", whole("capacity", capacity))
        object.__setattr__(self, "_given", given)
        finer = (
            (i, q)
            for i, q in enumerate(given)
            if type(q) is not float and q != fraction(float(q))
        )
        object.__setattr__(self, "_finer", tuple(finer))

    @property
    def n(self) -> int:
        """The number of threats."""
        return len(self.q)

    @cached_property
    def fractions(self) -> tuple[Fraction, ...]:
        """The difficulties as exact fractions; a float is read as it prints."""
        return tuple(map(fraction, self._given))

    @cached_property
    def rates(self) -> tuple[float, ...]:
        """``-log(q)``, from which ``q**x`` and ``1 - q**x`` follow to every digit."""
        rates = [-math.log(q) if q else CERTAIN for q in self.q]
        for i, q in enumerate(self.q):
            if q > 0.99:  # The float has lost digits of 1 - q that the fraction has.
                rates[i] = -math.log1p(self.fractions[i] - 1)
        return tuple(rates)

    def only(self, threats: Iterable[int]) -> "Instance":
        """The instance with just these threats."""
        return Instance([self._given[i] for i in threats], self.capacity)


def all_allocations(n: int, capacity: int) -> Iterator[Allocation]:
    """Yield every way to split all of ``capacity`` among ``n`` threats.

    Examples
    --------
    >>> list(wta.all_allocations(2, 3))
    [(0, 3), (1, 2), (2, 1), (3, 0)]
    """
    n, capacity = whole("n", n), whole("capacity", capacity, least=0)
    within("The capacity", capacity, 1e6, "effectors", "Use a smaller one.")
    every = combinations_with_replacement(range(capacity + 1), n - 1)
    return (tuple(b - a for a, b in pairwise((0, *cuts, capacity))) for cuts in every)


def odds(instance: Instance, i: int, x: int, exact: bool) -> tuple[Number, Number]:
    """The chances that ``x`` effectors leave threat ``i`` alive, and that it falls."""
    if exact:
        stays = instance.fractions[i] ** x
        return stays, 1 - stays
    exponent = -x * instance.rates[i]
    return math.exp(exponent), 0.0 - math.expm1(exponent)  # never -0.0


def outcomes(
    instance: Instance, alive: Sequence[int], x: Allocation, exact: bool
) -> list[tuple[tuple[int, ...], Number]]:
    """Every set of threats that ``x`` can leave alive, with its chance."""
    law: list[tuple[tuple[int, ...], Number]] = [((), Fraction(1) if exact else 1.0)]
    for i in alive:
        stays, falls = odds(instance, i, x[i], exact)
        kept = [((*S, i), p * stays) for S, p in law if stays]
        law = [(S, p * falls) for S, p in law if falls] + kept
    return law


def effective(
    instance: Instance, alive: Sequence[int], x: Allocation, exact: bool
) -> Number:
    """The expected number of effective assignments in one round."""
    return sum(
        odds(instance, i, x[i], exact)[1] / odds(instance, i, 1, exact)[1]
        for i in alive
    )
