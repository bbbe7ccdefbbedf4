"""The grid of the paper's experiments: a row for each objective."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wtabook.pages.figures import figure, look


def capacity_title(ratio: float) -> str:
    """Name a column by its capacity ratio.

    Examples
    --------
    >>> from wtabook.pages.panels import capacity_title
    >>> capacity_title(1), capacity_title(2.0)
    ('$C = n$', '$C = 2n$')
    """
    return "$C = n$" if ratio == 1 else f"$C = {ratio:g}n$"


def marked(data: pd.DataFrame, column: str) -> pd.DataFrame:
    """Say what is sampled in a table of the design, where only Fluid is simulated.

    The column ``sampled`` names ``column`` in those rows, and says "none" in the rest.

    Examples
    --------
    >>> import pandas as pd
    >>> from wtabook.pages.panels import marked
    >>> marked(pd.DataFrame({"policy": ["EA", "Fluid"], "gap": [0, 1]}), "gap")
      policy  gap sampled
    0     EA    0    none
    1  Fluid    1     gap
    """
    simulated = data.policy.isin(["Fluid", "Fluid (dealt)"])
    return data.assign(sampled=simulated.map({True: column, False: "none"}))


def _looks(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Each policy's look. Where two colours would agree, the later name gives way."""
    looks: dict[str, dict[str, Any]] = {}
    for name in names:
        taken = {style["color"] for style in looks.values()}
        tried = (look(f"{name}{' ' * k}")["color"] for k in range(100))
        free = (colour for colour in tried if colour not in taken)
        looks[name] = look(name, color=next(free, look(name)["color"]))
    return looks


def panels(
    data: pd.DataFrame,
    y: str,
    labels: Mapping[str, str],
    *,
    x: str = "n",
    column: str = "ratio",
    title: Callable[[Any], str] = capacity_title,
    bars: bool = False,
    tops: Mapping[str, float] | None = None,
) -> tuple[Figure, Any]:
    """Draw ``y`` against ``x`` for each policy, and return the figure and its axes.

    Parameters
    ----------
    data : DataFrame
        With the columns ``objective``, ``policy`` (any name), ``x``,
        ``y`` and ``column``. Where ``stderr`` is positive, error bars reach two
        standard errors each way. Policies and columns keep their order of appearance.
    labels : dict
        A row for each of these objectives, with its axis label.
    title : function
        The title of a column, from its value.
    bars : bool
        Draw bars in place of lines.
    tops : dict, optional
        The top of each row's axis. It is raised if the data would not fit. Without
        it, the axes fit the data.
    """
    columns, places = list(data[column].unique()), sorted(data[x].unique())
    fig, axes = figure(
        len(labels),
        len(columns),
        height=0.9 + 2.0 * len(labels),
        sharex=True,
        sharey="row",
        squeeze=False,
    )
    step = min(np.diff(places), default=1)
    handles, looks = {}, _looks(data.policy.unique())
    for row, (objective, label) in zip(axes, labels.items(), strict=True):
        rows = data[data.objective == objective]
        names = list(rows.policy.unique())
        width = 0.84 * step / max(len(names), 1)
        for ax, value in zip(row, columns, strict=True):
            for k, name in enumerate(names):
                part = rows[(rows[column] == value) & (rows.policy == name)]
                part = part.sort_values(x)
                at = part[x] + bars * width * (k - (len(names) - 1) / 2)
                colour = looks[name]["color"]
                if bars:
                    handles[name] = ax.bar(at, part[y], width, color=colour)
                else:
                    style = looks[name] | {"markersize": 4, "linewidth": 1.3}
                    (handles[name],) = ax.plot(at, part[y], clip_on=False, **style)
                if "stderr" in part and (part.stderr > 0).any():
                    colour = "black" if bars else colour
                    low, high = part[y] - 2 * part.stderr, part[y] + 2 * part.stderr
                    ax.vlines(at, low, high, color=colour, linewidth=0.9)
            ax.grid(axis="x", visible=not bars)
            ax.tick_params(labelsize=9)
        top = (tops or {}).get(objective, -np.inf)
        row[0].set_ylim(min(0, rows[y].min()), top if rows[y].max() <= top else None)
        row[0].set_ylabel(label)
    for above, below, value in zip(axes[0], axes[-1], columns, strict=True):
        above.set_title(title(value))
        below.set(xlabel=f"${x}$" if len(x) == 1 else x, xticks=places)
    widths = [len(str(name)) + 6 for name in handles]  # in letters, with the handle
    fig.legend(
        list(handles.values()),
        [looks[name]["label"] for name in handles],
        loc="outside upper center",
        ncols=len(widths) if sum(widths) <= 85 else max(1, 85 // max(widths)),
        columnspacing=1.1,
        handlelength=1.3,
        handletextpad=0.5,
    )
    return fig, axes
