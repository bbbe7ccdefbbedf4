"""Cases that limit what the experiment pages may say, and those pages' own tools."""

from contextlib import suppress
from itertools import product
from math import comb

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import wtalib as wta
from wtabook.exercises import check
from wtabook.pages.crosschecks import (
    against_replay,
    every_choice,
    exact_mean,
    replay,
    same_instances,
)
from wtabook.pages.leads import Leads, near, trusted
from wtalib.experiments import (
    compare,
    factorial_design,
    uniform_instances,
    variance_regimes,
)

FA, SL, EA = wta.Fair(), wta.GreedySL(), wta.GreedyEA()


def gap(q, capacity, policy, goal):
    case = wta.Instance(q, capacity)
    return 100 * abs(wta.evaluate(case, policy, goal) / wta.solve(case, goal).value - 1)


def test_random_allocation_is_not_last_on_every_instance():
    case = [0.95, 0.95, 0.77, 0.77, 0.77], 15
    random = gap(*case, wta.RandomAllocation(), wta.SLM(2))
    assert gap(*case, EA, wta.SLM(2)) - random == approx(4.155, abs=1e-3)


@pytest.mark.parametrize("goal", [wta.DTM(), wta.SLM(2), wta.EAM(2)], ids=str)
def test_ample_capacity_closes_the_gap_of_fair_allocation(goal):
    scarce, some, ample = (gap([0.9, 0.3], C, FA, goal) for C in (2, 6, 120))
    assert max(scarce, ample) < some / 10


def test_at_a_fixed_ratio_more_threats_can_be_easier_to_survive():
    cases = [wta.Instance([0.5] * n, 3 * n) for n in (1, 2, 4, 8, 16)]
    chances = [wta.evaluate(case, FA, wta.SLM(2)) for case in cases]
    assert np.diff(chances).min() > 0


def test_off_the_grid_sl_loses_much_more_under_eam():
    assert gap([0.999] + [0.7] * 10, 40, SL, wta.EAM(2)) == approx(22.87, abs=0.01)


def test_with_the_total_demand_fixed_the_gap_need_not_grow_with_heterogeneity():
    assert gap([7 / 8, 7 / 8, 0.5, 0.5], 4, FA, wta.DTM()) > 0.5
    assert gap([8 / 9, 8 / 9, 0, 0], 4, FA, wta.DTM()) == approx(0, abs=1e-9)


def test_the_deadline_alone_can_reverse_the_greedy_rules():
    case = wta.Instance([0.9, 0.7, 0.4, 0.2], 8)
    two, three = (
        wta.evaluate(case, EA, goal) - wta.evaluate(case, SL, goal)
        for goal in (wta.SLM(2), wta.SLM(3))
    )
    assert two < 0 < three


def test_with_a_hundred_threats_ea_is_ahead_even_with_two_rounds():
    cases = uniform_instances(100, 300, count=1000)
    ea, sl = (wta.simulate_many(cases, p, wta.SLM(2), runs=30) for p in (EA, SL))
    assert (ea - sl).mean() == approx(0.021, abs=0.011)


def test_small_variance_does_not_make_fair_allocation_safe_on_each_instance():
    q, design = (0.65,) + (0.05,) * 6, factorial_design([7])
    assert variance_regimes(design)[design.index(wta.Instance(q, 21))] == "small"
    assert gap(q, 21, FA, wta.DTM()) == approx(23.2, abs=0.05)


def test_the_check_of_the_combined_rule_refuses_every_other_order_of_the_rules():
    case, right = wta.Instance([0.95, 0.7, 0.4, 0.2], 8), []
    for order in product((SL, EA), repeat=3):
        value = wta.evaluate(case, lambda s, o=order: o[s.elapsed](s), wta.SLM(3))
        with suppress(AssertionError):
            check("figure-4-last-round", value, strict=True)
            right.append(order)
    assert right == [(EA, EA, SL)]


def test_with_scarce_capacity_the_fluid_policy_tends_to_skip_the_easiest_threat():
    skipped = [
        chance * (x[np.argmin(case.q)] == 0)
        for case in uniform_instances(10, 10, count=20)
        for x, chance in wta.Fluid().allocations(case, wta.EAM(3)).items()
    ]
    assert sum(skipped) / 20 > 0.8


def test_the_quickest_opening_can_be_sls_when_no_early_finish_is_in_reach():
    case = wta.Instance([0.99, 0.98], 4)
    assert wta.solve(case, wta.SLM(1)).value < 0.001
    assert wta.solve(case, wta.DTM(), exact=True).allocation == (2, 2)
    assert [list(rule.allocations(case)) for rule in (SL, EA)] == [[(2, 2)], [(3, 1)]]


def test_the_fluid_programme_gives_no_threat_more_than_the_capacity():
    """With two effectors in half of the futures, it would claim 1.75."""
    assert wta.fluid_value(wta.Instance([0.5], 1), 2) == approx(1.5)


@pytest.mark.parametrize("n", [1, 2, 5, 9])
def test_the_second_listing_has_every_multiset_once(n):
    assert len(set(every_choice(n))) == len(every_choice(n)) == comb(10, n)


def test_a_lost_repeated_or_altered_instance_is_noticed():
    design = factorial_design([4], [2])
    listed = [wta.Instance(q, 8) for q in every_choice(4)]
    assert same_instances(design, listed[::-1])
    for first in [], [listed[1]], [wta.Instance(listed[0].q, 9)]:
        assert not same_instances(design, first + listed[1:])


def test_the_mean_in_fractions_matches_a_closed_form():
    cases = [wta.Instance([q, 0], 6) for q in (0.5, 0.8)]
    for policy, x in (FA, 3), (None, 5):
        times = [1 + q**x / (1 - q**6) for q in (0.5, 0.8)]
        assert exact_mean(cases, policy, wta.DTM()) == approx(np.mean(times))


@pytest.mark.parametrize(("name", "policy"), [("SL", SL), ("EA", EA)])
def test_the_two_simulators_agree_on_the_same_demands(name, policy):
    case = wta.Instance([0.93, 0.71, 0.62, 0.33, 0.08], 9)
    q = np.tile(case.q, (300, 1))
    demands = np.random.default_rng(4).geometric(1 - q)
    played = replay(name, q, 9, deadline=2, seed=4)
    for goal in wta.DTM(), wta.SLM(2), wta.EAM(2):
        samples = wta.simulate(case, policy, goal, demands=demands).samples
        assert played[goal.name].tolist() == samples.tolist()


def test_the_second_simulator_breaks_ties_at_random_with_each_rows_capacity():
    q, runs = [0.9, 0.5, 0.1], 20_000
    played = replay("FA", np.tile(q, (2 * runs, 1)), np.repeat([2, 4], runs), 2, seed=0)
    for C, earned in zip((2, 4), played["EAM"].reshape(2, runs), strict=True):
        exact = wta.evaluate(wta.Instance(q, C), FA, wta.EAM(2))
        assert earned.mean() == approx(exact, abs=5 * earned.std() / runs**0.5)


@pytest.mark.parametrize(
    ("one", "every", "plays", "outcome"),
    [
        (1, 1, 3000, True),
        (1.1, 1, 3000, False),
        (1, 1.1, 3000, False),
        (1, 1, 40, None),
    ],
)
def test_a_wrong_bar_is_noticed(one, every, plays, outcome):
    cells = {
        (n,): [wta.Instance([q, 0.3, 0.1][:n], 4) for q in (0.4, 0.7)]
        for n in (1, 2, 3)
    }
    bars = pd.DataFrame(
        {
            name: {
                (goal.name, *cell): every * exact_mean(cases, rule, goal)
                for goal in (wta.DTM(), wta.SLM(2), wta.EAM(2))
                for cell, cases in cells.items()
            }
            for name, rule in {"FA": FA, "SL": SL, "EA": EA}.items()
        }
    )
    bars.loc[("DTM", 2), "SL"] *= one
    assert against_replay(cells, bars, 2, plays, 0, tolerance=0.04)[0] is outcome


@pytest.mark.parametrize(
    ("means", "verdict"),
    [
        ([2, 2, 2, 2], True),  # though no cell is clear alone
        ([-2, -2, -2, -2], False),
        ([1, 1, 1, 1], None),
        ([9, 9, 9, -4], True),
        ([9, 9, 9, -6], False),
    ],
)
def test_a_verdict_pools_the_cells_unless_one_is_far_behind(means, verdict):
    assert Leads(pd.Series(means), pd.Series([1] * 4)).verdict is verdict


def test_leads_from_compare_are_those_of_pairing_by_hand():
    cells, goal = {n: uniform_instances(n, 2 * n, 5) for n in (2, 3)}, wta.SLM(2)
    tables = {n: compare(cell, goal, {"FA": FA, "SL": SL}) for n, cell in cells.items()}
    differences = {
        n: [wta.evaluate(i, SL, goal) - wta.evaluate(i, FA, goal) for i in cell]
        for n, cell in cells.items()
    }
    found, by_hand = (
        Leads.compared(tables, "SL"),
        Leads.paired(pd.DataFrame(differences)),
    )
    assert found.mean.to_dict() == approx(by_hand.mean.to_dict())
    assert found.stderr.to_dict() == approx(by_hand.stderr.to_dict())


def test_too_little_data_decides_nothing_either_way():
    assert [near(d, 1, tolerance=2) for d in (0, -4, -6)] == [None, None, False]
    assert Leads.paired(pd.DataFrame({"one draw": [1.0]})).verdict is None
    assert [trusted(outcome, 2) for outcome in (True, False)] == [None, None]
    assert [trusted(outcome, 30) for outcome in (True, False)] == [True, False]
