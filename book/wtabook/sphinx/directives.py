"""Directives that quote the notebooks: their claims, seeds and pictures."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst.directives import choice
from docutils.statemachine import StringList
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from wtabook.commands.stage import contents
from wtabook.notebooks import record
from wtabook.notebooks.parameters import seeds
from wtabook.notebooks.sources import book_root
from wtabook.notebooks.verdicts import VERDICTS, Claim, tally

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Page:
    claims: list[Claim]
    parameters: dict[str, Any]
    proved: int  # how many of its results it proves
    picture: nodes.image | None  # its first


def ledger(env: Any) -> dict[str, Page]:
    """The notebooks that have been read, in the book's order."""
    order = {name: i for i, name in enumerate(contents(Path(env.srcdir)))}
    names = sorted(env.wtalib_pages, key=lambda name: order.get(name, len(order)))
    return {name: env.wtalib_pages[name] for name in names}


def label(docname: str, number: int) -> str:
    return f"{docname}/claim-{number}".lower()


def _badge(verdict: str, text: str) -> str:
    return f"[{text}]{{.verdict-badge .{verdict.replace(' ', '-')}}}"


def _entry(docname: str, number: int, claim: Claim) -> str:
    text, method = (" ".join(part.split()) for part in (claim.claim, claim.method))
    link = f"{{ref}}`{claim.item} <{label(docname, number)}>`"
    return f"- {_badge(claim.verdict, claim.word)} {link}: {text}\n\n  {method}"


def _claim_list(entries: list[str]) -> str:
    return "\n".join([":::{div} claim-list", *entries, ":::"])


class _Generated(SphinxDirective):
    def markdown(self, pages: dict[str, Page]) -> str:
        raise NotImplementedError

    def run(self) -> list[nodes.Node]:
        lines = StringList(self.markdown(ledger(self.env)).splitlines())
        parent = nodes.Element()
        self.state.nested_parse(lines, 0, parent, match_titles=True)
        return parent.children


class VerdictCounts(_Generated):
    """One sentence with the totals."""

    def markdown(self, pages: dict[str, Page]) -> str:
        claims = [claim for page in pages.values() for claim in page.claims]
        own = sum(claim.word != claim.verdict for claim in claims)
        claims = [claim for claim in claims if claim.word == claim.verdict]
        phrases = []
        for verdict, count in tally(claims).items():
            if verdict == "differs":
                phrase = f"{'differs' if count == 1 else 'differ'} from the paper"
            else:
                phrase = f"{'is' if count == 1 else 'are'} {verdict}"
            phrases.append(f"{count} {phrase}")
        if not phrases:
            return "The book checks no claims."
        *others, last = phrases
        totals = f"{', '.join(others)} and {last}" if others else last
        noun = "claim" if len(claims) == 1 else "claims"
        besides = f" It checks {own} more of its own: findings, and steps of proofs."
        return f"The book checks {len(claims)} {noun}: {totals}." + besides * bool(own)


class ClaimEvidence(_Generated):
    """The claims about one item, with their methods and links."""

    required_arguments = 1
    final_argument_whitespace = True
    option_spec: ClassVar[dict[str, Any]] = {
        "verdict": lambda text: choice(text, VERDICTS),
        "key": str.split,
    }

    def markdown(self, pages: dict[str, Page]) -> str:
        item, verdict = self.arguments[0], self.options.get("verdict")
        entries = [
            _entry(docname, number, claim)
            for docname, page in pages.items()
            for number, claim in enumerate(page.claims, 1)
            if claim.item == item
            and verdict in (None, claim.verdict)
            and claim.key in self.options.get("key", [claim.key])
        ]
        if not entries:
            logger.warning(
                f"no claim about {item!r} has the verdict {verdict!r}"
                if verdict
                else f"no claim is about {item!r}",
                location=self.get_location(),
                type="wtalib",
                subtype="evidence",
            )
        return _claim_list(entries)


class Scoreboard(_Generated):
    """Every claim: a section for each part of the book, a fold for each page."""

    def markdown(self, pages: dict[str, Page]) -> str:
        parts = contents(Path(self.env.srcdir))
        names = [name for name, page in pages.items() if page.claims]
        blocks = []
        for part, group in groupby(names, key=parts.get):
            blocks.append(f"## {part or 'Claims'}")
            blocks += [self._fold(name, pages[name]) for name in group]
        return "\n\n".join(blocks)

    def _fold(self, docname: str, page: Page) -> str:
        claims = page.claims
        title = "".join(
            f"${node.astext()}$" if isinstance(node, nodes.math) else node.astext()
            for node in self.env.titles[docname].children
        )
        words = Counter((claim.verdict, claim.word) for claim in claims)
        counts = " ".join(_badge(v, f"{word}: {n}") for (v, word), n in words.items())
        if page.proved:
            counts = f"{_badge('proved', f'proved: {page.proved}')} {counts}"
        entries = [_entry(docname, i, claim) for i, claim in enumerate(claims, 1)]
        return (
            f"::::{{dropdown}} {title} [{counts}]{{.verdict-tally}}\n"
            f":class-container: scoreboard-page\n\n{_claim_list(entries)}\n::::"
        )


class FirstPicture(SphinxDirective):
    """The first figure of a notebook, shown again."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        page = ledger(self.env).get(f"notebooks/{self.arguments[0]}")
        if page and page.picture is not None:
            image = page.picture.deepcopy()
            image["uri"] = "/" + image["uri"]
            return [image]
        message = f"no notebook {self.arguments[0]!r} has a figure"
        logger.warning(message, type="wtalib", subtype="evidence")
        return []


class PackageVersions(_Generated):
    """The software that made this build."""

    def markdown(self, pages: dict[str, Page]) -> str:
        found = record.versions()
        if commit := record.commit(book_root()):
            edited = ", with changes" * commit.endswith("-dirty")
            found["wtalib"] += f", commit `{commit[:12]}`{edited}"
        rows = [f"| {name} | {version} |" for name, version in found.items()]
        return "\n".join(["| Software | Version |", "|---|---|", *rows])


class Seeds(_Generated):
    """The seed parameters of every notebook that has any."""

    def markdown(self, pages: dict[str, Page]) -> str:
        rows = [
            f"| {{doc}}`/{docname}` | `{name} = {value!r}` |"
            for docname, page in pages.items()
            for name, value in seeds(page.parameters).items()
        ]
        if not rows:
            return "No page draws random numbers."
        return "\n".join(["| Page | Seed |", "|---|---|", *rows])


DIRECTIVES = {
    "verdict-counts": VerdictCounts,
    "claim-evidence": ClaimEvidence,
    "scoreboard": Scoreboard,
    "first-picture": FirstPicture,
    "package-versions": PackageVersions,
    "seeds": Seeds,
}
