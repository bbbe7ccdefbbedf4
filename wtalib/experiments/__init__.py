"""The paper's designs, and tables of values over many instances."""

from importlib.util import find_spec

from .._support.floors import need_compiled

if not find_spec("numba"):
    need_compiled("wtalib.experiments")

from .comparison import compare
from .designs import (
    factorial_design,
    heterogeneity,
    salvo_problems,
    uniform_instances,
    variance_regimes,
)
from .store import cache_folder
from .sweeps import sweep
from .tables import average_values, design_values, optimality_gaps, paired_draws

__all__ = [
    "average_values",
    "cache_folder",
    "compare",
    "design_values",
    "factorial_design",
    "heterogeneity",
    "optimality_gaps",
    "paired_draws",
    "salvo_problems",
    "sweep",
    "uniform_instances",
    "variance_regimes",
]
