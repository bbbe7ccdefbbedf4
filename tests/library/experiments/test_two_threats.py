"""The two-threat recursion against a brute force that shares no code with it."""

from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
from brute import first_values

import wtalib as wta
from wtabook.pages.explorers.split import LEVELS, _shares
from wtalib.experiments.two_threats import leftovers, weights


@pytest.mark.parametrize("goal", [wta.SLM, wta.EAM])
@pytest.mark.parametrize("q", [(0.9, 0.2), (0.3, 0.7), (0.5, 0.5), (0.6, 0)])
@pytest.mark.parametrize("capacity", [1, 4])
def test_every_split_has_the_brute_force_value(goal, q, capacity):
    exact = [Fraction(str(a)) for a in q]
    perfect = weights(goal, exact)[2]
    for tau, row in leftovers(goal, exact, capacity, 4).items():
        values = {(x, capacity - x): perfect - left for x, left in enumerate(row)}
        assert values == first_values(q, capacity, goal.name, (tau, tau))


def test_decimals_keep_their_digits_where_floats_underflow():
    exact = leftovers(wta.SLM, [Fraction(1, 50), Fraction(1, 100)], 5, 60)[60]
    rounded = leftovers(wta.SLM, [Decimal("0.02"), Decimal("0.01")], 5, 60)[60]
    assert float(min(exact)) == 0
    for a, b in zip(exact, rounded, strict=True):
        assert abs(Fraction(b) / a - 1) < 1e-20


def test_the_explorer_shows_best_splits_where_floats_cannot_tell():
    """Floats choose (10, 0) at q = (0.95, 0.05) under EAM 13, against Theorem 1."""
    for q in product(LEVELS[::9], repeat=2):
        for goal, shares in zip((wta.SLM, wta.EAM), _shares(*q, 10), strict=True):
            rows = leftovers(goal, q, 10, 14).values()
            assert all(row[x] == min(row) for x, row in zip(shares, rows, strict=True))


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((wta.DTM, [0.5, 0.4], 2, 2), "goal"),
        ((wta.SLM(2), [0.5, 0.4], 2, 2), "goal"),
        ((wta.SLM, [0.5, 0.4, 0.3], 2, 2), "q"),
        ((wta.SLM, [0.5, 0.4], 0, 2), "capacity"),
        ((wta.SLM, [0.5, 0.4], 2, 0), "longest"),
    ],
)
def test_bad_input_is_named(arguments, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        leftovers(*arguments)
