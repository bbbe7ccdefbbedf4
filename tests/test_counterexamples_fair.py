"""Tempting statements about fair allocation, each with a case that refutes it."""

from fractions import Fraction
from itertools import product

import pytest

import wtalib as wta
from wtalib.experiments import salvo


def fair_time(q, capacity):
    return wta.evaluate(wta.Instance(q, capacity), wta.Fair(), wta.DTM())


def gap(q, capacity):
    return (
        fair_time(q, capacity) - wta.solve(wta.Instance(q, capacity), wta.DTM()).value
    )


def test_a_transfer_need_not_gain():
    found = wta.solve(wta.Instance([0, 0], 4), wta.SLM(1), exact=True)
    assert {(3, 1), (2, 2)} <= set(found.allocations)


def test_two_salvos_do_not_give_the_time_under_scarce_capacity():
    n, capacity = 60, 4
    first_term = n / 2 * (1 / 0.8 + 1 / 0.2) / capacity
    assert 0 < fair_time([0.2, 0.8] * (n // 2), capacity) - first_term < 2
    assert salvo.expected_time(n, capacity, 0.8) - first_term > 25
    assert first_term - salvo.expected_time(n, capacity, 0.2) > 25


def test_the_time_need_not_grow_when_capacity_outruns_the_threats():
    assert salvo.expected_time(1000, 1000**2, 0.8) == pytest.approx(1)


def test_equal_halves_are_not_the_worst_mixture():
    assert gap([0.2] * 28 + [0.8] * 12, 80) > 2 * gap([0.2, 0.8] * 20, 80)


def test_survivor_law_matches_enumeration():
    q, shares = [Fraction(k, 10) for k in (9, 0, 5, 3)], (2, 2, 1, 1)
    law = [0] * 5
    for alive in product([False, True], repeat=4):
        chance = 1
        for p, x, lives in zip(q, shares, alive, strict=True):
            chance *= p**x if lives else 1 - p**x
        law[sum(alive)] += chance
    assert list(salvo.survivor_law(wta.Instance(q, 6))) == pytest.approx(law)
