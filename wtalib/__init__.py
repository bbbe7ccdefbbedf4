"""Solvers, policies and a simulator for *Meeting Uncertain Threats with Feedback*.

The names listed here are the public ones, with those of ``wtalib.experiments`` and
``wtalib.book``.
"""

from .model import Instance, all_allocations
from .objectives import DTM, EAM, SLM
from .policies.base import Policy, State
from .policies.fluid import Fluid, fluid_value
from .policies.rules import DeadlineGreedy, Fair, GreedyEA, GreedySL, RandomAllocation
from .simulation import Engagement, Estimate, simulate, simulate_many, trace
from .solvers.bounds import bound, relaxations
from .solvers.evaluation import evaluate
from .solvers.solution import Solution, solve

__all__ = [
    "DTM",
    "EAM",
    "SLM",
    "DeadlineGreedy",
    "Engagement",
    "Estimate",
    "Fair",
    "Fluid",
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
