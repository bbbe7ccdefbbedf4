"""`compare`, against the bare calls and against the truth that it estimates."""

import sys
import threading

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import wtalib as wta
from wtalib.experiments import (
    average_values,
    compare,
    comparison,
    factorial_design,
    optimality_gaps,
    sweep,
    uniform_instances,
)
from wtalib.experiments.ratios import sampled_gap

INSTANCES = uniform_instances(3, 5, 40)
RULES = {"FA": wta.Fair(), "SL": wta.GreedySL()}


def test_exact_values_and_the_sign_of_a_lead():
    for goal, sign in (wta.DTM(), -1), (wta.EAM(2), 1):
        table = compare(INSTANCES, goal, RULES | {"Best": wta.solve, "B": wta.bound})
        assert list(table) == comparison.COLUMNS
        fair = np.array([wta.evaluate(i, wta.Fair(), goal) for i in INSTANCES])
        best = np.array([wta.solve(i, goal).value for i in INSTANCES])
        lead = sign * (best - fair)
        expected = best.mean(), stats.sem(best), lead.mean(), stats.sem(lead)
        assert list(table.loc["Best"][:4]) == approx(expected)
        assert table.lead["B"] == approx(table.lead["Best"])
        assert table.lead["Best"] > table.lead["SL"] > table.lead["FA"] == 0
        assert list(table.error) == [None] * 4
        assert (table.seconds > 0).all()


def test_all_meet_the_demands_of_simulate_many_however_they_are_batched(monkeypatch):
    monkeypatch.setattr(comparison, "VISITS", 300)
    rule = wta.GreedySL("index")
    policies = {"rule": rule, "own": lambda state: rule(state)}
    table = compare(INSTANCES, wta.EAM(3), policies, runs=20, seed=4)
    samples = wta.simulate_many(INSTANCES, rule, wta.EAM(3), 20, 4)
    assert table.value["rule"] == approx(samples.mean())
    assert table.stderr["rule"] == approx(stats.sem(samples.mean(axis=1)))
    assert list(table.loc["own", ["lead", "lead_stderr"]]) == [0, 0]


def test_one_instance_has_the_errors_of_its_runs():
    one, goal, policies = INSTANCES[:1], wta.DTM(), {"Best": wta.solve} | RULES
    assert not compare(one, goal, policies)[["stderr", "lead_stderr"]].any(axis=None)
    table = compare(one, goal, policies, runs=500, seed=2)
    estimate = wta.simulate(one[0], wta.Fair(), goal, 500, 2)
    assert list(table.loc["FA"][:2]) == approx([estimate.mean, estimate.stderr])
    assert table.lead_stderr["FA"] == approx(estimate.stderr)
    assert table.stderr["Best"] == 0
    assert np.isnan(compare(one, goal, RULES, runs=1).stderr).all()


@pytest.mark.parametrize("count", [1, 40])
def test_the_intervals_cover_the_truth_as_often_as_they_should(count):
    goal, trials, lot = wta.EAM(2), 200, np.random.default_rng(0)
    population = INSTANCES[:count]
    truth, covered = compare(population, goal, RULES).loc["SL"], np.zeros(2)
    for seed in range(trials):
        drawn = [population[k] for k in lot.integers(count, size=count)]
        row = compare(drawn, goal, RULES, runs=2000 // count, seed=seed).loc["SL"]
        covered += [
            abs(row.value - truth.value) < 2 * row.stderr,
            abs(row.lead - truth.lead) < 2 * row.lead_stderr,
        ]
    low, high = stats.binom.interval(0.999, trials, 0.95)
    assert low <= min(covered) <= max(covered) <= high


@pytest.mark.parametrize("runs", [None, 5])
def test_a_faulty_policy_costs_the_others_nothing(runs):
    faulty = {
        "ZeroDivisionError": lambda state: 1 / 0,
        "overspends": lambda state: state.expand([9] * len(state.alive)),
        "never fires": lambda state: [0, 0, 0],
        "SystemExit": lambda state: sys.exit(),
        "deadline": wta.Fluid(),
        "must be a policy": None,
    }
    table = compare(INSTANCES, wta.DTM(), RULES | faulty, runs=runs)
    for cause in faulty:
        assert table.error[[cause]].str.contains(cause).all()
        assert table.loc[cause][:4].isna().all()
    alone = compare(INSTANCES, wta.DTM(), RULES, runs=runs)
    assert table.iloc[:2, :4].equals(alone.iloc[:, :4])


@pytest.mark.parametrize("runs", [None, 5])
def test_a_policy_in_python_stays_on_the_calling_thread(runs):
    def own(state):
        threads.add(threading.current_thread())
        return wta.Fair("index")(state)

    threads = set()
    compare(uniform_instances(7, 21, 2), wta.SLM(1), RULES | {"own": own}, runs=runs)
    assert threads == {threading.current_thread()}


def test_too_large_a_problem_is_refused_before_any_work():
    asked, instances = [], [*INSTANCES, *uniform_instances(30, 60, 1)]
    with pytest.raises(ValueError, match=r"too large.*set runs="):
        compare(instances, wta.SLM(3), {"mine": asked.append})
    with pytest.raises(ValueError, match="too large"):
        compare(instances, wta.SLM(3), {"mine": asked.append}, runs=10**6)
    assert not asked


def test_a_gap_over_drawn_instances_has_their_error():
    goal, policies = wta.SLM(2), {"Optimal": wta.solve, "FA": wta.Fair()}
    values = sweep(INSTANCES, [goal], policies)
    fair, best = (values.value[values.policy == name] for name in ("FA", "Optimal"))
    gaps = optimality_gaps(values, ["n"])
    assert [*gaps.gap, *gaps.stderr] == approx(sampled_gap(fair, best, goal))
    assert list(average_values(values, ["n"]).stderr) == approx(
        [stats.sem(best), stats.sem(fair)]
    )
    assert not optimality_gaps(values, ["n"], sampled=False).stderr.any()
    assert not optimality_gaps(values, ["instance"]).stderr.any()
    design = factorial_design([2], [2])
    assert not optimality_gaps(sweep(design, [goal], policies), ["n"]).stderr.any()
