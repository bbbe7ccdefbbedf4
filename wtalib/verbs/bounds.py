"""Values that no policy can beat."""

from ..plain.model import Instance
from ..plain.objectives import Objective, check_problem
from ..progress import Progress
from .floors import need_compiled


def bound(instance: Instance, objective: Objective) -> float:
    """Return a value that no policy can beat: the tightest of :func:`relaxations`.

    It is a lower bound under DTM and an upper bound under SLM and EAM. An instance
    that is small enough gets its optimum.

    Examples
    --------
    >>> instance = wta.Instance(np.linspace(0.05, 0.95, 1000), capacity=1000)
    >>> wta.bound(instance, wta.EAM(3)) <= 3 * 1000
    True
    """
    need_compiled("bound")
    values = relaxations(instance, objective).values()
    return min(values) if objective.maximise else max(values)


def relaxations(instance: Instance, objective: Objective) -> dict[str, float]:
    """Return the bound that each relaxation gives, by name.

    ``"feedback"``
        The result of every effector is seen at once, so only the total demand matters.
    ``"hardest"``
        The easier threats are dropped, until the rest can be solved.
    ``"rounded"``
        Difficulties are rounded down into a few classes, which can be solved.
    ``"fluid"``
        Capacity need hold only on average. EAM alone, and only where the programme
        is quick: not for very long deadlines or very large capacities.

    Examples
    --------
    >>> sorted(wta.relaxations(wta.Instance([0.7, 0.4], capacity=4), wta.DTM()))
    ['feedback', 'hardest', 'rounded']
    """
    check_problem(instance, objective)
    need_compiled("relaxations")
    from ..compiled import bounds

    with Progress("Bounding"):
        return bounds.relaxations(instance, objective)
