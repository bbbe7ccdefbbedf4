"""The paper's designs, and tables of values over many instances."""

from .designs import factorial_design, uniform_instances
from .sweeps import cache_folder, sweep

__all__ = ["cache_folder", "factorial_design", "sweep", "uniform_instances"]
