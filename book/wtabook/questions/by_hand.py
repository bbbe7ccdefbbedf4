"""The steps of hand work that several questions take, in fractions."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import prod

from wtabook.questions.typesetting import equals, multiplied, table, tex

Difficulties = Sequence[Fraction]
Allocation = tuple[int, ...]
Score = Callable[[Fraction, int], Fraction]
# No choice rests on a closer call than this, so that rounding cannot reverse it.
MARGIN = Fraction(102, 100)


def staying(q: Difficulties, x: Allocation) -> list[Fraction]:
    """Each threat's chance of staying alive."""
    return [a**k for a, k in zip(q, x, strict=True)]


def falling(q: Difficulties, x: Allocation) -> list[Fraction]:
    return [1 - p for p in staying(q, x)]


def clearing(q: Difficulties, x: Allocation) -> Fraction:
    """The chance that every threat falls."""
    return prod(falling(q, x), start=Fraction(1))


def clearing_worked(q: Difficulties, x: Allocation) -> str:
    return f"{multiplied(falling(q, x))} {equals(clearing(q, x))}"


def effective(q: Fraction, k: int) -> Fraction:
    """How many of ``k`` effectors on one live threat are effective, on average."""
    return (1 - q**k) / (1 - q)


def sl_score(q: Fraction, k: int) -> Fraction:
    return (q**-k - 1) / (1 - q)


def ea_score(q: Fraction, k: int) -> Fraction:
    """The inverse of EA's gain, so that the least is best, as for SL."""
    return q**-k


def ascend(
    q: Difficulties,
    count: int,
    score: Score,
    start: Allocation | None = None,
    among: Sequence[int] | None = None,
) -> Allocation | None:
    """Add effectors by least score. ``None`` if the last was a tie or a close call."""
    x, last = list(start or [0] * len(q)), Fraction(0)
    scores = {i: score(q[i], x[i]) for i in among or range(len(q))}
    for _ in range(count):
        i = min(scores, key=scores.__getitem__)
        x[i] += 1
        last, scores[i] = scores[i], score(q[i], x[i])
    return tuple(x) if min(scores.values()) > MARGIN * last else None


def ladder(q: Difficulties, x: Allocation, entry: Score) -> str:
    """Each threat's entries, to the first that wins nothing. The winners are bold."""

    def cell(i: int, k: int) -> str:
        text = tex(entry(q[i], k), 4)
        return f"**{text}**" if k < x[i] else text if k == x[i] else ""

    threats = range(len(q))
    return table(
        ["Has so far", *(f"Threat {i + 1}" for i in threats)],
        ([k, *(cell(i, k) for i in threats)] for k in range(max(x) + 1)),
    )


def sl_worked(q: Difficulties, x: Allocation) -> str:
    return (
        "SL gives each effector to the least score, and a threat that has $k$ so far "
        r"scores $q_i^{-1} + \dots + q_i^{-k}$. "
        f"The {sum(x)} least scores are in bold, so SL plays ${tex(x)}$."
        f"\n\n{ladder(q, x, sl_score)}"
    )


def ea_worked(q: Difficulties, x: Allocation) -> str:
    return (
        "EA gives each effector to the largest gain, and a threat that has $k$ so far "
        "gains $q_i^k$, the chance that one more is effective. "
        f"The {sum(x)} largest gains are in bold, so EA plays ${tex(x)}$."
        f"\n\n{ladder(q, x, pow)}"
    )


def fair_rounds(L: Sequence[int], C: int) -> list[tuple[int, Allocation, int]]:
    """FA on known demands, where ``C`` divides evenly among any number of threats.

    For each round: what a live threat gets, the demands left, and the effective count.
    """
    rounds, left = [], tuple(L)
    while any(left):
        each = C // sum(map(bool, left))
        after = tuple(max(demand - each, 0) for demand in left)
        rounds.append((each, after, sum(left) - sum(after)))
        left = after
    return rounds


def rounds_worked(rounds: Sequence[tuple[int, Allocation, int]]) -> str:
    return table(
        ["Round", "Each live threat gets", "Demands left", "Effective"],
        ([t, *row] for t, row in enumerate(rounds, 1)),
    )
