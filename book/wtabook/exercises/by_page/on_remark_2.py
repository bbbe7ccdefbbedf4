"""Checks for the exercises on Remark 2."""

import math
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, GreedySL, Instance, evaluate, solve


@judges(
    "remark-2-one-round",
    wrong=math.e**2,  # the crowd alone
    hint="Find one ratio for the hard threats and another for the crowd, and multiply.",
)
def one_round(answer: Any) -> bool:
    m = 1000
    hard, easy = math.log1p(-1 / (4 * m**4)), 1 / (m**2 + 1)
    on_hard = math.expm1((m**2 + 1) * hard) / math.expm1(3 * m**2 * hard)
    on_easy = (1 - easy**2) / (1 - easy)
    on_crowd = on_easy ** (2 * m**2 - 1)
    factor = on_hard * on_crowd
    slip(close(answer, on_crowd), "That is the crowd alone. Add the hard threats.")
    slip(close(answer, 1 / factor), "That is upside down: SL's chance goes on top.")
    return to_digits(answer, factor, 4)


@judges(
    "remark-2-two-threats",
    wrong=Instance([0.9, 0.1], 4),
    hint="Make one threat very hard, and tempt SL to insure the other.",
)
def two_threats(answer: Any) -> bool:
    if not isinstance(answer, Instance):
        raise TypeError(f"expected an Instance, not {answer!r:.40}")
    slip(answer.n != 2, "Use just two threats.")
    slip(answer.capacity > 8, "Use at most 8 effectors.")
    rules = GreedySL("index"), GreedySL("hardest"), GreedySL()
    greedy = min(evaluate(answer, rule, SLM(2), exact=True) for rule in rules)
    return bool(100 * greedy < 96 * solve(answer, SLM(2), exact=True).value)
