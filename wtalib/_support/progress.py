"""Signs of life from long calls, and a way to stop those on other threads."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import monotonic

DELAY = 2.0  # seconds of work before anything is shown
PERIOD = 0.5  # seconds between two updates of the line


@dataclass(frozen=True)
class Job:
    """Work done for another thread: whether it is called off, and its threads."""

    stopped: Callable[[], bool]
    threads: int | None = None


JOB: ContextVar[Job | None] = ContextVar("job", default=None)
_OUTERMOST: ContextVar["Progress | None"] = ContextVar("progress", default=None)
_paused_until, _width = 0.0, 0


def _write(text: str) -> None:
    """Write to stderr, unless the book is being built or progress is switched off."""
    quiet = os.environ.get("TQDM_DISABLE") or os.environ.get("WTALIB_BOOK") == "1"
    if not quiet and sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)


def _wipe() -> None:
    global _width
    if _width:
        _write("\r" + " " * _width + "\r")
        _width = 0


def tell(text: str) -> None:
    """Write a line that stays, in place of any line of progress."""
    _wipe()
    _write(text + "\n")


def pause(seconds: float) -> None:
    """Show no progress for this long, since another message explains the wait."""
    global _paused_until
    _paused_until = monotonic() + seconds


def tick() -> None:
    """Stop a job that was called off, or refresh the line. Long loops call this."""
    if job := JOB.get():
        if job.stopped():
            raise KeyboardInterrupt
    elif progress := _OUTERMOST.get():
        progress.draw()


@contextmanager
def working_on(job: Job) -> Iterator[None]:
    """Work in silence, until the job is called off."""
    token = JOB.set(job)
    try:
        yield
    finally:
        JOB.reset(token)


class Progress:
    """A line on stderr while a call is long. Calls within that call add none."""

    def __init__(self, label: str, show: bool = True) -> None:
        self.label, self.show, self.share = label, show, 0.0
        self.start = monotonic()
        self.due = self.start + DELAY

    def __enter__(self) -> "Progress":
        self.token = _OUTERMOST.set(_OUTERMOST.get() or self)
        return self

    def __exit__(self, *error: object) -> None:
        _OUTERMOST.reset(self.token)
        if self.due > self.start + DELAY:  # It has been drawn.
            _wipe()

    def update(self, share: float) -> None:
        """Record the share of the work that is done."""
        self.share = share
        tick()

    def draw(self) -> None:
        """Refresh the line, if that is due."""
        global _width
        now = monotonic()
        if self.show and now >= self.due and now >= _paused_until:
            done = f"{self.share:.0%}, " if self.share else ""
            line = f"{self.label}: {done}{now - self.start:.0f} s"
            self.due, _width = now + PERIOD, max(_width, len(line))
            _write("\r" + line.ljust(_width))


@contextmanager
def waiting(label: str, show: bool = True) -> Iterator[Progress]:
    """Progress that a thread of its own keeps alive, for work that cannot ``tick``."""
    over, line = threading.Event(), Progress(label, show and not JOB.get())
    shown = _OUTERMOST.get() or line

    def keep_alive() -> None:
        while not over.wait(PERIOD):
            shown.draw()

    with line:
        thread = threading.Thread(target=keep_alive, daemon=True)
        thread.start()
        try:
            yield line
        finally:
            over.set()
            thread.join()
