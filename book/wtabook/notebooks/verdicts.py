"""Judge an executed notebook: what it claimed, and whether it ran to the end."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from nbformat import NotebookNode

from wtabook.notebooks.sources import has_tag

VERDICTS = ("reproduced", "illustrated", "differs", "inconclusive", "not applicable")
FIELDS = ("item", "claim", "method", "verdict", "expected")  # those of claims.json


@dataclass(frozen=True)
class Claim:
    item: str
    claim: str
    method: str
    verdict: str
    expected: str
    cell: int  # an index into the notebook's cells
    key: str  # what the page's marks call it
    word: str  # the verdict as a page shows it: the book's own findings have others
    expected_word: str

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected and self.verdict in VERDICTS


def claims(notebook: NotebookNode) -> list[Claim]:
    """The claims that a notebook displayed, in order."""
    return [
        Claim(
            **{field: str(record.get(field, "")) for field in (*FIELDS, "key")},
            word=str(record.get("word") or record.get("verdict", "")),
            expected_word=str(record.get("usual") or record.get("expected", "")),
            cell=index,
        )
        for index, cell in enumerate(notebook.cells)
        for output in cell.get("outputs", ())
        if (record := output.get("metadata", {}).get("wtalib", {}).get("claim"))
    ]


def tally(found: Iterable[Claim]) -> dict[str, int]:
    """How often each verdict occurs, leaving out those that do not."""
    counts = Counter(claim.verdict for claim in found)
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def crash(notebook: NotebookNode, page: str) -> str | None:
    """A report on the first cell that raised or never ran, if there is one."""
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type != "code" or not cell.source.strip():
            continue
        errors = [output for output in cell.outputs if output.output_type == "error"]
        if errors:
            cause = f"{errors[0].ename}: {errors[0].evalue}"
        elif cell.execution_count is None:
            cause = "the cell did not run"
        else:
            continue
        cause = re.sub(r"\x1b\[[\d;]*m", "", cause)
        code = "\n".join(cell.source.strip().splitlines()[:6])
        return f"{page}, cell {index + 1}: {cause}\n{textwrap.indent(code, '  | ')}"
    return None


def printed(cell: NotebookNode) -> str:
    """What a code cell wrote to its standard output."""
    return "".join(o.text for o in cell.outputs if o.get("name") == "stdout").rstrip()


def problems(notebook: NotebookNode, page: str) -> list[str]:
    """Every reason not to publish a notebook that ran at its defaults."""
    if report := crash(notebook, page):
        return [report]
    rejected = [
        f"{page}, cell {index + 1}: the check rejects the model solution. {said}"
        for index, cell in enumerate(notebook.cells)
        if has_tag(cell, "check") and not (said := printed(cell)).startswith("Right")
    ]
    return rejected + [
        f"{page}, cell {claim.cell + 1}: {claim.item} came out as {claim.verdict!r}, "
        f"but the page expects {claim.expected!r}\n"
        f"  Claim: {claim.claim}\n  Method: {claim.method}"
        for claim in claims(notebook)
        if not claim.as_expected
    ]
