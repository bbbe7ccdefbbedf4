"""Compile every kernel once, so that notebooks run side by side find them cached."""

from .. import (
    DTM,
    SLM,
    Fair,
    Fluid,
    Foresight,
    GreedySL,
    Instance,
    RandomAllocation,
    bound,
    evaluate,
    fluid_value,
    simulate,
    solve,
    trace,
)
from .._support.progress import Job, working_on

PAIR = Instance([0.7, 0.4], capacity=4)


def exact_half() -> None:
    """The kernels of ``solve``, ``evaluate`` and most of ``bound``."""
    with working_on(Job(lambda: False)):  # or plain Python would answer
        solve(Instance([0.5, 0.5], capacity=2), DTM()).at([0])
        for rule in Fair(), Foresight(), RandomAllocation():
            evaluate(PAIR, rule, SLM(2))
        bound(PAIR, SLM(2))


def sampled_half() -> None:
    """The kernels of ``simulate`` and the fluid programme.

    The halves share no cached kernel, so two processes can compile them at once.
    """
    for policy in Fair(), Foresight(), Fluid():
        simulate(PAIR, policy, SLM(2), runs=2)
    fluid_value(PAIR, 2)
    trace(PAIR, lambda state: GreedySL()(state), DTM())


def warm() -> None:
    """Call each kernel on a tiny instance."""
    exact_half()
    sampled_half()
