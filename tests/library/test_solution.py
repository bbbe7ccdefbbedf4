"""What a solved problem can be asked, whichever way it was solved."""

import pickle
from fractions import Fraction
from itertools import product
from math import comb

import numpy as np
import pandas as pd
import pytest
from brute import first_values
from hypothesis import example, given
from hypothesis import strategies as st
from problems import problems
from pytest import approx

import wtalib as wta
from wtalib.plain import solved
from wtalib.plain.objectives import ceiling, deadlines

I = wta.Instance([0.9, 0.8, 0.1], 3)


def close(value):
    return approx(float(value), rel=1e-9, abs=0)


@given(problems(n=3, capacity=3, deadline=3), st.booleans())
@example((wta.Instance([0.5] * 3, 4), wta.DTM()), False)
@example((wta.Instance([0.7] * 3, 2), wta.EAM(3)), False)
@example((wta.Instance([0.0] * 3, 3), wta.SLM(3)), False)
@example((wta.Instance([0.0] * 2, 4), wta.SLM(1)), False)
@example((I, wta.SLM([1, 3, 2])), False)
@example((wta.Instance([0.0, 0.8, 0.1], 3), wta.SLM([1, 3, 2])), True)
def test_every_state_matches_a_brute_force(problem, exact):
    instance, goal = problem
    best, n, C = wta.solve(*problem, exact=exact), instance.n, instance.capacity
    due = deadlines(goal, n)
    for mask, t in product(range(1, 2**n), range(goal.horizon or 1)):
        alive = [i for i in range(n) if mask >> i & 1]
        q, left = [instance.q[i] for i in alive], [due[i] - t for i in alive]
        expand = wta.State(instance, goal, alive).expand
        truth = {expand(x): v for x, v in first_values(q, C, goal.name, left).items()}
        if goal.horizon and min(left) < 1:
            truth = dict.fromkeys(truth, 0)
        top, there = (max if goal.maximise else min)(truth.values()), best.at(alive, t)
        assert there.value == (top if exact else close(top))
        assert there.values() == {x: v if exact else close(v) for x, v in truth.items()}
        assert set(there.allocations) == {x for x in truth if truth[x] == top}
        assert float(truth[there.allocation]) == close(top)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("goal", "rows"),
    [(wta.DTM(), 7), (wta.EAM(3), 15), (wta.SLM(1), 1), (wta.SLM([1, 3, 2]), 5)],
)
def test_the_table_is_the_optimal_policy(goal, rows, exact):
    best = wta.solve(I, goal, exact=exact)
    table = best.table()
    plays = {(row.alive, row.elapsed): row.allocation for row in table}
    assert len(plays) == len(table) == rows
    assert table[0] == ((0, 1, 2), 0, best.allocation, best.value)
    assert wta.evaluate(I, lambda s: plays[s.alive, s.elapsed], goal) == close(
        best.value
    )
    assert list(pd.DataFrame(table)) == ["alive", "elapsed", "allocation", "value"]


def test_of_several_optima_the_most_even_is_played():
    for exact in False, True:
        best = wta.solve(wta.Instance([0.0, 0.0], 5), wta.SLM(2), exact=exact)
        assert (len(best.allocations), best.allocation) == (6, (3, 2))
    later = wta.solve(wta.Instance([0.0, 0.0, 0.0], 5), wta.DTM(), exact=True)
    assert (later.allocation, later.at([0, 1]).allocation) == ((2, 2, 1), (4, 1, 0))
    hopeless = wta.Instance([0.5, 0.4, 0.3, 0.2, 0.1], 2)
    assert wta.solve(hopeless, wta.SLM(2), exact=True).allocation == (1, 1, 0, 0, 0)


def test_value_of_is_as_quick_as_the_solve():
    best = wta.solve(wta.Instance([0.5] * 20, 20), wta.SLM(3))
    assert best.value_of([1] * 20) == close(best.value)
    then = [1] + [
        wta.evaluate(wta.Instance([0.5] * m, 20), wta.Fair(), wta.SLM(2))
        for m in range(1, 21)
    ]
    assert best.value_of([2] * 10 + [0] * 10) == close(
        sum(comb(10, k) * 3 ** (10 - k) / 4**10 * then[10 + k] for k in range(11))
    )
    for instance, goal in [
        (wta.Instance([0.5] * 500, 700), wta.DTM()),
        (wta.Instance([0.5] * 12 + [0.2] * 12, 24), wta.EAM(3)),
        (wta.Instance(np.linspace(0.1, 0.9, 200), 900), wta.SLM(1)),
    ]:
        best = wta.solve(instance, goal)
        assert best.value_of(best.allocation) == close(best.value)
        assert len(repr(best)) < 150


def test_long_lists_and_bad_questions_are_refused():
    best = wta.solve(wta.Instance([0.5] * 40, 40), wta.DTM())
    for question in best.values, best.table:
        with pytest.raises(ValueError, match="too large"):
            question()
    with pytest.raises(ValueError, match="never fires"):
        best.value_of([0] * 40)
    with pytest.raises(ValueError, match="from 0 to 39"):
        best.at([40])


def test_results_print_briefly():
    assert repr(wta.solve(wta.Instance([0.5], 2), wta.DTM(), exact=True)) == (
        "Solution(value=4/3, allocation=(2,))"
    )
    instance = wta.Instance(
        [Fraction(k, 10**500 + 7) + Fraction(1, 2) for k in range(3)], 6
    )
    best = wta.solve(instance, wta.DTM(), exact=True)
    digits = f"{wta.solve(instance, wta.DTM()).value:.9g}"
    value = wta.evaluate(instance, best.policy, wta.DTM(), exact=True)
    assert value.denominator > 10**4300
    for text in repr(best), repr(best.value), str(value), f"{value}":
        assert digits in text and len(text) < 80
    assert len(repr(best.table())) < 1500 and len(repr(best.policy)) < 80
    assert (
        len(repr(wta.trace(wta.Instance([0.9] * 99, 9), wta.Fair(), wta.DTM()))) < 1500
    )
    assert isinstance(value, Fraction)
    assert pickle.loads(pickle.dumps(value)) == value == best.value + 0


def test_one_round_with_sure_targets():
    for q, optima in ([0, 0.5], [(1, 2)]), ([0, 0], [(1, 2), (2, 1)]):
        assert list(wta.solve(wta.Instance(q, 3), wta.SLM(1)).allocations) == optima
    assert list(wta.all_allocations(2, 0)) == [(0, 0)]


@pytest.mark.parametrize(
    ("q", "capacity", "goal", "count"),
    [([0.5] * 4, 2, wta.SLM(1), 10), ([0.9, 0.9, 0.5], 2, wta.EAM(1), 3)],
)
def test_optima_are_counted_before_they_are_listed(
    q, capacity, goal, count, monkeypatch
):
    monkeypatch.setattr(solved, "MAX_OPTIMA", 0)
    with pytest.raises(ValueError, match=f"about {count} entries"):
        _ = wta.solve(wta.Instance(q, capacity), goal).allocations


def test_rounding_never_passes_the_largest_value():
    goals = wta.SLM(2), wta.EAM(2), wta.DTM()
    assert [ceiling(I, goal) for goal in goals] == [1, 6, float("inf")]
