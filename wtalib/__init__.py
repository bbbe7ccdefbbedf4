"""Solvers, policies and a simulator for *Meeting Uncertain Threats with Feedback*.

The names listed here are the public ones, with those of ``wtalib.experiments`` and
``wtalib.book``. The import needs only the standard library. To read the code, begin
with ``wtalib.plain``.
"""

from . import model as model
from .plain.foresight import Foresight
from .plain.model import Instance, all_allocations
from .plain.objectives import DTM, EAM, SLM
from .plain.policy import Policy, State
from .plain.rules import DeadlineGreedy, Fair, GreedyEA, GreedySL, RandomAllocation
from .verbs.bounds import bound, relaxations
from .verbs.evaluation import evaluate
from .verbs.fluid import Fluid, fluid_value
from .verbs.simulation import Engagement, Estimate, simulate, simulate_many, trace
from .verbs.solution import Solution, solve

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
