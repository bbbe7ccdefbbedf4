"""Compile every kernel once, so that notebooks run side by side find them cached."""

from . import (
    DTM,
    EAM,
    Fair,
    Foresight,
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
    for rule in Fair(), Foresight():
        evaluate(instance, rule, DTM())
        simulate(instance, rule, DTM(), runs=2)
    solve(Instance([0.5, 0.5], capacity=2), DTM()).at([0])
    trace(instance, lambda state: GreedySL()(state), DTM())
