"""The search takes several capacities at a time, and that changes no result."""

import os
import subprocess
import sys

import pytest

import wtalib as wta
from wtalib.compiled.kernels.lanes import LANES

OBJECTIVES = [wta.DTM(), wta.SLM(3), wta.EAM(3)]
VALUES = """
import wtalib as wta
instance = wta.Instance([0.9, 0.8, 0.5, 0.5, 0.1], capacity=11)
print([wta.solve(instance, goal).table() for goal in (wta.DTM(), wta.EAM(3))])
print([wta.solve(instance, goal).value for goal in (wta.DTM(), wta.SLM(3))])
"""


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("capacity", [LANES - 1, LANES, 2 * LANES - 1, 2 * LANES])
@pytest.mark.parametrize("q", [[0.9, 0.7, 0.4], [0.9, 0.8, 0.8]])
def test_capacities_at_the_edge_of_a_register(q, capacity, objective):
    instance = wta.Instance(q, capacity)
    exact = wta.solve(instance, objective, exact=True)
    found = wta.solve(instance, objective)
    assert found.value == pytest.approx(float(exact.value), rel=1e-13)
    assert found.allocation in exact.allocations


def test_the_instructions_do_what_their_numpy_versions_say():
    compiled, interpreted = (
        subprocess.check_output(
            [sys.executable, "-c", VALUES],
            env=os.environ | {"NUMBA_DISABLE_JIT": flag},
        )
        for flag in "01"
    )
    assert compiled == interpreted
