"""The three objectives."""

from collections.abc import Iterable
from dataclasses import dataclass
from reprlib import repr as short
from typing import ClassVar

from .._support.validation import each_threat, items, whole, within
from .instance import Instance


@dataclass(frozen=True)
class DTM:
    r"""Defusing time: minimise :math:`\mathbb E[T]`, the rounds to clear all threats.

    Every objective has a ``name``, a ``horizon`` (its last deadline, here ``None``) and
    a flag ``maximise``.

    Examples
    --------
    >>> wta.solve(wta.Instance([0.5], capacity=2), wta.DTM(), exact=True).value
    Fraction(4, 3)
    """

    name: ClassVar[str] = "DTM"
    maximise: ClassVar[bool] = False
    horizon: ClassVar[None] = None

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, init=False)
class SLM:
    r"""Survival likelihood: maximise :math:`\Pr(T \le \tau)`.

    Parameters
    ----------
    deadline : int or sequence of int
        The round :math:`\tau` by whose end all threats must be neutralised, or one
        such round for each threat.

    Examples
    --------
    >>> instance = wta.Instance([0.5, 0.5], capacity=2)
    >>> wta.solve(instance, wta.SLM([2, 3]), exact=True).value
    Fraction(27, 32)
    """

    deadline: int | tuple[int, ...]
    name: ClassVar[str] = "SLM"
    maximise: ClassVar[bool] = True

    def __init__(self, deadline: int | Iterable[int]) -> None:
        checked: int | tuple[int, ...]
        if isinstance(deadline, Iterable) and not isinstance(deadline, str):
            each = items("deadline", deadline, "positive integers")
            checked = tuple(whole("every deadline", tau) for tau in each)
        else:
            checked = whole("deadline", deadline)
        object.__setattr__(self, "deadline", checked)

    @property
    def horizon(self) -> int:
        """The last deadline."""
        return self.deadline if isinstance(self.deadline, int) else max(self.deadline)

    def __str__(self) -> str:
        return f"{self.name} {self.deadline}"


@dataclass(frozen=True)
class EAM:
    r"""Effective assignments: maximise :math:`\mathbb E\sum_i\min(\sum_t x_i^t,L_i)`.

    Parameters
    ----------
    deadline : int
        The number :math:`\tau` of rounds that count.

    Examples
    --------
    >>> wta.solve(wta.Instance([0.5], capacity=2), wta.EAM(1), exact=True).value
    Fraction(3, 2)
    """

    deadline: int
    name: ClassVar[str] = "EAM"
    maximise: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "deadline", whole("deadline", self.deadline))

    @property
    def horizon(self) -> int:
        """The deadline."""
        return self.deadline

    def __str__(self) -> str:
        return f"{self.name} {self.deadline}"


Objective = DTM | SLM | EAM


def deadlines(objective: Objective, n: int) -> tuple[int, ...]:
    """Each threat's deadline; 0 stands for none."""
    deadline = 0 if isinstance(objective, DTM) else objective.deadline
    return (deadline,) * n if isinstance(deadline, int) else deadline


def overdue(objective: Objective, alive: Iterable[int], elapsed: int) -> bool:
    """Whether a live threat's deadline has passed, which ends the engagement."""
    if isinstance(objective, DTM):
        return False
    due = objective.deadline
    return (
        due <= elapsed
        if isinstance(due, int)
        else any(due[i] <= elapsed for i in alive)
    )


def fraction_cost(instance: Instance, objective: Objective) -> float:
    """Estimate the cost of a step on this problem's fractions, against short ones."""
    bits = instance.capacity * max(
        q.denominator.bit_length() for q in instance.fractions
    )
    bits *= objective.horizon or 2 ** min(instance.n, 30)
    return float(1 + (bits / 3000) ** 1.7)  # a rough fit to the time of Python's gcd


def ceiling(instance: Instance, objective: Objective) -> float:
    """The largest possible value, past which rounding must not carry a result."""
    if isinstance(objective, EAM):
        return float(instance.capacity * objective.deadline)
    return 1.0 if isinstance(objective, SLM) else float("inf")


def check_problem(instance: Instance, objective: Objective) -> None:
    """Refuse an instance and an objective that are malformed, unmatched or huge."""
    if not isinstance(instance, Instance):
        raise TypeError(
            f"instance must be an Instance(q, capacity), not {short(instance)}"
        )
    if not isinstance(objective, Objective):
        raise TypeError(
            f"objective must be DTM(), SLM(deadline) or EAM(deadline), "
            f"not {objective!r}"
        )
    if (given := len(deadlines(objective, instance.n))) != instance.n:
        raise ValueError(
            f"deadline must be one integer, or one for {each_threat(instance.n)}, "
            f"but it has {given}"
        )
    advice = "Use a smaller capacity."
    within("The capacity", instance.capacity, 1e7, "effectors a round", advice)
    advice = "Use a shorter deadline, or DTM(), which has none."
    within("The deadline", objective.horizon or 0, 1e6, "rounds", advice)
