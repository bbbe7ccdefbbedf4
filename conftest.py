"""Settings for the tests, and for the examples in docstrings and pages."""

import numpy as np
import pytest
from hypothesis import settings

import wtalib as wta

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(np=np, wta=wta)
