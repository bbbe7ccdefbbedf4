"""Compile every kernel once, so that notebooks run side by side find them cached."""

from . import (
    DTM,
    EAM,
    SLM,
    Fair,
    Fluid,
    Foresight,
    GreedySL,
    Instance,
    RandomAllocation,
    bound,
    evaluate,
    simulate,
    solve,
    trace,
)


def warm() -> None:
    """Call each kernel on a tiny instance."""
    instance = Instance([0.7, 0.4], capacity=4)
    bound(instance, EAM(2))
    for rule in Fair(), Foresight(), RandomAllocation():
        evaluate(instance, rule, SLM(2))
    for policy in Fair(), Foresight(), Fluid():
        simulate(instance, policy, SLM(2), runs=2)
    solve(Instance([0.5, 0.5], capacity=2), DTM()).at([0])
    trace(instance, lambda state: GreedySL()(state), DTM())
