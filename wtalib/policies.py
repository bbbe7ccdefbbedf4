"""Every built-in policy. One of your own is any function of a ``State``.

The paper's simple rules are written out in ``plain/rules.py``, and ours in
``plain/foresight.py``. Here is the one that needs a linear programme: Brown and Zhang's
reoptimised fluid policy, as the paper's appendix adapts it.
"""

from dataclasses import dataclass

from ._support.floors import need_compiled
from ._support.validation import one_of
from .plain.foresight import Foresight
from .plain.policy import Law, Policy, State
from .plain.rules import (
    DeadlineGreedy,
    Fair,
    GreedyEA,
    GreedySL,
    RandomAllocation,
    rounds_needed,
)

__all__ = [
    "DeadlineGreedy",
    "Fair",
    "Fluid",
    "Foresight",
    "GreedyEA",
    "GreedySL",
    "Policy",
    "RandomAllocation",
    "State",
]


@dataclass(frozen=True)
class Fluid(Policy):
    """Solve a linear programme in every round, sample from it, and enforce capacity.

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

    def __post_init__(self) -> None:
        one_of("identical", self.identical, "shared", "dealt")

    def __call__(self, state: State) -> Law:
        rounds = rounds_needed(self, state)
        if state.exact:
            raise ValueError(
                "Fluid solves its programme in floats, so exact must be False"
            )
        need_compiled("Fluid")
        from .compiled import programme

        return programme.law(state, rounds, self.identical == "shared")
