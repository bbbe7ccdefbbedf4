"""Tempting statements about the greedy rules, each with a case that refutes it."""

import math
from fractions import Fraction

import pytest

import wtalib as wta
from wtalib.experiments.ties import tie_ranges


def risk(q, split):
    """Fail in two rounds, by adding up over the live sets; ``split`` is the policy."""
    q, total = [Fraction(str(p)) for p in q], 0
    first = split(range(len(q)))
    for mask in range(1, 2 ** len(q)):
        alive = [i for i in range(len(q)) if mask >> i & 1]
        left = [p ** first[i] for i, p in enumerate(q)]
        reach = math.prod(p if i in alive else 1 - p for i, p in enumerate(left))
        second = split(alive)
        total += reach * (1 - math.prod(1 - q[i] ** second[i] for i in alive))
    return total


@pytest.mark.parametrize(
    ("q", "capacity"), [([0.01, 0.01, 0.03], 8), ([0.1, 0.03, 0.03, 0.001], 11)]
)
def test_fair_allocation_can_survive_more_often_than_sl(q, capacity):
    instance, goal, risks = wta.Instance(q, capacity), wta.SLM(2), []
    for rule in wta.Fair("index"), wta.GreedySL("index"):

        def split(alive, rule=rule):
            (x,) = rule(wta.State(instance, goal, tuple(alive), exact=True))
            return x

        risks.append(risk(q, split))
        assert risks[-1] == 1 - wta.evaluate(instance, rule, goal, exact=True)
    assert risks[0] < risks[1]


def failure_ratio(q, capacity, ties):
    """SL's chance of failing in two rounds, divided by FA's."""
    instance = wta.Instance(q, capacity)
    fair, greedy = (
        1 - wta.evaluate(instance, rule(ties), wta.SLM(2), exact=True)
        for rule in (wta.Fair, wta.GreedySL)
    )
    return greedy / fair


@pytest.mark.parametrize(("k", "ratio"), [(10, 3.463), (100, 36.21), (1000, 364.3)])
def test_sl_does_not_lose_only_by_a_hair(k, ratio):
    t = Fraction(1, k)
    four = [t**2, 9 * t**3 / 10, 9 * t**3 / 10, t**6]
    assert float(failure_ratio(four, 11, "hardest")) == pytest.approx(ratio, rel=1e-3)
    # One way to fail of order t^58 under SL, and two of order t^59 under FA.
    three = [t**3, t**4, t**4]
    assert float(failure_ratio(three, 15, "hardest")) == pytest.approx(k / 2, rel=0.06)
    assert failure_ratio(three, 15, "random") < 1


def test_with_a_common_deadline_planning_can_lose_to_sl():
    instance = wta.Instance([0.8, 0.6, 0.4, 0.2], 4)
    planned, greedy = (
        wta.evaluate(instance, rule(), wta.SLM(2), exact=True)
        for rule in (wta.DeadlineGreedy, wta.GreedySL)
    )
    assert planned < greedy


def test_sl_can_lose_with_random_ties_too():
    instance = wta.Instance([0.03, 0.01, 0.01], 8)
    fair, greedy = (
        wta.evaluate(instance, rule(), wta.SLM(2), exact=True)
        for rule in (wta.Fair, wta.GreedySL)
    )
    assert float(fair - greedy) == pytest.approx(6.265e-17, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("q", "capacity", "goal"),
    [
        ([0.02, 0.01, 0.01], 5, wta.SLM(2)),
        ([0.1, 0.030468841588, 0.030468841588, 0.001], 11, wta.DTM()),
    ],
)
def test_some_fair_policy_can_beat_every_sl(q, capacity, goal):
    fair, greedy = (
        tie_ranges(wta.Instance(q, capacity), rule, goal)[goal]
        for rule in (wta.Fair, wta.GreedySL)
    )
    assert max(fair) > max(greedy) if goal.maximise else min(fair) < min(greedy)


def test_with_few_effectors_the_tie_rule_alone_can_put_sl_behind():
    instance, goal = wta.Instance([0.8, 0.4, 0.4, 0.4], 3), wta.SLM(2)
    both = Fraction("0.212544"), Fraction("0.219456")
    assert tie_ranges(instance, wta.GreedySL, goal)[goal][0] == both[0]
    assert tie_ranges(instance, wta.Fair, goal)[goal][1] == both[1]


def test_ea_can_give_the_harder_of_two_threats_less_when_a_third_is_alive():
    instance = wta.Instance([0.9, 0.7, 0.4], 10)
    assert list(wta.GreedySL().allocations(instance)) == [(5, 3, 2)]
    assert list(wta.GreedyEA().allocations(instance)) == [(7, 2, 1)]


def test_sl_does_not_rank_by_the_chance_of_being_needed_and_working():
    # After one effector each, q (1 - q) is larger at 0.5, but SL picks 0.9.
    assert list(wta.GreedySL().allocations(wta.Instance([0.9, 0.5], 3))) == [(2, 1)]


def test_ignoring_the_difficulties_can_cost_much_time():
    instance = wta.Instance([0.95] + [0] * 9, 100)
    fair = wta.evaluate(instance, wta.Fair(), wta.DTM())
    assert fair > 1.5 * wta.evaluate(instance, wta.GreedySL(), wta.DTM())


@pytest.mark.parametrize("ties", ["index", "hardest"])
def test_sl_can_be_slower_than_fair_allocation_with_the_same_tie_rule(ties):
    instance = wta.Instance([0.1, 0.030468841588, 0.030468841588, 0.001], 11)
    fair, greedy = (
        wta.evaluate(instance, rule(ties), wta.DTM(), exact=True)
        for rule in (wta.Fair, wta.GreedySL)
    )
    assert 0 < greedy - fair < 1e-13


def test_fair_allocation_can_make_more_effective_assignments_than_ea():
    instance = wta.Instance([0.98, 0.96039, 0.96039], 5)
    fair, greedy = (
        wta.evaluate(instance, rule("index"), wta.EAM(2), exact=True)
        for rule in (wta.Fair, wta.GreedyEA)
    )
    assert float(fair - greedy) == pytest.approx(1.3154e-4, rel=1e-4)
