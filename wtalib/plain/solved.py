"""What any solved problem can be asked, and the case that Lemma 1 solves outright."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

from .._support.validation import within
from .instance import Allocation, Number, all_allocations
from .objectives import EAM, SLM, deadlines
from .policy import State, reward
from .rules import Fair, GreedyEA, GreedySL, SteepestAscent

MAX_OPTIMA = 100_000  # allocations in a list, which then takes a few seconds to make


class Solved(ABC):
    """The optimum in the state ``first``, and in every other state of its problem."""

    first: State
    rule: SteepestAscent | None = None  # a simple rule that is optimal throughout

    @abstractmethod
    def value(self, state: State) -> Number:
        """The optimal value from ``state`` on."""

    @abstractmethod
    def value_of(self, state: State, x: Allocation) -> Number:
        """The value of playing ``x`` in ``state``, and optimally afterwards."""

    @abstractmethod
    def best(self, state: State) -> list[Allocation]:
        """Every optimal allocation in ``state``."""

    @abstractmethod
    def choice(self, state: State) -> Allocation:
        """The one that the optimal policy plays."""


class OneRound(Solved):
    """With a single round to play, a greedy rule is optimal (Lemma 1)."""

    rule: SteepestAscent

    def __init__(self, first: State) -> None:
        greedy = GreedyEA if isinstance(first.objective, EAM) else GreedySL
        identical = len(set(first.instance.rates)) == 1
        self.first, self.rule = first, (Fair if identical else greedy)("index")

    def value(self, state: State) -> Number:
        return reward(state, self.choice(state))

    def value_of(self, state: State, x: Allocation) -> Number:
        return reward(state, x)

    def best(self, state: State) -> list[Allocation]:
        if hopeless(state):
            return every_split(state)
        if len(state.alive) < state.capacity and not any(
            state.q[i] for i in state.alive
        ):
            return every_split(state, least=1)  # One effector each is sure to work.
        return every_tie(self.rule, state)

    def choice(self, state: State) -> Allocation:
        return next(iter(self.rule(state)))


def hopeless(state: State) -> bool:
    """Whether survival is out of reach, even if every effector works."""
    due = deadlines(state.objective, state.instance.n)
    left = sorted(due[i] - state.elapsed for i in state.alive)
    return isinstance(state.objective, SLM) and any(
        k > state.capacity * rounds for k, rounds in enumerate(left, start=1)
    )


def every_split(state: State, least: int = 0) -> list[Allocation]:
    """Every allocation that gives each live threat at least ``least``."""
    m = len(state.alive)
    spare = state.capacity - m * least
    check_optima(math.comb(m + spare - 1, spare))
    return [state.expand(a + least for a in x) for x in all_allocations(m, spare)]


def every_tie(rule: SteepestAscent, state: State) -> list[Allocation]:
    """Every allocation that the rule makes under some way to break its ties."""
    _, tied, extra = rule.ascend(state, state.alive, (0,) * state.instance.n)
    check_optima(math.comb(len(tied), extra))
    return list(type(rule)("random")(state))


def most_even(allocations: Iterable[Allocation]) -> Allocation:
    """The most even allocation; of several, the one that favours the first threats."""
    return max(allocations, key=lambda x: (-sum(a * a for a in x), x))


def check_optima(count: int) -> None:
    """Refuse to list too many optimal allocations."""
    advice = "Use .allocation for one of them."
    within("The list of optimal allocations", count, MAX_OPTIMA, "entries", advice)
