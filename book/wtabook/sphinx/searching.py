"""What ``search.js`` needs beyond Sphinx's index: places by name, and text to quote.

It is a script, which only the search page loads: ``fetch`` cannot read from file://.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from wtabook.sphinx.cards import all_cards
from wtabook.sphinx.directives import ledger
from wtabook.sphinx.statements import LABEL

UNQUOTED = {"solution", "verdict-summary"}  # A search gives no answer away.


def _text(node: nodes.Node) -> str:
    if isinstance(node, nodes.math | nodes.math_block):
        return rf"\({node.astext()}\)" + " " * isinstance(node, nodes.math_block)
    if not isinstance(node, nodes.Element):
        return node.astext()
    if isinstance(node, nodes.raw) or "verdict-badge" in node["classes"]:
        return ""
    return "".join(map(_text, node.children)) + " " * (
        not isinstance(node, nodes.Inline)
    )


def _line(node: nodes.Node) -> str:
    return " ".join(_text(node).split())


def _passages(node: nodes.Element, anchor: str) -> Iterator[tuple[str, str]]:
    """Each paragraph, with the anchor of its section."""
    if isinstance(node, nodes.paragraph | nodes.title):
        yield anchor, _line(node)
    elif not UNQUOTED & set(node["classes"]):
        if isinstance(node, nodes.section) and isinstance(node[0], nodes.title):
            anchor = "" if node.parent is node.document else node["ids"][0]
        for child in node.children:
            if isinstance(child, nodes.Element):
                yield from _passages(child, anchor)


def _collect(app: Sphinx, doctree: nodes.document) -> None:
    env: Any = app.env
    passages = [found for found in _passages(doctree, "") if found[1].count(" ") > 4]
    vars(env).setdefault("wtalib_passages", {})[env.docname] = passages


def _places(env: Any) -> Iterator[tuple[list[str], str, str, str]]:
    """Names, with their page, anchor and text. A name's first place counts."""
    cards = all_cards(env)
    for card in cards:
        if card.is_term:
            yield card.names, card.docname, card.anchor, _line(card.body)
    pages = ledger(env)
    for docname in pages:
        stated = {c.names[0]: _line(c.body) for c in cards if c.docname == docname}
        for label in re.findall(LABEL, env.titles[docname].astext()):
            yield [label], docname, "", stated.get(label, "")
    for card in sorted(cards, key=lambda card: len(card.title)):
        if not card.is_term:
            yield card.names, card.docname, card.anchor, _line(card.body)
    for docname, page in pages.items():
        for claim in page.claims:
            if re.fullmatch(rf"{LABEL}|Section .*", claim.item):
                yield [claim.item], docname, "", ""


def _load(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file("wtalib-search.js")
        app.add_js_file("search.js")


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    env: Any = app.env
    places: dict[str, Any] = {}
    for place in _places(env):
        places.setdefault(place[0][0], place)
    passages = {name: env.wtalib_passages[name] for name in sorted(env.found_docs)}
    table = json.dumps({"places": list(places.values()), "passages": passages})
    script = f"const wtalibSearch = {table};\n"
    Path(app.outdir, "_static/wtalib-search.js").write_text(script, "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", _collect, priority=600)
    app.connect("html-page-context", _load)
    app.connect("build-finished", _write)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
