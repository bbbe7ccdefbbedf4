"""Claims, their checks and their verdicts."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from IPython import get_ipython
from IPython.display import display

from wtabook.pages.text import box, written
from wtalib._support.validation import one_of

VERDICTS = ("reproduced", "illustrated", "differs")
FINDING = "Beyond the paper"  # the item of a claim that is the book's own
OWN_WORDS = {
    "reproduced": "confirmed",
    "illustrated": "supported",
    "differs": "not confirmed",
}


class Page:
    """A notebook's claims. It displays a summary, which each new claim updates.

    Running a cell again withdraws the claims that it made before.
    """

    _latest: ClassVar["Page | None"] = None
    _cell: ClassVar[str] = ""  # the running cell's id, or failing that its code

    def __init__(self) -> None:
        earlier, shell = Page._latest, get_ipython()
        if shell and not earlier:
            shell.events.register("pre_run_cell", Page._before_cell)
        self._home: str = Page._cell or _running_cell(shell)
        again = shell and earlier and earlier._home == self._home
        self._claims: dict[str, list[dict[str, str]]] = (
            earlier._claims if earlier and again else {}
        )
        Page._latest = self
        self._summary = display(self._summarise(), raw=True, display_id=True)

    @staticmethod
    def _before_cell(cell: Any) -> None:
        Page._cell = cell.cell_id or cell.raw_cell.strip()
        if (page := Page._latest) and page._claims.get(Page._cell):
            page._claims[Page._cell] = []
            page._refresh()

    def claim(
        self,
        item: str,
        claim: str,
        holds: bool | None,
        *,
        method: str,
        expect: str = "reproduced",
        applies: bool = True,
        needs: str = "the paper's parameters",
        key: str = "",
        more: str = "",
    ) -> None:
        """Display the verdict on a claim, and enter it in the ledger.

        A verdict other than ``expect`` fails the book's build. It never stops the
        notebook, so that a reader can change the parameters freely.

        Parameters
        ----------
        item : str
            The paper's label, such as ``"Lemma EC.3"``, or its section. The book's own
            findings have ``"Beyond the paper"``, and are shown as *confirmed*,
            *supported* or *not confirmed*.
        claim : str
            What is claimed, in a sentence that stands alone.
        holds : bool or None
            The outcome of the check. If it is false, the verdict is ``differs``. If the
            sample is too small to tell, pass ``None``, for ``inconclusive``.
        method : str
            What was checked, on how many cases, and what was found.
        expect : {"reproduced", "illustrated", "differs"}
            The verdict at the default parameters. With ``illustrated``, a check that
            passes supports the claim but cannot decide it.
        applies : bool
            Whether the claim's hypotheses hold. If not, it is ``not applicable``.
        needs : str
            Those hypotheses, to complete "The claim needs ...".
        key : str
            In the book, the link ``[checked](#check-KEY)`` shows this verdict and leads
            here. Several claims may share a key.
        more : str
            The parameter that enlarges the sample. Needed if ``holds`` can be ``None``.
        """
        one_of("expect", expect, *VERDICTS)
        if not applies:
            verdict = "not applicable"
            method = f"The claim needs {needs}, so it was not judged here."
        elif holds is None and more:
            verdict = "inconclusive"
            method += f" That is too little data to decide: raise `{more}`."
        elif not _truth(holds):
            verdict = "differs"
        else:
            verdict = "illustrated" if expect == "illustrated" else "reproduced"

        words = OWN_WORDS if item == FINDING or item.startswith("Our ") else {}
        entry = {
            "item": item,
            "claim": " ".join(claim.split()),
            "method": " ".join(method.split()),
            "verdict": verdict,
            "expected": expect,
            "key": key,
            "word": words.get(verdict, verdict),
            "usual": words.get(expect, expect),
        }
        title = "Our finding" if item == FINDING else item
        lines = [
            f"**{title}: {entry['word']}.** {entry['claim']}",
            f"*Evidence.* {entry['method']}",
        ]
        if verdict in VERDICTS and verdict != expect:
            usual = entry["usual"]
            lines.append(f"**At the default parameters, we expect “{usual}”.**")
        text = box("verdict " + verdict.replace(" ", "-"), "> " + "\n>\n> ".join(lines))
        metadata = {"wtalib": {"claim": entry}}
        display({"text/markdown": text}, raw=True, metadata=metadata)
        self._claims.setdefault(Page._cell, []).append(entry)
        self._refresh()

    def steps(
        self, item: str, steps: Mapping[int | str, tuple[bool, str]], *, key: str = ""
    ) -> None:
        """Enter the checks of our proof of ``item`` as one claim.

        ``steps`` maps each step's number to whether it held, and how it was checked.
        """
        notes = (
            f"Step{'s' * bool(re.search(r'[ ,–]', str(step)))} {step}"
            f"{'' if _truth(holds) else ' **fails**'}: {how.strip().rstrip('.')}."
            for step, (holds, how) in steps.items()
        )
        self.claim(
            f"Our proof of {item}",
            "Each identity and inequality in its steps holds.",
            bool(steps) and all(holds for holds, _ in steps.values()),
            method=" ".join(notes),
            key=key,
        )

    def _refresh(self) -> None:
        if self._summary is not None:  # There is none outside Jupyter.
            self._summary.update(self._summarise(), raw=True)

    def _summarise(self) -> dict[str, str]:
        """One line: for each verdict, the items that have it."""
        latest = {(e["item"], e["claim"]): e for c in self._claims.values() for e in c}
        found: dict[str, Counter[str]] = {}
        for entry in sorted(latest.values(), key=lambda e: e["word"] != e["verdict"]):
            name = re.sub("^Our proof.*", "our proof steps", entry["item"])
            name = name.replace(FINDING, "our findings").replace("Our ", "our ")
            name = name.replace("Proof of", "the paper's proof of")
            name = name.replace("Conclusion", "the paper's conclusion")
            found.setdefault(entry["word"], Counter())[name] += 1
        total = sum(found.values(), Counter[str]())

        def listed(name: str, count: int) -> str:
            if count < total[name]:
                return f"{name} ({count} of {total[name]} claims)"
            if name.startswith("the paper's proof"):
                return f"a point in {name}"
            return name if count > 1 else name.replace("findings", "finding")

        parts = [
            f"**{word.capitalize()}:** {', '.join(map(listed, items, items.values()))}."
            for word, items in found.items()
        ]
        line = " ".join(parts) or "Run the checks below to see the verdict."
        return {"text/markdown": box("verdict-summary", line)}


def _running_cell(shell: Any) -> str:
    """What `Page._before_cell` would have noted, had it been listening."""
    if not hasattr(shell, "kernel"):
        return ""
    request = shell.kernel.get_parent()
    code = request.get("content", {}).get("code", "")
    return request.get("metadata", {}).get("cellId") or code.strip()


def _truth(holds: object) -> bool:
    """Refuse what would be true by accident, such as a generator."""
    if not isinstance(holds, bool | np.bool_):
        raise TypeError(f"holds must be True or False, not a {type(holds).__name__}")
    return bool(holds)


@dataclass
class Tally:
    """An inequality checked on many cases: how many, and which was the tightest.

    Attributes
    ----------
    tolerance : float
        How far below zero rounding may take a slack. Keep it at 0 for fractions.
    count : int
    least : number
        The smallest slack so far.
    case : dict
        The case that gave it.

    Examples
    --------
    >>> from wtabook.pages import Tally
    >>> tally = Tally()
    >>> for x in range(1, 5):
    ...     tally.add(2**x - x**2, x=x)
    >>> tally.holds, tally.count, tally.least, tally.where
    (False, 4, -1, 'x = 3')
    """

    tolerance: float = 0
    count: int = field(default=0, init=False)
    least: Any = field(default=math.inf, init=False)
    case: dict[str, Any] = field(default_factory=dict, init=False)

    def add(self, slack: Any, /, **case: Any) -> None:
        """Record one case, whose ``slack`` should not be negative."""
        if slack != slack:
            raise ValueError(f"slack must be a number, not NaN, at {case}")
        self.count += 1
        if slack < self.least:
            self.least, self.case = slack, case

    @property
    def holds(self) -> bool:
        """Whether there were cases, and the inequality held in all of them."""
        return bool(self.count and self.least >= -self.tolerance)

    @property
    def where(self) -> str:
        """The tightest case, in words."""
        names = {"tau": "τ"}
        return ", ".join(
            f"{names.get(k, k)} = {written(v)}" for k, v in self.case.items()
        )
