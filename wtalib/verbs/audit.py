"""Refuse to evaluate a policy whose answer is not a function of the state.

A policy that draws for itself, or remembers earlier calls, would get the value of the
answers that it happened to give. Three things give it away: a random generator that
moves, a request for fresh entropy, and two answers in one state. No such test can be
complete; but a draw is seen even if it seldom changes the answer.
"""

import math
import os
import pickle
import random
import sys
from contextlib import suppress
from types import FrameType
from typing import Any, NoReturn

from ..plain.policy import AnyPolicy, Law, State, decide
from .reach import Reach

LIMIT = 5000  # objects to look through, which takes a few milliseconds
SAMPLE = 8  # states in which a policy that looks harmless is asked again
REPEATS = 64  # pairs of questions, at least, for one that does not
SOURCES = {"random", "secrets", "urandom", "default_rng"}
CLOCKS = {"time", "datetime", "uuid"}


class Audit:
    """Pass on a policy's laws, and check afterwards that it would give them again."""

    def __init__(self, policy: AnyPolicy) -> None:
        self.policy, self.reach = policy, Reach(policy, LIMIT)
        modules = {part for name in self.reach.modules for part in name.split(".")}
        self.words = self.reach.names | modules
        self.may_draw = bool(self.reach.generators or self.words & SOURCES)
        self.generators = [random, *self.reach.generators]
        if self.may_draw and "numpy" in sys.modules:
            __import__("numpy.random")  # NumPy loads it only on first use.
        if "numpy.random" in sys.modules:
            self.generators.append(sys.modules["numpy.random"].mtrand._rand)
        self.start, self.fresh = self._positions(), False
        self.answers: dict[State, int] = {}

    def law_in(self, state: State) -> Law:
        """Ask the policy, and compare with what it said before in this state."""
        listen = self.may_draw and sys.getprofile() is None
        if listen:
            sys.setprofile(self._listen)
        try:
            law = decide(self.policy, state)
        finally:
            if listen:
                sys.setprofile(None)
        answer = hash(frozenset(law.items()))
        if self.answers.setdefault(state, answer) != answer:
            _refuse("gave two answers in the same state")
        if self.fresh:
            _refuse("draws at random, so it can give two answers in the same state")
        return law

    def finish(self) -> None:
        """Ask again, the last state first, as thoroughly as the policy calls for."""
        states, moved = list(self.answers)[::-1], self._positions() != self.start
        if not (
            moved
            or self.may_draw
            or self.reach.doubt
            or self.words & CLOCKS
            or Reach(self.policy, LIMIT).marks != self.reach.marks
        ):
            for state in states[:: math.ceil(len(states) / SAMPLE)]:
                self.law_in(state)
            return
        # Another thread may have moved a shared generator, and a policy that seeds one
        # afresh leaves it in the same place every time. Neither is a draw.
        drew = moved and self.may_draw and "seed" not in self.words
        for state in states * math.ceil(REPEATS / len(states)):
            self.law_in(state)
            if drew or all(self._moves(state) for _ in range(3)):
                _refuse("draws at random, so it can give two answers in the same state")

    def _moves(self, state: State) -> bool:
        before = self._positions()
        self.law_in(state)
        return self._positions() != before

    def _positions(self) -> list[Any]:
        found: list[Any] = []
        for generator in self.generators:
            with suppress(NotImplementedError):  # The system's has no position.
                if hasattr(generator, "getstate"):
                    found.append(generator.getstate())
                else:
                    numpy = getattr(generator, "_bit_generator", generator)
                    found.append(pickle.dumps(numpy.state))
        return found

    def _listen(self, frame: FrameType, event: str, called: Any) -> None:
        """Notice the policy's own code asking the system for entropy."""
        unseeded = (
            event == "call"
            and frame.f_code is random.Random.seed.__code__
            and frame.f_locals["a"] is None
        )
        if unseeded or (event == "c_call" and called is os.urandom):
            while frame.f_back and frame.f_globals.get("__name__") in SOURCES:
                frame = frame.f_back
            # NumPy's RandomState takes entropy even when it is then given a seed.
            own = frame.f_code in self.reach.codes and "RandomState" not in self.words
            self.fresh |= own


def _refuse(fault: str) -> NoReturn:
    raise ValueError(
        f"policy {fault}. Return its law, {{allocation: probability}}, in place of a "
        "random draw, as in {(2, 1): 0.5, (1, 2): 0.5}, and keep nothing between calls "
        "that changes the answer. Or use simulate."
    )
