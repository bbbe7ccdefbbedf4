"""Boxes whose Python runs in the reader's browser: "Try it", and exercise answers."""

import json
import re
from html import escape
from pathlib import Path

from docutils import nodes
from nbformat import NotebookNode
from sphinx import addnodes

from wtalib.builder.lesson import cells, html
from wtalib.builder.sources import PACKAGE, has_tag
from wtalib.builder.verdicts import printed

PYODIDE = "https://cdn.jsdelivr.net/pyodide/v314.0.7/full/"
NOT_PLAIN = {"book", "builder", "compiled", "experiments", "_sources"}


def add(doctree: nodes.document, notebook: NotebookNode) -> None:
    for index, node in cells(doctree).items():
        cell = notebook.cells[index]
        if has_tag(cell, "try-it"):
            box = _box("try-it", "Python to try", "Run", cell.source, printed(cell))
            in_print = addnodes.only(expr="not html")
            node.parent.replace(node, [html(box), in_print])
            in_print += node
        elif has_tag(cell, "check"):
            label, name = re.findall(r'"(.+)",\s*(\w+)', cell.source)[0]
            start = f"import wtalib as wta\n\n{name} = ...\n"
            about = f'data-label="{escape(label)}" data-name="{name}"'
            box = _box(
                "your-answer", "Your answer, in Python", "Check", start, "", about
            )
            fold = f"<details><summary>Check your answer</summary>{box}</details>"
            doctree.ids[label].append(html(fold))
            node.parent.remove(node)


def _box(
    kind: str, name: str, verb: str, code: str, output: str, about: str = ""
) -> str:
    return (
        f'<div class="python-box {kind}" {about}>'
        f'<textarea aria-label="{name}" rows="{code.count(chr(10)) + 1}" wrap="off" '
        'spellcheck="false" autocapitalize="off" autocorrect="off" autocomplete="off">'
        f"{escape(code)}</textarea>"
        f'<div class="controls"><button type="button" class="run">{verb}</button>'
        '<button type="button" class="stop" disabled>Stop</button>'
        '<button type="button" class="reset">Reset</button>'
        '<span role="status"></span></div>'
        f'<pre class="result" tabindex="0" aria-live="polite">{escape(output)}</pre>'
        "</div>"
    )


def write_library(static: Path, runtime: str) -> None:
    """Ship the plain floor as a script, since ``fetch`` cannot read from file://."""
    files = {
        path.relative_to(PACKAGE.parent).as_posix(): path.read_text("utf-8")
        for path in sorted(PACKAGE.rglob("*.py"))
        if path.relative_to(PACKAGE).parts[0] not in NOT_PLAIN
    }
    library = json.dumps({"runtime": runtime.rstrip("/") + "/", "files": files})
    (static / "wtalib-library.js").write_text(f"wtalibLibrary = {library};\n", "utf-8")
