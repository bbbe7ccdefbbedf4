"""Tempting statements about optimal play, each refuted in fractions."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import pytest
from brute import first_values
from builder_fixtures import ROOT

import wtalib as wta
from wtabook.notebooks.sources import read_notebook
from wtalib.experiments.two_threats import best_shares, leftovers


def optima(q, capacity, name, due):
    due = (due,) * len(q) if isinstance(due, int) else due
    values = first_values(q, capacity, name, due)
    best = (min if name == "DTM" else max)(values.values())
    return {x for x, value in values.items() if value == best}


@pytest.mark.parametrize("name", ["SLM", "EAM"])
def test_three_threats_need_not_have_an_ordered_optimum(name):
    assert optima((0.02, 0.01, 0.01), 5, name, 2) == {(1, 2, 2)}


def test_a_grid_of_tenths_misses_that():
    """As the exercise on Example 1 warns."""
    tenths = [k / 10 for k in range(10)]
    for q, capacity in product(combinations_with_replacement(tenths, 3), range(1, 13)):
        best = wta.solve(wta.Instance(q, capacity), wta.SLM(2))
        x = tuple(sorted(best.allocation))
        assert 1 - best.value_of(x) == pytest.approx(
            1 - best.value, rel=1e-9, abs=1e-15
        )


@pytest.mark.parametrize("name", ["SLM", "EAM", "DTM"])
@pytest.mark.parametrize("q", [(0.8, 0.6, 0.4, 0.2), (0.8, 0.4, 0.4, 0.1)])
def test_the_easiest_of_four_threats_can_be_the_one_to_wait(q, name):
    assert optima(q, 3, name, 2) == {(1, 1, 1, 0)}


@pytest.mark.parametrize("name", ["SLM", "EAM"])
def test_a_threat_of_difficulty_zero_can_get_nothing(name):
    assert optima((0.9, 0), 4, name, 2) == {(3, 1), (4, 0)}


def test_the_limiting_split_can_be_best_while_the_threats_look_alike():
    assert optima((0.999, 0.99), 4, "EAM", 1) == {(3, 1)}


def test_more_time_can_lower_the_hardest_share_with_no_very_easy_threat():
    q = 0.99, 0.6, 0.2
    assert optima(q, 4, "EAM", 4) == {(3, 1, 0)}
    assert optima(q, 4, "EAM", 5) == {(2, 1, 1)}


def test_an_extra_threat_can_raise_the_effective_assignments():
    alone = max(first_values((0.5,), 2, "EAM", (1,)).values())
    assert max(first_values((0.5, 0.5), 2, "EAM", (1, 1)).values()) > alone


def test_the_third_of_four_staggered_threats_can_need_a_reserve():
    assert optima((0.9,) * 4, 4, "SLM", (4, 5, 6, 7)) == {(2, 1, 1, 0)}


def test_a_much_harder_third_threat_can_still_wait():
    assert optima((0.5, 0.5, 0.99), 2, "SLM", (1, 2, 3)) == {(1, 1, 0)}


def test_a_round_of_slack_can_leave_most_of_the_reserve():
    def best(due):
        return wta.solve(wta.Instance([0.95] * 3, 8), wta.SLM(due), exact=True)

    assert best((10, 11, 12)).allocations == ((4, 4, 0),)
    assert best((10, 12, 13)).allocations == ((5, 3, 0),)


@pytest.mark.parametrize("goal", [wta.SLM, wta.EAM])
@pytest.mark.parametrize("q", [(95, 5), (50, 25), (30, 70), (60, 60), (90, 0)])
def test_walking_downhill_finds_a_best_split(goal, q):
    """At (0.95, 0.05) the splits (9, 1) and (10, 0) are too close for floats."""
    q = [Fraction(k, 100) for k in q]
    rows = leftovers(goal, q, 10, 14).values()
    for x, row in zip(best_shares(goal, q, 10, 14), rows, strict=True):
        assert row[x] == min(row)


def test_a_lottery_among_the_best_allocations_for_one_round_is_not_sl():
    """With more threats than effectors, every allocation is best for SLM 1."""

    def lottery(state):
        live = [state.q[i] for i in state.alive]
        best = optima(live, state.capacity, "SLM", 1)
        return {state.expand(x): Fraction(1, len(best)) for x in best}

    case = wta.Instance([0.8, 0.4, 0.4, 0.4], 3)
    values = [
        wta.evaluate(case, policy, wta.SLM(2), exact=True)
        for policy in (lottery, wta.GreedySL())
    ]
    assert [round(float(value), 4) for value in values] == [0.1464, 0.2143]


def test_the_least_waste_in_each_round_is_not_the_least_in_all():
    q = 0.9, 0.7, 0.2
    greedy = wta.evaluate(wta.Instance(q, 5), wta.GreedyEA(), wta.EAM(3), exact=True)
    best = max(first_values(q, 5, "EAM", (3, 3, 3)).values())
    assert [round(float(value), 4) for value in (greedy, best)] == [10.9592, 10.9602]


@pytest.mark.parametrize("seed", range(4))
def test_the_first_game_on_the_model_page_can_be_won(seed):
    cells = read_notebook(ROOT / "notebooks/model.ipynb").cells
    (cell,) = [c for c in cells if "play_engagement(" in c.source]
    case, games = wta.Instance([0.9, 0.7, 0.2], 5), []
    names = {"wta": wta, "instance": case, "deadline": 3, "seed": seed}
    exec(cell.source, names | {"play_engagement": lambda *game: games.append(game)})
    ((_, goal, first),) = games
    demands = wta.trace(case, wta.Fair(), wta.SLM(1), first).demands
    assert wta.trace(case, wta.solve(case, goal).policy, goal, demands=demands).value
