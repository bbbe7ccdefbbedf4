"""Checks on input, with messages that name the argument and what it may be."""

import sys
from collections.abc import Mapping, Set
from numbers import Integral, Real
from reprlib import repr as short
from typing import Any

IN_BROWSER = sys.platform == "emscripten"


def whole(name: str, value: object, least: int = 1) -> int:
    """Return ``value`` as an ``int`` of at least ``least``."""
    kind = "a positive integer" if least == 1 else f"an integer of at least {least}"
    if type(value) is not int and (
        isinstance(value, bool) or not isinstance(value, Integral)
    ):
        error = ValueError if isinstance(value, Real) else TypeError
        raise error(f"{name} must be {kind}, not {short(value)}")
    if int(value) < least:
        raise ValueError(f"{name} must be {kind}, not {value}")
    return int(value)


def items(name: str, value: Any, what: str) -> list[Any]:
    """Return the entries of a non-empty list, tuple, array or Series."""
    message = f"{name} must be a non-empty, flat sequence of {what}, not "
    if getattr(value, "ndim", 1) > 1:
        raise ValueError(message + f"an array of shape {value.shape}")
    if isinstance(value, str | bytes | Mapping | Set):
        raise TypeError(message + short(value))
    try:
        found = list(value.to_numpy() if hasattr(value, "to_numpy") else value)
    except TypeError:
        raise TypeError(message + short(value)) from None
    if not found:
        raise ValueError(message + "an empty one")
    return found


def one_of(name: str, value: object, *choices: str) -> None:
    """Refuse a ``value`` that is not among the ``choices``."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}, not {short(value)}")


def plural(count: int, noun: str) -> str:
    """Write "1 threat", or "2 threats"."""
    return f"{count} {noun}" + "s" * (count != 1)


def each_threat(n: int) -> str:
    """Write "the one threat", or "each of the 2 threats"."""
    return "the one threat" if n == 1 else f"each of the {n} threats"


class TooLarge(ValueError):
    """Work that is past a limit."""


def within(what: str, size: float, limit: float, unit: str, advice: str) -> None:
    """Refuse work that is past a limit, before it starts."""
    if size > limit:
        size, digits = min(size, 1e300), 3
        while digits < 17 and f"{size:.{digits}g}" == f"{limit:.{digits}g}":
            digits += 1
        needed = f"about {size:.{digits}g}" if size < 1e300 else "over 1e+300"
        advice = "In the page, use a smaller problem." if IN_BROWSER else advice
        raise TooLarge(
            f"{what} is too large: it needs {needed} {unit}, and the limit is "
            f"{limit:.{digits}g}. {advice}"
        )
