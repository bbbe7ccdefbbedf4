"""Random numbers that are the same on every platform and version of Python.

An exam's key is stored data, and ``random`` promises this of ``random()`` alone. So the
k-th draw is the SHA-256 digest of the seed and k. It also hides the seed.
"""

import hashlib
import itertools
import json
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")


class Draw:
    """A question's only source of chance.

    Examples
    --------
    >>> from wtabook.questions import Draw, tex
    >>> tex(Draw("a seed").difficulties(3))
    '(0.2, 0.8, 0.5)'
    """

    def __init__(self, *seed: int | str) -> None:
        self._seed, self._count = seed, itertools.count()

    def integer(self, low: int, high: int) -> int:
        """A whole number from ``low`` to ``high``, both included."""
        if high < low:
            raise ValueError(f"there is nothing to draw from {low} to {high}")
        text = json.dumps([*self._seed, next(self._count)])
        bits = int.from_bytes(hashlib.sha256(text.encode()).digest(), "big")
        return low + bits % (high - low + 1)

    def choice(self, options: Iterable[T]) -> T:
        """One of the options."""
        return self.sample(options, 1)[0]

    def sample(self, options: Iterable[T], count: int | None = None) -> tuple[T, ...]:
        """So many of the options, or all, in a random order and with none twice."""
        if isinstance(options, set | frozenset):
            raise TypeError("a set's order can change from run to run: sort it first")
        left = list(options)
        count = len(left) if count is None else count
        if count > len(left):
            raise ValueError(f"cannot draw {count} of {len(left)} options")
        return tuple(left.pop(self.integer(0, len(left) - 1)) for _ in range(count))

    def difficulties(
        self, n: int, steps: int = 10, least: float = 0.1
    ) -> tuple[Fraction, ...]:
        """``n`` different multiples of ``1/steps``, from ``least`` up and below 1."""
        grid = (Fraction(k, steps) for k in range(steps))
        lowest = Fraction(str(least))
        return self.sample((q for q in grid if q >= lowest), n)
