"""Values that no policy can beat."""

from numbers import Real

from ._support.floors import need_compiled
from ._support.progress import Progress
from .plain.instance import Instance
from .plain.objectives import EAM, Objective, check_problem

MAX_EFFORT = 20


def bound(instance: Instance, objective: Objective, *, effort: float = 1) -> float:
    """Return a value that no policy can beat: the tightest of :func:`relaxations`.

    It is a lower bound under DTM and an upper bound under SLM and EAM. An instance
    that is small enough gets its optimum.

    Parameters
    ----------
    instance : Instance
    objective : DTM, SLM or EAM
    effort : float
        A factor on the work that is allowed, above 0 and at most 20. At 1, a call takes
        about a second at any size. More tends to give a tighter bound, but slowly.

    Examples
    --------
    >>> instance = wta.Instance(np.linspace(0.05, 0.95, 1000), capacity=1000)
    >>> wta.bound(instance, wta.EAM(3)) <= 3 * 1000
    True
    """
    need_compiled("bound")
    values = relaxations(instance, objective, effort=effort).values()
    return min(values) if objective.maximise else max(values)


def relaxations(
    instance: Instance, objective: Objective, *, effort: float = 1
) -> dict[str, float]:
    """Return the bound that each relaxation gives, by name.

    ``"feedback"``
        The result of every effector is seen at once, so only the total demand matters.
    ``"hardest"``
        The easier threats are dropped, until the rest can be solved.
    ``"rounded"``
        Difficulties are rounded down into a few classes, which can be solved.
    ``"fluid"``
        Capacity need hold only on average. EAM alone, and only where the programme
        is quick: not for very long deadlines or very large capacities. Thousands of
        distinct difficulties are first rounded down.
    ``"pooled"``
        As ``"rounded"``, but the demand that was removed must still be met, as one job
        of known size that wastes nothing.
    ``"priced"``
        Effectors are bought at a price for each round, and each threat is alone.

    The last two are for DTM and SLM. They are left out if the instance was simply
    solved, or if they would take too long. ``effort`` is as for :func:`bound`.

    Examples
    --------
    >>> sorted(wta.relaxations(wta.Instance([0.7, 0.4], capacity=4), wta.DTM()))
    ['feedback', 'hardest', 'rounded']
    """
    check_problem(instance, objective)
    if isinstance(effort, bool) or not isinstance(effort, Real):
        raise TypeError(f"effort must be a number, not {effort!r:.40}")
    if not 0 < effort <= MAX_EFFORT:
        raise ValueError(
            f"effort must be above 0 and at most {MAX_EFFORT}, not {effort}"
        )
    need_compiled("relaxations")
    from .compiled.relaxations import every_bound

    with Progress("Bounding"):
        return every_bound(instance, objective, float(effort))


def fluid_value(instance: Instance, deadline: int) -> float:
    """Return the value of the fluid programme, which no policy exceeds under EAM.

    Examples
    --------
    >>> round(wta.fluid_value(wta.Instance([0.9, 0.8, 0.1], capacity=3), 3), 6)
    8.645128
    """
    objective = EAM(deadline)
    check_problem(instance, objective)
    need_compiled("fluid_value")
    from .compiled import programme

    return programme.value(instance, objective.deadline)
