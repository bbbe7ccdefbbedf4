"""Prose and tables whose numbers come from the computation."""

import base64
import html
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from inspect import cleandoc
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from IPython.display import display

if TYPE_CHECKING:  # pandas is slow to import, and most pages do without it
    import pandas as pd


def say(text: str) -> None:
    """Display Markdown, with ``$maths$``, as part of the page's prose."""
    display({"text/markdown": cleandoc(text)}, raw=True)


def number(value: Any, digits: int = 4) -> str:
    """Write a number to so many significant digits; integers are written in full.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from wtalib.book import number
    >>> number(2871), number(Fraction(2, 3)), number(Fraction(3, 10**400))
    ('2,871', '0.6667', '3×10⁻⁴⁰⁰')
    """
    if isinstance(value, Integral):
        return f"{int(value):,}".replace("-", "−")
    if isinstance(value, Fraction):
        value = Decimal(value.numerator) / value.denominator
    if (
        value == 0
        or 1e-4 <= abs(value) < 10**digits
        or abs(value) == math.inf
        or value != value
    ):
        return f"{float(value) + 0:.{digits}g}".replace("-", "−").replace("inf", "∞")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{number(float(mantissa), digits)}×10{power}"


def vector(values: Iterable[Any], digits: int = 4) -> str:
    """Write difficulties or an allocation, as in ``(0.9, 0.8, 0.1)``."""
    return written(tuple(values), digits)


def plus_minus(mean: float, stderr: float, digits: int = 2) -> str:
    """Write an estimate with its standard error, whose ``digits`` set the decimals.

    Examples
    --------
    >>> from wtalib.book import plus_minus
    >>> plus_minus(2.13634, 0.0034)
    '2.1363 ± 0.0034'
    """
    if math.isnan(stderr):
        return f"{number(mean, 3)} (error unknown)"
    places = digits + 1  # for an error that is zero, but for rounding
    if stderr > 1e-9:
        places = min(8, max(0, digits - 1 - math.floor(math.log10(stderr))))
    return f"{mean:z.{places}f} ± {stderr:.{places}f}".replace("-", "−")


def written(value: Any, digits: int = 4) -> str:
    """Write a number, a vector or anything else."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real | Decimal):
        return number(value, digits)
    if isinstance(value, tuple | list):
        entries = (written(entry, digits) for entry in value)
        return "(" + ", ".join(re.sub(r",(?=\d)", "", e) for e in entries) + ")"
    return str(value)


def box(classes: str, text: str) -> str:
    """Mark Markdown for the book's layout, in a way that other viewers pass over."""
    # Without the empty comment, jupyterlab-myst shows the maths inside as raw TeX.
    return f'<div class="{classes}"><!-- -->\n\n{text}\n\n</div>'


def caption(text: str) -> str:
    """Mark Markdown as a caption."""
    return box("figure-caption", cleandoc(text))


def table(
    rows: "pd.DataFrame | Iterable[Mapping[str, Any]]", title: str = "", digits: int = 4
) -> None:
    """Display a DataFrame, or a list of dictionaries, as a table that may hold maths.

    A named index is shown, and ``title`` goes below as the caption.
    """
    data: Any = rows
    if hasattr(data, "itertuples"):
        data = data.reset_index(drop=not any(data.index.names))
        columns, body = list(data.columns), list(data.itertuples(index=False))
    else:
        data = list(data)
        columns = list(dict.fromkeys(name for row in data for name in row))
        body = [[row.get(name) for name in columns] for row in data]
    if not (body and columns):
        return

    def entry(cell: Any) -> str:
        text = "" if cell is None or cell != cell else written(cell, digits)
        if len(text) <= 24 and re.fullmatch(r"[^A-Za-z$`]*|(SLM|EAM) \d+", text):
            text = text.replace(" ", "\N{NO-BREAK SPACE}")  # Keep numbers together.
        return re.sub(r"(?<!\\)\|", r"\\|", text)

    def line(cells: Iterable[Any]) -> str:
        return "| " + " | ".join(map(entry, cells)) + " |"

    rule = line("--:" if isinstance(cell, Real) else ":--" for cell in body[0])
    lines = [line(columns), rule, *map(line, body)]
    say("\n".join(lines) + ("\n\n" + caption(title) if title else ""))


def download(data: "pd.DataFrame", name: str) -> None:
    """Display a link that saves ``data`` as ``name.csv``. The link holds the file."""
    text = data.to_csv(index=any(data.index.names), lineterminator="\n")
    address = "data:text/csv;base64," + base64.b64encode(text.encode()).decode()
    file = html.escape(name + ".csv")
    link = (
        f'<p><a download="{file}" href="{address}">Download the data ({file})</a></p>'
    )
    display({"text/html": link, "text/latex": r"\relax"}, raw=True)
