"""Link each term to its definition, and each mention of a result to its statement.

``cards.js`` shows what such a link leads to in place. The cards' text is in one script,
which a page loads when the first card is wanted.
"""

import json
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from wtabook.sphinx.lesson import html
from wtabook.sphinx.statements import KINDS, NUMBER, folded, statements

# Terms that have an everyday sense too are linked only after one of these words.
OWNER = r"\w['’]s|\b(its|their|optimal)"
ARTICLE = rf"{OWNER}|\b(an?|the|each|every|one|first|last|whose)"
EVERYDAY = {
    **dict.fromkeys(("value", "worth"), OWNER),
    **dict.fromkeys(("demand", "gap", "instance", "lead", "opening"), ARTICLE),
    **dict.fromkeys(("price", "round", "split", "waste"), ARTICLE),
}
# A term is linked at its first use in each section, and these at their first on a page.
EVERYWHERE = {"threat", "effector", "round", "policy", "live threat", "allocation"}
# These pages define the terms, or use such words as programmers do.
NO_TERMS = r"book/(api|colophon|contributing|glossary|performance|running|scoreboard)"
UNLINKED = (
    *(nodes.title, nodes.rubric, nodes.term, nodes.thead, nodes.citation),
    *(nodes.FixedTextElement, nodes.literal, nodes.math, addnodes.desc_signature),
)
SEVERAL = rf"(?P<kind>{KINDS})s\s+{NUMBER}(?:(?:,|,?\s+and|\s+to)\s+{NUMBER})+"


@dataclass(frozen=True)
class Card:
    docname: str
    anchor: str
    title: str
    names: list[str]
    body: nodes.Element
    is_term: bool

    @property
    def key(self) -> str:
        return f"{self.docname}#{self.anchor or folded(self.title)}"


def all_cards(env: Any) -> list[Card]:
    return [card for name in sorted(env.found_docs) for card in env.wtalib_cards[name]]


def _body(children: list[Any]) -> nodes.Element:
    """A copy that can stand on any page: it has no links, marks, pictures or ids."""
    body = nodes.container("", *(child.deepcopy() for child in children))
    for node in reversed(list(body.findall(nodes.Element, include_self=False))):
        node["ids"] = []
        if isinstance(node, nodes.math_block):
            node["number"] = None
        elif "verdict-badge" in node["classes"] or isinstance(
            node, nodes.title | nodes.raw | nodes.image | nodes.target
        ):
            node.parent.remove(node)
        elif isinstance(node, nodes.reference | addnodes.pending_xref):
            node.parent.replace(node, node.children)
    return body


def _collect(app: Sphinx, doctree: nodes.document) -> None:
    env: Any = app.env
    cards = []
    for found in statements(doctree):
        anchor, title = next(iter(found.box["ids"]), ""), found.title.astext()
        body = _body(found.box.children)
        cards.append(Card(env.docname, anchor, title, found.names, body, False))
    for glossary in doctree.findall(addnodes.glossary):
        for *terms, definition in glossary.findall(nodes.definition_list_item):
            names = [term.astext() for term in terms]
            anchor, (first, *rest) = terms[0]["ids"][0], definition.children
            formula = [node for node in rest[:1] if isinstance(node, nodes.math_block)]
            body = _body([first, *formula])
            cards.append(Card(env.docname, anchor, names[0], names, body, True))
    vars(env).setdefault("wtalib_cards", {})[env.docname] = cards


def _pattern(name: str) -> str:
    """A capital must be one. A word in lower case may open a sentence, or be plural."""
    text = re.sub(r"\\\s", r"\\s+", re.escape(name))
    text = re.sub("['’]", "['’]", text)
    if name[0].islower():
        text = f"[{name[0]}{name[0].upper()}]{text[1:]}"
    if name[-1].islower():
        text = re.sub("y$", "(?:y|ies)", text) + "(?:e?s)?"
    return text


def _takes_links(node: nodes.Element) -> bool:
    marks = {"verdict-summary", "verdict-badge", "sd-summary-title"}
    heads_caption = (
        isinstance(node, nodes.strong)
        and "figure-caption" in node.parent.parent["classes"]
    )
    return not (
        isinstance(node, UNLINKED) or marks & {*node["classes"]} or heads_caption
    )


def _join_lines(node: nodes.Element) -> None:
    """MyST gives each line a node of its own, and a name may run over two."""
    children: list[nodes.Node] = []
    for kind, group in groupby(node.children, key=type):
        run = list(group)
        children += [nodes.Text("".join(map(str, run)))] if kind is nodes.Text else run
    node[:] = children


class _Linker:
    """Makes the links of one page."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.builder, self.docname = app.builder, docname
        self.results: dict[str, list[Card]] = {}
        self.terms: dict[str, Card] = {}
        self.linked: set[str] = set()  # the titles of the terms, so far on the page
        spelt = {}
        for card in sorted(all_cards(app.env), key=lambda card: card.is_term):
            for name in card.names:
                if card.is_term:
                    self.terms[folded(name)], spelt[folded(name)] = card, name
                else:
                    self.results.setdefault(folded(name), []).append(card)
                    if " " in folded(name):  # One word alone may be no reference.
                        is_label = re.match(rf"({KINDS})\b", name)
                        name = re.sub("^[Tt]he ", "", name)
                        name = name if is_label else name[0].lower() + name[1:]
                        spelt[folded(name)] = name
        self.names = sorted(spelt, key=len, reverse=True)
        either = "".join(f"|({_pattern(spelt[name])})" for name in self.names)
        # "Theorem 2 of Wald" is not the paper's, and nor is "Theorem 2.1".
        self.mentions = re.compile(
            rf"(?<![\w-])(?:{SEVERAL}{either})(?![\w-]|\.\d|(?<=\d)\s+of\s+[A-Z][a-z])"
        )

    def result(self, name: str, page: str = "") -> Card | None:
        """Of the boxes with this name, that on ``page``, or here, or the original."""
        cards = self.results.get(folded(name), [])
        if page or re.fullmatch(rf"(?i)({KINDS}) [A-Z]\d?", name):  # a page's own label
            cards = [c for c in cards if c.docname == (page or self.docname)] or (
                cards if len(cards) == 1 or re.search(NUMBER, name) else []
            )
        return min(
            cards, key=lambda c: (c.docname != self.docname, len(c.title)), default=None
        )

    def term(self, found: re.Match[str]) -> Card | None:
        name = "" if found["kind"] else self.names[(found.lastindex or 0) - 2]
        before = found.string[max(0, found.start() - 20) : found.start()]
        if name in EVERYDAY and not re.search(rf"(?i)({EVERYDAY[name]})\s+$", before):
            return None
        return self.terms.get(name)

    def references(self, text: str) -> Iterator[tuple[int, int, Card | None]]:
        for found in self.mentions.finditer(text):
            if found["kind"]:
                for number in re.compile(NUMBER).finditer(text, *found.span()):
                    yield *number.span(), self.result(f"{found['kind']} {number[0]}")
            elif (name := self.names[(found.lastindex or 0) - 2]) in self.terms:
                yield *found.span(), self.term(found)
            else:
                yield *found.span(), self.result(found[0]) or self.result(name)

    def link(self, card: Card, children: list[Any], address: str = "") -> list[Any]:
        kind = "reference" if address else "term" if card.is_term else "mention"
        page = self.builder.get_relative_uri(self.docname, card.docname)
        address = address or f"{page}#{card.anchor}"
        about = (
            f'class="{kind}" href="{escape(address)}" data-card="{escape(card.key)}"'
        )
        return [html(f"<a {about}>"), *children, html("</a>")]

    def written_link(self, node: nodes.reference, seen: set[str]) -> None:
        """A link whose text is a result's name, or a term, gains its card."""
        address = node.get("refuri", "") or "#" + node.get("refid", "")
        path, _, anchor = address.partition("#")
        if ":" in path or anchor.startswith("claim-") or node["ids"]:
            return
        page = posixpath.join(posixpath.dirname(self.docname), path)
        page = posixpath.normpath(page).removesuffix(".html") if path else self.docname
        card = self.result(node.astext(), page)
        if card and card.docname == page and not anchor:
            if not folded(self.builder.env.titles[page].astext()).startswith(
                folded(node.astext())
            ):
                address += f"#{card.anchor}"
        elif not card and (found := self.mentions.fullmatch(node.astext())):
            card = self.term(found)
        if card:
            seen.add(card.key)
            node.parent.replace(node, self.link(card, node.children, address))

    def walk(self, node: Any, seen: set[str], terms: bool, own: str = "") -> None:
        """``seen`` holds the terms that this section has linked so far."""
        if isinstance(node, nodes.Text):
            pieces, done = [], 0
            for start, end, card in self.references(node):
                if not card or card.key == own:
                    continue
                again = card.key in seen or card.title in self.linked & EVERYWHERE
                if not card.is_term or (terms and not again):
                    seen.add(card.key)
                    self.linked.add(card.title)
                    pieces.append(nodes.Text(node[done:start]))
                    pieces += self.link(card, [nodes.Text(node[start:end])])
                    done = end
            if pieces:
                node.parent.replace(node, [*pieces, nodes.Text(node[done:])])
        elif isinstance(node, nodes.reference):
            self.written_link(node, seen)
        elif _takes_links(node):
            if isinstance(node, nodes.section) and isinstance(node[0], nodes.title):
                seen = set()
            elif {"dropdown", "sd-dropdown"} & set(node["classes"]):
                seen = set(seen)  # A link in a fold does not serve the text below it.
            if {"theorem", "definition"} & set(node["classes"]) and node["ids"]:
                own = f"{self.docname}#{node['ids'][0]}"
            terms &= not {"verdict", "claim-list"} & set(node["classes"])
            _join_lines(node)
            for child in list(node.children):
                self.walk(child, seen, terms, own)


def _link(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "html":
        terms = not re.fullmatch(NO_TERMS, docname)
        _Linker(app, docname).walk(doctree, set(), terms)


def rendered(app: Sphinx, card: Card) -> str:
    builder: Any = app.builder
    return str(builder.render_partial(card.body.deepcopy())["fragment"])


def _write(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        cards = {c.key: [c.title, rendered(app, c)] for c in all_cards(app.env)}
        script = f"wtalibCards = {json.dumps(cards)};\n"
        Path(app.outdir, "_static/wtalib-cards.js").write_text(script, "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", _collect, priority=600)  # after the marks are made
    app.connect("env-get-updated", lambda app, env: env.found_docs)  # Any may link.
    app.connect("doctree-resolved", _link, priority=400)
    app.connect("build-finished", _write)
    app.add_js_file("cards.js")
    app.add_css_file("cards.css")
    return {"parallel_read_safe": False, "parallel_write_safe": True}
