"""A program's first small problems are answered without the compiler."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import RULES, problems
from pytest import approx

import wtalib as wta
from wtalib import solvers
from wtalib._support.floors import HeadStart

PROGRAM = """
import sys, wtalib as wta
instance, goal = wta.Instance([0.9, 0.8, 0.1], 3), wta.SLM(3)
def both():
    best = wta.solve(instance, goal)
    return best.value, best.allocations, wta.evaluate(instance, wta.GreedySL(), goal)
first = both()
assert "numba" not in sys.modules and "numpy" not in sys.modules
for k in range(1, 1000):
    wta.solve(wta.Instance([0.9, 0.8, k / 1000], 3), goal)
    if "numba" in sys.modules:
        break
assert both() == first
print(k)
"""


def test_the_compiled_floor_takes_over_at_a_count_and_no_answer_changes():
    command = [sys.executable, "-c", PROGRAM]
    (count,) = {int(subprocess.check_output(command)) for _ in range(2)}
    assert 20 < count < 200


@settings(max_examples=150)
@given(problems(), st.sampled_from([*RULES, wta.Foresight(), wta.RandomAllocation()]))
def test_it_answers_as_the_compiled_floor_does(problem, rule):
    instance, goal = problem
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solvers, "_SOLVED", HeadStart())
        patch.setattr(solvers, "_VALUED", HeadStart())
        early, value = wta.solve(*problem), wta.evaluate(instance, rule, goal)
    late = wta.solve(*problem)
    assert early.value == approx(late.value, rel=1e-10, abs=0)
    assert value == approx(wta.evaluate(instance, rule, goal), rel=1e-10, abs=0)
    assert (early.allocation, early.allocations) == (late.allocation, late.allocations)
    assert repr(early.policy) == repr(late.policy)
