from itertools import product

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import RULES, TIES, problems
from scipy import stats

import wtalib as wta

TIED = wta.Instance([0.49, 0.7, 0.0, 0.49, 0.9], 8)
SCARCE = wta.Instance([0.2, 0.9, 0.5, 0.5], 3)
TIMED = [*map(wta.DeadlineGreedy, TIES), wta.Fluid("shared"), wta.Fluid("dealt")]


@pytest.mark.parametrize("policy", [*RULES, wta.RandomAllocation(), *TIMED], ids=str)
@pytest.mark.parametrize("instance", [TIED, SCARCE], ids=["tied", "scarce"])
def test_within_sampling_error_of_evaluate(instance, policy):
    each = wta.SLM([3, 4, 2, 2, 3][: instance.n])
    for objective in [wta.SLM(3), wta.EAM(2), each, wta.DTM()][
        : 3 if policy in TIMED else 4
    ]:
        estimate = wta.simulate(instance, policy, objective, runs=100_000)
        assert (
            abs(estimate.mean - wta.evaluate(instance, policy, objective))
            <= 4.5 * estimate.stderr
        )


@pytest.mark.parametrize("objective", [wta.DTM(), wta.SLM(3), wta.EAM(3)], ids=str)
def test_python_policies(objective):
    for policy in wta.solve(SCARCE, objective).policy, lambda state: wta.Fair()(state):
        estimate = wta.simulate(SCARCE, policy, objective, runs=1500)
        assert (
            abs(estimate.mean - wta.evaluate(SCARCE, policy, objective))
            < 4.5 * estimate.stderr
        )


@given(
    problems(n=6, capacity=30, values=[0, 0.1, 0.49, 0.7, 0.95]),
    st.sampled_from(RULES[1::3] + RULES[2::3]),
)
def test_both_paths_play_the_same_engagements(problem, policy):
    instance, objective = problem
    fast = wta.simulate(instance, policy, objective, 20, seed=3).samples
    assert list(fast) == list(
        wta.simulate(instance, lambda s: policy(s), objective, 20, seed=3).samples
    )
    engagement = wta.trace(instance, policy, objective, seed=3)
    assert engagement == wta.trace(instance, lambda s: policy(s), objective, seed=3)
    assert engagement.value == fast[0]


@pytest.mark.parametrize(
    "policy", [wta.Fair(), wta.Fluid(), wta.RandomAllocation()], ids=str
)
def test_threads_do_not_matter_and_seeds_do(policy, monkeypatch):
    def samples(threads, runs=30_000, seed=1):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        return wta.simulate(TIED, policy, wta.EAM(2), runs, seed).samples

    assert np.array_equal(samples(1), samples(5))
    assert np.array_equal(samples(1, runs=100), samples(2)[:100])
    assert not np.array_equal(samples(1), samples(1, seed=2))


def test_given_demands():
    L = np.array(list(product(range(1, 5), repeat=4)))
    one_at_a_time = wta.Instance(SCARCE.q, 1)
    assert list(
        wta.simulate(one_at_a_time, wta.Fair(), wta.DTM(), demands=L).samples
    ) == list(L.sum(axis=1))
    assert L[0].tolist() == [1, 1, 1, 1]
    for bad in [[1, 2]], [[1, 1, 1, 0]], [[1.5] * 4], [], [[1] * 4, [1]]:
        with pytest.raises(ValueError, match="demands must be positive integers"):
            wta.simulate(SCARCE, wta.Fair(), wta.DTM(), demands=bad)
    with pytest.raises(ValueError, match="runs must be"):
        wta.simulate(SCARCE, wta.Fair(), wta.DTM(), runs=5, demands=L)


@pytest.mark.parametrize("policy", [wta.GreedySL("hardest"), wta.Fluid()], ids=str)
def test_many_instances(policy):
    instances, objectives = [TIED, SCARCE, TIED], [wta.EAM(2), wta.EAM(4), wta.EAM(2)]
    samples = wta.simulate_many(instances, policy, objectives, runs=20_001)
    for row, instance, objective in zip(samples, instances, objectives, strict=True):
        assert (
            abs(row.mean() - wta.evaluate(instance, policy, objective))
            < 4.5 * row.std() / len(row) ** 0.5
        )
    assert abs(np.corrcoef(samples[0], samples[2])[0, 1]) < 0.03
    with pytest.raises(ValueError, match="same kind"):
        wta.simulate_many(instances[:2], policy, [wta.EAM(2), wta.SLM(2)])


@pytest.mark.parametrize("objective", [wta.DTM(), wta.EAM(2), wta.SLM(2)], ids=str)
def test_the_standard_error_and_interval_are_scipys(objective):
    estimate = wta.simulate(SCARCE, wta.Fair(), objective, runs=40)
    samples = estimate.samples
    assert estimate.mean == pytest.approx(sum(samples) / 40)
    assert 0 < estimate.stderr == pytest.approx(stats.sem(samples))
    if objective.name == "SLM":
        interval = stats.binomtest(int(samples.sum()), 40).proportion_ci()
    else:
        interval = stats.ttest_1samp(samples, 0).confidence_interval()
    assert estimate.interval == pytest.approx(tuple(interval))


def test_runs_that_show_no_spread():
    sure = wta.Instance([0.0], 1), wta.Fair(), wta.DTM()
    one, many = wta.simulate(*sure, runs=1), wta.simulate(*sure, runs=10)
    assert np.isnan(one.stderr) and one.interval == (0, np.inf)
    unseen = stats.binomtest(0, 10).proportion_ci().high
    assert many.interval == pytest.approx((1 - unseen, 1 + unseen))
    never = wta.simulate(SCARCE, wta.Fair(), wta.SLM(1), runs=10)
    assert never.interval == pytest.approx((0, unseen))


def test_intervals_cover_rare_events():
    instance, objective = wta.Instance([0.9] * 3, 3), wta.SLM(1)
    intervals = [
        wta.simulate(instance, wta.Fair(), objective, 500, seed).interval
        for seed in range(300)
    ]
    assert np.mean([0 <= low <= 0.001 <= high for low, high in intervals]) >= 0.95
    low, high = wta.simulate(
        wta.Instance([1e-9], 1), wta.Fair(), objective, 100
    ).interval
    assert (low, high) == (pytest.approx(0.025**0.01), 1)


def test_hours_of_work_are_refused():
    with pytest.raises(ValueError, match=r"too large.*rounds"):
        wta.simulate(wta.Instance([1 - 1e-12], 1), wta.Fair(), wta.DTM())
    with pytest.raises(ValueError, match="too large"):
        wta.simulate(TIED, wta.Fair(), wta.DTM(), runs=10**12)
    with pytest.raises(ValueError, match="seed must be"):
        wta.simulate(TIED, wta.Fair(), wta.DTM(), seed=-1)


@pytest.mark.filterwarnings("error")
def test_one_run_and_two():
    problem = wta.Instance([0.5], 1), wta.Fair()
    assert wta.simulate(
        *problem, wta.DTM(), demands=[[1], [3]]
    ).stderr == pytest.approx(1)
    won = wta.simulate(*problem, wta.SLM(1), demands=[[1]])
    assert np.isnan(won.stderr) and won.interval == pytest.approx((0.025, 1))
