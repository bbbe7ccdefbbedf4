"""The allocations of FA, SL and EA side by side."""

import math
from itertools import combinations_with_replacement
from typing import Any

from matplotlib.figure import Figure

from wtabook.pages.explorers.frame import present, too_large
from wtabook.pages.figures import COLOURS, figure
from wtabook.pages.text import number
from wtalib._support.validation import plural, whole
from wtalib.model import Instance
from wtalib.plain.objectives import EAM, SLM, Objective
from wtalib.plain.rules import Fair, GreedyEA, GreedySL
from wtalib.solvers import evaluate

POLICIES = {"FA": Fair(), "SL": GreedySL(), "EA": GreedyEA()}
TITLES = {"FA": "FA: fair", "SL": "SL: greedy survival", "EA": "EA: greedy effective"}
MEASURES: dict[str, Objective] = {
    "Clears all": SLM(1),
    "Effective": EAM(1),
}
GRIDS = [k / 10 for k in range(1, 10)], [0.1, 0.3, 0.5, 0.7, 0.9]
MAX_WORK = 65_000  # instances, times threats, times capacity
MAX_INSTANCES = 1_700
ADVICE = "Choose fewer threats, or a smaller capacity."


def explore_policies(threats: int = 3, capacity: int = 12) -> None:
    """Display what FA, SL and EA play in one round, and what that round is worth.

    The reader moves each threat's difficulty, and the capacity up to ``capacity``. Ties
    are broken at random. With many threats, the difficulties move in larger steps.
    """
    n, top = whole("threats", threats), whole("capacity", capacity)
    capacities = range(min(n, top), top + 1)
    for levels in GRIDS:
        count = math.comb(len(levels) + n - 1, n) * (top + 1 - capacities[0])
        if count <= MAX_INSTANCES and count * n * top <= MAX_WORK:
            break
    else:
        return too_large(ADVICE)

    # Random ties treat the threats alike, so sorted difficulties are enough.
    plays: dict[tuple[Any, ...], int] = {}
    rows = {}
    for picks in combinations_with_replacement(range(len(levels)), n):
        instances = [Instance([levels[k] for k in picks], C) for C in capacities]
        rows["".join(map(str, picks))] = [_row(each, plays) for each in instances]
    start = [round((len(levels) - 1) * (1 - i / max(1, n - 1))) for i in range(n)]
    shown = Instance([levels[k] for k in start], capacities[len(capacities) * 2 // 3])
    table = {
        "levels": [number(q) for q in levels],
        "capacities": list(capacities),
        "start": [*start, capacities.index(shown.capacity)],
        "policies": [[name, TITLES[name], COLOURS[name]] for name in POLICIES],
        "measures": list(MEASURES),
        "plays": list(plays),
        "rows": rows,
    }
    present(
        "policies",
        "Three policies side by side",
        table,
        _picture(shown),
        alt=f"""Three bar charts show how FA, SL and EA share
        {plural(shown.capacity, "effector")} among {plural(n, "threat")}, each with its
        value for one round.""",
        advice=ADVICE,
    )


def _row(instance: Instance, plays: dict[tuple[Any, ...], int]) -> str:
    """For each policy, its place in ``plays`` and its values; a star marks the best."""
    values = [
        [evaluate(instance, policy, goal) for goal in MEASURES.values()]
        for policy in POLICIES.values()
    ]
    best = list(map(max, *values))
    entries = []
    for policy, own in zip(POLICIES.values(), values, strict=True):
        shares = list(zip(*policy.allocations(instance), strict=True))
        sure = tuple(map(min, shares))
        tied = tuple(max(share) - min(share) for share in shares)
        play = plays.setdefault((sure, tied, instance.capacity - sum(sure)), len(plays))
        marked = [
            number(value)
            + "*" * (math.isclose(value, most, rel_tol=1e-12) and most > 0)
            for value, most in zip(own, best, strict=True)
        ]
        entries.append(" ".join([str(play), *marked]))
    return ";".join(entries)


def _picture(instance: Instance) -> Figure:
    fig, axes = figure(1, len(POLICIES), height=1.6 + 0.3 * instance.n, sharex=True)
    threats = range(instance.n)
    for ax, (name, policy) in zip(axes, POLICIES.items(), strict=True):
        law = policy.allocations(instance)
        mean = [sum(p * x[i] for x, p in law.items()) for i in threats]
        ax.bar_label(ax.barh(threats, mean, color=COLOURS[name]), fmt="%.3g", padding=3)
        values = [
            f"{measure}: {number(evaluate(instance, policy, goal))}"
            for measure, goal in MEASURES.items()
        ]
        ax.set_xlabel("\n".join(values), fontsize=9)
        ax.set(title=TITLES[name], xticks=[], yticks=[], ylim=(instance.n - 0.5, -0.5))
        ax.margins(x=0.2)
    axes[0].set_yticks(threats, [f"$q$ = {number(q)}" for q in instance.q])
    fig.suptitle(f"Effectors for each threat, out of {instance.capacity}", fontsize=11)
    return fig
