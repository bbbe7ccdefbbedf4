import _thread
import signal
import threading
import time
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from brute import first_values
from hypothesis import given, settings
from problems import problems
from pytest import approx
from quantecon.markov import backward_induction

import wtalib as wta
from benchmarks.peers import discrete_dp
from wtalib.compiled import pruned
from wtalib.plain import bellman
from wtalib.plain.objectives import deadlines

OBJECTIVES = [wta.DTM(), wta.SLM(3), wta.EAM(3)]


def close(value):
    return approx(float(value), rel=1e-10, abs=0)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("q", "capacity", "objective", "allocation", "value", "runner_up"),
    [
        ([0.8, 0.4, 0.4, 0.4], 3, wta.SLM(2), (0, 1, 1, 1), 0.219456, 0.212544),
        ([0.8, 0.4, 0.4, 0.4], 3, wta.EAM(2), (0, 1, 1, 1), 5.79264, 5.78112),
        ([0.8, 0.4, 0.4, 0.4], 3, wta.DTM(), (0, 1, 1, 1), 3.71356235, 3.72929331),
        ([0.9, 0.8, 0.1], 3, wta.SLM(3), (2, 1, 0), 0.288262728, 0.2880515),
        ([0.9, 0.8, 0.1], 3, wta.EAM(3), (2, 1, 0), 8.1958719, 8.19306184),
        ([0.99, 0.9, 0.3, 0.1], 4, wta.DTM(), (2, 1, 1, 0), 28.5607903, 28.56178724),
        ([0.7, 0.4], 4, wta.DTM(), (2, 2), 1.76366543, 1.78550016),
    ],
)
def test_the_examples(q, capacity, objective, allocation, value, runner_up, exact):
    best = wta.solve(wta.Instance(q, capacity), objective, exact=exact)
    values = sorted(
        map(best.value_of, wta.all_allocations(len(q), capacity)),
        reverse=objective.maximise,
    )
    assert best.allocations == (allocation,)
    assert [float(v) for v in (best.value, *values[:2])] == approx(
        [value, value, runner_up], abs=5e-8
    )


@given(problems(n=3, capacity=4))
def test_fractions_match_a_brute_force(problem):
    instance, objective = problem
    due = deadlines(objective, instance.n)
    values = first_values(instance.q, instance.capacity, objective.name, due)
    best = wta.solve(instance, objective, exact=True)
    assert best.value == (max if objective.maximise else min)(values.values())
    assert set(best.allocations) == {x for x in values if values[x] == best.value}
    assert {x: best.value_of(x) for x in values} == values
    assert wta.evaluate(instance, best.policy, objective, exact=True) == best.value


@settings(max_examples=300)
@given(problems())
def test_the_two_paths_agree(problem):
    fast, exact = wta.solve(*problem), wta.solve(*problem, exact=True)
    assert fast.value == close(exact.value)
    assert fast.allocations == exact.allocations
    assert fast.allocation in exact.allocations
    assert wta.evaluate(problem[0], fast.policy, problem[1]) == close(exact.value)


@settings(max_examples=200)
@given(problems(values=[0.0, 0.25, 0.49, 0.5, 0.7, 0.8], deadline=3))
def test_the_search_finds_every_optimum_without_fractions(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bellman, "AFFORDABLE", 0)
        fast = wta.solve(*problem)
        assert fast.allocations == wta.solve(*problem, exact=True).allocations
        assert fast.allocation in fast.allocations


@pytest.mark.filterwarnings("ignore:infinite horizon")
@pytest.mark.parametrize("seed", range(4))
def test_against_quantecon(seed):
    q = np.random.default_rng(seed).choice(np.arange(1, 20) / 20, 6)
    instance = wta.Instance(q, 4 + 3 * seed)
    model = discrete_dp(q, instance.capacity)
    assert wta.solve(instance, wta.EAM(3)).value == close(
        backward_induction(model, 3)[0][0, -1]
    )
    model.R[:] = 0
    cleared = backward_induction(model, 3, v_term=np.arange(64) == 0)[0][0, -1]
    assert wta.solve(instance, wta.SLM(3)).value == close(cleared)
    rounds = -discrete_dp(q, instance.capacity, 1 - 1e-9, time=True).solve("pi").v[-1]
    assert wta.solve(instance, wta.DTM()).value == approx(rounds, rel=1e-6)


@pytest.mark.parametrize("objective", [*OBJECTIVES, wta.SLM([2] * 4 + [3] * 5)])
@pytest.mark.parametrize("capacity", [5, 20])
def test_merging_and_threads_change_nothing(objective, capacity, monkeypatch):
    instance = wta.Instance([0.9] * 4 + [0.6] * 3 + [0.2] * 2, capacity)
    merged = wta.solve(instance, objective)
    monkeypatch.setattr(pruned, "THREADED", 0)
    apart = pruned.Search(instance, objective, [[i] for i in range(9)])
    assert apart.values[0, -1] == close(merged.value)


def test_long_deadlines_keep_their_digits(monkeypatch):
    instance = wta.Instance([0.6, 0.5], 10)
    assert wta.solve(instance, wta.SLM(150)).allocations == ((9, 1),)
    monkeypatch.setattr(bellman, "AFFORDABLE", 0)
    first = [
        wta.solve(instance, wta.SLM(tau)).allocation[0] for tau in [*range(1, 10), 5000]
    ]
    assert first == [6, 6, 7, 8, 8, 8, 8, 9, 9, 9]
    close_pair = wta.Instance([0.901, 0.9], 4)
    assert [wta.solve(close_pair, wta.SLM(tau)).allocation for tau in (263, 264)] == [
        (2, 2),
        (3, 1),
    ]


def test_a_tiny_chance_of_survival_keeps_its_digits():
    instance = wta.Instance([1 - Fraction(k, 10**12) for k in (1, 2, 3)], 5)
    assert wta.solve(instance, wta.SLM(2)).value == close(
        wta.solve(instance, wta.SLM(2), exact=True).value
    )


def test_a_salvo_of_a_thousand():
    one_at_a_time = wta.solve(wta.Instance([0.5] * 1000, 1), wta.DTM())
    assert one_at_a_time.value == close(2000)
    assert len(one_at_a_time.allocations) == 1000
    best = wta.solve(wta.Instance([0.5] * 1000, 1500), wta.SLM(3))
    assert sorted(set(best.allocation)) == [1, 2]
    with pytest.raises(ValueError, match=r"Use \.allocation"):
        _ = best.allocations


def test_every_allocation_is_optimal_when_all_is_lost():
    best = wta.solve(wta.Instance(np.linspace(0.1, 0.9, 11), 3), wta.SLM(2))
    assert (best.value, len(best.allocations)) == (0, comb(13, 3))


@pytest.mark.parametrize(
    ("n", "capacity", "exact"),
    [
        (40, 120, False),
        (3, 10**9, False),
        (3, 10**6, False),
        (16, 16, True),
        (5000, 9, False),
    ],
)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_too_large_is_refused(n, capacity, exact, objective):
    with pytest.raises(ValueError, match=r"too large.*limit is.*Use "):
        wta.solve(
            wta.Instance(np.linspace(0.1, 0.9, n), capacity), objective, exact=exact
        )


def test_the_optimal_policy_knows_its_problem():
    instance = wta.Instance([0.9, 0.8, 0.1], 3)
    policy = wta.solve(instance, wta.SLM(3)).policy
    assert policy.allocations(instance) == {(2, 1, 0): 1}
    assert wta.evaluate(instance, policy, wta.SLM(2)) == close(
        wta.solve(instance, wta.SLM(2)).value
    )
    with pytest.raises(ValueError, match="deadline of at most 3"):
        wta.evaluate(instance, policy, wta.DTM())
    with pytest.raises(ValueError, match="another instance"):
        policy.allocations(wta.Instance([0.5] * 3, 3))


@pytest.fixture
def ctrl_c():
    """Let Ctrl-C raise, even in a background job, which starts with it ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize(
    "work",
    [
        lambda: wta.solve(wta.Instance(np.linspace(0.1, 0.9, 16), 48), wta.SLM(40)),
        lambda: wta.simulate(wta.Instance([1 - 1e-9], 1), wta.Fair(), wta.DTM(), 100),
    ],
)
def test_long_work_can_be_interrupted(work):
    before = set(threading.enumerate())
    timer = threading.Timer(1, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        work()
    timer.join()
    # A worker that was starting as the interrupt came ends a moment after the call.
    for _ in range(100):
        left = [t for t in set(threading.enumerate()) - before if "Executor" in t.name]
        if not left:
            break
        time.sleep(0.05)
    assert not left
