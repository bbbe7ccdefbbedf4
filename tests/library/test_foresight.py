import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import problems
from pytest import approx

import wtalib as wta
from wtalib.experiments import uniform_instances
from wtalib.experiments.ratios import percentage
from wtalib.plain import foresight

TIES = st.sampled_from(["random", "index", "hardest"])


def in_python(rule):
    return lambda state: rule(state)


@given(st.floats(0.01, 0.9), st.floats(0.02, 2), st.integers(1, 3))
def test_a_lone_threat_buys_the_best_of_all_plans(q, price, rounds):
    plans = np.array(list(product(range(25), repeat=rounds)))
    fired = plans.cumsum(axis=1)
    ways = q ** (fired - plans) * (1 - q**plans) * np.exp(-price * fired)
    best = ways.sum(axis=1).argmax()
    worth, bought = foresight.alone(-math.log(q), price, rounds)
    assert worth == approx(ways[best].sum(), rel=1e-12)
    assert bought == approx(ways[best] @ fired[best] / worth)


@given(problems(n=4, capacity=7), st.integers(2, 8))
def test_a_round_maximises_the_product(problem, deadline):
    instance = problem[0]
    state = wta.State(instance, wta.SLM(deadline), tuple(range(instance.n)))
    price = foresight.fair_price(state, foresight.rounds_left(state))
    later = min(deadline, foresight.AHEAD) - 1
    worth = np.array([foresight.alone(r, price, later)[0] for r in instance.rates])

    def value(x):
        return np.prod(1 - np.array(instance.q) ** x * (1 - worth))

    best = max(map(value, wta.all_allocations(instance.n, instance.capacity)))
    for x in wta.Foresight()(state):
        assert value(x) == approx(best, rel=1e-9)


@given(problems(n=5, capacity=12), TIES)
def test_it_is_greedy_in_the_last_round_and_under_eam(problem, ties):
    instance, rule = problem[0], wta.Foresight(ties)
    for greedy, goal in (wta.GreedySL, wta.SLM(1)), (wta.GreedyEA, wta.EAM(3)):
        assert rule.allocations(instance, goal) == greedy(ties).allocations(instance)
        value = wta.evaluate(instance, greedy(ties), goal)
        assert wta.evaluate(instance, rule, goal) == approx(value, rel=1e-12)


@given(problems(n=5, capacity=30, deadline=8), TIES)
def test_the_kernel_evaluates_the_plain_rule(problem, ties):
    instance, objective = problem
    rule = wta.Foresight(ties)
    plain = wta.evaluate(instance, in_python(rule), objective)
    assert wta.evaluate(instance, rule, objective) == approx(plain, rel=1e-9)


@given(problems(n=3, capacity=5, deadline=3))
def test_it_has_a_value_in_fractions(problem):
    instance, objective = problem
    exact = wta.evaluate(instance, wta.Foresight(), objective, exact=True)
    assert wta.evaluate(instance, wta.Foresight(), objective) == approx(float(exact))


@pytest.mark.parametrize("seed", range(30))
def test_the_kernel_plays_the_plain_rule(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 40))
    q = np.where(rng.random(n) < 0.2, rng.choice([0, 1e-9, 0.5], n), rng.random(n))
    goals = [wta.DTM(), wta.SLM(4), wta.SLM(rng.integers(2, 12, n).tolist())]
    instance = wta.Instance(q, int(n * rng.choice([0.5, 1, 2, 5, 60])))
    rule, goal = wta.Foresight(("index", "hardest")[seed % 2]), goals[seed % 3]
    plain = wta.trace(instance, in_python(rule), goal, seed)
    assert wta.trace(instance, rule, goal, seed) == plain


@pytest.mark.parametrize("hard", [1 - 1e-6, 1 - 1e-12, 1 - 2**-53])
@pytest.mark.parametrize("goal", [wta.DTM(), wta.SLM(3), wta.SLM([2, 9, 4])], ids=str)
def test_difficulties_of_zero_and_nearly_one(hard, goal):
    instance = wta.Instance([0, hard, 0.5], capacity=50)
    value = wta.evaluate(instance, wta.Foresight(), goal)
    assert value == approx(wta.evaluate(instance, in_python(wta.Foresight()), goal))
    assert value == approx(wta.solve(instance, goal).value, rel=0.03, abs=0)


def test_random_ties_are_simulated_fairly():
    instance, goal = wta.Instance([0.8, 0.8, 0.3, 0.3], 3), wta.SLM([3, 5, 2, 4])
    found = wta.simulate(instance, wta.Foresight(), goal, runs=50_000)
    value = wta.evaluate(instance, wta.Foresight(), goal)
    assert found.mean == approx(value, abs=4 * found.stderr)


def test_it_shows_that_sl_falls_short_at_thirty_threats():
    instances = uniform_instances(30, 30, 1500, seed=7)
    ours, sl = (
        wta.simulate_many(instances, rule, wta.SLM(3), 100).mean(axis=1)
        for rule in (wta.Foresight(), wta.GreedySL())
    )
    short, error = percentage(ours - sl, ours)
    assert short - 2 * error > 4.5


def test_it_can_lose_to_sl():
    instance, goal = wta.Instance([0.9, 0.9, 0.1, 0.1], 4), wta.SLM(3)
    assert wta.evaluate(instance, wta.GreedySL(), goal) == approx(0.2386331, abs=1e-7)
    assert wta.evaluate(instance, wta.Foresight(), goal) == approx(0.2373902, abs=1e-7)


def test_planning_backwards_does_better_on_a_few_distinct_deadlines():
    goal = wta.SLM([2, 3, 4, 5])
    leads = [
        wta.evaluate(instance, wta.DeadlineGreedy(), goal)
        - wta.evaluate(instance, wta.Foresight(), goal)
        for instance in uniform_instances(4, 8, 30, seed=1)
    ]
    assert np.mean(leads) > 0
