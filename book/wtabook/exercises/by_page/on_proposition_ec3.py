"""Checks for the exercises on Proposition EC.3."""

from typing import Any

from wtabook.exercises.judging import agrees, judges, slip
from wtalib import SLM, Instance, solve


@judges(
    "proposition-ec3-consecutive",
    wrong=lambda k: 1 / (k + 1),
    hint="Both risks have the factor 1 - p. Cancel it, and factor the quadratic in q.",
)
def consecutive(answer: Any) -> bool:
    def reserves(q: float, k: int) -> bool:
        best = solve(Instance([q] * 3, capacity=2), SLM(range(k, k + 3)), exact=True)
        return (2, 0, 0) not in best.allocations

    cases = [(2,), (5,)]
    slip(
        agrees(answer, lambda k: 1 / (k + 1), cases)
        or agrees(answer, lambda k: 1 / (k - 1), cases),
        "One round out: after this round, the first threat has k - 1 rounds left.",
    )
    slip(agrees(answer, lambda k: k**-2, cases), "That is the threshold for p, not q.")
    edges = {k: float(answer(k)) for k in (2, 3, 5, 7)}
    return all(
        0 < q < 0.99 and reserves(1.0001 * q, k) and not reserves(0.9999 * q, k)
        for k, q in edges.items()
    )


@judges(
    "proposition-ec3-four-threats",
    wrong=(0.9, 4, 3),  # Only the second threat has a reserve.
    hint="What made the second threat's reserve grow?",
)
def four_threats(answer: Any) -> bool:
    q, capacity, k = answer
    slip(capacity > 8 or k > 12, "Keep C at most 8, and k at most 12.")
    best = solve(Instance([q] * 4, capacity), SLM(range(k, k + 4)), exact=True)
    served = [x[2] > 0 for x in best.allocations]
    slip(
        any(served) and not all(served),
        "Some optimal openings fire at the third threat there, but others do not.",
    )
    return all(served)
