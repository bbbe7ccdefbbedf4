"""Solvers, policies and a simulator for *Meeting Uncertain Threats with Feedback*.

``model`` states the problem, ``policies`` play it, ``solvers`` find the optimum and a
policy's value, ``simulator`` samples it, and ``bounds`` limit it. Their names are all
here, and the import needs only the standard library. To read the code, begin with
``wtalib.plain``.
"""

from .bounds import bound, fluid_value, relaxations
from .model import DTM, EAM, SLM, Instance, all_allocations
from .policies import (
    DeadlineGreedy,
    Fair,
    Fluid,
    Foresight,
    GreedyEA,
    GreedySL,
    Policy,
    RandomAllocation,
    State,
)
from .simulator import Engagement, Estimate, simulate, simulate_many, trace
from .solvers import Solution, evaluate, solve

__version__ = "0.3.0"
__all__ = [
    "DTM",
    "EAM",
    "SLM",
    "DeadlineGreedy",
    "Engagement",
    "Estimate",
    "Fair",
    "Fluid",
    "Foresight",
    "GreedyEA",
    "GreedySL",
    "Instance",
    "Policy",
    "RandomAllocation",
    "Solution",
    "State",
    "all_allocations",
    "bound",
    "evaluate",
    "fluid_value",
    "relaxations",
    "simulate",
    "simulate_many",
    "solve",
    "trace",
]
