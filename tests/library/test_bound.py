from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import PLAIN, problems
from pytest import approx

import wtalib as wta
from wtalib.compiled import pooled, priced, relaxations

OBJECTIVES = [wta.DTM(), wta.SLM(3), wta.EAM(3)]


@settings(max_examples=200)
@given(problems(n=8, capacity=16), st.sampled_from([1e-6, 0.0014, 0.0022, 0.0033, 1]))
def test_every_relaxation_is_on_the_right_side(problem, effort):
    best = wta.solve(*problem).value
    for value in wta.relaxations(*problem, effort=effort).values():
        assert value >= best if problem[1].maximise else value <= best


@settings(max_examples=300)
@given(problems(n=7, capacity=9, values=[*PLAIN, 0, 1e-9]), st.data())
def test_pooling_is_on_the_right_side_for_any_classes(problem, data):
    instance, objective = problem
    objective = wta.SLM(objective.horizon) if objective.name == "EAM" else objective
    cuts = data.draw(st.sets(st.integers(1, instance.n), min_size=1))
    sizes = np.diff([0, *sorted(cuts)]).tolist()
    rate, best = np.sort(instance.rates), wta.solve(instance, objective).value
    value = pooled.with_classes(rate, sizes, instance.capacity, objective.horizon)
    assert value >= best * (1 - 1e-12) if objective.maximise else value <= best + 1e-12


@pytest.mark.parametrize("goal", [wta.DTM(), wta.SLM(2), wta.SLM(4)], ids=str)
def test_pooling_gives_nothing_away_if_nothing_is_pooled(goal):
    instance = wta.Instance([0.4] * 5, capacity=7)
    value = pooled.with_classes(np.array(instance.rates), [5], 7, goal.horizon)
    assert value == approx(wta.solve(instance, goal).value, rel=1e-6)


@pytest.mark.parametrize("sizes", [[1], [4], [2, 1], [1, 2, 1]], ids=str)
def test_pooling_is_exact_with_one_effector(sizes):
    instance = wta.Instance([0.7, 0.6, 0.4, 0.1], capacity=1)
    value = pooled.with_classes(np.array(instance.rates), sizes, 1, 6)
    assert value == approx(wta.solve(instance, wta.SLM(6)).value)


@pytest.mark.parametrize("capacity, rounds", [(3, 1), (3, 2), (2, 3), (4, 3)])
def test_pooling_solves_the_problem_that_the_book_describes(capacity, rounds):
    """The classes are (0.8), and (0.6, 0.5) lowered to 0.5; 0.2 joins the job."""

    @cache
    def best(hard, pair, job, left, turn=0, spare=capacity):
        if not left:
            return float(hard + pair + job == 0)
        if turn == 2:
            return best(hard, pair, max(0, job - spare), left - 1)
        options = []
        for x in product(range(spare + 1), repeat=[hard, pair][turn]):
            law = np.ones(1)
            for chance in [0.8, 0.5][turn] ** np.array(x):
                law = np.convolve(law, [1 - chance, chance])
            states = [(hard, k) if turn else (k, pair) for k in range(len(law))]
            if sum(x) <= spare:
                after = [best(*s, job, left, turn + 1, spare - sum(x)) for s in states]
                options.append(law @ after)
        return max(options)

    k = np.arange(13)
    whole, excess = (np.where(k, (1 - q) * q ** (k - 1.0), 0) for q in (0.2, 0.6))
    job = np.convolve(whole, 0.8 * (k == 0) + 0.2 * excess)[:13]
    value = job @ [best(1, 2, size, rounds) for size in range(13)]
    rate = -np.log([0.8, 0.6, 0.5, 0.2])
    found = pooled.with_classes(rate, [1, 2], capacity, rounds)
    assert value * (1 - 1e-12) <= found <= value + 0.003  # The job is cut off.


@pytest.mark.parametrize("kinds", [1, 2, 7, 39])
@pytest.mark.parametrize("capacity", [20, 40, 120])
def test_rounding_for_the_fluid_programme_only_loosens(monkeypatch, capacity, kinds):
    instance = wta.Instance(np.random.default_rng(kinds).random(40), capacity)
    monkeypatch.setattr(relaxations, "KINDS", 3 * kinds)
    assert relaxations._fluid(instance, 3) > wta.fluid_value(instance, 3) - 1e-6


def test_the_fluid_bound_stays_close_at_fifty_thousand_threats():
    instance = wta.Instance(np.linspace(0.05, 0.95, 50_000), 50_000)
    reached = wta.simulate(instance, wta.GreedyEA(), wta.EAM(3), runs=10).mean
    assert reached < wta.bound(instance, wta.EAM(3)) < 1.04 * reached


@settings(max_examples=300)
@given(problems(n=6, capacity=9), st.data())
def test_any_prices_give_a_bound(problem, data):
    instance, objective = problem
    due = getattr(objective, "deadline", 2)
    each = st.sampled_from([1e-15, 1e-9, 0.01, 0.1, 0.2, 0.4, 1, 3, 30])
    rounds = int(np.max(due))
    price = np.array(data.draw(st.lists(each, min_size=rounds, max_size=rounds)))
    rate, dues = np.array(instance.rates), np.broadcast_to(due, instance.n)
    value, _ = priced.log_bound(rate, dues, instance.capacity, price)
    best = wta.solve(instance, wta.SLM(due)).value
    assert best == 0 or value >= np.log(best) - 1e-12


def test_prices_are_exact_for_one_round():
    instance = wta.Instance(np.linspace(0.05, 0.95, 40), capacity=130)
    best = wta.evaluate(instance, wta.GreedySL(), wta.SLM(1))
    assert wta.bound(instance, wta.SLM(1)) == approx(best, rel=1e-4)


@pytest.mark.parametrize(
    "goal", [wta.DTM(), wta.SLM(3), wta.SLM([3] * 10 + [2])], ids=str
)
@pytest.mark.parametrize("capacity", [5, 8, 20])
def test_a_small_effort_uses_every_relaxation(capacity, goal):
    instance = wta.Instance(np.linspace(0, 0.8, 11), capacity)
    found, best = (
        wta.relaxations(instance, goal, effort=0.025),
        wta.solve(instance, goal),
    )
    for value in found["priced"], found["pooled"]:
        assert value > best.value if goal.maximise else value < best.value


@pytest.mark.parametrize("ratio", [1, 2, 3])
def test_pooling_closes_a_third_of_the_bracket_at_thirty_threats(ratio):
    instance = wta.Instance(np.linspace(0.065, 0.935, 30), 30 * ratio)
    found = wta.relaxations(instance, wta.DTM())
    before = max(found[name] for name in ("feedback", "hardest", "rounded"))
    reached = wta.simulate(instance, wta.GreedySL(), wta.DTM(), runs=20_000).mean
    assert before + (reached - before) / 3 < found["pooled"] < reached


@pytest.mark.parametrize("effort", [0, -1, 21, float("nan"), "1", None, True])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises((TypeError, ValueError), match="effort must be"):
        wta.bound(wta.Instance([0.5], 1), wta.DTM(), effort=effort)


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


def test_the_fluid_programme_caps_each_threat_at_the_capacity():
    """With no cap, a survivor could take three effectors in round 2, and earn more."""
    capped, free = 1.75 + 0.5625 * 1.75, 1.75 + 0.5625 * (1 - 0.75**3) / 0.25
    assert wta.fluid_value(wta.Instance([0.75], 2), 2) == approx(capped)
    assert capped < free
