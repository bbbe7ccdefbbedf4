"""Brown and Zhang's reoptimised fluid policy, as the paper's appendix adapts it."""

from collections import defaultdict
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..checks import one_of, within
from ..kernels import fluid, greedy
from ..model import Instance
from ..objectives import EAM, check_problem
from .base import Law, Policy, State, check_law_size
from .rules import rounds_needed

MAX_ROUNDS = 20


def check_horizon(rounds: int) -> int:
    """Refuse a programme with too many capacity rows."""
    advice = "Use a shorter deadline, or GreedyEA."
    within("The fluid programme", rounds, MAX_ROUNDS, "rounds", advice)
    return rounds


@dataclass(frozen=True)
class Fluid(Policy):
    """Solve the programme FR-EAM in every round, sample from it, and enforce capacity.

    Each live threat draws a proposal from the first round of the solution. Proposals
    are accepted in index order if they fit, so capacity can go unused. The policy needs
    an objective with a deadline, of at most 20 rounds.

    The programme has many optima. We merge identical threats and take a vertex of the
    merged programme; ``identical`` says how their joint solution is divided again.

    Parameters
    ----------
    identical : {"shared", "dealt"}
        Identical threats all draw from one shared law, or its mass is dealt out threat
        by threat, so that almost every proposal is certain.

    Examples
    --------
    >>> instance = wta.Instance([0.5, 0.5], capacity=3)
    >>> wta.Fluid("dealt").allocations(instance, wta.EAM(1))
    {(2, 1): 1.0}
    >>> sorted(wta.Fluid("shared").allocations(instance, wta.EAM(1)))
    [(1, 1), (1, 2), (2, 0), (2, 1)]
    """

    identical: str = "shared"
    _rule: ClassVar[int] = greedy.FLUID

    def __post_init__(self) -> None:
        one_of("identical", self.identical, "shared", "dealt")

    def __call__(self, state: State) -> Law:
        h = check_horizon(rounds_needed(self, state))
        if state.exact:
            raise ValueError(
                "Fluid solves its programme in floats, so exact must be False"
            )
        rate = state.instance._rate[list(state.alive)]
        order = np.argsort(rate, kind="stable")
        shared = self.identical == "shared"
        action, chance = fluid.proposals(rate[order], state.capacity, h, shared)
        law: Law = {(): 1.0}
        for row in np.argsort(order):
            longer: Law = defaultdict(float)
            for a, p in zip(action[row].tolist(), chance[row].tolist(), strict=True):
                for x, before in law.items() if p > fluid.TOLERANCE else ():
                    longer[(*x, a if sum(x) + a <= state.capacity else 0)] += before * p
            check_law_size(len(longer), 10 * state.instance.n)
            law = longer
        total = sum(law.values())
        return {state.expand(x): p / total for x, p in law.items()}


def fluid_value(instance: Instance, deadline: int) -> float:
    """Return the optimal value of FR-EAM, which no policy exceeds under EAM.

    Examples
    --------
    >>> round(wta.fluid_value(wta.Instance([0.9, 0.8, 0.1], capacity=3), 3), 6)
    8.645128
    """
    objective = EAM(deadline)
    check_problem(instance, objective)
    rate, size = np.unique(instance._rate, return_counts=True)
    return fluid.programme(
        rate, size, instance.capacity, check_horizon(objective.deadline)
    )[4]
