"""Tables, and links to their data. In both, a reader's text stays text."""

import base64
import html
import os
import re
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any

from IPython.display import display

from wtabook.files import as_text, csv_text
from wtabook.pages.text import caption, written

if TYPE_CHECKING:  # pandas is slow to import, and most pages do without it
    import pandas as pd

# What a cell may hold beside text: maths, code, and a link to a page of the book.
MARKUP = re.compile(
    r"""( \$(?=\S) [^$\n]* (?<=\S)\$(?!\d)
        | `[^`\n]+`
        | \[[\w .,'-]+\] \( (?:[\w-]+\.ipynb)? (?:\#[\w.-]+)? \) )""",
    re.VERBOSE,
)
BOLD = re.compile(r"^\*\*([^*]+)\*\*$")
SPECIAL = re.compile(r"[\\`*_\[\]<>&$~{]")


def table(
    rows: "pd.DataFrame | Iterable[Mapping[str, Any]]", title: str = "", digits: int = 4
) -> None:
    """Display a DataFrame, or a list of dictionaries, as a table.

    A named index is shown, and ``title`` goes below as the caption. Text is shown as it
    is written, but for ``$maths$``, code in backticks, a link to a page of the book,
    and a whole cell in ``**bold**``.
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

    def line(cells: Iterable[Any]) -> str:
        return "| " + " | ".join(_entry(cell, digits) for cell in cells) + " |"

    rule = line("--:" if isinstance(cell, Real) else ":--" for cell in body[0])
    text = "\n".join([line(columns), rule, *map(line, body)])
    text += "\n\n" + caption(title) if title else ""
    about = _exported(csv_text(map(_datum, row) for row in [columns, *body]))
    display({"text/markdown": text}, raw=True, metadata=about)


def download(data: "pd.DataFrame", name: str) -> None:
    """Display a link that saves ``data`` as ``name.csv``. The link holds the file.

    Text that a spreadsheet would run as a formula gets an apostrophe before it.
    """
    safe = data.apply(
        lambda column: column.map(as_text) if column.dtype.kind == "O" else column
    ).rename(index=as_text, columns=as_text)
    for axis in safe.axes:
        axis.names = list(map(as_text, axis.names))
    text = safe.to_csv(index=any(data.index.names), lineterminator="\n")
    address = "data:text/csv;base64," + base64.b64encode(text.encode()).decode()
    file = html.escape(name + ".csv")
    link = (
        f'<p><a download="{file}" href="{address}">Download the data ({file})</a></p>'
    )
    about = _exported(text, name)
    display({"text/html": link, "text/latex": r"\relax"}, raw=True, metadata=about)


def _is_missing(cell: Any) -> bool:
    if pandas := sys.modules.get("pandas"):
        return pandas.isna(cell) is True
    return cell is None or (isinstance(cell, Real) and cell != cell)


def _entry(cell: Any, digits: int) -> str:
    text = "" if _is_missing(cell) else " ".join(written(cell, digits).splitlines())
    if len(text) <= 24 and re.fullmatch(r"[^A-Za-z$`]*|(SLM|EAM) \d+", text):
        text = text.replace(" ", "\N{NO-BREAK SPACE}")  # Keep numbers together.
    text, bold = BOLD.subn(r"\1", text)
    parts = MARKUP.split(text)
    parts[::2] = [SPECIAL.sub(r"\\\g<0>", p).replace("|", r"\|") for p in parts[::2]]
    parts[1::2] = [re.sub(r"(?<!\\)\|", r"\\|", part) for part in parts[1::2]]
    return "**" * bold + "".join(parts) + "**" * bold


def _datum(cell: Any) -> Any:
    """A cell for a CSV file, with all its digits."""
    if isinstance(cell, tuple | list):
        return "(" + ", ".join(str(_datum(each)) for each in cell) + ")"
    if isinstance(cell, str):
        return BOLD.sub(r"\1", cell)
    if isinstance(cell, Fraction) and abs(cell) < 1e300:
        return float(cell)
    return "" if _is_missing(cell) else cell


def _exported(csv: str, name: str = "") -> dict[str, Any]:
    """An output's metadata, from which ``wtalib run --export`` takes the file."""
    wanted = os.environ.get("WTALIB_EXPORT")
    return {"wtalib_export": {"csv": csv, "name": name}} if wanted else {}
