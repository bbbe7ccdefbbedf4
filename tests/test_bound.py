import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import problems
from pytest import approx

import wtalib as wta
from wtalib.compiled import bounds

OBJECTIVES = [wta.DTM(), wta.SLM(3), wta.EAM(3)]


@settings(max_examples=400)
@given(problems(n=8, capacity=16), st.sampled_from([100, 2.1e5, 3.3e5, 5e5, 1e8]))
def test_every_relaxation_is_on_the_right_side(problem, budget):
    best = wta.solve(*problem).value
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "BUDGET", budget)  # Small instances are relaxed too.
        for value in wta.relaxations(*problem).values():
            assert value >= best if problem[1].maximise else value <= best


@given(problems(n=5, capacity=1, deadline=9, values=[0, 0.1, 0.5, 0.9]))
def test_feedback_is_exact_with_one_effector(problem):
    assert wta.relaxations(*problem)["feedback"] == approx(wta.solve(*problem).value)


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
@pytest.mark.parametrize("n", [10, 12, 14])
def test_within_three_percent_at_ample_capacity(n, objective):
    for q in np.random.default_rng(n).uniform(0.05, 0.95, (3, n)):
        instance = wta.Instance(q, 3 * n)
        assert wta.bound(instance, objective) == approx(
            wta.solve(instance, objective).value, rel=0.03
        )


@pytest.mark.parametrize("objective", OBJECTIVES, ids=str)
@pytest.mark.parametrize("capacity", [1, 1000, 3000])
def test_no_policy_beats_it_at_a_thousand_threats(objective, capacity):
    instance = wta.Instance(
        np.random.default_rng(0).uniform(0.05, 0.95, 1000), capacity
    )
    low, high = wta.simulate(instance, wta.GreedyEA(), objective, runs=50).interval
    limit = wta.bound(instance, objective)
    assert low <= limit if objective.maximise else high >= limit
