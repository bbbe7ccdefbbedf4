"""The book's questions, and which of their variants are published for practice.

An exam must come out the same years later, for a latecomer or a lost key. So a released
question keeps its name, its draws and the draws that it refuses, and ``HOUR`` and
``PUBLISHED`` stay as they are. To change a question, add it under another name.
"""

from functools import cache

from wtabook.questions import (
    about_bounds,
    about_deadlines,
    about_fair,
    about_greedy,
    about_model,
    about_objectives,
)
from wtabook.questions.asking import Question, Variant, questions_in

TOPICS = {
    "model": questions_in(vars(about_model)),
    "objectives": questions_in(vars(about_objectives)),
    "fair": questions_in(vars(about_fair)),
    "greedy": questions_in(vars(about_greedy)),
    "bounds": questions_in(vars(about_bounds)),
    "deadlines": questions_in(vars(about_deadlines)),
}
BANK = {name: each for topic in TOPICS.values() for name, each in topic.items()}
HOUR = (
    *("waste-in-one-round", "defusing-time", "survival", "fair-by-lot"),
    *("sl-allocation", "demand-bound", "priced-bound", "urgent-threat"),
)
PUBLISHED = 12

MODEL = """\
In each round you divide $C$ effectors (the *capacity*) among the live threats; the
numbers $x_i$ that they get are an *allocation*. An effector fails on threat $i$ with
probability $q_i$ (its *difficulty*), independently of all the others. One success makes
the threat *fall*, and you see the results only after the round. A threat's *demand*
$L_i$ is the number of effectors that it takes, up to and including the first success.
Those are *effective assignments*, and any more that it gets are *wasted*. The *defusing
time* is the round in which the last threat falls. We *survive* if every threat falls by
the end of round $\\tau$, its *deadline*.

In each round, FA (*fair* allocation) gives the live threats numbers that differ by at
most one. SL gives the best chance that all of them fall in that round, and EA makes the
most effective assignments in that round, on average."""


@cache
def published(question: Question) -> tuple[Variant, ...]:
    """The variants on the page of practice, each with other numbers."""
    found: list[Variant] = []
    for k in range(PUBLISHED):
        seen = frozenset(variant.numbers for variant in found)
        found.append(question.variant("practice", k, unlike=seen))
    return tuple(found)


@cache
def _published_numbers(question: Question) -> frozenset[tuple[str, ...]]:
    variants = published(question) if question in BANK.values() else ()
    return frozenset(variant.numbers for variant in variants)


def for_exam(question: Question, seed: int, student: str) -> Variant:
    """A student's variant, which is never one that the book publishes."""
    return question.variant("exam", seed, student, unlike=_published_numbers(question))
