"""Values that no policy can beat, from problems that are easier than the true one."""

import math

import numpy as np

from ..plain.instance import Instance
from ..plain.objectives import DTM, EAM, SLM, Objective, ceiling, deadlines
from ..plain.policy import first_state
from . import priced, programme, pruned
from .by_class import solver
from .kernels import demand
from .pooled import pooled

BUDGET = 1.5e8  # operations for each relaxation, at an effort of 1
POOLED = 3  # The pooled one, which gains most from more, gets so many times that.
KINDS = 6000  # difficulties times rounds; the fluid programme's time is their square
MARGIN = 1e-11  # Every bound is loosened by this much, to cover rounding.


def every_bound(
    instance: Instance, objective: Objective, effort: float
) -> dict[str, float]:
    """Return the bound that each relaxation gives, by name."""
    rate, budget = np.array(instance.rates), effort * BUDGET
    hardest = np.argsort(rate, kind="stable")[:60].tolist()
    found = {"feedback": _feedback(instance, objective, budget)}
    kept = len(hardest)
    while kept and not _fits([1] * kept, instance, objective, budget):
        kept -= 1
    alone = [[i] for i in hardest[:kept]]
    found["hardest"] = _easier(instance, objective, alone)
    groups = _round_down(instance, objective, hardest, budget)
    found["rounded"] = (
        found["hardest"] if groups == alone else _easier(instance, objective, groups)
    )
    modest = instance.capacity <= 10 * instance.n + 1000
    if (
        isinstance(objective, EAM)
        and objective.deadline <= programme.MAX_ROUNDS
        and modest
    ):
        found["fluid"] = _fluid(instance, objective.deadline)
    due = deadlines(objective, instance.n)
    solved = sum(map(len, groups)) == instance.n and all(
        (rate[i], due[i]) == (rate[group[0]], due[group[0]])
        for group in groups
        for i in group
    )
    if not (solved or isinstance(objective, EAM)):
        C, horizon = instance.capacity, objective.horizon
        found["pooled"] = pooled(rate, C, horizon, POOLED * budget)
        found["priced"] = (
            priced.survival(rate, np.array(due), C, budget)
            if horizon
            else priced.time(rate, C, budget)
        )
        found = {name: value for name, value in found.items() if not math.isnan(value)}
    if isinstance(objective, DTM):
        return {name: max(1.0, value * (1 - MARGIN)) for name, value in found.items()}
    most = ceiling(instance, objective)
    return {name: min(most, value * (1 + MARGIN)) for name, value in found.items()}


def _feedback(instance: Instance, objective: Objective, budget: float) -> float:
    """Serve one threat at a time, the earliest deadline first, and waste nothing."""
    n, C = instance.n, instance.capacity
    mean = float(np.sum(-1 / np.expm1(-np.array(instance.rates))))
    due = np.array(deadlines(objective, n))
    order = np.argsort(due, kind="stable")
    room = int(min(budget / 3 / n, 1e6, n + 40 * mean))  # The law is kept up to here.
    reach = np.where(due, due * C, room)[order]
    within = reach <= room
    law = demand.total(np.array(instance.rates)[order][within], reach[within])
    if isinstance(objective, SLM):
        return float(law.sum())
    if not within.all():
        return mean
    beyond = np.maximum(0.0, 1 - np.cumsum(law))  # Pr(total demand > d)
    if isinstance(objective, EAM):
        return float(beyond[:-1].sum())
    counted = len(beyond) // C * C
    rest = max(0.0, mean - beyond[:counted].sum() - 1e-15 * room * mean)
    return float(beyond[:counted:C].sum() + rest / C)


def _fluid(instance: Instance, rounds: int) -> float:
    """The programme's value, after rounding down to as many kinds as it can afford."""
    n, rate = instance.n, np.array(instance.rates)
    kinds = min(KINDS // rounds, 10**7 // rounds**4)
    if len(set(instance.rates)) <= kinds:
        return programme.value(instance, rounds)
    order, size = np.argsort(rate), math.ceil(n / kinds)
    stand_ins = order[np.minimum((np.arange(n) // size + 1) * size, n) - 1]
    need = -1 / np.expm1(-rate)
    forgiven = float(np.sum(need[order] - need[stand_ins]))
    return programme.value(instance.only(stand_ins.tolist()), rounds) + forgiven


def _fits(
    sizes: list[int], instance: Instance, objective: Objective, budget: float
) -> bool:
    horizon = max(2, objective.horizon or 4)
    return pruned.cost(tuple(sizes), instance.capacity, horizon)[0] <= budget


def _round_down(
    instance: Instance, objective: Objective, threats: list[int], budget: float
) -> list[list[int]]:
    """Merge neighbouring classes until they fit, forgiving the least demand."""
    need = (-1 / np.expm1(-np.array(instance.rates))).tolist()
    groups = [[i] for i in threats]

    def price(k: int) -> float:
        a, b = len(groups[k]), len(groups[k + 1])
        forgiven = a * (need[groups[k][-1]] - need[groups[k + 1][-1]])
        return float(forgiven / math.log((a + 1) * (b + 1) / (a + b + 1)))

    while groups and not _fits(list(map(len, groups)), instance, objective, budget):
        if len(groups) == 1:
            return []
        k = min(range(len(groups) - 1), key=price)
        groups[k : k + 2] = [groups[k] + groups[k + 1]]
    return groups


def _easier(instance: Instance, objective: Objective, groups: list[list[int]]) -> float:
    """Solve with each group as easy, and as late, as its easiest and latest member."""
    stand_ins = [group[-1] for group in groups for _ in group]
    if isinstance(objective, SLM):
        due = deadlines(objective, instance.n)
        latest = [max(due[i] for i in group) for group in groups for _ in group]
        objective = SLM(latest or 1)
    value = float(isinstance(objective, SLM))
    if groups:
        first = first_state(instance.only(stand_ins), objective)
        value = min(solver(first).value(first), ceiling(first.instance, objective))
    if isinstance(objective, EAM):  # Count all the demand that was forgiven as met.
        need = -1 / np.expm1(-np.array(instance.rates))
        need[[i for group in groups for i in group]] -= need[stand_ins]
        value += float(need.sum())
    return value
