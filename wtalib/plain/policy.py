"""What a policy sees, and what it must return."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Set
from dataclasses import dataclass
from numbers import Real
from reprlib import repr as short
from typing import Any

from .._support.progress import Progress, tick
from .._support.validation import each_threat, items, plural, whole, within
from .instance import Allocation, Instance, Number, effective, fraction, odds
from .objectives import DTM, EAM, SLM, Objective, check_problem

Law = dict[Allocation, Number]


@dataclass(frozen=True)
class State:
    """What a policy knows at the start of a round.

    A policy is any function of a state. It returns an allocation, with a whole number
    for each of the instance's threats, or a dictionary ``{allocation: probability}`` if
    it is random. It may leave capacity unused.

    Attributes
    ----------
    instance : Instance
        All threats, alive or not.
    objective : DTM, SLM or EAM
        The objective as it stood in the first round.
    alive : tuple of int
        The indices of the live threats, in order. Never empty.
    elapsed : int
        The rounds played towards a deadline. It stays 0 under DTM, which has no clock.
    exact : bool
        Whether the caller works in fractions.

    Examples
    --------
    >>> def hardest_first(state):
    ...     x = [0] * state.instance.n
    ...     x[max(state.alive, key=lambda i: state.q[i])] = state.capacity
    ...     return x
    >>> instance = wta.Instance([0.5, 0.25], capacity=2)
    >>> wta.evaluate(instance, hardest_first, wta.DTM(), exact=True)
    Fraction(12, 5)
    """

    instance: Instance
    objective: Objective
    alive: tuple[int, ...]
    elapsed: int = 0
    exact: bool = False

    def __post_init__(self) -> None:
        check_problem(self.instance, self.objective)
        n, horizon = self.instance.n, self.objective.horizon
        alive = sorted(_threats(self.alive, n))
        elapsed = whole("elapsed", self.elapsed, least=0)
        if horizon and elapsed >= horizon:
            raise ValueError(
                f"elapsed must be less than the deadline, {horizon}, not {elapsed}"
            )
        object.__setattr__(self, "alive", tuple(alive))
        object.__setattr__(self, "elapsed", elapsed)

    @property
    def q(self) -> tuple[Number, ...]:
        """The difficulties of all threats; fractions if ``exact``."""
        return self.instance.fractions if self.exact else self.instance.q

    @property
    def capacity(self) -> int:
        """The effectors available in this round."""
        return self.instance.capacity

    @property
    def rounds_left(self) -> int | None:
        """The rounds up to the last deadline, this one included; ``None`` under DTM."""
        horizon = self.objective.horizon
        return None if horizon is None else horizon - self.elapsed

    def remaining(self) -> tuple[Instance, Objective]:
        """Return the problem that is left: the live threats, and their deadlines."""
        objective = self.objective
        if isinstance(objective, SLM) and isinstance(objective.deadline, tuple):
            objective = SLM([objective.deadline[i] - self.elapsed for i in self.alive])
        elif not isinstance(objective, DTM):
            objective = type(objective)(objective.horizon - self.elapsed)
        return self.instance.only(self.alive), objective

    def expand(self, x: Iterable[int]) -> Allocation:
        """Turn an allocation to the live threats into one to all threats."""
        given, spread = tuple(x), [0] * self.instance.n
        if len(given) != len(self.alive):
            raise ValueError(
                f"expand needs an entry for each live threat, {short(self.alive)}, "
                f"not {short(given)}"
            )
        for i, a in zip(self.alive, given, strict=True):
            spread[i] = a
        return tuple(spread)


def first_state(instance: Instance, objective: Objective, exact: bool = False) -> State:
    """The state in which an engagement begins."""
    check_problem(instance, objective)  # State itself would also check every threat.
    state, alive = object.__new__(State), tuple(range(instance.n))
    vars(state).update(
        instance=instance, objective=objective, alive=alive, elapsed=0, exact=exact
    )
    return state


def later_state(state: State, alive: tuple[int, ...], elapsed: int = 0) -> State:
    """Another state of the same problem. It is not checked, which would take longer."""
    later = object.__new__(State)
    vars(later).update(vars(state), alive=alive, elapsed=elapsed)
    return later


def reward(state: State, x: Allocation) -> Number:
    """What ``x`` earns in this round towards a deadline.

    Under EAM that is its effective assignments, and under SLM the chance that it
    neutralises every live threat.
    """
    if isinstance(state.objective, EAM):
        return effective(state.instance, state.alive, x, state.exact)
    return math.prod(odds(state.instance, i, x[i], state.exact)[1] for i in state.alive)


AnyPolicy = Callable[[State], Any]


class Policy(ABC):
    """A built-in policy. Called on a :class:`State`, it gives that round's law."""

    @abstractmethod
    def __call__(self, state: State) -> Law:
        """Return ``{allocation: probability}``."""

    def allocations(
        self,
        instance: Instance,
        objective: Objective | None = None,
        *,
        exact: bool = False,
    ) -> Law:
        """Return the law of the first round, as ``{allocation: probability}``.

        Only a policy that looks at the deadline needs the ``objective``. With
        ``exact``, ties are decided, and probabilities given, in fractions.
        """
        objective = DTM() if objective is None else objective
        with Progress("Listing the allocations"):
            return decide(self, first_state(instance, objective, exact))


def built_in(policy: object) -> bool:
    """Whether this policy is the library's own, and so a function of the state."""
    return type(policy).__module__.startswith("wtalib.")


def check_policy(policy: object) -> None:
    """Refuse what cannot be a policy."""
    if isinstance(policy, type) or not callable(policy):
        raise TypeError(
            "policy must be a policy such as GreedySL(), with its brackets, or a "
            f"function of a State, not {policy!r}"
        )


def check_law_size(allocations: int, n: int) -> None:
    """Refuse to list more allocations than memory comfortably holds."""
    advice = (
        "Give simulate the built-in policy itself, not a function that calls it: it "
        "then draws an allocation without listing them all. Within a function, use a "
        "rule with ties='index', which has one allocation."
    )
    within("The list of allocations", allocations * n, 1e7, "entries", advice)


def _counts(name: str, given: Any, what: str) -> tuple[int, ...]:
    """Return a sequence of integers, none negative, as a tuple."""
    if type(given) not in (tuple, list) or not given:
        given = items(name, given, what)
    if set(map(type, given)) != {int} or min(given) < 0:
        given = [whole(f"every entry of {name}", a, least=0) for a in given]
    return tuple(given)


def _threats(alive: Any, n: int) -> tuple[int, ...]:
    """Return the indices of some of ``n`` threats, as a tuple."""
    given = list(alive) if isinstance(alive, Set) else alive
    found = _counts("alive", given, "indices of threats")
    if max(found) >= n or len(set(found)) < len(found):
        raise ValueError(
            f"alive must hold distinct indices of threats, from 0 to {n - 1}, "
            f"not {short(alive)}"
        )
    return found


def check_allocation(answer: Any, state: State, name: str) -> Allocation:
    """Return ``answer`` as a tuple, if it is allowed in ``state``."""
    n = state.instance.n
    x = _counts(name, answer, plural(n, "whole number"))
    if len(x) != n:
        fault = f"has length {len(x)}, and needs an entry for {each_threat(n)}"
    elif sum(x) > state.capacity:
        fault = f"overspends: it uses {sum(x)} effectors out of {state.capacity}"
    elif sum(x[i] for i in state.alive) < sum(x):
        fallen = next(i for i in range(n) if x[i] and i not in state.alive)
        fault = f"fires at threat {fallen}, which has already fallen"
    else:
        return x
    raise ValueError(f"{name} {short(x)} {fault} (alive: {short(state.alive)})")


def check_round(
    instance: Instance, alive: Iterable[int], x: Any
) -> tuple[tuple[int, ...], Allocation]:
    """Return the live threats and an allocation as tuples, if they fit ``instance``."""
    if not isinstance(instance, Instance):
        check_problem(instance, DTM())
    n, given = instance.n, tuple(alive)
    live = given and _threats(given, n)
    x = _counts("x", x, "whole numbers")
    if len(x) != n:
        raise ValueError(f"x {short(x)} needs an entry for {each_threat(n)}")
    return live, x


def decide(policy: AnyPolicy, state: State) -> Law:
    """Ask a policy for its law in ``state``, and check the answer."""
    answer = policy(state)
    law: Law = {}
    for x, p in answer.items() if isinstance(answer, Mapping) else [(answer, 1)]:
        tick()
        x = check_allocation(x, state, "the policy's allocation")
        if not isinstance(p, Real) or not 0 <= float(p) <= 1 + 1e-9:
            raise ValueError(
                f"the policy's probabilities must lie in [0, 1], not {p!r}"
            )
        if p:
            law[x] = law.get(x, 0) + (fraction(p) if state.exact else float(p))
    total = sum(law.values())
    if not math.isclose(total, 1):
        raise ValueError(
            f"the policy's probabilities must add up to 1, not {float(total)}"
        )
    if state.exact and total != 1:  # Three floats 1/3 stand for three thirds.
        return {x: p / total for x, p in law.items()}
    return law
