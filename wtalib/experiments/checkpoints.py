"""The finished batches of a sweep, and whether their values still stand.

A value depends on a policy only through its answers in the states that it reaches. So
a reader's own policy is known by those answers, and is asked for them all again.
"""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from .._support.progress import tick
from ..plain.instance import Instance
from ..plain.objectives import Objective
from ..plain.policy import AnyPolicy, Law, State, built_in, decide, later_state
from ..plain.solution import Optimal
from .store import LIBRARY, digest, exactly, save


class Entry(NamedTuple):
    """A value. For a reader's policy: the states that it reached, and what it said."""

    value: float
    states: str = ""
    answers: str = ""
    error: str | None = None  # why there is no value


def is_fixed(method: object) -> bool:
    """Whether this is the library's own, and so is known by its name and options."""
    ours = getattr(method, "__module__", "") in ("wtalib.solvers", "wtalib.bounds")
    return ours or (built_in(method) and not isinstance(method, Optimal))


def answered(value: float, laws: Mapping[tuple[tuple[int, ...], int], Law]) -> Entry:
    """The entry for a value that came from these laws."""
    states = (f"{sum(1 << i for i in alive):x}.{elapsed}" for alive, elapsed in laws)
    return Entry(value, " ".join(states), _digest(laws.values()))


def stands(entry: Entry, policy: AnyPolicy, first: State) -> bool:
    """Whether the policy gives the answers from which this entry was computed."""

    def law_in(code: str) -> Law:
        tick()
        live, elapsed = code.split(".")
        alive = tuple(i for i in first.alive if int(live, 16) >> i & 1)
        return decide(policy, later_state(first, alive, int(elapsed)))

    try:
        return _digest(map(law_in, entry.states.split())) == entry.answers
    except Exception:  # If the policy is at fault, its evaluation will say so.
        return False


def _digest(laws: Iterable[Law]) -> str:
    return digest(*(sorted(law.items()) for law in laws))


class Checkpoint:
    """A file for each batch, named after all that its values depend on."""

    def __init__(
        self,
        folder: str | os.PathLike[str],
        batches: list[list[Instance]],
        objectives: list[Objective],
        policies: Mapping[str, Any],
    ) -> None:
        names = [
            getattr(each, "__name__", repr(each)) if is_fixed(each) else (name,)
            for name, each in policies.items()
        ]
        task = digest(LIBRARY, objectives, names)
        self.files = [Path(folder, digest(task, exactly(b)) + ".json") for b in batches]
        self.lock = Path(folder, digest(self.files))

    def read(self, k: int) -> list[Entry] | None:
        """Return a batch, unless it is absent or damaged."""
        with suppress(OSError, ValueError, TypeError):
            seal, rows = json.loads(self.files[k].read_bytes())
            if seal == digest(json.dumps(rows)):
                return [Entry(*row) for row in rows]
        return None

    def write(self, k: int, entries: list[Entry]) -> None:
        """Keep a finished batch."""
        save(self.files[k], json.dumps([digest(json.dumps(entries)), entries]).encode())
