"""Lay out an executed notebook as a lesson: the audit goes last, behind short marks."""

import re
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx import addnodes
from sphinx.util import logging

from wtabook.notebooks.verdicts import VERDICTS, Claim
from wtabook.sphinx.statements import LABEL, proofs

logger = logging.getLogger(__name__)

AUDIT = "how-this-page-was-checked"
SWITCH = '<label class="code-switch"><input type="checkbox"> Show all code</label>'


def lay_out(
    doctree: nodes.document, notebook: NotebookNode, claims: list[Claim]
) -> None:
    for cell in cells(doctree).values():
        if cell.get("hide_mode") == "input":  # One switch replaces a bar on each cell.
            del cell["hide_mode"]
    for output in list(doctree.findall(nodes.container)):
        if output.get("mime_type") == "text/markdown":
            _gather_boxes(output)
    _anchor_claims(doctree, claims)
    _mark_claims(doctree, claims)
    _summarise(doctree, claims)
    _move_parameters(doctree)
    for old, new in notebook.metadata.get("wtalib", {}).get("anchors", {}).items():
        if new in doctree.ids:  # A link to a heading outlives its wording.
            node, span = doctree.ids[new], html(f'<span id="{old}"></span>')
            if isinstance(node, nodes.section):
                node.insert(0, span)
            else:  # A box must begin with its title.
                node.parent.insert(node.parent.index(node), span)
        else:
            logger.warning(f"the anchor {old} leads to no {new}", location=doctree)


def html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")


def cells(doctree: nodes.document) -> dict[int, nodes.container]:
    """The code cells, by their index in the notebook."""
    return {
        node["cell_index"]: node
        for node in doctree.findall(nodes.container)
        if node.get("nb_element") == "cell_code"
    }


def _having(root: nodes.Element, name: str) -> list[Any]:
    return [node for node in root.findall(nodes.Element) if name in node["classes"]]


def _gather_boxes(output: nodes.container) -> None:
    """Turn the bare ``div`` tags that pages display into containers, for print too."""
    children, box = list(output.children), None
    output.clear()
    for child in children:
        tag = child.astext().strip() if isinstance(child, nodes.raw) else ""
        start = re.fullmatch(r'<div class="([\w -]+)"><!-- -->', tag)
        if box is None and start:
            box = nodes.container(is_div=True, classes=start[1].split())
            output += box
        elif box is not None and tag == "</div>":
            box = None
        else:
            (output if box is None else box).append(child)


def _anchor_claims(doctree: nodes.document, claims: list[Claim]) -> None:
    """Give each claim's box its link target, and fold its evidence."""
    places = {
        index: (cell, iter(_having(cell, "verdict")))
        for index, cell in cells(doctree).items()
    }
    for number, claim in enumerate(claims, 1):
        cell, boxes = places.get(claim.cell, (doctree[0], iter(())))
        box: Any = next(boxes, cell)
        box.parent.insert(box.parent.index(box), nodes.target(ids=[f"claim-{number}"]))
        if isinstance(box[0], nodes.block_quote):
            statement, evidence, *rest = box[0].children
            del evidence[evidence.first_child_matching_class(nodes.emphasis)]
            opened = " open" * (claim.verdict == "differs")
            box[:] = [
                statement,
                html(f"<details{opened}><summary>Evidence</summary>"),
                evidence,
                *rest,
                html("</details>"),
            ]


def _badge(text: str, number: int, claim: Claim) -> nodes.reference:
    classes = ["verdict-badge", claim.verdict.replace(" ", "-")]
    return nodes.reference("", text, refid=f"claim-{number}", classes=classes)


def _mark_claims(doctree: nodes.document, claims: list[Claim]) -> None:
    """Show the verdict in place of each ``[checked](#check-KEY)``."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        if key := re.fullmatch(r"#?check-(.+)", link["reftarget"]):
            found = [(n, c) for n, c in enumerate(claims, 1) if c.key == key[1]]
            if not found:
                logger.warning(f"no claim has the key {key[1]!r}", location=link)
                continue
            number, claim = max(found, key=lambda f: VERDICTS.index(f[1].verdict))
            mixed = any(other.verdict != claim.verdict for _, other in found)
            partly = " in part" * (mixed and claim.verdict == "differs")
            link.replace_self(_badge(claim.word + partly, number, claim))


def _summarise(doctree: nodes.document, claims: list[Claim]) -> None:
    """Link each word of the summary to its first claim, and offer the hidden code."""
    for summary in _having(doctree, "verdict-summary"):
        for word in list(summary.findall(nodes.strong)):
            for number, claim in enumerate(claims, 1):
                if claim.word == word.astext().lower().rstrip(":"):
                    word.replace_self(_badge(claim.word, number, claim))
                    break
    if hidden := _having(doctree, "tag_hide-input"):
        hidden[0].parent.insert(hidden[0].parent.index(hidden[0]) + 1, html(SWITCH))


def mark_proofs(doctree: nodes.document, claims: list[Claim]) -> int:
    """Say *proved* in each such statement and in the summary, and count them."""

    def mark(anchor: str) -> list[nodes.Node]:
        classes = ["verdict-badge", "proved"]
        badge = nodes.reference("", "proved", refid=anchor, classes=classes)
        return [badge, nodes.Text(" ")]

    anchors = {}
    for statement, proof in list(proofs(doctree, claims)):
        name, box = statement.names[0], statement.box
        anchor = anchors[name] = nodes.make_id(f"proof-of-{name}")
        if anchor not in doctree.ids:
            proof.parent.insert(proof.parent.index(proof), nodes.target(ids=[anchor]))
        if len(marks := _having(box, "verdict-badge")) == 1:
            at = marks[0].parent.index(marks[0])
            marks[0].parent[at:at] = mark(anchor)
        else:
            box += nodes.paragraph("", "", *mark(anchor))
    listed = [name for name in anchors if re.fullmatch(LABEL, name)] or list(anchors)
    listed.sort(key=lambda name: name.startswith("Lemma EC"))
    for summary in _having(doctree, "verdict-summary") if listed else ():
        words = nodes.Text(", ".join(listed) + ". ")
        summary.next_node(nodes.paragraph)[:0] = [*mark(anchors[listed[0]]), words]
    return len(anchors)


def _move_parameters(doctree: nodes.document) -> None:
    """The parameters run first, and are read last."""
    if (audit := doctree.ids.get(AUDIT)) is None:
        return
    audit += html(SWITCH)
    for cell in _having(doctree, "tag_parameters"):
        cell.parent.remove(cell)
        audit += nodes.paragraph(text="The page was built with these parameters.")
        audit += cell
