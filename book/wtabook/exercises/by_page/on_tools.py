"""Checks for the exercises on the tools of the proofs."""

from math import comb
from typing import Any

from wtabook.exercises.judging import agrees, close, judges, slip, to_digits


@judges(
    "tools-chebyshev",
    wrong=1 / 25,  # with the mean in place of the variance
    hint="Divide the variance by the square of the distance from the mean to 50.",
)
def chebyshev(answer: Any) -> bool:
    law = [comb(100, k) * 3 ** (100 - k) / 4**100 for k in range(101)]
    mean = sum(k * p for k, p in enumerate(law))
    variance = sum((k - mean) ** 2 * p for k, p in enumerate(law))
    slip(close(answer, mean / 50), "That is Markov's bound. Use the variance.")
    slip(close(answer, mean / 25**2), "The exact variance is smaller than the mean.")
    slip(close(answer, variance / 50**2), "Measure the distance from the mean, not 0.")
    return close(answer, variance / (50 - mean) ** 2, 1e-6)


def _bound(price: float) -> float:
    """A threat buys each effector that earns more than the price."""
    earned = [q**k for q in (0.9, 0.6, 0.3) for k in range(6)]
    return 6 * price + sum(max(0, one - price) for one in earned)


@judges(
    "tools-price",
    wrong=lambda price: _bound(price) - 6 * price,
    hint="Each threat buys from 0 to 6 effectors, whatever the others buy.",
)
def price(answer: Any) -> bool:
    prices = [(0.7,), (0,), (0.2,), (0.55,), (1.5,)]
    profits = agrees(answer, lambda one: _bound(one) - 6 * one, prices)
    slip(profits, "Those are the threats' profits. Add the price of the capacity.")
    return agrees(answer, _bound, prices)


@judges(
    "tools-independent",
    wrong=1 / 3,  # with equal demands counted too
    hint="Add over k the chance that the hard demand is k and the easy one is larger.",
)
def independent(answer: Any) -> bool:
    larger = sum(0.2 * 0.8 ** (k - 1) * 0.5**k for k in range(1, 100))
    equal = sum(0.2 * 0.8**k * 0.5 * 0.5**k for k in range(100))
    slip(close(answer, larger + equal), "That counts equal demands too.")
    slip(close(answer, 1 - larger - equal), "That is the chance for the harder threat.")
    return to_digits(answer, larger, 4)
