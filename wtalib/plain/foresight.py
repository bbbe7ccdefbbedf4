"""A rule that is not the paper's: SL, with credit for what later rounds can do."""

import math
from dataclasses import dataclass, field, replace

from .instance import Number
from .objectives import EAM, deadlines
from .policy import Law, State
from .rules import GreedyEA, GreedySL, SteepestAscent

RESERVE = 0.5  # RESERVE / price effectors are kept back for bad luck. It was fitted.
AHEAD = 6  # A threat plans at most so many rounds, which bounds the work.
PRICES, HALVINGS = (1e-12, 8.0), 6  # where the price is sought, and how finely
SLACK = 0.2500001  # of a round, under DTM. It was fitted, and is no round number.


class Foresight(SteepestAscent):
    r"""A rule for SLM that knows how many rounds are left. It is not from the paper.

    It puts a price :math:`\lambda` on effectors, at which the live threats would
    together buy what is left. A threat that outlasts this round is then worth
    :math:`w_i`: its best chance of falling in time, discounted by :math:`e^{-\lambda}`
    for each effector. The round maximises :math:`\prod_i (1 - q_i^{x_i} (1 - w_i))`.
    In the last round :math:`w_i = 0`, and that is :class:`GreedySL`.

    With distinct deadlines, each threat counts its own rounds, at one price. Under DTM
    it aims for the round by which the mean demand would be met, and gives no threat a
    second effector until all have one. Under EAM it plays as :class:`GreedyEA`.

    Parameters
    ----------
    ties : {"random", "index", "hardest"}
        As for :class:`GreedySL`. Prices are floats, even if ``exact`` is set.

    Examples
    --------
    >>> instance = wta.Instance([0.9, 0.5, 0.2], capacity=8)
    >>> wta.Foresight().allocations(instance, wta.SLM(1))
    {(4, 2, 2): 1.0}
    >>> wta.Foresight().allocations(instance, wta.SLM(3))
    {(6, 1, 1): 1.0}
    """

    def __call__(self, state: State) -> Law:
        if isinstance(state.objective, EAM):
            return GreedyEA(self.ties)(state)
        left = rounds_left(state)
        if max(left.values()) == 1:
            return GreedySL(self.ties)(state)
        price, rates = fair_price(state, left), state.instance.rates
        worth = {i: alone(rates[i], price, min(left[i], AHEAD) - 1)[0] for i in left}
        return _Credited(self.ties, worth)(replace(state, exact=False))


def rounds_left(state: State) -> dict[int, int]:
    """Each live threat's rounds, this one included."""
    if state.rounds_left is None:
        need = sum(-1 / math.expm1(-state.instance.rates[i]) for i in state.alive)
        aim = math.ceil(need / state.capacity - SLACK)
        return dict.fromkeys(state.alive, max(1, aim))
    due = deadlines(state.objective, state.instance.n)
    return {i: max(1, due[i] - state.elapsed) for i in state.alive}


def alone(rate: float, price: float, rounds: int) -> tuple[float, float]:
    """Return the worth of a threat with ``q = exp(-rate)``, and the effectors it buys.

    The second is a mean over the ways to fall in time, weighted by their worth.
    """
    worth = bought = 0.0
    # One more effector is worth its price until q^x (1 - worth) is exp(-enough).
    enough = math.log1p(-math.expm1(-rate) / math.expm1(price))
    for _ in range(rounds):
        x = max(1, math.ceil((enough + math.log1p(-worth)) / rate))
        now, later = -math.expm1(-x * rate), math.exp(-x * rate) * worth
        worth = math.exp(-price * x) * (now + later)
        bought = x + bought * later / (now + later)
    return worth, bought


def fair_price(state: State, left: dict[int, int]) -> float:
    """Bisect for the price at which the threats buy the effectors that are left."""
    supply, rates = state.capacity * max(left.values()), state.instance.rates
    low, high = max(RESERVE / supply, PRICES[0]), PRICES[1]
    for _ in range(HALVINGS):
        price = math.sqrt(low * high)
        wanted = sum(alone(rates[i], price, min(left[i], AHEAD))[1] for i in left)
        low, high = (price, high) if wanted + RESERVE / price > supply else (low, price)
    return math.sqrt(low * high)


@dataclass(frozen=True)
class _Credited(SteepestAscent):
    """Algorithm 1 with ``q^x (1 - worth)`` in place of ``q^x``."""

    worth: dict[int, float] = field(default_factory=dict)

    def score(self, state: State, i: int, x: int) -> Number:
        """``log(1 + s)`` for the score ``s = (exp(t) - 1) / (1 - q)``."""
        if x == 0 and state.rounds_left is None:
            return 0
        rate = state.instance.rates[i]
        t = x * rate - math.log1p(-self.worth[i])
        return t + math.log1p(math.exp(-rate) * math.expm1(-t) / math.expm1(-rate))
