"""The problem: an instance, the three objectives, and the law of one round."""

from collections.abc import Sequence

from ._support.validation import within
from .plain import instance as _plain
from .plain.instance import (
    Allocation,
    Instance,
    Number,
    all_allocations,
    odds,
)
from .plain.objectives import DTM, EAM, SLM
from .plain.policy import check_round

__all__ = [
    "DTM",
    "EAM",
    "SLM",
    "Allocation",
    "Instance",
    "Number",
    "all_allocations",
    "effective",
    "odds",
    "outcomes",
]


def outcomes(
    instance: Instance, alive: Sequence[int], x: Allocation, exact: bool = False
) -> list[tuple[tuple[int, ...], Number]]:
    """Return every set of threats that one round can leave alive, with its chance.

    Parameters
    ----------
    instance : Instance
    alive : sequence of int
        The indices of the threats that are alive before the round.
    x : sequence of int
        The effectors for each of the instance's threats, alive or not.
    exact : bool
        Give fractions.

    Examples
    --------
    >>> wta.model.outcomes(wta.Instance([0.5, 0.25], capacity=2), [0, 1], (2, 0))
    [((1,), 0.75), ((0, 1), 0.25)]
    """
    alive, x = check_round(instance, alive, x)
    if len(alive) > 22:
        uncertain = sum(bool(x[i] and instance.q[i]) for i in alive)
        within("The law", 2**uncertain, 2**22, "outcomes", "Use simulate.")
    return _plain.outcomes(instance, alive, x, exact)


def effective(
    instance: Instance, alive: Sequence[int], x: Allocation, exact: bool = False
) -> Number:
    """Return the expected effective assignments of one round; see :func:`outcomes`."""
    return _plain.effective(instance, *check_round(instance, alive, x), exact)
