"""Numbers, and the sentences that many questions have in common, as Markdown."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import Any

Number = int | float | Fraction
COUNTS = {2: "Two", 3: "Three", 4: "Four"}


def rounded(value: Number, digits: int) -> Decimal:
    """To so many significant digits, with a half rounded up, as on paper."""
    exact, context = Fraction(str(value)), Context(digits, ROUND_HALF_UP)
    return context.divide(exact.numerator, exact.denominator).normalize(context)


def tex(value: Number | Sequence[Number], digits: int = 6) -> str:
    """Write a number as a decimal, or several as a vector. Whole numbers stay whole.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from wtabook.questions import tex
    >>> tex(Fraction(2, 3)), tex([Fraction(7, 10), 2])
    ('0.666667', '(0.7, 2)')
    """
    if isinstance(value, Sequence):
        return "(" + ", ".join(tex(entry, digits) for entry in value) + ")"
    return str(value) if isinstance(value, int) else f"{rounded(value, digits):f}"


def equals(value: Number, digits: int = 6) -> str:
    """The end of an equation, which says whether the number was rounded."""
    text = tex(value, digits)
    return ("= " if Fraction(text) == Fraction(str(value)) else r"\approx ") + text


def added(values: Iterable[Number]) -> str:
    return " + ".join(map(tex, values))


def multiplied(values: Iterable[Number]) -> str:
    return r" \times ".join(map(tex, values))


def table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """A table, in which text is kept and numbers become maths."""

    def line(cells: Iterable[object]) -> str:
        kinds = (int, float, Fraction, tuple)
        texts = (f"${tex(c)}$" if isinstance(c, kinds) else str(c) for c in cells)
        return f"| {' | '.join(texts)} |"

    header = list(header)
    return "\n".join([line(header), "|--:" * len(header) + "|", *map(line, rows)])


def by_threat(columns: Mapping[str, Any]) -> str:
    """A table with a row for each threat."""
    rows = enumerate(zip(*columns.values(), strict=True), 1)
    return table(["Threat $i$", *columns], ([i, *row] for i, row in rows))


def setting(q: Sequence[Fraction], C: int) -> str:
    return (
        f"{COUNTS[len(q)]} threats have the difficulties $q = {tex(q)}$, "
        f"and the capacity is $C = {C}$."
    )
