"""Boxes whose Python runs in the reader's browser: "Try it", and exercise answers."""

import itertools
import json
import re
from html import escape
from pathlib import Path

from docutils import nodes
from nbformat import NotebookNode
from sphinx import addnodes

from wtabook.exercises.starters import starter
from wtabook.notebooks.sources import LIBRARY, MACHINERY, has_tag
from wtabook.notebooks.verdicts import printed
from wtabook.sphinx.lesson import cells, html

PYODIDE = "https://cdn.jsdelivr.net/pyodide/v314.0.7/full/"
# What runs on the standard library, and so in the browser.
SHIPPED = {
    LIBRARY: ("*.py", "_support/*.py", "plain/*.py"),
    MACHINERY: ("__init__.py", "exercises/**/*.py"),
}
# boxes/answers-file.js fills this with the buttons that save and load a reader's work.
ANSWERS_FILE = '<div class="answers-file"></div>'
NEEDS_LIBRARY = (
    '<p class="needs-library">This exercise needs the installed library, so it has no '
    "box. Work it in this page’s notebook, which checks your answer.</p>"
)


def add(doctree: nodes.document, notebook: NotebookNode) -> None:
    page, tried, exercises = Path(doctree["source"]).stem, 0, []
    for index, node in cells(doctree).items():
        cell = notebook.cells[index]
        if has_tag(cell, "try-it"):
            tried += 1
            box = _box("try-it", cell.source, printed(cell), key=f"{page}/try-{tried}")
            in_print = addnodes.only(expr="not html")
            node.parent.replace(node, [html(box), in_print])
            in_print += node
        elif has_tag(cell, "check"):
            label, name = re.findall(r'"(.+)",\s*(\w+)', cell.source)[0]
            node.parent.remove(node)
            if has_tag(cell, "needs-library"):
                doctree.ids[label].append(html(NEEDS_LIBRARY))
                continue
            start = starter(name, _solution(notebook, index))
            box = _box("your-answer", start, "", key=label, label=label, name=name)
            fold = f"<details><summary>Check your answer</summary>{box}</details>"
            doctree.ids[label].append(html(fold))
            exercises.append(doctree.ids[label])
    for first in exercises[:1]:
        first.parent.insert(first.parent.index(first), html(ANSWERS_FILE))


def _solution(notebook: NotebookNode, check: int) -> str:
    """The code of the solution that ends just before the cell ``check``."""
    before = reversed(notebook.cells[:check])
    own = [*itertools.takewhile(lambda cell: has_tag(cell, "solution"), before)]
    return "\n".join(cell.source for cell in own[::-1] if cell.cell_type == "code")


def _box(kind: str, code: str, output: str, **data: str) -> str:
    """A box that can be read without scripts. ``key`` names its work in storage."""
    name = "Python to try" if kind == "try-it" else "Your answer, in Python"
    about = " ".join(f'data-{key}="{escape(value)}"' for key, value in data.items())
    return (
        f'<div class="python-box {kind}" {about}>'
        f'<textarea aria-label="{name}" rows="{code.count(chr(10)) + 1}" '
        'spellcheck="false" autocapitalize="off" autocorrect="off" autocomplete="off">'
        f"{escape(code)}</textarea>"
        f'<pre class="result" aria-live="polite"><samp tabindex="0">{escape(output)}'
        "</samp></pre></div>"
    )


def write_library(static: Path, runtime: str) -> None:
    """Ship the plain floor as a script, since ``fetch`` cannot read from file://."""
    files = {
        path.relative_to(package.parent).as_posix(): path.read_text("utf-8")
        for package, patterns in SHIPPED.items()
        for pattern in patterns
        for path in sorted(package.glob(pattern))
    }
    library = json.dumps({"runtime": runtime.rstrip("/") + "/", "files": files})
    (static / "wtalib-library.js").write_text(f"wtalibLibrary = {library};\n", "utf-8")
