"""Fold with the browser's own ``details``, and drop the scripts that go unused."""

import re
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from wtabook.sphinx.lesson import html

# Jupyter Book adds these to every page, some twice, which is an error.
UNUSED = re.compile(r"thebe|togglebutton|toggleHint|toggleOpen")


def _fold(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """An admonition of the class ``dropdown``, such as a solution, starts shut."""
    if app.builder.format != "html":
        return
    for box in list(doctree.findall(nodes.Element)):
        if isinstance(box, nodes.Admonition) and "dropdown" in box["classes"]:
            title = box.next_node(nodes.title)
            if title is None or title.parent is not box:
                continue
            for link in list(title.findall(nodes.reference)):  # A click is to unfold.
                link.parent.replace(link, link.children)
            classes = escape(" ".join(["admonition", *box["classes"]]))
            name = "".join(f' id="{escape(name)}"' for name in box["ids"][:1])
            parts = [
                html(f'<details class="{classes}"{name}>'),
                *(
                    html('<summary class="admonition-title">'),
                    *title,
                    html("</summary>"),
                ),
                *(child for child in box.children if child is not title),
                html("</details>"),
            ]
            box.parent.replace(box, parts)


def _drop_scripts(app: Sphinx, page: str, template: str, context: Any, _: Any) -> None:
    for name in "script_files", "css_files":
        context[name] = [
            file
            for file in context[name]
            if not UNUSED.search(f"{file.filename} {file.attributes.get('body')}")
        ]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _fold, priority=600)
    app.connect("html-page-context", _drop_scripts, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
