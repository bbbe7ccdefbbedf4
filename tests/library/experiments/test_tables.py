"""The experiments' designs, tables and panels."""

from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import wtalib as wta
from wtabook.pages.leads import Leads
from wtabook.pages.panels import panels
from wtalib import experiments as ex
from wtalib.experiments import tables
from wtalib.experiments.designs import REGIMES


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WTALIB_CACHE", str(tmp_path))


def test_figure_2_matches_a_brute_force_in_fractions():
    values = ex.design_values(ex.factorial_design([4], [2]), runs=2)
    gap = ex.optimality_gaps(values, ["ratio", "n"]).set_index(["objective", "policy"])
    for objective, expected in {
        "DTM": [10.250, 3.363, 0.417, 0.552],
        "SLM": [12.0465, 4.060, 0.465, 1.325],
        "EAM": [9.812, 5.709, 1.906, 0.021],
    }.items():
        found = [gap.gap[objective, name] for name in ("RA", "FA", "SL", "EA")]
        assert found == approx(expected, abs=6e-4)


def test_a_gap_is_a_ratio_of_averages():
    values = pd.DataFrame(
        {
            "instance": [0, 0, 1, 1],
            "objective": "SLM",
            "policy": ["Optimal", "FA"] * 2,
            "value": [0.9, 0.9, 0.1, 0.05],
            "stderr": [0, 0.03, 0, 0.04],
        }
    )
    overall = ex.optimality_gaps(values, [])
    assert [*overall.gap, *overall.stderr] == approx([5, 5])
    assert list(ex.optimality_gaps(values, ["instance"]).gap) == approx([0, 50])
    with pytest.raises(ValueError, match="Optimal"):
        ex.optimality_gaps(values[values.policy == "FA"], [])


@pytest.mark.parametrize("name", tables.FLUIDS)
def test_the_fluid_estimates_agree_with_exact_values(name):
    design = ex.factorial_design([3], [1, 2])[::4]
    values = ex.design_values(design, runs=400)
    mean = ex.average_values(values, []).set_index("policy").loc[name]
    exact = np.mean([wta.evaluate(i, tables.FLUIDS[name], wta.EAM(2)) for i in design])
    assert 0 < mean.stderr < 0.005
    assert abs(mean.value - exact) < 4 * mean.stderr


def test_a_fluid_estimate_has_the_standard_error_of_its_lead():
    design = [wta.Instance([0.5, 0.5], 3), wta.Instance([0.9, 0.6, 0.6], 4)]
    values = ex.design_values(design, runs=30, seed=4)
    fluid, greedy = (
        wta.simulate_many(design, policy, wta.EAM(2), 30, 4)
        for policy in (wta.Fluid(), wta.GreedyEA())
    )
    exact = np.array([wta.evaluate(i, wta.GreedyEA(), wta.EAM(2)) for i in design])
    rows = values[values.policy == "Fluid"]
    assert list(rows.stderr) == approx(stats.sem(fluid - greedy, axis=1))
    assert list(rows.value) == approx(exact + (fluid - greedy).mean(axis=1))
    assert list(values.index) == list(range(34)) and values.columns[3] == "ratio"
    assert list(rows.ratio) == approx([3 / 2, 4 / 3])
    assert not values.stderr[~values.policy.isin(tables.FLUIDS)].any()


def test_deadlines_are_not_averaged_together():
    instance = wta.Instance([0.9, 0.8, 0.1], 3)
    goals = [wta.SLM(2), wta.SLM([1, 2, 3]), wta.SLM([3, 2, 1])]
    values = ex.sweep([instance], goals, {"Optimal": wta.solve, "FA": wta.Fair()})
    assert list(ex.average_values(values, []).value) == list(values.value)
    assert len(ex.optimality_gaps(values, ["n"])) == 3


def test_uniform_instances_are_uniform():
    q = np.array([i.q for i in ex.uniform_instances(5, 7, 4000)])
    assert stats.kstest(q.ravel(), stats.uniform(0.05, 0.9).cdf).pvalue > 0.001
    assert (q.min(), q.max()) == approx((0.05, 0.95), abs=5e-4)
    assert q.shape == (4000, 5) and ex.uniform_instances(5, 7, 1)[0].capacity == 7
    others = ex.uniform_instances(5, 8, 1) + ex.uniform_instances(5, 7, 1, seed=1)
    assert not {*q[0]} & {*others[0].q, *others[1].q}


def test_the_factorial_design_has_every_cell_in_full():
    design = ex.factorial_design()
    assert len(set(design)) == len(design)
    assert Counter((i.n, i.capacity) for i in design) == {
        (n, ratio * n): comb(10, n) for n in range(2, 8) for ratio in (1, 2, 3)
    }
    for n in range(2, 10):
        cell = ex.factorial_design([n], [1])
        assert sorted({q for i in cell for q in i.q}) == approx(
            np.linspace(0.05, 0.95, 11 - n)
        )
        assert all(list(i.q) == sorted(i.q, reverse=True) for i in cell)
    with pytest.raises(ValueError, match="at most 9"):
        ex.factorial_design([2, 10])


def test_the_cache_moves_if_home_is_read_only(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # No user can make a folder inside a file.
    monkeypatch.delenv("WTALIB_CACHE")
    monkeypatch.setattr(
        "platformdirs.user_cache_dir", lambda _: tmp_path / "file/cache"
    )
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    ex.paired_draws(2, 2, count=3)
    assert ex.cache_folder().parent == tmp_path
    assert list(ex.cache_folder().glob("*.npz"))


def test_paired_draws_agree_with_exact_values():
    draws = ex.paired_draws(4, 4, count=1500)
    instances = ex.uniform_instances(4, 4, 1500)
    for goal in wta.DTM(), wta.SLM(3), wta.EAM(3):
        exact = [wta.evaluate(i, wta.GreedySL(), goal) for i in instances]
        error = draws[goal.name, "SL"] - exact
        assert abs(error.mean()) < 4 * error.sem()
        pair = draws[goal.name]
        assert pair.SL.corr(pair.EA) > 0.8


def test_results_are_kept_by_their_arguments_and_survive_damage(tmp_path, monkeypatch):
    first = ex.paired_draws(3, 6, count=50)
    (file,) = tmp_path.glob("*.npz")
    for size in 0, 200:
        file.write_bytes(file.read_bytes()[:size])
        assert ex.paired_draws(3, 6, count=50).equals(first)
    assert not ex.paired_draws(3, 6, count=50, seed=1).equals(first)
    assert not ex.paired_draws(3, 6, count=50, deadline=1).equals(first)
    monkeypatch.setattr(tables, "simulate_many", None)
    assert ex.paired_draws(3, 6, count=50).equals(first)


@pytest.mark.parametrize("border", ["lower", "upper", "distinct"])
def test_regimes_are_ordered_thirds_that_keep_ties_together(border):
    design = ex.factorial_design([3])
    regimes = ex.variance_regimes(design, border)
    assert len(regimes) == 3 * 28 * 2  # ratios, pairs of levels, sizes of a salvo
    assert all(abs(size - 56) <= 6 for size in Counter(regimes.values()).values())
    H = {k: np.var(1 / (1 - np.array(design[k].q))) for k in regimes}
    small, medium, large = (
        [H[k] for k in regimes if regimes[k] == r] for r in ("small", "medium", "large")
    )
    assert max(small) + 1e-9 < min(medium) < max(medium) < min(large) - 1e-9


def test_salvo_problems_follow_their_laws():
    instances, objectives = ex.salvo_problems(2, 3000)
    assert {goal.deadline for goal in objectives} == {2, 3, 4, 5}
    assert {k for i in instances for k in Counter(i.q).values()} == set(range(1, 11))
    assert min(i.capacity - i.n // 2 for i in instances) == 0
    assert max(i.capacity - 2 * i.n for i in instances) == 0
    assert np.mean([i.q[0] for i in instances]) == approx(4 / 7, abs=0.013)


def test_leads_need_three_standard_errors():
    leads = Leads(pd.Series([3.1, 2.9, -3.1, 0]), pd.Series([1, 1, 1, 0]))
    assert list(leads.ahead) == [True, False, False, False]
    assert list(leads.behind) == [False, False, True, False]
    assert (leads.stands, leads.ahead_overall) == (False, False)
    assert leads.pooled == approx((2.9 / 4, 3**0.5 / 4))


def test_panels_put_each_number_in_its_place_and_clip_none():
    data = pd.DataFrame(
        [
            {"objective": goal, "ratio": r, "n": n, "policy": "SL", "gap": k * r + n}
            for goal, k in {"DTM": 10, "EAM": 100}.items()
            for r in (1, 2)
            for n in (3, 2)
        ]
    )
    labels, tops = {"EAM": "", "DTM": ""}, {"EAM": 50, "DTM": 50}
    _, axes = panels(data, "gap", labels, tops=tops)
    assert list(axes[0, 1].lines[0].get_ydata()) == [202, 203]
    assert axes[0, 1].get_ylim()[1] >= 203
    assert axes[1, 0].get_ylim() == (0, 50)
    _, axes = panels(data, "gap", labels, bars=True)
    assert [bar.get_height() for bar in axes[1, 0].patches] == [12, 13]


def test_regimes_at_a_tie():
    # Demands 1 and L have the variance (L - 1)**2 / 4. The last has three difficulties.
    design = [wta.Instance([0, 1 - Fraction(1, L)], 2) for L in (2, 3, 3, 3, 4, 5)]
    assert [4 * ex.heterogeneity(i) for i in design] == [1, 4, 4, 4, 9, 16]
    design.append(wta.Instance([0.1, 0.2, 0.3], 2))
    for border, initials in {
        "lower": "ssssll",
        "upper": "smmmll",
        "distinct": "ssssml",
    }.items():
        regimes = ex.variance_regimes(design, border)
        assert "".join(regime[0] for regime in regimes.values()) == initials
    assert list(ex.variance_regimes(design[3:6], "upper").values()) == list(REGIMES)


def test_two_deadlines_are_kept_apart_and_one_is_not_named():
    for goals, cell in ([wta.SLM(2)], []), ([wta.SLM(2), wta.SLM(3)], ["deadline"]):
        values = ex.sweep(ex.factorial_design([2], [1])[:3], goals, {"FA": wta.Fair()})
        means = ex.average_values(values, "capacity")
        assert list(means) == [
            "objective",
            "capacity",
            *cell,
            "policy",
            "value",
            "stderr",
        ]
        assert not means.stderr.any()


def test_survival_in_paired_draws_is_finishing_by_the_deadline():
    draws = ex.paired_draws(2, 4, count=40, deadline=2)
    assert draws["SLM"].equals(draws["DTM"].isin([1, 2]).astype(float))
