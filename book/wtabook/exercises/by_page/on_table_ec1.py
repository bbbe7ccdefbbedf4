"""Checks for the exercises on Table EC.1."""

from itertools import product
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits


def _tossed(n: int, q: float, *, cut: bool = False) -> float:
    """The value of one round in which each threat proposes 1 or 2, with C = 3n/2.

    With ``cut``, a proposal that does not fit is wrongly cut down to what is left.
    """
    total = 0.0
    for proposals in product((1, 2), repeat=n):
        room = 3 * n // 2
        for wanted in proposals:
            a = min(wanted, room) if cut else wanted
            if a <= room:
                room, total = room - a, total + (1 - q**a) / (1 - q)
    return total / 2.0**n


@judges(
    "table-ec1-by-hand",
    wrong=2.45,  # cuts the last proposal down to fit
    hint="There are four cases. What becomes of a proposal that does not fit?",
)
def by_hand(answer: Any) -> bool:
    slip(
        close(answer, _tossed(2, 0.6, cut=True)),
        "A proposal that does not fit is dropped whole, and not cut down.",
    )
    slip(close(answer, 1 + 1.6), "That is EA's value. The coins can also fall alike.")
    return close(answer, _tossed(2, 0.6))


@judges(
    "table-ec1-coins",
    wrong=0.3928,  # counts only the coins that add up to too little
    hint="""Follow the capacity that is left, threat by threat. A later proposal of 1
    may fit where one of 2 did not.""",
)
def coins(answer: Any) -> bool:
    value = _tossed(16, 0.5)
    slip(close(answer, value), "That is the policy's value. Take it from EA's.")
    return to_digits(answer, 8 * 1.5 + 8 * 1 - value, 4)
