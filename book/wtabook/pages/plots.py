"""Pictures that several pages draw."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator

from wtabook.pages.figures import GREY, PALETTE, look
from wtabook.pages.text import vector
from wtalib.model import Allocation


def shortfalls(
    ax: Axes, values: Mapping[Allocation, Any], best: Any, marks: Mapping[str, Any]
) -> None:
    """Draw how far each first allocation falls short of the optimal value ``best``.

    ``marks`` maps a policy's name to the allocations that it may play.
    """
    loss = {
        x: 100 * abs(float(value / best - 1)) if best else 0.0
        for x, value in values.items()
    }
    order = sorted(loss, key=lambda x: (loss[x], x))
    rows = np.arange(len(order))
    ax.hlines(rows, 0, [loss[x] for x in order], color=GREY, linewidth=1)
    ax.plot([loss[x] for x in order], rows, "o", color=GREY, markersize=4)
    optimal = [x for x in order if values[x] == best]
    for k, (name, chosen) in enumerate({"Optimal": optimal, **marks}.items()):
        style = look(name, linestyle="", markersize=11 + 2 * k * (k > 1), clip_on=False)
        if k:
            style.update(markerfacecolor="none", markeredgewidth=2)
        ax.plot([loss[x] for x in chosen], [order.index(x) for x in chosen], **style)
    smallest = min((v for v in loss.values() if v > 0), default=1.0)
    ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(smallest)), linscale=0.5)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_yticks(rows, [vector(x) for x in order], fontsize=9)
    ax.set(xlabel="shortfall (%, log scale)", ylim=(len(order) - 0.4, -0.7))
    ax.grid(axis="y", visible=False)


def neighbourhood(
    ax: Axes,
    margin: Callable[[float, float], float],
    centre: Sequence[float],
    reach: float,
    points: int,
    label: str,
) -> float:
    """Shade where ``margin(a, b)`` is positive, near two difficulties ``centre``.

    Returns the share of the grid that is shaded.
    """
    a, b = (
        np.linspace(max(0.005, c - reach), min(0.995, c + reach), points)
        for c in centre
    )
    found = np.array([[margin(float(u), float(v)) for u in a] for v in b])
    shaded = np.ma.masked_less_equal(found, 1e-9)  # Below that, floats cannot tell.
    colours = LinearSegmentedColormap.from_list("margin", ["#d9d4f0", PALETTE[0]])
    mesh = ax.pcolormesh(
        a, b, shaded, cmap=colours, vmin=0, vmax=max(found.max(), 1e-9)
    )
    ax.figure.colorbar(mesh, ax=ax, label=label, location="top", ticks=MaxNLocator(4))
    ax.plot(
        *centre,
        "o",
        color="white",
        markeredgecolor="black",
        markersize=8,
        clip_on=False,
    )
    ax.grid(visible=False)
    return float(shaded.count() / found.size)
