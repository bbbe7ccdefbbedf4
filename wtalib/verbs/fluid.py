"""Brown and Zhang's reoptimised fluid policy, as the paper's appendix adapts it."""

from dataclasses import dataclass

from ..checks import one_of
from ..plain.model import Instance
from ..plain.objectives import EAM, check_problem
from ..plain.policy import Law, Policy, State
from ..plain.rules import rounds_needed
from .floors import need_compiled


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
        from ..compiled import fluid

        return fluid.law(state, rounds, self.identical == "shared")


def fluid_value(instance: Instance, deadline: int) -> float:
    """Return the value of the fluid programme, which no policy exceeds under EAM.

    Examples
    --------
    >>> round(wta.fluid_value(wta.Instance([0.9, 0.8, 0.1], capacity=3), 3), 6)
    8.645128
    """
    objective = EAM(deadline)
    check_problem(instance, objective)
    need_compiled("fluid_value")
    from ..compiled import fluid

    return fluid.value(instance, objective.deadline)
