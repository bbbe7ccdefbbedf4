"""The results that a page states, the names that they go by, and their proofs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from docutils import nodes

from wtabook.notebooks.verdicts import Claim

KINDS = "Theorem|Lemma|Proposition|Corollary|Remark|Example|Algorithm|Figure|Table"
NUMBER = r"(?:EC\.)?\d+(?!\.?\d)"
LABEL = rf"(?:{KINDS}) {NUMBER}"  # one of the paper's


@dataclass(frozen=True)
class Statement:
    box: nodes.Element
    title: nodes.title
    names: list[str]  # its label first, if it has one


def folded(text: str) -> str:
    """A name as it is compared: without case, line breaks or a leading article."""
    return " ".join(text.lower().replace("’", "'").split()).removeprefix("the ")


def names(title: str) -> list[str]:
    """What the text may call a result that has this title.

    >>> names("Lemma A (the swap lemma)"), names("Wald's identity")
    (['Lemma A', 'the swap lemma', 'Lemma A (the swap lemma)'], ["Wald's identity"])
    """
    label = rf"(?:{KINDS})( {NUMBER}| [A-Z]\d?\b)?"
    parts = re.fullmatch(rf"({label})(?:, .*|[:.] (.+)| \((.+)\))", title)
    if not parts:
        variant = re.match(r"(.* lemma), ", title)
        return [variant[1], title] if variant else [title]
    found = [parts[2] and parts[1], parts[3] or parts[4], title]
    return [name for name in found if name]


def statements(doctree: nodes.document) -> Iterator[Statement]:
    """Each theorem box, and each definition that has one of the paper's labels."""
    for title in doctree.findall(nodes.title):
        classes, text = title.parent["classes"], title.astext()
        if "theorem" in classes or ("definition" in classes and re.match(LABEL, text)):
            yield Statement(title.parent, title, names(text))


def _naming(statement: Statement) -> str:
    either = "|".join(re.escape(folded(name)) for name in statement.names)
    return rf"\b(of|and) (the )?({either})(?!\.?\w)"


def proofs(
    doctree: nodes.document, claims: list[Claim]
) -> Iterator[tuple[Statement, nodes.Element]]:
    """Each result whose proof is on the page and passed its checks, with that proof.

    A proof names its result. Or the result has no label, and the proof comes next and
    is not that of another. Its checks name the result too, or are marked in the proof.
    """
    stated = {statement.box: statement for statement in statements(doctree)}
    parts = [
        node
        for node in doctree.findall(nodes.Element)
        if node in stated or "proof" in node.get("container_classes", ())
    ]
    titles = {node: folded(node[0].astext()) for node in parts if node not in stated}
    of_another = re.compile("|".join(f"proof {_naming(s)}" for s in stated.values()))
    for box, following in pairwise([*parts, doctree]):
        if not (statement := stated.get(box)):
            continue
        of_it = re.compile(_naming(statement)).search
        found = [fold for fold, title in titles.items() if of_it(title)]
        if (
            following in titles
            and following.parent is box.parent
            and not re.match(LABEL, statement.names[0])
            and not of_another.match(titles[following])
        ):
            found.append(following)
        marks = {
            a.get("refid") for fold in found for a in fold.findall(nodes.reference)
        }
        verdicts = {
            claim.verdict
            for number, claim in enumerate(claims, 1)
            if claim.item.startswith("Our proof of ")
            and (of_it(folded(claim.item)) or f"claim-{number}" in marks)
        }
        if found and verdicts == {"reproduced"}:
            yield statement, found[0]
