"""One look for every figure: colours and markers safe for colour-blind readers."""

import base64
import os
from io import BytesIO, StringIO
from typing import Any
from zlib import crc32

import matplotlib as mpl
from cycler import cycler
from IPython.display import display
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from wtabook.pages.narrow import narrowed
from wtabook.pages.text import caption as as_caption
from wtabook.pages.text import say
from wtalib._support.validation import one_of

GREY = "#8a8f98"
PALETTE = ("#332288", "#882255", "#44AA99", "#999933", "#AA4499", "#88CCEE")
"""Colours for curves that are not policies."""

_LOOKS = {
    "Optimal": ("#000000", "*"),
    "FA": ("#E69F00", "s"),
    "SL": ("#009E73", "o"),
    "EA": ("#D55E00", "^"),
    "RA": ("#0072B2", "v"),
    "Fluid": ("#CC79A7", "D"),
    "Fluid (dealt)": ("#7B3F98", "d"),
    "Deadline greedy": ("#332288", "P"),
    "Look-ahead": ("#56B4E9", "X"),
    "Foresight": ("#AA3377", "h"),
    "Bound": ("#555555", "_"),
}
COLOURS = {name: colour for name, (colour, _) in _LOOKS.items()}
"""Each policy's colour, by its name in the book."""
_SPARE = ("#882255", "#999933", "#6699CC", "#663300", "#EE8866", "#225555", "#9977EE")

_STYLE: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 10,
    "lines.linewidth": 1.7,
    "lines.markersize": 5.5,
    "mathtext.fontset": "dejavusans",
    "image.cmap": "cividis",
    "pdf.fonttype": 42,  # TrueType: publishers refuse matplotlib's Type 3
    "ps.fonttype": 42,
}
_WIDTH, _DPI = 7.2, 150


def look(name: str, **changes: Any) -> dict[str, Any]:
    """A policy's colour, marker and label, for ``ax.plot(x, y, **look("SL"))``.

    A name that the book does not use gets a look that depends on the name alone.
    The label is shown as it is written, and never read as mathematics.
    """
    text = str(name)
    turn, shade = divmod(crc32(text.encode(errors="replace")), len(_SPARE))
    colour, marker = _LOOKS.get(text, (_SPARE[shade], "<>p8x+"[turn % 6]))
    guard = "\N{ZERO WIDTH SPACE}" * text.startswith("_")  # or a legend would skip it
    label = guard + text.replace("$", r"\$")
    return {"color": colour, "marker": marker, "label": label} | changes


def figure(
    rows: int = 1, columns: int = 1, height: float = 3.6, **options: Any
) -> tuple[Figure, Any]:
    """Return a page-wide figure and its axes. ``options`` go to ``Figure.subplots``."""
    mpl.rcParams.update(_STYLE)
    fig = Figure(figsize=(_WIDTH, height), layout="constrained", facecolor="white")
    return fig, fig.subplots(rows, columns, **options)


def png(fig: Figure, alt: str) -> tuple[dict[str, str], dict[str, Any]]:
    """Render a figure as the data and the metadata of a notebook output."""
    about = {"alt": " ".join(alt.split()), "width": round(100 * fig.get_figwidth())}
    metadata: dict[str, Any] = {"image/png": about}
    data = {"image/png": _saved(fig, "png", _DPI)}
    if os.environ.get("WTALIB_EXPORT"):
        metadata["wtalib_export"] = {
            k: _saved(fig, k, 2 * _DPI) for k in ("png", "pdf")
        }
    return data, metadata


def _saved(fig: Figure, kind: str, dpi: int) -> str:
    file, unsaid = BytesIO(), "Software" if kind == "png" else "CreationDate"
    with mpl.rc_context({"pdf.fonttype": 42}):
        fig.savefig(file, format=kind, dpi=dpi, metadata={unsaid: None})
    return base64.b64encode(file.getvalue()).decode()


def _svg(fig: Figure, **options: Any) -> str:
    for mesh in fig.findobj(QuadMesh):
        mesh.set_rasterized(True)  # or each of its cells would be a path
    file = StringIO()
    with mpl.rc_context({"svg.hashsalt": "wtalib"}):  # the same ids in every build
        about = {"Date": None, "Creator": None}
        fig.savefig(file, format="svg", dpi=2 * _DPI, metadata=about, **options)
    return file.getvalue()


def show(fig: Figure, caption: str, *, alt: str, stack: str = "rows") -> None:
    """Display a figure with its caption, in Markdown, and its alternative text.

    The book also offers it as a vector file, and draws it again for a phone. There
    the panels go one above the other, by ``"rows"`` or by ``"columns"``, unless
    ``stack`` is ``"none"``.
    """
    one_of("stack", stack, "rows", "columns", "none")
    data, metadata = png(fig, alt)
    if os.environ.get("WTALIB_BOOK"):
        fig.set_layout_engine(None)  # Keep the layout; "none" would still draw twice.
        wide = _svg(fig)
        narrow = _svg(narrowed(fig, stack), bbox_inches="tight", pad_inches=0.04)
        metadata["wtalib"] = {"svg": {"wide": wide, "narrow": narrow}}
    display(data, metadata=metadata, raw=True)
    say(as_caption(caption))
