"""Say whether an answer is right, without saying what the right one is."""

import importlib
import importlib.util
import inspect
import itertools
import math
import re
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Number, Real
from typing import Any

from wtabook.exercises import diagnosis
from wtabook.exercises.watching import Watch

Test = Callable[[Any], bool]
BLANK = "No answer yet: put yours in place of the three dots."
# No answer can make a sound judge raise these.
BUGS = NameError, ImportError, SyntaxError, AssertionError, NotImplementedError


@dataclass(frozen=True)
class Judge:
    accepts: Test
    wrong: Any
    hint: str


class CheckError(RuntimeError):
    """The check of an exercise is at fault, whatever the answer."""

    def __str__(self) -> str:
        return (
            "The check of {} failed: {}. The fault is ours, and says nothing of your "
            "answer. Compare it with the solution."
        ).format(*self.args)


class _SlipError(Exception):
    """Ends a judge that has recognised a mistake."""


JUDGES: dict[str, Judge] = {}
# What the judge at work has noticed, and whether the general hint should follow it.
_remarks: list[tuple[str, bool]] = []


def judges(label: str, *, wrong: Any, hint: str) -> Callable[[Test], Test]:
    """Make a function the judge of an exercise.

    ``wrong`` is a plausible mistake, which it must reject. ``hint`` is shown to a
    student whose answer it rejects, and must not give the answer away.
    """

    def register(test: Test) -> Test:
        def accepts(answer: Any) -> bool:
            _remarks.clear()
            try:
                return bool(test(answer))
            except _SlipError as mistake:
                _remarks[:] = [(str(mistake), False)]
                return False

        JUDGES[label] = Judge(accepts, wrong, " ".join(hint.split()))
        return test

    return register


def slip(condition: object, hint: str) -> None:
    """If ``condition`` holds, reject the answer with ``hint`` for the general one.

    Test for slips before the truth: a number that was near a slip is not nearly right,
    so this forgets what earlier comparisons noticed.
    """
    _remarks.clear()
    if condition:
        raise _SlipError(" ".join(hint.split()))


def close(answer: Any, truth: Any, within: float = 1e-3) -> bool:
    """Whether ``answer`` is a number that is relatively ``within`` the truth."""
    truth = float(truth)
    return _compare(answer, truth, within * abs(truth) or 1e-12, "more digits")


def to_digits(answer: Any, truth: Any, digits: int) -> bool:
    """Whether ``answer`` is the truth to ``digits`` significant digits, or better.

    The last digit may be rounded or cut off.
    """
    truth = float(truth)
    unit = 10.0 ** (Decimal(repr(truth)).adjusted() + 1 - digits) if truth else 1e-12
    cut = math.trunc(round(truth / unit, 6)) * unit
    return math.isclose(_number(answer), cut, rel_tol=1e-12) or _compare(
        answer, truth, 0.500001 * unit, f"{digits} significant digits"
    )


def _number(answer: Any) -> float:
    if isinstance(answer, bool) or not (
        isinstance(answer, Number) or hasattr(answer, "__float__")
    ):
        raise TypeError(f"expected a number, not {answer!r:.40}")
    return float(answer)


def _compare(answer: Any, truth: float, slack: float, digits: str) -> bool:
    """Whether the answer is within ``slack``. If it is nearly so, remark on how."""
    given = _number(answer)
    error = abs(given - truth)
    if error <= slack:
        return True
    if not (truth and given and math.isfinite(given)):
        return False
    whole = math.isclose(truth, round(truth))
    if not whole and _is_shortened(answer, truth):
        _remarks.append((f"That is right as far as it goes: give {digits}.", False))
    elif not whole and error <= min(100 * slack, 0.01 * abs(truth)):
        remark = f"That is close: give {digits}, and round only at the end."
        _remarks.append((f"{remark} If that does not mend it, here is a hint.", True))
    elif math.isclose(given, 100 * truth, rel_tol=0.005):
        _remarks.append(("That is 100 times too large: do not use per cent.", False))
    elif math.isclose(100 * given, truth, rel_tol=0.005):
        _remarks.append(("That is 100 times too small: is per cent wanted?", False))
    return False


def _is_shortened(answer: Any, truth: float) -> bool:
    """Whether the answer is a decimal: the truth, rounded or cut off too early."""
    if not isinstance(answer, int | float | Decimal):
        return False
    given = float(answer)
    places = len(f"{Decimal(repr(given)).normalize():f}".partition(".")[2])
    short = (abs(truth) - abs(given)) * 10**places  # in units of its last digit
    if given * truth < 0 or (not places and abs(given) < 10):
        return False
    return abs(short) <= 0.500001 or (0 < short < 0.999999 and given / truth > 0.9)


def as_allocation(answer: Any) -> tuple[int, ...]:
    """One allocation as a tuple, from any form in which the library returns one."""
    wanted = "Give one allocation: a whole number for each threat, as in (2, 0, 1)."

    def parts(value: Any) -> list[Any]:
        plain = value.tolist() if hasattr(value, "tolist") else value
        listed = isinstance(plain, Iterable) and not isinstance(plain, str)
        return list(plain) if listed else []

    x = parts(answer)
    if x and all(map(parts, x)):
        slip(len(x) > 1, f"That is {len(x)} allocations. {wanted}")
        x = parts(x[0])
    else:
        slip(isinstance(answer, Mapping | set | frozenset), wanted)
    counts = all(isinstance(k, Real) and not k < 0 and k % 1 == 0 for k in x)
    slip(not (x and counts), wanted)
    return tuple(map(int, x))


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
            if importlib.util.find_spec(module := f"{__package__}.by_page.on_{name}"):
                importlib.import_module(module)
    if label not in JUDGES:
        raise ValueError(f"no exercise with a check has the label {label!r}")
    return JUDGES[label]


def verdict(label: str, answer: Any) -> tuple[bool, str]:
    """Whether ``answer`` is right, and what to tell the student."""
    judge, watch = _judge(label), None
    if answer is ...:
        return False, BLANK
    if inspect.isroutine(answer) and callable(judge.wrong):
        watch = Watch(answer, judge.wrong)
    failure = None
    try:
        right = judge.accepts(watch.function if watch else answer)
    except Exception as error:
        right, failure = False, error
    remark, general = _remarks[0] if _remarks else ("", True)
    if right:
        _try_judge(label, judge)
        return True, "Right."
    if watch and watch.unwritten:
        return False, BLANK
    wanted = diagnosis.form(judge.wrong)
    found = watch.finding() if watch else diagnosis.of_value(answer, wanted)
    if found and not diagnosis.of_value(judge.wrong):  # unless that is the form wanted
        return False, f"Not yet. {found}"
    if failure is None:
        hint = f"{remark} {judge.hint}" if general else remark
        return False, f"Not yet. {hint.strip()}"
    if callable(answer) and (theirs := _own_file(failure)):  # as in a class of theirs
        return False, f"Not yet.\n{diagnosis.of_error(failure, theirs)}"
    if isinstance(failure, BUGS):
        raise CheckError(label, repr(failure)) from failure
    _try_judge(label, judge)
    return False, f"Not yet. {_unusable(judge, answer, watch, failure)}"


def _own_file(error: Exception) -> str:
    """The box or the cell of the student's in which the error arose, if it did."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    own = [frame for frame in frames if frame.f_globals.get("__name__") == "__main__"]
    return own[-1].f_code.co_filename if own else ""


def _try_judge(label: str, judge: Judge) -> None:
    """A judge's word counts only if it rejects a plausible mistake without a crash."""
    try:
        lax = judge.accepts(judge.wrong)
    except Exception as error:
        raise CheckError(label, repr(error)) from error
    if lax:
        raise CheckError(label, "it accepts a wrong answer")


def _unusable(judge: Judge, answer: Any, watch: Watch | None, error: Exception) -> str:
    """Why a judge that works could not work with this answer."""
    given, wanted = diagnosis.form(answer), diagnosis.form(judge.wrong)
    gave = f"{watch.gave()} " if watch and watch.call else ""
    if isinstance(error, ValueError) and not re.search(r"unpack|zip\(", str(error)):
        return f"{gave}That could not be used: {error}".rstrip(".") + f". {judge.hint}"
    if given != wanted:
        yours = given.partition(",")[0]
        return f"Your answer is {yours}, and the exercise asks for {wanted}."
    return (
        f"{gave}The check could not use that ({type(error).__name__}: {error}). If it "
        f"has the form that the exercise asks for, the fault is ours. {judge.hint}"
    )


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
    >>> from wtabook.exercises import check
    >>> check("theorem-10-by-hand", ...)
    No answer yet: put yours in place of the three dots.
    """
    right, message = verdict(label, answer)
    if strict and not right:
        raise AssertionError(message)
    print(message)
