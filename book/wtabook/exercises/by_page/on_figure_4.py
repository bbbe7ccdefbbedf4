"""Checks for the exercises on Figure 4."""

from statistics import correlation, fmean, pvariance
from typing import Any

from wtabook.exercises.judging import close, judges, slip, to_digits
from wtalib import SLM, GreedyEA, GreedySL, Instance, State, evaluate


@judges(
    "figure-4-slope",
    wrong=1 / (1 - 0.45),  # the demand of the mean difficulty
    hint="Average 1/(1 - q) over the interval. That is not its value at the middle.",
)
def slope(answer: Any) -> bool:
    mean = fmean(1 / (1 - 0.9 * (k + 0.5) / 10_000) for k in range(10_000))
    slip(
        close(answer, 0.9 * mean),
        "That is the integral. For the mean, divide by the length of the interval.",
    )
    slip(
        close(answer, 1 / (1 - 0.45)),
        "That is the mean demand at the mean difficulty. Average 1/(1 - q) itself.",
    )
    return to_digits(answer, mean, 4)


@judges(
    "figure-4-last-round",
    wrong=0.5668,  # the optimum
    hint="In the third round, state.elapsed is 2.",
)
def last_round(answer: Any) -> bool:
    def survival(*rules: Any) -> Any:
        def policy(state: State) -> Any:
            return rules[state.elapsed](state)

        return evaluate(Instance([0.95, 0.7, 0.4, 0.2], 8), policy, SLM(3))

    ea, sl = GreedyEA(), GreedySL()
    slip(
        to_digits(answer, survival(ea, ea, ea), 4),
        "That is EA in all three rounds. state.elapsed counts from 0.",
    )
    slip(
        to_digits(answer, survival(ea, sl, sl), 4),
        "That policy turns to SL one round too soon.",
    )
    return to_digits(answer, survival(ea, ea, sl), 4)


@judges(
    "figure-4-pairing",
    wrong=lambda rho: 1 / (1 - rho**2),
    hint="Write down the variance of a difference, with and without the covariance.",
)
def pairing(answer: Any) -> bool:
    def fits(second: list[int], power: float) -> bool:
        first = sorted(second)  # so the variances are equal
        paired = pvariance([a - b for a, b in zip(first, second, strict=True)])
        saving = 2 * pvariance(first) / paired
        return close(answer(correlation(first, second)), saving**power)

    def is_power(power: float) -> bool:
        orders = [1, 2, 4, 3], [2, 1, 4, 3], [4, 2, 3, 1]
        return all(fits(order, power) for order in orders)

    slip(is_power(-1), "That is upside down: it compares paired draws with separate.")
    slip(
        is_power(0.5),
        "That compares the standard errors. To halve one takes four times the draws.",
    )
    return is_power(1)
