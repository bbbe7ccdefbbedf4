"""Refuse to evaluate a policy whose answer is not a function of the state.

A policy that draws for itself, or remembers earlier calls, would get the value of the
answers that it happened to give. Three things give it away: a random generator that
moves, a request for fresh entropy, and two answers in one state. No such test can be
complete; but most draws are seen even if they seldom change the answer.
"""

import math
import os
import pickle
import random
import sys
import time
from contextlib import suppress
from functools import partial
from types import CodeType, FrameType
from typing import Any, NoReturn

from ..plain.policy import AnyPolicy, Law, State, decide
from .reach import Reach

LIMIT = 5000  # objects to look through, which takes a few milliseconds
REPEATS = 64  # states to ask again, at most, or questions, at least, if there is doubt
SOURCES = {"random", "secrets", "urandom", "default_rng", "uuid"}
CLOCKS = {"time", "datetime"}
DRAWS = "draws at random, so it can give two answers in the same state"
_PUNCTUAL: set[frozenset[CodeType]] = set()  # code that said the same a second later


class Audit:
    """Pass on a policy's laws, and check afterwards that it would give them again."""

    def __init__(self, policy: AnyPolicy) -> None:
        self.policy, self.reach = policy, Reach(policy, LIMIT)
        self.may_draw = bool(self.reach.generators or self.reach.names & SOURCES)
        self.generators = [random, *self.reach.generators]
        if self.may_draw and "numpy" in sys.modules:
            __import__("numpy.random")  # NumPy loads it only on first use.
        if "numpy.random" in sys.modules:
            self.generators.append(sys.modules["numpy.random"].mtrand._rand)
        self.start = self._positions()
        self.answers: dict[State, int] = {}
        self.suspects: dict[State, bool] = {}  # where entropy was taken; if for a draw

    def law_in(self, state: State) -> Law:
        """Ask the policy, and compare with what it said before in this state."""
        listen = self.may_draw and sys.getprofile() is None
        if listen:
            sys.setprofile(partial(self._listen, state))
        try:
            law = decide(self.policy, state)
        finally:
            if listen:
                sys.setprofile(None)
        answer = hash(frozenset(law.items()))
        if self.answers.setdefault(state, answer) != answer:
            _refuse("gave two answers in the same state")
        if self.suspects and self.suspects.get(state):
            _refuse(DRAWS)
        return law

    def finish(self) -> None:
        """Ask again, the last state first, as thoroughly as the policy calls for."""
        states, moved = list(self.answers)[::-1], self._positions() != self.start
        names, codes = self.reach.names, frozenset(self.reach.codes)
        if names & CLOCKS and codes not in _PUNCTUAL:
            time.sleep(1)  # It may be counting whole seconds, as for a seed.
        for state in states[:: math.ceil(len(states) / REPEATS)]:
            self.law_in(state)
        now = Reach(self.policy, LIMIT)
        self.generators += now.generators  # It may have made one on its first call.
        changed = now.marks != self.reach.marks
        if moved or changed or self.may_draw or self.reach.doubt or names & CLOCKS:
            # Another thread may have moved a shared generator, and a policy that seeds
            # one afresh leaves it in the same place every time. Neither is a draw.
            drew = moved and self.may_draw and "seed" not in names
            for group in filter(None, (states, list(self.suspects))):
                for state in group * math.ceil(REPEATS / len(group)):
                    self.law_in(state)
                    if drew or all(self._moves(state) for _ in range(3)):
                        _refuse(DRAWS)
        if names & CLOCKS:
            _PUNCTUAL.add(codes)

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

    def _listen(self, state: State, frame: FrameType, event: str, called: Any) -> None:
        """Notice a request for entropy. From the policy's own code, it is a draw."""
        unseeded = (
            event == "call"
            and frame.f_code is random.Random.seed.__code__
            and frame.f_locals["a"] is None
        )
        if unseeded or (event == "c_call" and called is os.urandom):
            while frame.f_back and frame.f_globals.get("__name__") in SOURCES:
                frame = frame.f_back
            # NumPy's RandomState takes entropy even when it is then given a seed.
            own = frame.f_code in self.reach.codes
            own &= "RandomState" not in frame.f_code.co_names
            self.suspects[state] = own or self.suspects.get(state, False)


def _refuse(fault: str) -> NoReturn:
    raise ValueError(
        f"policy {fault}. Return its law, {{allocation: probability}}, in place of a "
        "random draw, as in {(2, 1): 0.5, (1, 2): 0.5}, and keep nothing between calls "
        "that changes the answer. Or use simulate."
    )
