"""Claims, their checks and their verdicts."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from IPython.display import display

from ..checks import one_of
from .text import written

VERDICTS = ("reproduced", "illustrated", "differs")


def _box(title: str, body: str, classes: str) -> dict[str, str]:
    return {
        "text/markdown": f":::{{admonition}} {title}\n:class: {classes}\n{body}\n:::"
    }


class Page:
    """A notebook's claims. It displays a summary, which each new claim updates."""

    def __init__(self) -> None:
        self._verdicts: dict[tuple[str, str], str] = {}
        waiting = _box("Verdict", "Run the checks below to see it.", "note")
        self._summary = display(waiting, raw=True, display_id=True)

    def claim(
        self,
        item: str,
        claim: str,
        holds: bool,
        *,
        method: str,
        expect: str = "reproduced",
        applies: bool = True,
        needs: str = "the paper's parameters",
    ) -> None:
        """Display the verdict on a claim, and enter it in the ledger.

        A verdict other than ``expect`` fails the book's build. It never stops the
        notebook, so that a reader can change the parameters freely.

        Parameters
        ----------
        item : str
            The paper's label, such as ``"Lemma EC.3"``, or its section.
        claim : str
            What is claimed, in a sentence that stands alone.
        holds : bool
            The outcome of the check. If it is false, the verdict is ``differs``.
        method : str
            What was checked, on how many cases, and what was found.
        expect : {"reproduced", "illustrated", "differs"}
            The verdict at the default parameters. With ``illustrated``, a check that
            passes supports the claim but cannot decide it.
        applies : bool
            Whether the claim's hypotheses hold. If not, it is ``not applicable``.
        needs : str
            Those hypotheses, to complete "The claim needs ...".
        """
        one_of("expect", expect, *VERDICTS)
        if not applies:
            verdict, method = (
                "not applicable",
                f"The claim needs {needs}, so it was not judged here.",
            )
        elif not isinstance(holds, bool | np.bool_):
            raise TypeError(
                f"holds must be True or False, not a {type(holds).__name__}"
            )
        else:
            verdict = (
                "differs"
                if not holds
                else "illustrated"
                if expect == "illustrated"
                else "reproduced"
            )
        claim, method = " ".join(claim.split()), " ".join(method.split())
        body = f"{claim}\n\n*Evidence.* {method}"
        if applies and verdict != expect:
            body += f"\n\n**At the default parameters, we expect “{expect}”.**"
        entry = {
            "item": item,
            "claim": claim,
            "method": method,
            "verdict": verdict,
            "expected": expect,
        }
        box = _box(f"{item}: {verdict}", body, "verdict " + verdict.replace(" ", "-"))
        display(box, raw=True, metadata={"wtalib": {"claim": entry}})
        self._verdicts[item, claim] = verdict
        if self._summary is not None:  # There is none outside Jupyter.
            self._summary.update(self._summarise(), raw=True)

    def _summarise(self) -> dict[str, str]:
        found: dict[str, Counter[str]] = {}
        for (item, _), verdict in self._verdicts.items():
            found.setdefault(item, Counter())[verdict] += 1
        lines = []
        for item, counts in found.items():
            total = counts.total()
            parts = [
                f"{k} {'differ' if v == 'differs' and k > 1 else v}"
                for v, k in counts.items()
            ]
            if item.startswith("Proof of") and counts == {"differs": 1}:
                lines.append(f"**{item}**: one step differs.")
            elif len(counts) > 1:
                lines.append(f"**{item}**: of {total} claims, {', '.join(parts)}.")
            else:
                lines.append(
                    f"**{item}**: {next(iter(counts))}"
                    + (f" ({total} claims)." if total > 1 else ".")
                )
        kinds = set(self._verdicts.values())
        tone = kinds.pop().replace(" ", "-") if len(kinds) == 1 else "illustrated"
        body = "\n".join(f"- {line}" for line in lines) if len(lines) > 1 else lines[0]
        return _box("Verdict", body, f"verdict {tone}")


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
    >>> from wtalib.book import Tally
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
