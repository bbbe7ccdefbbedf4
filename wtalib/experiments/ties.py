"""The best and the worst that tie-breaking can make of a rule."""

from fractions import Fraction
from functools import cache

from .._support.validation import within
from ..model import Instance, Number, effective, outcomes
from ..plain.objectives import DTM, EAM, SLM, Objective, check_problem
from ..plain.policy import State, decide
from ..plain.rules import Fair, GreedyEA, GreedySL

Alive = tuple[int, ...]
Range = tuple[Number, Number]


def tie_ranges(
    instance: Instance,
    rule: type[Fair | GreedySL | GreedyEA],
    objective: Objective,
    *,
    exact: bool = True,
) -> dict[Objective, Range]:
    """Return the least and the greatest value of a rule, over every way to break ties.

    The paper's statements about FA, SL and EA cover all tie rules, even those that
    change from round to round. These are the Bellman equations with the choice in each
    state narrowed to the allocations that the rule allows.

    Parameters
    ----------
    instance : Instance
    rule : Fair, GreedySL or GreedyEA
        The class itself, without brackets.
    objective : DTM, SLM or EAM
        With one deadline for all threats.
    exact : bool
        Work in fractions.

    Returns
    -------
    dict
        ``{objective: (least, greatest)}``, and the same for every earlier deadline.

    Examples
    --------
    >>> from wtalib.experiments.ties import tie_ranges
    >>> tie_ranges(wta.Instance([0.5, 0.25], 3), wta.Fair, wta.SLM(1))
    {SLM(deadline=1): (Fraction(15, 32), Fraction(9, 16))}
    """
    check_problem(instance, objective)
    if rule not in (Fair, GreedySL, GreedyEA):
        raise TypeError(f"rule must be Fair, GreedySL or GreedyEA, not {rule!r}")
    if isinstance(objective, SLM) and isinstance(objective.deadline, tuple):
        raise ValueError("objective must have one deadline for all threats")
    within("The search over ties", instance.n, 8, "threats", "Use evaluate.")
    one = Fraction(1) if exact else 1.0

    @cache
    def options(alive: Alive) -> list[tuple[Number, list[tuple[Alive, Number]]]]:
        """For each allocation allowed, its reward and the law of what is left."""
        return [
            (
                effective(instance, alive, x, exact) if type(objective) is EAM else 0,
                outcomes(instance, alive, x, exact),
            )
            for x in decide(rule(), State(instance, objective, alive, 0, exact))
        ]

    @cache
    def value(alive: Alive, rounds: int | None) -> Range:
        if not alive or rounds == 0:
            end = one * (isinstance(objective, SLM) and not alive)
            return end, end

        def side(k: int) -> list[Number]:
            if rounds is not None:
                return [
                    reward + sum(p * value(S, rounds - 1)[k] for S, p in law)
                    for reward, law in options(alive)
                ]
            return [
                (1 + sum(p * value(S, None)[k] for S, p in law if alive != S))
                / sum(p for S, p in law if alive != S)
                for _, law in options(alive)
            ]

        return min(side(0)), max(side(1))

    everyone = tuple(range(instance.n))
    if isinstance(objective, DTM):
        return {objective: value(everyone, None)}
    deadlines = range(1, objective.horizon + 1)  # in order, to keep recursion shallow
    return {type(objective)(tau): value(everyone, tau) for tau in deadlines}
