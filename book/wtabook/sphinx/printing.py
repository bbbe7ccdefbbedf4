"""A Sphinx extension that adapts the pages to print."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


def _adapt(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "latex":
        return
    for node in list(doctree.findall(nodes.Element)):
        # HTML would leave a blank line, which TeX refuses before the title of a box.
        is_html = isinstance(node, nodes.raw) and node.get("format") == "html"
        is_hidden = (
            "cell_input" in node["classes"]
            and "tag_hide-input" in node.parent["classes"]
        )
        if is_html or is_hidden or "verdict-tally" in node["classes"]:
            node.parent.remove(node)
        elif "verdict-badge" in node["classes"]:  # _config.yml gives it its look
            node[:] = [nodes.inline("", node.astext(), classes=["badge"])]
    _gather_solutions(doctree)


def _tex(text: str) -> nodes.raw:
    return nodes.raw("", text, format="latex")


def _see(words: str, label: str) -> nodes.paragraph:
    link = rf"\hyperref[{label}]{{{words} on page~\pageref*{{{label}}}.}}"
    return nodes.paragraph("", "", _tex(rf"{{\small\itshape {link}}}"))


def _gather_solutions(doctree: nodes.document) -> None:
    """Move the solutions to a last chapter, with page references both ways."""
    pages = []
    for page in list(doctree.findall(addnodes.start_of_file)):
        # This node tells the writer whose labels the links inside it mean.
        moved = addnodes.start_of_file(docname=page["docname"])
        boxes = [box for box in page.findall(nodes.Element) if box.get("label")]
        exercises = {b["label"]: b for b in boxes if "exercise" in b["classes"]}
        for solution in boxes:
            label = solution.get("target_label")
            if (exercise := exercises.get(label)) is None:
                continue
            solution.parent.remove(solution)
            # Inside the boxes, since a page may break just before one.
            exercise.insert(1, _tex(rf"\phantomsection\label{{asked:{label}}}"))
            solution.insert(1, _tex(rf"\phantomsection\label{{solved:{label}}}"))
            exercise += _see("The solution is", f"solved:{label}")
            solution.insert(2, _see("The exercise is", f"asked:{label}"))
            for link in list(solution[0].findall(nodes.reference)):
                link.parent.replace(link, link.children)
            moved += solution
        if moved.children:
            title = page.next_node(nodes.title).deepcopy()
            moved.insert(0, nodes.rubric("", "", *title.children))
            pages.append(moved)
    if pages:
        doctree.extend([_tex(r"\chapter{Solutions}"), *pages])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", _adapt)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
