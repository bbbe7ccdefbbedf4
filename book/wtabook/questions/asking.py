"""A question is a function from random draws to a statement, an answer and working."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from inspect import getdoc
from math import isfinite
from typing import Any

from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import Number, tex

Answer = Number | tuple[Number, ...] | str
Posed = tuple[str, Answer, str] | None
ATTEMPTS = 1000


@dataclass(frozen=True)
class Variant:
    """A question in particular numbers. The texts are Markdown, with ``$maths$``."""

    statement: str
    answer: Answer
    solution: str

    @property
    def numbers(self) -> tuple[str, ...]:
        """Those of the statement, sorted: to renumber the threats changes nothing."""
        return tuple(sorted(re.findall(r"\d+(?:\.\d+)?", self.statement)))

    @property
    def plain_answer(self) -> str:
        """Never 3/4, which a spreadsheet would take for a date."""
        return self.answer if isinstance(self.answer, str) else tex(self.answer)

    @property
    def shown_answer(self) -> str:
        """As Markdown: to four digits, and a recurring one as a fraction, if short."""
        answer = self.answer
        if isinstance(answer, str):
            return answer
        below = answer.denominator if isinstance(answer, Fraction) else 1
        if isinstance(answer, Fraction) and below < 1000 and 10**9 % below:
            return rf"${answer} \approx {tex(answer, 4)}$"
        return f"${tex(answer, 4)}$"


@dataclass(frozen=True)
class Question:
    name: str
    title: str
    minutes: int
    pose: Callable[[Draw], Posed]

    def variant(
        self, *seed: int | str, unlike: frozenset[tuple[str, ...]] = frozenset()
    ) -> Variant:
        """The first draw that the question accepts, with numbers not in ``unlike``."""
        draw = Draw(*seed, self.name)
        for _ in range(ATTEMPTS):
            if (posed := self.pose(draw)) is not None:
                variant = _checked(posed)
                if variant.numbers not in unlike:
                    return variant
        raise ValueError(f"it refused {ATTEMPTS} draws in a row")


def question(*, minutes: int) -> Callable[[Callable[[Draw], Posed]], Question]:
    """Make a function of a :class:`Draw` into a question that takes so many minutes.

    The function returns the statement, the answer and the worked solution, or ``None``
    to draw again. Its name, with hyphens, is the question's, and the first line of its
    docstring is the title.
    """
    if not isinstance(minutes, int) or minutes < 1:
        raise ValueError(f"minutes must be a whole number above 0, not {minutes!r}")

    def make(pose: Callable[[Draw], Posed]) -> Question:
        name = pose.__name__.replace("_", "-")
        title = (getdoc(pose) or name).splitlines()[0].removesuffix(".")
        return Question(name, title, minutes, pose)

    return make


def questions_in(names: Mapping[str, object]) -> dict[str, Question]:
    """The questions among a module's variables, by name."""
    return {each.name: each for each in names.values() if isinstance(each, Question)}


def _checked(posed: Any) -> Variant:
    match posed:
        case (str(statement), answer, str(solution)):
            answer = tuple(answer) if isinstance(answer, list) else answer
        case _:
            raise TypeError("it must return a statement, an answer and a solution")
    entries = answer if isinstance(answer, tuple) else [answer]
    if not isinstance(answer, str) and not all(
        isinstance(entry, Number) and isfinite(entry) for entry in entries
    ):
        raise TypeError(
            "its answer must be a finite int, float or Fraction, a tuple of them, "
            f"or text, not {answer!r:.60}"
        )
    return Variant(_dedented(statement), answer, _dedented(solution))


def _dedented(text: str) -> str:
    """Unlike ``textwrap.dedent``, this allows for a table put into an f-string."""
    lines = text.strip("\n").split("\n")
    indent = " " * (len(lines[0]) - len(lines[0].lstrip(" ")))
    return "\n".join(line.removeprefix(indent) for line in lines).strip()
