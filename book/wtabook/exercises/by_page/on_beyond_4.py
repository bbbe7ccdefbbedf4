"""Checks for the exercises on writing a policy."""

import math
import random
import statistics
from collections.abc import Mapping
from functools import cache
from typing import Any

from wtabook.exercises.judging import close, judges, slip
from wtalib import SLM, GreedyEA, GreedySL, Instance, State, evaluate

SL, EA = GreedySL("index"), GreedyEA("index")


def _first_of_the_easiest(state: State) -> list[int]:
    chosen = min(state.alive, key=lambda i: state.q[i])
    return [state.capacity * (i == chosen) for i in range(len(state.q))]


@judges(
    "beyond-4-law",
    wrong=_first_of_the_easiest,
    hint="Return {allocation: probability}, and look only at the live threats.",
)
def law(answer: Any) -> bool:
    case = Instance([0.5, 0.2, 0.9, 0.2], capacity=3)
    for alive, easiest in ((0, 1, 2, 3), (1, 3)), ((0, 2), (0,)), ((2, 3), (3,)):
        given = answer(State(case, SLM(2), alive))
        given = given if isinstance(given, Mapping) else {tuple(given): 1}
        played = {x: chance for x, chance in given.items() if chance}
        slip(
            not close(sum(played.values()), 1, 1e-9),
            "The probabilities of a law must add up to 1.",
        )
        slip(
            any(len(x) != case.n for x in played),
            "An allocation has an entry for every threat, alive or not.",
        )
        slip(
            any(x[i] for x in played for i in range(case.n) if i not in alive),
            "That fires at a threat that has fallen. Look only at state.alive.",
        )
        slip(
            len(played) == 1 < len(easiest),
            "Where threats tie, return a law with an allocation for each of them.",
        )
        for j in easiest:
            x = tuple(3 * (i == j) for i in range(4))
            if not close(played.get(x, 0), 1 / len(easiest), 1e-9):
                return False
    return True


@judges(
    "beyond-4-switch",
    wrong=Instance([0.5, 0.5], 4),  # where the rules coincide
    hint="The two rules must split the first round differently. Search a small grid.",
)
def switch_loses(answer: Any) -> bool:
    def switch(state: State) -> Any:
        return SL(state) if state.rounds_left == 1 else EA(state)

    slip(not isinstance(answer, Instance), "Give an Instance(q, capacity).")
    slip(answer.n != 2, "The exercise asks for two threats.")
    ours, theirs = (evaluate(answer, p, SLM(2), exact=True) for p in (switch, SL))
    return bool(ours < theirs)


def _split(q: list[float], capacity: int, for_survival: bool) -> list[int]:
    """A greedy round with at least as many effectors as threats."""
    x, key = [1] * len(q), list(q)
    for _ in range(capacity - len(q) if q else 0):
        i = key.index(max(key))
        x[i] += 1
        left = q[i] ** x[i]
        key[i] = left * (1 - q[i]) / (1 - left) if for_survival else left
    return x


@cache
def _gain() -> tuple[float, float]:
    """What switching gains on 30 threats, in points, and its standard error."""
    rng, gains = random.Random(0), []
    for _ in range(4000):
        q = [rng.uniform(0.05, 0.95) for _ in range(30)]
        for _ in range(2):
            x = _split(q, 60, False)
            q = [p for p, k in zip(q, x, strict=True) if rng.random() < p**k]
        sl, ea = (
            math.prod(1 - p**k for p, k in zip(q, _split(q, 60, rule), strict=True))
            for rule in (True, False)
        )
        gains.append(100 * (sl - ea))
    return statistics.fmean(gains), statistics.stdev(gains) / len(gains) ** 0.5


@judges(
    "beyond-4-thirty",
    wrong=0.012,  # a probability, not percentage points
    hint="Play two rounds of EA, and value the last exactly under each rule.",
)
def thirty(answer: Any) -> bool:
    answer, (mean, error) = float(answer), _gain()
    slack = 0.3 + 3 * error
    slip(abs(100 * answer - mean) <= slack, "That is a probability: multiply by 100.")
    slip(abs(answer + mean) <= slack, "Subtract EA's chance from that of switch.")
    return bool(abs(answer - mean) <= slack)
