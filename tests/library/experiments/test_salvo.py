"""The recursion and the sampler on counts, against solvers that follow each threat."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import wtalib as wta
from wtalib.experiments import salvo


@pytest.mark.parametrize("q", [0, 0.01, 0.5, 0.999])
@pytest.mark.parametrize(("n", "capacity"), [(1, 3), (4, 1), (5, 3), (4, 4), (3, 11)])
def test_recursion_matches_fractions(n, capacity, q):
    instance = wta.Instance([q] * n, capacity)
    exact = wta.evaluate(instance, wta.Fair("index"), wta.DTM(), exact=True)
    assert salvo.expected_time(n, capacity, q) == pytest.approx(float(exact), rel=1e-10)


@pytest.mark.parametrize("capacity", [7, 150, 400, 1500])
def test_cut_tails_lose_nothing(capacity):
    whole = wta.evaluate(wta.Instance([0.8] * 400, capacity), wta.Fair(), wta.DTM())
    assert salvo.expected_time(400, capacity, 0.8) == pytest.approx(whole, rel=1e-9)


@pytest.mark.parametrize(
    ("n", "capacity", "q"), [(7, 3, 0.6), (30, 100, 0.9), (2000, 2000, 0.5)]
)
def test_sampler_matches_recursion(n, capacity, q):
    mean, stderr = salvo.sampled_time(n, capacity, q, runs=20_000, seed=1)
    assert abs(mean - salvo.expected_time(n, capacity, q)) < 4 * stderr


def test_standard_error_matches_the_geometric_law():
    lives, runs = 0.9**2, 20_000  # One threat survives each round with this chance.
    _, stderr = salvo.sampled_time(1, 2, 0.9, runs)
    assert stderr == pytest.approx(math.sqrt(lives / runs) / (1 - lives), rel=0.05)


def test_sampler_keeps_tiny_chances():
    n, q, runs = 10**16, 5e-17, 20_000  # 1 - q rounds to 1.
    cleared = (salvo.sample_counts(n, n, q, runs)[:, 1] == 0).mean()
    assert abs(cleared - math.exp(-n * q)) < 4 * 0.5 / math.sqrt(runs)


def test_counts_fall_to_zero_and_repeat():
    counts = salvo.sample_counts(50, 20, 0.5, runs=100, seed=3)
    assert (counts[:, 0] == 50).all() and not counts[:, -1].any()
    assert (np.diff(counts) <= 0).all() and (np.diff(counts) >= -20).all()
    assert (counts == salvo.sample_counts(50, 20, 0.5, runs=100, seed=3)).all()


def test_survivor_law_matches_enumeration():
    q, shares = [Fraction(k, 10) for k in (9, 0, 5, 3)], (2, 2, 1, 1)
    law = [0] * 5
    for alive in product([False, True], repeat=4):
        chance = 1
        for p, x, lives in zip(q, shares, alive, strict=True):
            chance *= p**x if lives else 1 - p**x
        law[sum(alive)] += chance
    assert list(salvo.survivor_law(wta.Instance(q, 6))) == pytest.approx(law)


def test_ladder_matches_whole_numbers():
    rungs = salvo.ladder(1, 2, 1)
    whole = [1, 2, 8, 2048, 2048 * 2**2048]
    assert rungs == pytest.approx([*map(math.log, whole), math.inf])
    targets = [1, 3, 2000, 10**600, 10**700]
    assert [salvo.hitting_time(rungs, math.log(y)) for y in targets] == [1, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: salvo.expected_time(0, 1, 0.5), "n must"),
        (lambda: salvo.expected_time(3, 1, 1.0), "q must"),
        (lambda: salvo.expected_time(10**9, 1, 0.5), "sample_counts"),
        (lambda: salvo.sample_counts(10**12, 1, 0.5, 10), "too large"),
        (lambda: salvo.sample_counts(10**30, 10**30, 0.5, 10), "too large"),
        (lambda: salvo.sampled_time(3, 3, 0.5, 1), "runs must"),
        (lambda: salvo.ladder(0.25, 2, 1), "start must"),
        (lambda: salvo.ladder(1, 1, 1), "base above 1"),
        (lambda: salvo.hitting_time([0.0, math.inf], math.inf), "log_target"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
