"""Every optimal first allocation of a problem that was solved in floats."""

import math
from collections.abc import Iterable
from itertools import combinations, product

from ..checks import within
from ..model import Allocation, all_allocations
from ..objectives import SLM, deadlines
from ..policies.base import State
from ..policies.rules import SteepestAscent
from .pruned import Pruned, classes

MAX_OPTIMA = 100_000


def every_optimum(first: State, found: Pruned | SteepestAscent) -> Iterable[Allocation]:
    """List them from what the solver ``found``, searching again if need be."""
    instance, objective = first.instance, first.objective
    n, C = instance.n, instance.capacity
    due = enumerate(sorted(deadlines(objective, n)), start=1)
    if isinstance(objective, SLM) and any(k > C * tau for k, tau in due):
        return _any_split(n, C, least=0)  # Some threat cannot be reached in time.
    if objective.horizon == 1 and max(instance.q) == 0 and n < C:
        return _any_split(n, C, least=1)
    if isinstance(found, SteepestAscent) and (
        max(instance.q) or objective.horizon == 1
    ):
        _, tied, extra = found._ascend(first, first.alive, (0,) * n)
        _check_count(math.comb(len(tied), extra))
        return type(found)("random")(first)
    groups = classes(instance, objective)
    if min(instance.q) == 0:  # Only then can an uneven split within a class be optimal.
        groups = [[i] for i in first.alive]
    elif isinstance(found, Pruned) and len(found.near) == 1:
        return _arrangements(found)
    return _arrangements(
        Pruned(instance, objective, groups, False, room=MAX_OPTIMA + 1)
    )


def _any_split(n: int, capacity: int, least: int) -> list[Allocation]:
    spare = capacity - n * least
    _check_count(math.comb(n + spare - 1, spare))
    return [tuple(a + least for a in x) for x in all_allocations(n, spare)]


def _check_count(count: int) -> None:
    advice = "Use .allocation for one of them."
    within("The list of optimal allocations", count, MAX_OPTIMA, "entries", advice)


def _arrangements(found: Pruned) -> list[Allocation]:
    """Every allocation that splits the optimal class totals evenly."""
    splits = [
        [
            (group, total // len(group), total % len(group))
            for group, total in zip(found.groups, y, strict=True)
        ]
        for y in found.near
    ]
    _check_count(
        sum(math.prod(math.comb(len(g), r) for g, _, r in split) for split in splits)
    )
    optima = []
    for split in splits:
        share = {i: each for group, each, _ in split for i in group}
        for picks in product(
            *(combinations(group, extra) for group, _, extra in split)
        ):
            lucky = set().union(*picks)
            optima.append(tuple(share[i] + (i in lucky) for i in range(found.n)))
    return optima
