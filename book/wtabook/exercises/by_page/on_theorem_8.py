"""Checks for the exercises on Theorem 8."""

from typing import Any

from wtabook.exercises.judging import agrees, as_allocation, judges, slip
from wtalib import (
    SLM,
    Fair,
    GreedyEA,
    GreedySL,
    Instance,
    State,
    all_allocations,
    evaluate,
)


@judges(
    "theorem-8-same-split",
    wrong=lambda q1: q1**2,  # EA's threshold
    hint="Where do the first three effectors go? Compare the scores for the fourth.",
)
def same_split(answer: Any) -> bool:
    def fair(q1: float, q2: float) -> bool:
        return list(GreedySL().allocations(Instance([q1, q2], 4))) == [(2, 2)]

    cases = [(0.45,), (0.7,)]
    slip(
        agrees(answer, lambda q1: q1**2, cases),
        "That is EA's threshold. SL's score is a sum, with a term for each effector.",
    )
    slip(
        agrees(answer, lambda q1: 1 / q1 + 1 / q1**2, cases),
        "That is the harder threat's score. For which q2 has the other threat as much?",
    )
    edges = {q1: float(answer(q1)) for q1 in (0.1, 0.45, 0.7, 0.95)}
    return all(
        0 < q2 < 0.999 * q1 and fair(q1, 1.0001 * q2) and not fair(q1, 0.9999 * q2)
        for q1, q2 in edges.items()
    )


@judges(
    "theorem-8-other-splits",
    wrong=(4, 2),  # SL's split
    hint="Find the chance of survival in four rounds for each of the seven splits.",
)
def other_splits(answer: Any) -> bool:
    def value(x: tuple[int, ...]) -> Any:
        def policy(state: State) -> tuple[int, ...]:
            return x if len(state.alive) == 2 else state.expand([6])

        return evaluate(Instance([0.9, 0.3], 6), policy, SLM(4), exact=True)

    x, best = as_allocation(answer), max(all_allocations(2, 6), key=value)
    slip(len(x) != 2 or sum(x) != 6, "Give a pair that adds up to the 6 effectors.")
    slip(x[0] < x[1], "Put the harder threat first, as it is in q.")
    slip(x == (4, 2), "That is SL's split, which is the best only for one round.")
    return x == best


@judges(
    "theorem-8-with-ea",
    wrong=(0.9, 0.1),  # EA is unfair there, and rightly so.
    hint="Give two difficulties on which EA leaves the fair split, but only just.",
)
def with_ea(answer: Any) -> bool:
    case = Instance(answer, 4)
    slip(case.n != 2, "Give just two difficulties.")
    fa, ea = (evaluate(case, rule(), SLM(2), exact=True) for rule in (Fair, GreedyEA))
    slip(fa == ea, "They tie there. EA leaves (2, 2) only if q2 is below q1 squared.")
    return bool(fa > ea)
