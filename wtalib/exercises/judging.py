"""Say whether an answer is right, without saying what the right one is."""

import importlib
import importlib.util
import itertools
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Number
from typing import Any

Test = Callable[[Any], bool]


@dataclass(frozen=True)
class Judge:
    accepts: Test
    wrong: Any
    hint: str


JUDGES: dict[str, Judge] = {}


def judges(label: str, *, wrong: Any, hint: str) -> Callable[[Test], Test]:
    """Make a function the judge of an exercise.

    ``wrong`` is a plausible mistake, which it must reject. ``hint`` is shown to a
    student whose answer it rejects, and must not give the answer away.
    """

    def register(accepts: Test) -> Test:
        JUDGES[label] = Judge(accepts, wrong, " ".join(hint.split()))
        return accepts

    return register


def close(answer: Any, truth: Any, within: float = 1e-3) -> bool:
    """Whether ``answer`` is a number that is relatively ``within`` the truth."""
    if isinstance(answer, bool) or not (
        isinstance(answer, Number) or hasattr(answer, "__float__")
    ):
        raise TypeError(f"expected a number, not {answer!r:.40}")
    error = abs(float(answer) - float(truth))
    return error <= (within * abs(float(truth)) or 1e-12)


def agrees(
    answer: Any, truth: Callable[..., Any], cases: Iterable[tuple[Any, ...]]
) -> bool:
    """Whether the function ``answer`` gives the numbers that ``truth`` gives."""
    if not callable(answer):
        raise TypeError(f"expected a function, not {answer!r:.40}")
    return all(close(answer(*case), truth(*case), 1e-6) for case in cases)


def _judge(label: str) -> Judge:
    if re.fullmatch(r"[a-z0-9-]+", str(label)):
        for name in itertools.accumulate(label.split("-"), "{}_{}".format):
            if importlib.util.find_spec(module := f"{__package__}.{name}"):
                importlib.import_module(module)
    if label not in JUDGES:
        raise ValueError(f"no exercise with a check has the label {label!r}")
    return JUDGES[label]


def check(label: str, answer: Any, *, strict: bool = False) -> None:
    """Print whether ``answer`` is right for the exercise ``label``.

    Parameters
    ----------
    label : str
        The exercise's label, as its notebook gives it.
    answer : object
        What the exercise asks for. ``...`` stands for no answer yet.
    strict : bool
        Raise ``AssertionError`` unless the answer is right, as an autograder needs.

    Examples
    --------
    >>> from wtalib.exercises import check
    >>> check("theorem-10-by-hand", ...)
    No answer yet: put yours in place of the three dots.
    """
    judge, right = _judge(label), False
    if answer is ...:
        message = "No answer yet: put yours in place of the three dots."
    else:
        try:
            right = bool(judge.accepts(answer))
            message = "Right." if right else f"Not yet. {judge.hint}"
        except Exception as error:  # of the wrong kind, or a function that fails
            cause = f"{type(error).__name__}: {error}"
            message = f"Not yet: your answer could not be used ({cause}). {judge.hint}"
    if right and judge.accepts(judge.wrong):  # Praise counts only if it can be refused.
        raise RuntimeError(f"the check of {label} accepts a wrong answer")
    if strict and not right:
        raise AssertionError(message)
    print(message)
