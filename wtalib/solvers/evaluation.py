"""A policy's value, without sampling."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import groupby

import numpy as np

from ..checks import within
from ..kernels import chain
from ..kernels.runtime import in_threads
from ..model import Instance, Number, effective, odds, outcomes
from ..objectives import DTM, EAM, Objective, ceiling, check_problem, deadlines
from ..policies.base import AnyPolicy, Policy, State, check_policy, decide
from ..policies.rules import Fair, GreedyEA, GreedySL, RandomAllocation, SteepestAscent
from .bellman import fraction_cost

ADVICE = "Use simulate, which takes any number of threats."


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

    Examples
    --------
    >>> instance = wta.Instance([0.7, 0.4], capacity=4)
    >>> round(wta.evaluate(instance, wta.GreedyEA(), wta.DTM()), 6)
    1.7855
    >>> wta.evaluate(instance, wta.Fair(), wta.SLM(1), exact=True)
    Fraction(1071, 2500)
    """
    check_problem(instance, objective)
    check_policy(policy)
    first = State(instance, objective, tuple(range(instance.n)), 0, exact)
    if exact:
        return _plain(policy, first)
    built_in = type(policy) in (Fair, GreedySL, GreedyEA, RandomAllocation)
    if not built_in:
        value = _plain(policy, first)
    elif not isinstance(policy, SteepestAscent):
        value = _compiled(instance, RandomAllocation._rule, "random", objective)
    elif objective.horizon == 1:
        value = _one_round(policy, first)
    else:
        value = _compiled(instance, policy._rule, policy.ties, objective)
    return min(value, ceiling(instance, objective))


def _plain(policy: AnyPolicy, first: State) -> Number:
    """Carry the law of the live set forward, for any policy and arithmetic."""
    instance, objective, exact = first.instance, first.objective, first.exact
    n, rounds = instance.n, objective.horizon
    work = n * 1.0 if rounds == 1 else 2.0 ** min(n, 500) * n
    work += 3.0 ** min(n, 500) * (1 if rounds is None else max(0, rounds - 2))
    work *= 5 * fraction_cost(instance, objective) if exact else 1
    within(f"Evaluating it on {n} threats", work, 3e7, "operations", ADVICE)
    opening = decide(policy, first)
    if exact or rounds != 1:
        work *= len(opening)
        within("Evaluating this random policy", work, 1e9, "operations", ADVICE)
    if not isinstance(policy, Policy) and decide(policy, first) != opening:
        raise ValueError(
            "policy gave two answers in the same state. Return its law, "
            "{allocation: probability}, in place of a random draw, or use simulate."
        )

    one = Fraction(1) if exact else 1.0
    value = 0 * one
    if isinstance(objective, DTM):  # by number of threats: the chance of each live set
        reach: list[dict[tuple[int, ...], Number]] = [
            defaultdict(int) for _ in range(n + 1)
        ]
        reach[n][first.alive] = one
        for alive, mass in (item for m in range(n, 0, -1) for item in reach[m].items()):
            law = decide(policy, State(instance, objective, alive, 0, exact))
            moves = [
                (S, chance * p)
                for x, chance in law.items()
                for S, p in outcomes(instance, alive, x, exact)
                if alive != S
            ]
            if not moves:
                raise ValueError(
                    f"policy never fires while the threats {alive} are alive"
                )
            visits = mass / sum(p for _, p in moves)
            value += visits
            for S, p in moves:
                reach[len(S)][S] += visits * p
        return value

    now = {first.alive: one}
    for elapsed in range(objective.horizon):
        after: dict[tuple[int, ...], Number] = defaultdict(int)
        for alive, mass in now.items():
            state = State(instance, objective, alive, elapsed, exact)
            if not alive or state._overdue():
                continue
            for x, chance in (decide(policy, state) if elapsed else opening).items():
                weight = mass * chance
                if isinstance(objective, EAM):
                    value += weight * effective(instance, alive, x, exact)
                else:
                    value += weight * math.prod(
                        odds(instance, i, x[i], exact)[1] for i in alive
                    )
                if state.rounds_left != 1:
                    for S, p in outcomes(instance, alive, x, exact):
                        after[S] += weight * p
        now = after
    return value


def _one_round(policy: SteepestAscent, state: State) -> float:
    """A single round needs no states, so it is evaluated at any size."""
    x, tied, extra = policy._ascend(state, state.alive, (0,) * state.instance.n)
    tied = tied if policy.ties == "random" else tied[:extra]
    rate = state.instance._rate
    plain, lucky = -np.expm1(-rate * x), -np.expm1(-rate * np.add(x, 1))
    if isinstance(state.objective, EAM):
        plain[tied] += (lucky - plain)[tied] * extra / len(tied)
        return float(np.sum(plain / -np.expm1(-rate)))
    within("This tie", len(tied) * extra, 1e10, "operations", ADVICE)
    clear = np.zeros(extra + 1)  # by the number of extra effectors still to hand out
    clear[extra] = np.prod(np.delete(plain, tied))
    for seen, i in enumerate(tied):
        share = np.arange(extra + 1) / (len(tied) - seen)
        taken = clear * share * lucky[i]
        clear *= (1 - share) * plain[i]
        clear[:-1] += taken[1:]
    return float(clear[0])


def _compiled(instance: Instance, rule: int, ties: str, objective: Objective) -> float:
    """Merge the threats that the tie rule cannot tell apart, and follow them."""
    kinds = list(
        zip(instance._rate.tolist(), deadlines(objective, instance.n), strict=True)
    )
    if ties != "index":
        kinds.sort(key=lambda kind: kind[0] if ties == "hardest" else kind)
    rate, due, size = zip(
        *[(*kind, len(list(run))) for kind, run in groupby(kinds)], strict=True
    )
    horizon, C = objective.horizon or 0, instance.capacity
    states = math.prod(u + 1.0 for u in size)
    pairs = states if horizon == 1 else math.prod((u + 1) * (u + 2) / 2 for u in size)
    step = C * len(size) if rule == RandomAllocation._rule else 10 + max(size) / 8
    if ties == "random" and len(size) > 1:
        step += min(C, instance.n) * max(size) / 4
    what = f"Evaluating {len(size)} kinds of threat"
    within(what, states * (horizon + instance.n) * 8e-9, 2, "GB of memory", ADVICE)
    within(what, work := pairs * (step + horizon), 2e11, "operations", ADVICE)

    stop = np.zeros(1, bool)
    values: list[float] = []
    problem = (np.array(size), np.array(rate), np.array(due), C, horizon)

    def follow(_: int) -> None:
        values.extend(chain.follow(rule, ties == "random", *problem, stop))

    if work > 1e8:
        in_threads(follow, [0], stop)
    else:
        follow(0)
    return values[("DTM", "SLM", "EAM").index(objective.name)]
