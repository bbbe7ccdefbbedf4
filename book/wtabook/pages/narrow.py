"""Lay a page-wide figure out again for a phone, with its type at full size."""

import re
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure

WIDTH = 3.9  # inches; a phone shows it at about 90 pixels to the inch
TALLEST_PANEL = 3.0
TALLEST_STACK = 5  # panels; more would leave their legend two screens behind
TALLEST_LEGEND = 13.8  # inches under one legend, which are a screen and a half
SMALL = 9  # points


def narrowed(fig: Figure, stack: str) -> Figure:
    """Change ``fig`` in place. ``stack`` is as for ``show``."""
    places: dict[tuple[int, int], list[Axes]] = {}  # twin axes share a place
    for ax in fig.axes:
        if (spec := ax.get_subplotspec()) and ax.get_label() != "<colorbar>":
            places.setdefault((spec.rowspan[0], spec.colspan[0]), []).append(ax)
    height = fig.get_figheight()
    columns = len({column for _, column in places})
    if _is_table(places, columns):
        _tighten(fig, columns)
    elif stack != "none" and columns > 1:
        order = sorted(places, key=lambda p: p if stack == "rows" else p[::-1])
        heights = [
            min(places[p][0].get_position().height * height, TALLEST_PANEL - 0.7)
            for p in order
        ]
        _label_every_panel({place: axes[0] for place, axes in places.items()}, stack)
        grid = fig.add_gridspec(len(order), 1, height_ratios=heights)
        for row, place in enumerate(order):
            for ax in places[place]:
                ax.set_subplotspec(grid[row])
        height = sum(heights) + 0.75 * len(heights) + 0.5 * len(fig.legends)
        height = min(height, TALLEST_LEGEND) if fig.legends else height
    for ax in fig.axes:
        for text in ax.title, ax.xaxis.label:
            text.set_wrap(True)
        if height == fig.get_figheight():  # The panel has shrunk, so large marks must.
            for line in ax.lines:
                size = line.get_markersize()
                line.set_markersize(min(size, 4 + size / 4))
    fig.set_size_inches(WIDTH, height)
    for legend in list(fig.legends):
        _rewrap(fig, legend)
    fig.set_layout_engine("constrained", h_pad=0.09)  # A title is for the panel below.
    return fig


def _is_table(places: dict[tuple[int, int], list[Axes]], columns: int) -> bool:
    """Whether the panels are too many to stack, and a row can do with one scale."""
    shared = (
        axes[0].get_shared_y_axes().joined(axes[0], places.get((row, 0), axes)[0])
        for (row, column), axes in places.items()
        if column
    )
    return len(places) > TALLEST_STACK and 1 < columns <= 3 and all(shared)


def _tighten(fig: Figure, columns: int) -> None:
    """Keep the grid, whose rows and columns are there to be compared."""
    letters = 42 // columns
    for ax in fig.axes:
        ax.tick_params(labelsize=SMALL, pad=2)
        ax.yaxis.label.set_fontsize(SMALL + 1)
        for text in ax.title, ax.xaxis.label:
            text.set_fontsize(SMALL + 1)
            if "$" not in (words := text.get_text()):
                text.set_text(textwrap.fill(words, letters, break_long_words=False))
        for line in ax.lines:
            line.set_markersize(min(line.get_markersize(), 3.2))
            line.set_linewidth(min(line.get_linewidth(), 1.1))
        labels = [label for label in ax.get_xticklabels() if label.get_text()]
        room = sum(
            len(re.sub(r"\\[a-z]+|[${}^]", "", t.get_text())) + 1 for t in labels
        )
        if room > letters:
            for label in labels:
                label.set_rotation(90)


def _label_every_panel(panels: dict[tuple[int, int], Axes], stack: str) -> None:
    """Panels that leaned on a neighbour's title, labels or ticks get their own."""
    for (row, column), ax in sorted(panels.items()):
        above = panels.get((0, column), ax)
        below = panels[max(p for p in panels if p[1] == column)]
        ax.set_ylabel(ax.get_ylabel() or panels.get((row, 0), ax).get_ylabel())
        ax.tick_params(labelleft=ax.yaxis.get_ticks_position() != "right")
        if stack == "rows":
            ax.set_title(ax.get_title() or above.get_title())
            ax.set_xlabel(ax.get_xlabel() or below.get_xlabel())
            ax.tick_params(labelbottom=ax.xaxis.get_ticks_position() != "top")


def _rewrap(fig: Figure, legend: Any) -> None:
    """Replace a figure's legend by one with as many columns as fit."""
    labels = [text.get_text() for text in legend.get_texts()]
    widest = max((t.get_window_extent().width for t in legend.get_texts()), default=0)
    # A legend's own copy of a series with error bars has lost its marker and dashes.
    bars: dict[Any, Any] = {
        series.get_label(): series
        for ax in fig.axes
        for series in ax.containers
        if isinstance(series, ErrorbarContainer)
    }
    legend.remove()
    fig.legend(
        list(map(bars.get, labels, legend.legend_handles)),
        labels,
        title=legend.get_title().get_text() or None,
        loc="outside upper center",
        ncols=max(1, int(WIDTH / (widest / fig.dpi + 0.45))),
        columnspacing=1.0,
        handlelength=1.5,
        handletextpad=0.5,
    )
