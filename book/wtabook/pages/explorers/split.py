"""Theorem 1's optimal split, as the deadline and the two difficulties move."""

from fractions import Fraction
from functools import cache
from typing import Any

from matplotlib.figure import Figure

from wtabook.pages.explorers.frame import present, too_large
from wtabook.pages.figures import PALETTE, figure
from wtabook.pages.text import number
from wtalib._support.validation import plural, whole
from wtalib.experiments.two_threats import Goal, best_shares
from wtalib.plain.objectives import EAM, SLM

LEVELS = [Fraction(k, 20) for k in range(1, 20)]
START = LEVELS.index(Fraction("0.6")), LEVELS.index(Fraction("0.5"))
DEADLINES = range(1, 15)
MAX_CAPACITY = 30
ADVICE = f"Choose a capacity of at most {MAX_CAPACITY}."
TITLES: dict[Goal, str] = {
    SLM: "Survival (SLM)",
    EAM: "Effective assignments (EAM)",
}


def explore_split(capacity: int = 10) -> None:
    """Display an optimal first split of ``capacity`` between two threats.

    The reader moves both difficulties and the deadline, and sees SLM and EAM together.
    """
    capacity = whole("capacity", capacity)
    if capacity > MAX_CAPACITY:
        return too_large(ADVICE)
    # A split is stored as the first threat's share, which indexes `splits`.
    shares = [[_shares(a, b, capacity) for b in LEVELS] for a in LEVELS]
    table: dict[str, Any] = {
        "levels": [number(q) for q in LEVELS],
        "deadlines": list(DEADLINES),
        "start": START,
        "titles": list(TITLES.values()),
        "splits": [(x, capacity - x) for x in range(capacity + 1)],
        "shares": shares,
    }
    a, b = START
    present(
        "split",
        "The optimal split between two threats",
        table,
        _picture(capacity, shares[a][b]),
        alt=f"""Stacked bars show the optimal first split of
        {plural(capacity, "effector")}
        between threats of difficulty {number(LEVELS[a])} and {number(LEVELS[b])}, for
        each deadline, under SLM and under EAM.""",
        advice=ADVICE,
    )


@cache
def _shares(a: Fraction, b: Fraction, capacity: int) -> list[list[int]]:
    """The first threat's share, by goal and deadline. Floats misjudge close splits."""
    if a < b:
        return [[capacity - x for x in row] for row in _shares(b, a, capacity)]
    return [best_shares(goal, (a, b), capacity, DEADLINES[-1]) for goal in TITLES]


def _picture(capacity: int, shares: list[list[int]]) -> Figure:
    fig, axes = figure(1, 2, height=3, sharey=True)
    names = [f"threat {i}, $q$ = {number(LEVELS[k])}" for i, k in enumerate(START, 1)]
    for ax, title, first in zip(axes, TITLES.values(), shares, strict=True):
        rest = [capacity - x for x in first]
        bars = (
            ax.bar(DEADLINES, first, color=PALETTE[0]),
            ax.bar(DEADLINES, rest, bottom=first, color=PALETTE[2]),
        )
        ax.set(title=title, xlabel="deadline")
        ax.locator_params(integer=True)
    axes[0].set_ylabel("effectors in round 1")
    fig.legend(bars, names, loc="outside upper center", ncols=2)
    return fig
