"""Checks for the exercises on Theorem 5."""

from math import comb
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits


@judges(
    "theorem-5-low-start",
    wrong=3,  # from differentiating 2**z without its logarithm
    hint="Solve F(z) = z, and take the derivative of F there.",
)
def low_start(answer: Any) -> bool:
    def rung(z: float) -> float:
        return z * 2**z / 4

    still = next(z for z in range(1, 10) if rung(z) == z)
    slip(close(answer, still), "That is the height. Now find the factor.")
    slip(close(answer, 3), "The derivative of 2**z has a factor ln 2.")
    return to_digits(answer, (rung(still + 1e-7) - still) / 1e-7, 4)


def _one_more_threat(q: float, capacity: int) -> float:
    """What a salvo's time gains from one more threat, when threats are plentiful.

    Each round then removes a binomial number of threats. Any time that depends on the
    last few threats has been forgotten, so we may stop as soon as the count reaches 0.
    """
    falls = [
        comb(capacity, k) * (1 - q) ** k * q ** (capacity - k)
        for k in range(capacity + 1)
    ]
    times = [0.0] * capacity
    for _ in range(1000):
        later = sum(falls[k] * times[-k] for k in range(1, capacity + 1))
        times.append((1 + later) / (1 - falls[0]))
    return times[-1] - times[-2]


@judges(
    "theorem-5-fixed-capacity",
    wrong=3.75,  # in effectors, not in rounds
    hint="Take the difference between two large sizes, and count in rounds.",
)
def fixed_capacity(answer: Any) -> bool:
    hard, easy = _one_more_threat(0.8, 8), _one_more_threat(0.2, 8)
    slip(close(answer, 8 * (hard - easy)), "That is in effectors. Count in rounds.")
    slip(
        close(answer, hard), "That is the hard salvo's slope. Subtract the easy one's."
    )
    return to_digits(answer, hard - easy, 4)
