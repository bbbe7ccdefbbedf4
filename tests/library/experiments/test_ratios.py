"""Ratios of averages, against textbook errors and against repeated sampling."""

import math

import numpy as np
import pytest
from scipy.stats import sem

import wtalib as wta
from wtalib.experiments.ratios import percentage, sampled_gap


def test_a_constant_denominator_gives_the_error_of_a_mean():
    part = np.random.default_rng(0).exponential(size=9)
    assert percentage(part, [100] * 9) == pytest.approx((part.mean(), sem(part)))


def test_the_error_matches_the_spread_of_repeated_samples():
    rng = np.random.default_rng(0)
    whole = rng.exponential(size=(2000, 40))
    part = whole * rng.uniform(0, 0.2, whole.shape)
    ratios, errors = np.transpose(list(map(percentage, part, whole)))
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(ratios.std(), rel=0.1)


@pytest.mark.parametrize(
    ("objective", "gap"), [(wta.DTM(), -20), (wta.SLM(2), 20), (wta.EAM(2), 20)]
)
def test_a_gap_is_a_ratio_of_averages_with_the_objectives_sign(objective, gap):
    assert sampled_gap([1, 7], [2, 8], objective)[0] == pytest.approx(gap)


def test_what_is_undefined_is_nan():
    assert all(map(math.isnan, percentage([0, 0], [0, 0])))
    ratio, error = percentage([1], [2])
    assert ratio == 50
    assert math.isnan(error)


def test_unpaired_samples_are_refused():
    with pytest.raises(ValueError, match="part and whole"):
        percentage([1, 2], [1])
