"""A Sphinx extension that adapts the pages to print."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx


def _adapt(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    for node in list(doctree.findall(nodes.Element)):
        # HTML would leave a blank line, which TeX refuses before the title of a box.
        is_html = isinstance(node, nodes.raw) and node.get("format") == "html"
        if is_html or "verdict-tally" in node["classes"]:  # the summary of a fold
            node.parent.remove(node)
        elif "verdict-badge" in node["classes"]:  # _config.yml gives it its look
            node[:] = [nodes.inline("", node.astext(), classes=["badge"])]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _adapt)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
