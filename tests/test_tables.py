"""The experiments' designs, tables and panels."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import wtalib as wta
from wtalib import experiments as ex
from wtalib.book.leads import Leads
from wtalib.book.panels import panels
from wtalib.experiments import tables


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
    (file,) = tmp_path.glob("*.npy")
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
