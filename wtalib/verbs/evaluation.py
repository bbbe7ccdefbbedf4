"""A policy's value, without sampling."""

from functools import partial

from ..plain.evaluation import policy_value
from ..plain.foresight import Foresight
from ..plain.model import Instance, Number
from ..plain.objectives import Objective, ceiling
from ..plain.policy import AnyPolicy, check_policy, decide, first_state
from ..plain.rules import Fair, GreedyEA, GreedySL, RandomAllocation
from ..progress import Progress
from .audit import Audit
from .floors import has_compiled
from .printing import readable

CHAINED = (Fair, GreedySL, GreedyEA, Foresight, RandomAllocation)  # the kernel's rules


def evaluate(
    instance: Instance, policy: AnyPolicy, objective: Objective, *, exact: bool = False
) -> Number:
    """Return a policy's expected value, by following every outcome of every round.

    Parameters
    ----------
    instance : Instance
    policy : policy
        A built-in policy, a solution's, or a function of a :class:`State`. A random
        policy must return its law, not a draw from it.
    objective : DTM, SLM or EAM
    exact : bool
        Work in fractions and return one, in place of a float.

    Raises
    ------
    ValueError
        If the problem is too large, or if the policy draws at random for itself or
        remembers earlier calls. To find out, your own policy is asked again in some
        states or all.

    Examples
    --------
    >>> instance = wta.Instance([0.7, 0.4], capacity=4)
    >>> round(wta.evaluate(instance, wta.GreedyEA(), wta.DTM()), 6)
    1.7855
    >>> wta.evaluate(instance, wta.Fair(), wta.SLM(1), exact=True)
    Fraction(1071, 2500)
    """
    first = first_state(instance, objective, exact)
    check_policy(policy)
    value: Number
    with Progress("Evaluating") as progress:
        if not exact and type(policy) in CHAINED and has_compiled():
            from ..compiled.chains import rule_value

            value = rule_value(policy, first, progress)
        elif type(policy).__module__.startswith("wtalib."):
            value = policy_value(partial(decide, policy), first, progress)
        else:
            audit = Audit(policy)
            value = policy_value(audit.law_in, first, progress)
            audit.finish()
    return readable(value) if exact else min(value, ceiling(instance, objective))
