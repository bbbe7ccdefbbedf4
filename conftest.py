"""Settings for the tests, and for the examples in docstrings and pages."""

import numpy as np
import pytest
from hypothesis import settings

import wtalib as wta

collect_ignore = [f"wtalib/{alias}.py" for alias in ("book", "builder", "exercises")]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# A test of a small problem is meant for the compiled floor, whenever it happens to run.
wta.solvers._SOLVED.left = wta.solvers._VALUED.left = 0


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(np=np, wta=wta)
