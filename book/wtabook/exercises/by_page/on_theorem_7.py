"""Checks for the exercises on Theorem 7."""

from itertools import combinations_with_replacement, pairwise
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits


def _worst(n: int, tau: int) -> float:
    """The least mean fraction left alive, over every way that threats can dwindle."""
    paths = combinations_with_replacement(range(n, 0, -1), tau)
    return min(sum(b / a for a, b in pairwise((n, *M))) for M in paths) / tau


@judges(
    "theorem-7-whole-numbers",
    wrong=3**-0.5,  # the guarantee
    hint="How many threats can be alive at the start of the second round?",
)
def whole_numbers(answer: Any) -> bool:
    slip(
        close(answer, 3**-0.5), "That is the guarantee. Threats come in whole numbers."
    )
    slip(close(answer, 2 * _worst(3, 2)), "The oracle makes C in each of two rounds.")
    return to_digits(answer, _worst(3, 2), 4)


@judges(
    "theorem-7-worst-share",
    wrong=lambda n, tau: n ** (-1 / tau),
    hint="The numbers of live threats are whole, never rise, and must not reach zero.",
)
def worst_share(answer: Any) -> bool:
    cases = [(1, 2), (5, 1), (3, 2), (8, 3), (3, 4), (7, 2), (11, 4)]
    added = all(close(answer(n, tau), tau * _worst(n, tau)) for n, tau in cases)
    slip(added, "That is the sum over the rounds. The oracle makes C in each of them.")
    return all(to_digits(answer(n, tau), _worst(n, tau), 4) for n, tau in cases)
