"""Prose and tables whose numbers come from the computation."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from inspect import cleandoc
from numbers import Integral, Real
from typing import Any

import numpy as np
from IPython.display import display


def say(text: str) -> None:
    """Display Markdown, with ``$maths$``, as part of the page's prose."""
    display({"text/markdown": cleandoc(text)}, raw=True)


def number(value: Any, digits: int = 4) -> str:
    """Write a number to so many significant digits; integers are written in full.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from wtabook.pages import number
    >>> number(2871), number(Fraction(2, 3)), number(Fraction(3, 10**400))
    ('2,871', '0.6667', '3×10⁻⁴⁰⁰')
    """
    if isinstance(value, Integral):
        return f"{int(value):,}".replace("-", "−")
    if isinstance(value, Fraction):
        value = Decimal(value.numerator) / value.denominator
    if (
        value == 0
        or 1e-4 <= abs(value) < 10**digits
        or abs(value) == math.inf
        or value != value
    ):
        text = f"{float(value) + 0:.{digits}g}"
        if "e" not in text:  # It may have been rounded up to a power of ten.
            return text.replace("-", "−").replace("inf", "∞")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{number(float(mantissa), digits)}×10{power}"


def vector(values: Iterable[Any], digits: int = 4) -> str:
    """Write difficulties or an allocation, as in ``(0.9, 0.8, 0.1)``."""
    return written(tuple(values), digits)


def plus_minus(mean: float, stderr: float, digits: int = 2) -> str:
    """Write an estimate with its standard error, whose ``digits`` set the decimals.

    Examples
    --------
    >>> from wtabook.pages import plus_minus
    >>> plus_minus(2.13634, 0.0034)
    '2.1363 ± 0.0034'
    """
    if math.isnan(stderr):
        return f"{number(mean, 3)} (error unknown)"
    places = digits + 1  # for an error that is zero, but for rounding
    if stderr > 1e-9:
        places = min(8, max(0, digits - 1 - math.floor(math.log10(stderr))))
    return f"{mean:z.{places}f} ± {stderr:.{places}f}".replace("-", "−")


def written(value: Any, digits: int = 4) -> str:
    """Write a number, a vector or anything else."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Real | Decimal):
        return number(value, digits)
    if isinstance(value, tuple | list):
        entries = (written(entry, digits) for entry in value)
        return "(" + ", ".join(re.sub(r",(?=\d)", "", e) for e in entries) + ")"
    return str(value)


def box(classes: str, text: str) -> str:
    """Mark Markdown for the book's layout, in a way that other viewers pass over."""
    # Without the empty comment, jupyterlab-myst shows the maths inside as raw TeX.
    return f'<div class="{classes}"><!-- -->\n\n{text}\n\n</div>'


def caption(text: str) -> str:
    """Mark Markdown as a caption."""
    return box("figure-caption", cleandoc(text))
