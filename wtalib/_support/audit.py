"""Judge a reader's policy by its answers: it must give one law in each state.

A policy that draws for itself, or remembers earlier calls, would get the value of the
answers that it happened to give. So it is asked again, in other orders. No such test
can be complete: the reference says what this one misses.
"""

import builtins
import gc
import pickle
import random
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle, islice
from types import ModuleType
from typing import Any

from ..plain.instance import odds
from ..plain.policy import AnyPolicy, Law, State, decide, later_state

ENGAGEMENTS, STALE = 200, 30  # to play at most, or in a row that bring nothing new
ROUNDS = 100  # of one engagement
PLAYED, REPEATED = 2000, 150  # questions in engagements, at most, and then outside them
DOUBTED, EACH = 10_000, 1000  # the latter, if a generator has moved; in one state
NEAR = 1000  # objects among which the policy's own generators are sought

Key = tuple[tuple[int, ...], int]  # a state's live threats, and its rounds played


class Audit:
    """Pass on a policy's laws, and check afterwards that it would give them again."""

    def __init__(self, policy: AnyPolicy, first: State) -> None:
        self.policy, self.first = policy, first
        self.answers: dict[Key, Law] = {}
        self.generators = _generators(policy)
        self.start = _positions(self.generators)

    def law_in(self, state: State) -> Law:
        """Ask the policy, and compare with what it said before in this state."""
        law = decide(self.policy, state)
        if self.answers.setdefault((state.alive, state.elapsed), law) != law:
            raise ValueError(
                "policy gave two answers in the same state, so it draws at random or "
                "remembers earlier calls. Return its law, {allocation: probability}, "
                "in place of a random draw, as in {(2, 1): 0.5, (1, 2): 0.5}, and keep "
                "nothing between calls that changes the answer. Or use simulate."
            )
        return law

    def finish(self) -> None:
        """Play engagements, in which memory shows; then repeat, for draws to show."""
        for key in islice(self._engagements(), PLAYED):
            self.law_in(later_state(self.first, *key))
        # A draw may change nothing, so a sign of one only buys more questions.
        drew = _positions(self.generators) != self.start
        keys = list(self.answers)[::-1]
        count = min(DOUBTED, EACH * len(keys)) if drew else REPEATED
        for key in islice(cycle(keys[:: 1 + len(keys) // (count + 1)]), count):
            self.law_in(later_state(self.first, *key))

    def _engagements(self) -> Iterator[Key]:
        """The states of different engagements, each in its natural order."""
        lot, seen, stale = random.Random(0), set(), 0
        for k in range(ENGAGEMENTS):
            history = tuple(islice(self._history(lot, even=k % 2 == 0), ROUNDS))
            stale = stale + 1 if history in seen else 0
            if stale == STALE:
                return
            if not stale:
                seen.add(history)
                yield from history

    def _history(self, lot: random.Random, even: bool) -> Iterator[Key]:
        """Follow the known laws. With ``even`` chances, rare paths are taken too."""
        instance, clock = self.first.instance, bool(self.first.objective.horizon)
        alive, elapsed = self.first.alive, 0
        while law := self.answers.get((alive, elapsed)):
            yield alive, elapsed
            x = lot.choice(list(law))
            stays = ((i, odds(instance, i, x[i], False)[0]) for i in alive)
            alive = tuple(
                i for i, p in stays if lot.random() < (0.5 if even and 0 < p < 1 else p)
            )
            elapsed += clock


def _generators(policy: AnyPolicy) -> list[Any]:
    """The global random generators, and those among the objects nearest the policy."""
    numpy = sys.modules.get("numpy.random")
    kinds = (random.Random, *((numpy.Generator, numpy.RandomState) if numpy else ()))
    near, seen = [policy], {id(policy), id(vars(builtins))}
    for thing in near:
        if len(near) < NEAR and not issubclass(type(thing), ModuleType):
            parts = filter(gc.is_tracked, gc.get_referents(thing)[: NEAR // 2])
            new = {id(part): part for part in parts if id(part) not in seen}
            near += new.values()
            seen.update(new)
    own = [thing for thing in near if issubclass(type(thing), kinds)]
    return [random, *own, *([numpy] if numpy else [])]


def _positions(generators: list[Any]) -> list[Any]:
    found = []
    for each in generators:
        with suppress(NotImplementedError):  # The system's has no position.
            if hasattr(each, "getstate"):
                found.append(each.getstate())
            else:
                legacy = hasattr(each, "get_state")
                state = each.get_state(False) if legacy else each.bit_generator.state
                found.append(pickle.dumps(state))
    return found
