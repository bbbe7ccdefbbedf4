"""What a problem sheet must restate: the terms and results that its exercises use."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

from wtabook.notebooks.sources import notebook_paths, read_notebook

BOX = re.compile(
    r"^(?P<fence>[:`]{3,})\{(?P<kind>admonition|dropdown|exercise)\} *(?P<title>.*)\n"
    r"(?P<options>(?::[\w-]+:.*\n)*)(?P<text>(?s:.*?))^(?P=fence) *$",
    re.MULTILINE,
)
ENTRY = re.compile(r"^(?P<terms>(?:[^\s`:].*\n)+)(?P<text>(?: +\S.*\n)+)", re.MULTILINE)
# A link to a page's evidence, with any label that is there for it alone.
MARK = re.compile(r"(?m)(?:^Steps? [^\n.]*:)?\s*\[[^\]]*\]\(#check-[^)]*\)")
NUMBER = r"(?:EC\.)?\d+"
KIND = "Theorem|Lemma|Proposition|Corollary|Example|Remark|Algorithm|Figure|Table"
# Every sheet has these, in this order, since the other definitions lean on them.
BASICS = ("threat", "effector", "difficulty", "capacity", "round", "allocation")
SYMBOLS = {r"\\tau": "deadline", r"\bL_": "demand", r"\[T\b": "defusing time"}


@dataclass(frozen=True)
class Result:
    page: str
    title: str
    name: str
    text: str


def option(box: re.Match[str], name: str) -> str:
    found = re.search(rf"(?m)^:{name}: *(.*)", box["options"])
    return found[1].strip() if found else ""


def stated_results(root: Path) -> list[Result]:
    """Every result, definition and proof that the book states in a box."""
    return [
        Result(page, box["title"], option(box, "name"), MARK.sub("", box["text"]))
        for page, path in notebook_paths(root).items()
        for cell in read_notebook(path).cells
        if cell.cell_type == "markdown"
        for box in BOX.finditer(cell.source)
        if {"theorem", "definition"} & set(option(box, "class").split())
        or option(box, "class-container") == "proof"
    ]


def cited(text: str, page: str, results: list[Result]) -> list[Result]:
    """Those that an exercise on ``page`` names, links to, or calls "the theorem"."""
    text = " ".join(text.split())
    for kind, numbers in re.findall(
        rf"({KIND})s ({NUMBER}(?:(?:,| and) {NUMBER})+)", text
    ):
        text += "".join(f" {kind} {n}" for n in re.findall(NUMBER, numbers))
    by_label: dict[str, Result] = {}  # Where two have one label, this page's wins.
    for result in sorted(results, key=lambda result: result.page != page):
        label = re.sub(r"^Definition: |:.*| \(.*|, .*", "", result.title)
        by_label.setdefault(label, result)
    found = []
    for label, result in by_label.items():
        # A proof is printed only for an exercise that asks about its steps.
        start = r"steps? (?:\w+ )?(?:of|in) the " if label.startswith("Proof") else ""
        named = re.search(rf"(?i)(?<![\w-]){start}{re.escape(label)}\b", text)
        if (named and " " in label) or (result.name and f"#{result.name})" in text):
            found.append(result)
    for kind in re.findall(rf"(?i)\bth(?:e|is) ({KIND})\b", text):
        ours = [r for r in results if r.page == page]
        found += [r for r in ours if r.title.startswith(kind.capitalize())][:1]
    return found


def definitions(text: str, root: Path) -> list[str]:
    """The glossary's entries for the terms in ``text``, and for the terms in those."""
    source = (root / "book/glossary.md").read_text("utf-8").partition("{glossary}")[2]
    entries = {
        tuple(entry["terms"].splitlines()): textwrap.dedent(entry["text"])
        for entry in ENTRY.finditer(source)
    }
    found: dict[tuple[str, ...], str] = {}
    while True:
        whole = " ".join([*BASICS, text, *found.values()])
        words = re.sub(
            r"\]\([^)]*\)|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$", " ", whole, flags=re.S
        )
        words = " ".join(
            [*words.split(), *(t for s, t in SYMBOLS.items() if re.search(s, text))]
        )
        used = {
            terms: entry
            for terms, entry in entries.items()
            if terms not in found and any(_uses(words, term) for term in terms)
        }
        if not used:
            break
        found |= used
    return [
        f"**{_heading(terms)}.** {entries[terms]}"
        for terms in entries
        if terms in found
    ]


def symbols(text: str, root: Path) -> list[str]:
    """The rows of the notation page that ``text`` needs, and the glossary lacks."""
    source = (root / "book/notation.md").read_text("utf-8")
    return [
        f"{names}: {re.sub(r' [(]`.*?`[)]', '', meaning)}."
        for names, meaning in re.findall(r"(?m)^\| (\$[^|]*\$) \| ([^|]*) \|$", source)
        if "{term}" not in meaning
        and any(len(name) > 1 and name in text for name in names[1:-1].split("$, $"))
    ]


def _uses(words: str, term: str) -> bool:
    stem = re.escape(term).removesuffix("y") + "(?:y|ies)" * term.endswith("y")
    case = re.IGNORECASE if term.islower() else re.NOFLAG
    return bool(re.search(rf"\b{stem}(?:s|d)?\b", words, case))


def _heading(terms: tuple[str, ...]) -> str:
    first = terms[0][0].upper() + terms[0][1:]
    others = [term for term in terms[1:] if term[:4].lower() != first[:4].lower()]
    return f"{first} ({', '.join(others)})" if others else first
