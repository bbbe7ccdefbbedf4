"""What a sample can say about which of two policies is ahead."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

MARGIN = 3
"""The standard errors by which a lead must clear zero. Pages judge many at once."""
VETO = 5
"""Those by which one cell must lag to overturn a claim. Among many, three is common."""


def clears(margin: float, stderr: float) -> bool | None:
    """Whether an estimated ``margin`` is positive; ``None`` if the sample cannot tell.

    Examples
    --------
    >>> from wtabook.pages.leads import clears
    >>> clears(0.5, 0.1), clears(-0.5, 0.1), clears(0.2, 0.1)
    (True, False, None)
    """
    return bool(margin > 0) if abs(margin) > MARGIN * stderr else None


def all_of(outcomes: Iterable[bool | None]) -> bool | None:
    """False if any outcome is, and otherwise ``None`` if any is undecided."""
    found = {None if outcome is None else bool(outcome) for outcome in outcomes}
    return False if False in found else True if found == {True} else None


def near(difference: float, stderr: float, tolerance: float) -> bool | None:
    """Whether an estimated ``difference`` is within ``tolerance`` of zero.

    A small sample cannot pass by having a large error.

    Examples
    --------
    >>> from wtabook.pages.leads import near
    >>> near(-0.1, 0.1, tolerance=1), near(2, 0.1, 1), near(0, 0.5, 1)
    (True, False, None)
    """
    return clears(tolerance - abs(difference), stderr)


def trusted(outcome: bool | None, sample: int) -> bool | None:
    """The ``outcome``, unless the ``sample`` is too small to estimate its own error."""
    return outcome if sample >= 30 else None


@dataclass(frozen=True, eq=False)
class Leads:
    """One policy's estimated lead over another, in each of several cells.

    Attributes
    ----------
    mean, stderr : Series
        With an entry for each cell.

    Examples
    --------
    >>> import pandas as pd
    >>> from wtabook.pages.leads import Leads
    >>> leads = Leads.paired(pd.DataFrame({"a": [4, 5, 6], "b": [-1, 0, 2]}))
    >>> print(leads)
    ahead in 1 of 2 and behind in 0, with 1 too close to call (within 3 standard errors)
    >>> leads.stands, leads.ahead_overall
    (True, True)
    """

    mean: pd.Series
    stderr: pd.Series

    @classmethod
    def paired(cls, differences: pd.DataFrame) -> "Leads":
        """Take a column of differences, on the same demands, for each cell."""
        return cls(differences.mean(), differences.sem())

    @classmethod
    def compared(cls, tables: Mapping[Any, pd.DataFrame], policy: str) -> "Leads":
        """Take a policy's lead from each cell's table, as ``compare`` returns it."""
        mean, stderr = (
            pd.Series({cell: table[column][policy] for cell, table in tables.items()})
            for column in ("lead", "lead_stderr")
        )
        return cls(mean, stderr)

    @property
    def ahead(self) -> pd.Series:
        """For each cell, whether the sample shows the lead to be positive."""
        return self.mean > MARGIN * self.stderr + 1e-12

    @property
    def behind(self) -> pd.Series:
        """For each cell, whether the sample shows the lead to be negative."""
        return self.mean < -MARGIN * self.stderr - 1e-12

    @property
    def stands(self) -> bool:
        """Whether no cell contradicts "ahead everywhere"."""
        return not self.behind.any()

    @property
    def ahead_overall(self) -> bool:
        """Whether no cell is behind, and the mean over the cells is clearly ahead."""
        mean, stderr = self.pooled
        return self.stands and mean > MARGIN * stderr

    @property
    def verdict(self) -> bool | None:
        """Whether the mean lead is positive, and no cell is far behind.

        It is ``None`` if the sample cannot tell.
        """
        if (self.mean < -VETO * self.stderr - 1e-12).any():
            return False
        return clears(*self.pooled)

    @property
    def pooled(self) -> tuple[float, float]:
        """The mean lead over independent cells, and its standard error."""
        variance = (self.stderr**2).sum(skipna=False)  # An unknown error is not zero.
        return float(self.mean.mean()), float(variance**0.5 / len(self.mean))

    def __str__(self) -> str:
        cells, ahead, behind = len(self.mean), self.ahead.sum(), self.behind.sum()
        if cells in (ahead, behind):
            side = "ahead" if ahead else "behind"
            return f"{side} by over {MARGIN} standard errors in {cells} of {cells}"
        close = cells - ahead - behind
        return f"ahead in {ahead} of {cells} and behind in {behind}" + (
            f", with {close} too close to call (within {MARGIN} standard errors)"
            if close
            else f", each by over {MARGIN} standard errors"
        )
