"""``wtalib run --export``: an executed notebook as files for use elsewhere."""

import base64
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from wtabook import CommandError
from wtabook.commands.printable import document, to_html
from wtabook.files import Data
from wtabook.notebooks import parameters, record, sources, verdicts
from wtabook.notebooks.sources import has_tag

FORMAT = 1  # of record.json
STYLE = (
    "<style>img { max-width: 100% } pre { overflow-x: auto } "
    "summary { color: #555; font-size: 0.85em } "
    "@media print { details:not([open]) { display: none } }</style>"
)


def attachments(notebook: NotebookNode) -> dict[str, Data]:
    """Take out the figures and tables that its outputs carry, as files by name."""
    files: dict[str, Data] = {}
    figures = tables = 0
    for output in (o for cell in notebook.cells for o in cell.get("outputs", ())):
        carried = output.get("metadata", {}).pop("wtalib_export", {})
        if picture := output.get("data", {}).get("image/png"):
            figures += 1
            for kind, data in ({"png": picture} | carried).items():
                files[f"figure-{figures}.{kind}"] = base64.b64decode(data)
        elif "csv" in carried:
            tables += 1
            name = re.sub(r"[^\w-]+", "-", carried.get("name", ""))[:60].strip("-")
            files[f"table-{tables}{'-' * bool(name)}{name}.csv"] = carried["csv"]
    return files


def the_record(notebook: NotebookNode, path: Path) -> str:
    """What was run, with what, and what came of it."""
    return record.as_json(
        {
            "format": FORMAT,
            "notebook": path.stem,
            "parameters": parameters.in_effect(notebook, path.stem),
            "versions": record.versions(),
            "commit": record.commit(sources.book_root()),
            "claims": record.entries(path.stem, verdicts.claims(notebook)),
            "error": verdicts.crash(notebook, path.name),
        }
    )


def the_page(notebook: NotebookNode) -> str:
    """A notebook in plain Markdown as one HTML file, which needs no network."""
    parts = [part for cell in notebook.cells for part in _cell(cell)]
    return document(sources.title(notebook), [STYLE, *parts])


def _cell(cell: NotebookNode) -> Iterator[str]:
    if cell.cell_type == "markdown":
        yield _prose(cell.source)
    elif cell.cell_type == "code":
        code = f"<pre><code>{escape(cell.source)}</code></pre>"
        if has_tag(cell, "hide-input"):
            yield f"<details><summary>Code</summary>{code}</details>"
        elif not has_tag(cell, "remove-input"):
            yield code
        yield from map(_output, cell.outputs)


def _prose(text: str) -> str:
    try:
        return to_html(text)
    except CommandError:  # The run is not lost for a formula that cannot be set.
        return to_html(text.replace("$", r"\$"))


def _output(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        alt = escape(output.metadata.get("image/png", {}).get("alt", ""))
        return (
            f'<p><img alt="{alt}" src="data:image/png;base64,{data["image/png"]}"></p>'
        )
    if "text/markdown" in data:
        return _prose(data["text/markdown"])
    if "text/html" in data:
        return data["text/html"]
    if output.output_type == "error":
        return f"<pre>{escape(f'{output.ename}: {output.evalue}')}</pre>"
    return f"<pre>{escape(output.get('text') or data.get('text/plain', ''))}</pre>"
