"""What a policy sees, and what it must return."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from reprlib import repr as short
from typing import Any

from ..checks import items, whole, within
from ..model import Allocation, Instance, Number
from ..objectives import DTM, SLM, Objective, check_problem, deadlines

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
        return self.instance._only(self.alive), objective

    def expand(self, x: Iterable[int]) -> Allocation:
        """Turn an allocation to the live threats into one to all threats."""
        given = dict(zip(self.alive, x, strict=True))
        return tuple(given.get(i, 0) for i in range(self.instance.n))

    def _overdue(self) -> bool:
        """Whether the deadline of a live threat has passed."""
        due = deadlines(self.objective, self.instance.n)
        return any(0 < due[i] <= self.elapsed for i in self.alive)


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
        check_problem(instance, objective)
        return decide(
            self, State(instance, objective, tuple(range(instance.n)), 0, exact)
        )


def check_policy(policy: object) -> None:
    """Refuse what cannot be a policy."""
    if isinstance(policy, type) or not callable(policy):
        raise TypeError(
            "policy must be a policy such as GreedySL(), with its brackets, or a "
            f"function of a State, not {policy!r}"
        )


def check_law_size(allocations: int, n: int) -> None:
    """Refuse to list more allocations than memory comfortably holds."""
    advice = "Use simulate, or a policy with ties='index', which has one allocation."
    within("The list of allocations", allocations * n, 1e7, "entries", advice)


def check_allocation(answer: Any, state: State, name: str) -> Allocation:
    """Return ``answer`` as a tuple, if it is allowed in ``state``."""
    n = state.instance.n
    entries = items(name, answer, f"{n} whole numbers")
    x = tuple([whole(f"every entry of {name}", a, least=0) for a in entries])
    if len(x) != n:
        fault = f"has length {len(x)}, and needs an entry for each of the {n} threats"
    elif sum(x) > state.capacity:
        fault = f"overspends: it uses {sum(x)} effectors out of {state.capacity}"
    elif sum(x[i] for i in state.alive) < sum(x):
        dead = next(i for i in range(n) if x[i] and i not in state.alive)
        fault = f"fires at threat {dead}, which is already dead"
    else:
        return x
    raise ValueError(f"{name} {short(x)} {fault} (alive: {short(state.alive)})")


def decide(policy: AnyPolicy, state: State) -> Law:
    """Ask a policy for its law in ``state``, and check the answer."""
    answer = policy(state)
    law: Law = {}
    for x, p in answer.items() if isinstance(answer, Mapping) else [(answer, 1)]:
        x = check_allocation(x, state, "the policy's allocation")
        if not isinstance(p, Real) or not 0 <= float(p) <= 1 + 1e-9:
            raise ValueError(
                f"the policy's probabilities must lie in [0, 1], not {p!r}"
            )
        if p:
            law[x] = law.get(x, 0) + (Fraction(str(p)) if state.exact else float(p))
    total = sum(law.values())
    if not math.isclose(total, 1):
        raise ValueError(
            f"the policy's probabilities must add up to 1, not {float(total)}"
        )
    return (
        law if total == 1 or not state.exact else {x: p / total for x, p in law.items()}
    )
