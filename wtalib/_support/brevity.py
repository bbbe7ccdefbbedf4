"""Results that print briefly."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from ..plain.instance import Allocation, Number

SHORT, LONG = 10**9, 10**60  # denominators that read well, and that fit on a line
SHOWN = 20  # rows of a table, and entries of an allocation


def brief(value: Number) -> str:
    """Write a short fraction as it is, and any other number to nine digits."""
    if not isinstance(value, Fraction):
        return f"{value:.9g}"
    if value.denominator < SHORT:
        return str(value)
    near = Context(prec=9).divide(Decimal(value.numerator), Decimal(value.denominator))
    return f"{near:g}" if near == value else f"about {near:g}"


def short(x: tuple[int, ...]) -> str:
    """Write a tuple, or the start of a long one."""
    return str(x) if len(x) <= SHOWN else f"{str(x[:SHOWN])[:-1]}, ...)"


class LongFraction(Fraction):
    """A fraction that is shown as a decimal. It is exact, and computes as any other."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"<Fraction, {brief(self)}>"

    def __str__(self) -> str:
        try:
            return super().__str__()
        except ValueError:  # Python will not write out thousands of digits.
            return brief(self)


def readable(value: Fraction) -> Fraction:
    """Return the same fraction, in a form that can be shown however long it is."""
    return LongFraction(value) if value.denominator > LONG else value


class Row(NamedTuple):
    """A state, what the optimal policy plays there, and the value from there on."""

    alive: tuple[int, ...]
    elapsed: int
    allocation: Allocation
    value: Number


class Table(tuple[Row, ...]):
    """Rows that print in columns."""

    def __repr__(self) -> str:
        cells = [Row._fields] + [
            (
                short(row.alive),
                str(row.elapsed),
                short(row.allocation),
                brief(row.value),
            )
            for row in self[:SHOWN]
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        if len(self) > SHOWN:
            lines.append(f"... {len(self):,} rows in all")
        return "\n".join(lines)
