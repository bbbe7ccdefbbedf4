"""Tempting statements about fair allocation, each with a case that refutes it."""

import math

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


def test_a_fair_policy_can_take_longer_on_smaller_demands():
    splits = {4: (2, 1, 1, 1), 3: (1, 2, 2), 2: (2, 3), 1: (5,)}

    def rounds(demands):
        return len(
            wta.trace(
                wta.Instance([0.5] * 4, 5),
                lambda state: state.expand(splits[len(state.alive)]),
                wta.DTM(),
                demands=demands,
            ).allocations
        )

    assert (rounds([4, 2, 2, 2]), rounds([4, 1, 2, 2])) == (2, 3)


def test_the_remainder_under_scarce_capacity_can_be_zero():
    assert salvo.expected_time(10, 1, 0.7) == pytest.approx(10 / 0.3, rel=1e-12)


def test_the_survival_bound_decays_faster_when_capacity_does_not_divide():
    def rate(n, capacity):
        """The decay of the bound (km / (C - n + m))**m, at its worst m."""
        k = capacity // n
        logs = (m * math.log(k * m / (capacity - n + m)) for m in range(1, n + 1))
        return -min(logs) / n

    assert all(rate(100, 100 * k) < 1 / math.e for k in (2, 3, 10, 100))
    assert rate(100, 190) > 0.6


def test_ample_capacity_does_not_hurt_against_fixed_demands():
    demands = [1, 1, 20]

    def share(capacity):
        case = wta.Instance([0.5] * 3, capacity)
        made = wta.trace(case, wta.Fair("index"), wta.EAM(1), demands=demands).value
        return made / min(capacity, sum(demands))

    assert share(21) < 0.5
    assert share(60) == 1


def test_classes_of_every_scale_need_an_exponent_that_grows_with_their_number():
    def cleared(k, theta):
        """The chance that a k-th of the capacity for each class clears them all."""
        n = sum(1000**j for j in range(k))
        return math.exp(n * math.log1p(-math.exp(-theta / k)))

    assert cleared(5, 200) == pytest.approx(0.999996, abs=1e-6)
    assert cleared(6, 200) == pytest.approx(0.035, abs=1e-3)
    assert all(cleared(k, k * math.log(101 * 1000 ** (k - 1))) > 0.99 for k in (6, 20))
