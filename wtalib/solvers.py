"""The optimum, and the value of any policy, without sampling.

Each function checks its input, and chooses between ``plain`` and ``compiled``.
"""

from functools import partial

from ._support.audit import Audit, Key
from ._support.brevity import readable
from ._support.floors import ALLOWANCE, HeadStart, has_compiled
from ._support.progress import Progress
from ._support.validation import plural, within
from .plain import bellman
from .plain.foresight import Foresight
from .plain.forward import check_work, policy_value
from .plain.instance import Instance, Number
from .plain.objectives import Objective, ceiling, deadlines
from .plain.policy import (
    AnyPolicy,
    Law,
    State,
    built_in,
    check_policy,
    decide,
    first_state,
)
from .plain.rules import Fair, GreedyEA, GreedySL, RandomAllocation
from .plain.solution import Solution, solution_at
from .plain.solved import OneRound, Solved

CHAINED = (Fair, GreedySL, GreedyEA, Foresight, RandomAllocation)  # the kernel's rules
_SOLVED, _VALUED = HeadStart(), HeadStart()


def solve(
    instance: Instance,
    objective: Objective,
    *,
    exact: bool = False,
    progress: bool = True,
) -> Solution:
    """Find the best that any policy can do.

    Parameters
    ----------
    instance : Instance
    objective : DTM, SLM or EAM
    exact : bool
        Try every allocation in every state, in fractions, with 0.1 read as 1/10. By
        default a compiled search gives the same answers in floats, on far larger
        instances. It relies on Lemma 1 and Theorem 2; the exact path relies on nothing.
        Without numba, and for a program's first small problems, floats too come from
        trying every allocation.
    progress : bool
        Show progress once a solve has taken two seconds.

    Raises
    ------
    ValueError
        If the problem is too large. It is refused before any work is done.

    Examples
    --------
    >>> best = wta.solve(wta.Instance([0.9, 0.8, 0.1], capacity=3), wta.SLM(3))
    >>> round(best.value, 9), best.allocation
    (0.288262728, (2, 1, 0))
    """
    first = first_state(instance, objective, exact)
    solved: Solved | None = None
    if not exact and objective.horizon == 1:
        with Progress("Solving", progress):
            return solution_at(OneRound(first), first)
    if not exact:
        solved = _SOLVED.answer(
            first, partial(_plain_work, first), partial(_in_floats, first, progress)
        )
    if not exact and not solved and has_compiled():
        from .compiled.by_class import solver

        solved = solver(first, progress)
    elif not solved:
        what = f"Solving {plural(instance.n, 'threat')} at C={instance.capacity}"
        how, advice = (
            ("in fractions", "Use exact=False, or bound.")
            if exact
            else ("in plain Python", "Use a smaller problem, or install numba.")
        )
        work = bellman.work(instance, objective, exact)
        within(f"{what} {how}", work, bellman.MAX_WORK, "operations", advice)
        solved = (bellman.Bellman if exact else _in_floats)(first, progress)
    return solution_at(solved, first)


def _in_floats(first: State, progress: bool) -> Solved:
    solved, instance = bellman.Bellman(first, progress), first.instance
    kinds = zip(instance.rates, deadlines(first.objective, instance.n), strict=True)
    if len(set(kinds)) == 1:
        solved.rule = Fair("index")  # by Theorem 2
    return solved


def _plain_work(first: State) -> float:
    """Terms enough to try every allocation, and again in fractions to settle a tie."""
    instance, rounds = first.instance, first.objective.horizon or 1
    visits = 2.0 ** min(instance.n, 500) * rounds * (20 + instance.capacity)
    return (
        visits
        if visits > ALLOWANCE
        else visits + bellman.work(instance, first.objective)
    )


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
        If the problem is too large, or if the policy gives two answers in one state,
        because it draws or remembers. To find out, your own policy is asked again.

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
    value = valued(policy, first)[0]
    return readable(value) if exact else value


def valued(policy: AnyPolicy, first: State) -> tuple[Number, dict[Key, Law]]:
    """Return a policy's value and, if it is a reader's own, its law in each state."""
    value, laws = None, {}
    with Progress("Evaluating") as progress:
        plain = partial(policy_value, partial(decide, policy), first, progress)
        if not first.exact and type(policy) in CHAINED:
            value = _VALUED.answer((policy, first), partial(_plain_work, first), plain)
            if value is None and has_compiled():
                from .compiled.chains import rule_value

                value = rule_value(policy, first, progress)
        if value is None and built_in(policy):
            value = plain()
        elif value is None:
            audit = Audit(policy, first)
            value, laws = policy_value(audit.law_in, first, progress), audit.answers
            audit.finish()
    if not first.exact:
        value = min(value, ceiling(first.instance, first.objective))
    return value, laws


def check_size(method: object, first: State) -> None:
    """Refuse now what ``solve``, or ``evaluate`` for this policy, would refuse."""
    from .compiled import chains, pruned

    instance, objective = first.instance, first.objective
    if method is not solve and type(method) not in CHAINED:
        check_work(first)
    elif objective.horizon == 1 and type(method) is not RandomAllocation:
        return
    elif method is not solve:
        chains.merged(method, first)
    elif len(groups := pruned.classes(instance, objective)) == 1:
        chains.merged(Fair("index"), first)
    else:
        pruned.check_size(tuple(map(len, groups)), instance.capacity, objective)
