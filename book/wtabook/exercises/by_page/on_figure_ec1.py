"""Checks for the exercises on Figure EC.1."""

from typing import Any

from wtabook.exercises.judging import close, judges, slip
from wtalib import DTM, EAM, SLM, Fair, GreedySL, Instance, evaluate, solve


@judges(
    "figure-ec1-waste",
    wrong=0,  # One effector each wastes none, but only while both are alive.
    hint="Find the mean time with one threat left, and then with both.",
)
def waste(answer: Any) -> bool:
    case = Instance([0.5, 0.5], 2)
    fired = 2 * evaluate(case, Fair(), DTM())
    slip(close(answer, fired, 0.011), "That is all it fires. Take away the effective.")
    slip(close(answer, fired / 2, 0.011), "That is the mean time. Now find the waste.")
    return close(answer, fired - evaluate(case, Fair(), EAM(40)), within=0.011)


@judges(
    "figure-ec1-more-threats",
    wrong=1,
    hint="The capacity grows with n. Compare the six chances to five decimals.",
)
def more_threats(answer: Any) -> bool:
    def survival(n: int) -> Any:
        return evaluate(Instance([0.5] * n, 2 * n), Fair(), SLM(2))

    slip(
        close(answer, 1),
        "That is so with a fixed capacity. Here each threat brings two effectors.",
    )
    slip(answer not in range(1, 7), "Give the number of threats, from 1 to 6.")
    return close(answer, max(range(1, 7), key=survival))


@judges(
    "figure-ec1-off-the-grid",
    wrong=Instance([0.95, 0.05, 0.05], 9),
    hint="""Keep to three threats and 20 effectors. Where is an effector almost never
    wasted, and what would draw SL away from there?""",
)
def off_the_grid(answer: Any) -> bool:
    if not isinstance(answer, Instance):
        raise TypeError(f"expected an Instance, not {answer!r:.40}")
    slip(answer.n > 3, "Keep to three threats at most.")
    slip(answer.capacity > 20, "Keep to 20 effectors at most.")
    best = solve(answer, EAM(2)).value
    return bool(evaluate(answer, GreedySL(), EAM(2)) < 0.9 * best)
