"""One engagement, drawn effector by effector."""

from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from wtabook.pages.figures import PALETTE
from wtabook.pages.text import number
from wtalib.model import Instance
from wtalib.simulator import Engagement

MAX_ROUNDS = 12
_MARKS: dict[str, dict[str, Any]] = {
    "miss": {"marker": "o", "color": PALETTE[0], "markerfacecolor": "white"},
    "hit": {"marker": "o", "color": PALETTE[0]},
    "wasted": {"marker": "x", "color": PALETTE[1]},
}


def effectors(engagement: Engagement) -> Iterator[tuple[int, int, int, str]]:
    """Yield each effector's round, threat, place in that round, and fate.

    Examples
    --------
    >>> from wtabook.pages.engagement import effectors
    >>> played = wta.trace(wta.Instance([0.5], 3), wta.Fair(), wta.DTM(), demands=[2])
    >>> list(effectors(played))
    [(0, 0, 0, 'miss'), (0, 0, 1, 'hit'), (0, 0, 2, 'wasted')]
    """
    needed = list(engagement.demands)
    for t, x in enumerate(engagement.allocations):
        for i, count in enumerate(x):
            for k in range(count):
                needed[i] -= 1
                fate = "miss" if needed[i] > 0 else "wasted" if needed[i] else "hit"
                yield t, i, k, fate


def draw_engagement(ax: Axes, instance: Instance, engagement: Engagement) -> None:
    """Draw a row for each threat and a band for each round, with a legend above."""
    n, played = instance.n, len(engagement.allocations)
    rounds = min(played, MAX_ROUNDS)
    slots = 1 + max(map(max, engagement.allocations[:rounds]))
    size = min(12.0, 290 / (rounds * slots))
    places: dict[str, list[tuple[float, int]]] = {fate: [] for fate in _MARKS}
    for t, i, k, fate in effectors(engagement):
        if t == rounds:
            break
        places[fate].append((t + (k + 1) / slots, i))
    handles = []
    for fate, mark in _MARKS.items():
        style = mark.copy()
        style.update(linestyle="", markeredgewidth=min(1.8, size / 5))
        xs, ys = [x for x, _ in places[fate]], [y for _, y in places[fate]]
        ax.add_line(Line2D(xs, ys, markersize=size, **style))
        handles.append(Line2D([], [], markersize=9, label=fate, **style))
    for t in range(rounds):
        for i in engagement.alive[t]:
            band = [t + 0.02, t + 0.98]
            ax.fill_between(band, i - 0.4, i + 0.4, color="#e9e7f5", linewidth=0)
    ax.set_xticks([t + 0.5 for t in range(rounds)], map(str, range(1, rounds + 1)))
    names = [f"threat {i}\n$q$ = {number(q)}" for i, q in enumerate(instance.q, 1)]
    ax.set_yticks(range(n), names)
    cut = f" (the first {rounds} of {played:,})" if played > rounds else ""
    ax.set(xlim=(0, rounds), ylim=(n - 0.5, -0.5), xlabel="round" + cut)
    right = ax.secondary_yaxis("right")
    right.set_ticks(range(n), [f"needs {need:,}" for need in engagement.demands])
    for each in ax, right:
        each.tick_params(length=0)
        each.spines[:].set_visible(False)
    ax.grid(visible=False)
    ax.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
