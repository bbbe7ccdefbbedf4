import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import PLAIN, problems
from pytest import approx

import wtalib as wta
from benchmarks.peers import fluid_programme, highs


@given(problems(n=12, capacity=25, values=[0, 0.999, *PLAIN]), st.integers(1, 6))
def test_the_value_is_that_of_highs(problem, h):
    instance = problem[0]
    reference = highs(fluid_programme(instance.q, instance.capacity, h, cut=1e-6))
    assert wta.fluid_value(instance, h) == approx(reference, rel=1e-5)


@pytest.mark.parametrize("capacity", [15, 30, 90])
def test_at_the_papers_size(capacity):
    q = np.random.default_rng(capacity).uniform(0.05, 0.95, 30)
    reference = highs(fluid_programme(q, capacity, 3, cut=1e-5))
    assert wta.fluid_value(wta.Instance(q, capacity), 3) == approx(reference, rel=1e-5)


@given(problems(n=8, capacity=16, values=PLAIN), st.integers(1, 4), st.booleans())
def test_the_proposals_are_the_first_round_of_an_optimum(problem, h, shared):
    from wtalib.compiled.kernels.fluid import proposals

    instance = wta.Instance(sorted(problem[0].q, reverse=True), problem[0].capacity)
    action, chance = proposals(
        np.array(instance.rates), instance.capacity, h, shared, np.zeros(1, bool)
    )
    first = np.zeros((instance.n, instance.capacity + 1))
    np.add.at(first, (np.arange(instance.n)[:, None], action), chance)
    programme = fluid_programme(instance.q, instance.capacity, h)
    bounds = [(max(0, u - 1e-7), u + 1e-7) for u in first.ravel()]
    programme["bounds"] = bounds + [(0, None)] * (first.size * (h - 1))
    assert highs(programme, "highs") == approx(wta.fluid_value(instance, h), rel=1e-5)


def test_capacity_is_enforced_in_index_order():
    law = wta.Fluid("shared").allocations(wta.Instance([0.5, 0.5], 3), wta.EAM(1))
    assert law == approx(dict.fromkeys([(1, 1), (1, 2), (2, 1), (2, 0)], 0.25))


def test_it_needs_a_short_deadline_and_floats():
    instance = wta.Instance([0.5, 0.4], 3)
    for run in wta.evaluate, wta.simulate:
        with pytest.raises(ValueError, match="deadline"):
            run(instance, wta.Fluid(), wta.DTM())
        with pytest.raises(ValueError, match="limit is 20"):
            run(instance, wta.Fluid(), wta.EAM(21))
    with pytest.raises(ValueError, match="exact must be False"):
        wta.evaluate(instance, wta.Fluid(), wta.EAM(2), exact=True)
