"""Compile every kernel once, so that notebooks run side by side find them cached."""

from . import (
    DTM,
    EAM,
    Fair,
    GreedySL,
    Instance,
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
    evaluate(instance, Fair(), DTM())
    solve(Instance([0.5, 0.5], capacity=2), DTM()).at([0])
    simulate(instance, Fair(), DTM(), runs=2)
    trace(instance, lambda state: GreedySL()(state), DTM())
