"""What a slide takes from an executed notebook: ``{{ KIND PAGE CELL DETAIL }}``."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import TypeVar

from nbformat import NotebookNode

from wtabook import CommandError

T = TypeVar("T")
NUMBER = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:/\d+|×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+|e[-+]?\d+)?"
VALUE = rf"(?<![\d.])({NUMBER}(?: ± {NUMBER})?|[(\[]{NUMBER}(?:, {NUMBER})*[)\]])"


@dataclass(frozen=True)
class Cell:
    """A cell of an executed notebook. Each public method is a kind of quotation."""

    page: str
    notebook: NotebookNode
    cell: NotebookNode

    def figure(self, detail: str) -> str:
        """The site's own file of the figure, which is numbered within its page."""
        drawn = [
            (cell.id, output.metadata["image/png"]["alt"])
            for cell in self.notebook.cells
            for output in cell.get("outputs", ())
            if "svg" in output.get("metadata", {}).get("wtalib", {})
        ]
        images = [
            f'<img src="../_images/{self.page}-{number}.svg" alt="{escape(alt)}">'
            for number, (owner, alt) in enumerate(drawn, 1)
            if owner == self.cell.id
        ]
        return _one(images, "figure", detail)

    def caption(self, detail: str) -> str:
        found = re.findall(r'(?s)"figure-caption"><!-- -->(.*?)</div>', self._text())
        words = " ".join(_one(found, "caption", detail).split())
        return "{.caption}\n" + _unlinked(words)

    def table(self, detail: str) -> str:
        found = re.findall(r"(?m)(?:^\|.*\n?)+", self._text())
        return _unlinked(_one(found, "table", detail))

    def entry(self, detail: str) -> str:
        """An entry of the cell's table, given as ``ROW; COLUMN``."""
        row, _, column = detail.partition("; ")
        head, _, *body = (
            [" ".join(entry.split()) for entry in line.strip("|").split("|")]
            for line in self.table("").replace(r"\_", "_").splitlines()
        )
        found = [line for line in body if line[0] == row and column in head]
        return _one(found, "such entry", "")[head.index(column)]

    def number(self, detail: str) -> str:
        """The number or vector at the ``#`` of a phrase, where ``...`` skips text."""
        if detail.count("#") != 1:
            raise CommandError("the phrase needs one #, where the number stands")
        phrase = re.escape(" ".join(detail.split()))
        pattern = r"(?<!\w)" + phrase.replace(r"\.\.\.", ".*?").replace(r"\#", VALUE)
        found = set(re.findall(pattern, " ".join(self._text().split())))
        if len(found) != 1:
            raise CommandError(f"{len(found)} numbers in the cell fit the phrase")
        return found.pop().replace("[", "(").replace("]", ")")

    def function(self, detail: str) -> str:
        pattern = rf"(?m)^def {re.escape(detail)}\(.*\n(?:\n* .*\n)+"
        found = re.findall(pattern, self.cell.source + "\n")
        return f"```python\n{_one(found, f'function {detail}', '')}```"

    def _text(self) -> str:
        """What the cell printed or displayed, or else its source."""
        shown = (
            output.get("text") or output.get("data", {}).get("text/markdown", "")
            for output in self.cell.get("outputs", ())
        )
        return "\n\n".join(shown) or self.cell.source


KINDS: dict[str, Callable[[Cell, str], str]] = {
    name: method for name, method in vars(Cell).items() if not name.startswith("_")
}


def quote(kind: str, page: str, notebook: NotebookNode, cell: str, detail: str) -> str:
    """The quotation, as Markdown."""
    if kind not in KINDS:
        raise CommandError(f"the kinds of quotation are {', '.join(KINDS)}")
    for each in notebook.cells:
        if each.id == cell:
            return KINDS[kind](Cell(page, notebook, each), detail)
    raise CommandError(f"notebooks/{page}.ipynb has no cell with the id {cell}")


def _one(found: list[T], what: str, which: str) -> T:
    """The only item, or the one that ``which`` counts from 1."""
    if not which and len(found) > 1:
        raise CommandError(f"the cell has {len(found)} {what}s: add the one's number")
    for number, item in enumerate(found, 1):
        if which in ("", str(number)):
            return item
    raise CommandError(f"the cell has no {what} {which}".strip())


def _unlinked(text: str) -> str:
    return re.sub(r"\[([^][]+)\]\([^()\s]*\)", r"\1", text)
