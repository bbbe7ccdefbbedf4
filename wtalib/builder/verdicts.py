"""Judge an executed notebook: what it claimed, and whether it ran to the end."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from nbformat import NotebookNode

VERDICTS = ("reproduced", "illustrated", "differs", "not applicable")
FIELDS = ("item", "claim", "method", "verdict", "expected")


@dataclass(frozen=True)
class Claim:
    item: str
    claim: str
    method: str
    verdict: str
    expected: str
    cell: int  # an index into the notebook's cells

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected and self.verdict in VERDICTS


def claims(notebook: NotebookNode) -> list[Claim]:
    """The claims that a notebook displayed, in order."""
    return [
        Claim(**{field: str(record.get(field, "")) for field in FIELDS}, cell=index)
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


def problems(notebook: NotebookNode, page: str) -> list[str]:
    """Every reason not to publish a notebook that ran at its defaults."""
    if report := crash(notebook, page):
        return [report]
    return [
        f"{page}, cell {claim.cell + 1}: {claim.item} came out as {claim.verdict!r}, "
        f"but the page expects {claim.expected!r}\n"
        f"  Claim: {claim.claim}\n  Method: {claim.method}"
        for claim in claims(notebook)
        if not claim.as_expected
    ]
