"""Tempting explanations of the paper's examples, each refuted in fractions."""

import pytest
from brute import first_values

import wtalib as wta


def optima(q, capacity, name, deadline=0):
    values = first_values(q, capacity, name, (deadline,) * len(q))
    best = (min if name == "DTM" else max)(values.values())
    return {x for x, value in values.items() if value == best}


def ea_lead(q, capacity, objective):
    case = wta.Instance(q, capacity)
    greedy = wta.evaluate(case, wta.GreedyEA(), objective, exact=True)
    return greedy - wta.evaluate(case, wta.Fair(), objective, exact=True)


@pytest.mark.parametrize(
    ("q", "name", "deadline"),
    [
        ((0.9, 0.8, 0.1), "SLM", 2),
        ((0.9, 0.8, 0.1), "EAM", 2),
        ((0.9, 0.8, 0.1), "DTM", 0),
        ((0.9, 0.9, 0.1), "EAM", 3),
        ((0.98, 0.93, 0.1), "SLM", 3),  # although the hard threats are far from alike
        ((0.99, 0.9, 0.1), "DTM", 0),
        ((0.995, 0.995, 0.3, 0.1), "DTM", 0),
    ],
)
def test_saving_an_easy_threat_for_later_need_not_pay(q, name, deadline):
    assert optima(q, len(q), name, deadline) == {(1,) * len(q)}


@pytest.mark.parametrize("q", [(0.95, 0.8, 0.8, 0.01), (0.999, 0.99, 0.99, 0.8)])
def test_one_each_can_be_slow_without_two_easy_threats(q):
    assert optima(q, 4, "DTM") == {(2, 1, 1, 0)}


def test_the_effector_more_likely_to_hit_need_not_finish_more_often():
    assert 0.3 * (1 - 0.3) > 0.9**2 * (1 - 0.9)
    assert ea_lead((0.9, 0.3), 4, wta.SLM(1)) > 0


def test_finishing_at_once_more_often_is_not_being_faster():
    assert ea_lead((0.7, 0.3), 4, wta.SLM(1)) < 0
    assert ea_lead((0.7, 0.3), 4, wta.DTM()) < 0


def test_the_optimum_can_give_three_where_ea_gives_one():
    assert optima((0.942, 0.62), 10, "DTM") == {(7, 3)}
    assert list(wta.GreedyEA().allocations(wta.Instance([0.942, 0.62], 10))) == [(9, 1)]


def test_planning_can_lose_to_ignoring_distinct_deadlines():
    case, goal = wta.Instance([0.1, 0.3, 0.5], 1), wta.SLM([3, 4, 6])
    planned = wta.evaluate(case, wta.DeadlineGreedy("index"), goal, exact=True)
    assert planned < wta.evaluate(case, wta.GreedySL("index"), goal, exact=True)


def test_planning_can_lose_much_with_an_effector_for_each_threat():
    q, deadlines = (0.5, 0.5, 0.99), (2, 3, 5)
    best = max(first_values(q, 3, "SLM", deadlines).values())
    planned, greedy = (
        wta.evaluate(wta.Instance(q, 3), rule, wta.SLM(deadlines), exact=True) / best
        for rule in (wta.DeadlineGreedy(), wta.GreedySL())
    )
    assert (planned, greedy) == pytest.approx((0.7277, 0.8608), abs=1e-4)
