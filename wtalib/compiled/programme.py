"""The fluid programme's value, and the law of the policy that samples from it."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from .._support.progress import Progress, tick
from .._support.validation import within
from ..plain.instance import Instance
from ..plain.policy import Law, State, check_law_size
from .kernels import fluid
from .running import watched

R = TypeVar("R")
MAX_ROUNDS = 20  # A pivot inverts a matrix of this size.


def check_horizon(rounds: int) -> int:
    """Refuse a programme with too many capacity rows."""
    advice = "Use a shorter deadline, or GreedyEA."
    within("The fluid programme", rounds, MAX_ROUNDS, "rounds", advice)
    return rounds


def _run(kernel: Callable[..., R], size: int, rounds: int, *problem: Any) -> R:
    """Solve a programme. Its pivots are not known beforehand, so we allow for many."""
    stop, work = (
        np.zeros(1, bool),
        100 * size * check_horizon(rounds) ** 3 * (size + 10),
    )
    with Progress("Solving the fluid programme"):
        return watched(lambda: kernel(*problem, stop), work, stop)


def value(instance: Instance, rounds: int) -> float:
    """The optimal value of FR-EAM."""
    rate, size = np.unique(np.array(instance.rates), return_counts=True)
    problem = rate, size, instance.capacity, rounds
    return _run(fluid.programme, len(rate), rounds, *problem)[4]


def law(state: State, rounds: int, shared: bool) -> Law:
    """The law of the proposals that are accepted, in index order, as they fit."""
    rate = np.array(state.instance.rates)[list(state.alive)]
    order = np.argsort(rate, kind="stable")
    problem = rate[order], state.capacity, rounds, shared
    action, chance = _run(fluid.proposals, len(rate), rounds, *problem)
    law: Law = {(): 1.0}
    for row in np.argsort(order):
        tick()
        longer: Law = defaultdict(float)
        for a, p in zip(action[row].tolist(), chance[row].tolist(), strict=True):
            for x, before in law.items() if p > fluid.TOLERANCE else ():
                longer[(*x, a if sum(x) + a <= state.capacity else 0)] += before * p
        check_law_size(len(longer), 10 * state.instance.n)
        law = longer
    total = sum(law.values())
    return {state.expand(x): p / total for x, p in law.items()}
