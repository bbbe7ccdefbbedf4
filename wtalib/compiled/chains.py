"""The value of a built-in rule that looks only at kinds of threat."""

import math
from itertools import groupby
from typing import Any

import numpy as np

from .._support.progress import Progress, tick
from .._support.validation import plural, within
from ..plain.foresight import Foresight
from ..plain.forward import ADVICE
from ..plain.objectives import EAM, deadlines
from ..plain.policy import State
from ..plain.rules import GreedyEA, GreedySL, SteepestAscent
from .codes import MEASURES, part, rule_of
from .kernels import chain, greedy
from .running import watched


def rule_value(policy: Any, first: State, progress: Progress) -> float:
    """Merge the threats that the tie rule cannot tell apart, and follow them."""
    instance, objective = first.instance, first.objective
    rule, ties = rule_of(policy, objective), getattr(policy, "ties", "random")
    assert rule is not None
    if objective.horizon == 1 and rule != greedy.RANDOM:
        if isinstance(policy, Foresight):  # Its last round is greedy.
            policy = (GreedyEA if rule == greedy.EA else GreedySL)(ties)
        return _one_round(policy, first)
    classes, pairs, work = merged(policy, first)
    C = instance.capacity
    done, stop = np.zeros(1, np.int64), np.zeros(1, bool)
    parts = part(rule, greedy.FORESIGHT), part(rule, greedy.RANDOM)
    values = watched(
        lambda: chain.follow(rule, ties == "random", classes, C, done, stop, *parts),
        work,
        stop,
        lambda _: progress.update(min(1, done[0] / pairs)),
    )
    return values[MEASURES[objective.name]]


def merged(policy: Any, first: State) -> tuple[chain.Classes, float, float]:
    """Return the classes, their pairs of states and the work, unless it is too much."""
    instance, objective = first.instance, first.objective
    rule, ties = rule_of(policy, objective), getattr(policy, "ties", "random")
    kinds = list(zip(instance.rates, deadlines(objective, instance.n), strict=True))
    if ties != "index":
        kinds.sort(key=lambda kind: kind[0] if ties == "hardest" else kind)
    rate, due, size = zip(
        *[(*kind, len(list(run))) for kind, run in groupby(kinds)], strict=True
    )
    horizon, C = objective.horizon or 0, instance.capacity
    states = math.prod(u + 1.0 for u in size)
    pairs = states if horizon == 1 else math.prod((u + 1) * (u + 2) / 2 for u in size)
    # The operations for each pair of a state and an outcome, roughly.
    step = C * len(size) if rule == greedy.RANDOM else 10 + max(size) / 8
    if ties == "random" and len(size) > 1:
        step += min(C, instance.n) * max(size) / 4
    if (
        rule == greedy.FORESIGHT
    ):  # It has a law for each round, and a price for each law.
        step = (step + 1e3 * instance.n * states / pairs) * max(1, horizon)
    what = f"Evaluating {plural(len(size), 'kind')} of threat"
    within(what, states * (horizon + instance.n) * 8e-9, 2, "GB of memory", ADVICE)
    within(what, work := pairs * (step + horizon), 2e11, "operations", ADVICE)

    return chain.Classes(np.array(size), np.array(rate), np.array(due)), pairs, work


def _one_round(policy: SteepestAscent, state: State) -> float:
    """A single round needs no states, so it is evaluated at any size."""
    x, tied, extra = policy.ascend(state, state.alive, (0,) * state.instance.n)
    tied = tied if policy.ties == "random" else tied[:extra]
    rate = np.array(state.instance.rates)
    plain, lucky = -np.expm1(-rate * x), -np.expm1(-rate * np.add(x, 1))
    if isinstance(state.objective, EAM):
        plain[tied] += (lucky - plain)[tied] * extra / len(tied)
        return float(np.sum(plain / -np.expm1(-rate)))
    within("This tie", len(tied) * extra, 1e10, "operations", ADVICE)
    clear = np.zeros(extra + 1)  # by the number of extra effectors still to hand out
    clear[extra] = np.prod(np.delete(plain, tied))
    for seen, i in enumerate(tied):
        tick()
        share = np.arange(extra + 1) / (len(tied) - seen)
        taken = clear * share * lucky[i]
        clear *= (1 - share) * plain[i]
        clear[:-1] += taken[1:]
    return float(clear[0])
