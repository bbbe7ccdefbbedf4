"""Running kernels: on threads, with a word while they compile, and until Ctrl-C."""

import gc
import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from time import monotonic
from typing import Any, TypeVar

from numba.core import event

from .._support.progress import DELAY, JOB, Job, pause, tell, tick, working_on
from .cache import config
from .kernels.runtime import Array

T = TypeVar("T")
R = TypeVar("R")
BRIEF = 1e8  # operations that take well under a second, so that Ctrl-C can wait


def threads() -> int:
    """This job's share of the threads, or ``NUMBA_NUM_THREADS``, or one a core."""
    outer = JOB.get()
    if outer and outer.threads:
        return outer.threads
    chosen = config.NUMBA_NUM_THREADS != config.NUMBA_DEFAULT_NUM_THREADS
    if chosen or "NUMBA_NUM_THREADS" in os.environ:
        return config.NUMBA_NUM_THREADS
    return _cores()


@cache
def _cores() -> int:
    """numba counts all the host's cores, and joblib those that a container may use."""
    try:
        from joblib import cpu_count
    except ImportError:
        return config.NUMBA_NUM_THREADS
    return cpu_count()


def in_threads(
    work: Callable[[T], R],
    jobs: Iterable[T],
    stop: Array,
    report: Callable[[int], object] = lambda done: tick(),
) -> list[R]:
    """Do the jobs on :func:`threads` threads.

    The calling thread only waits, and reports how many jobs are done. So it sees Ctrl-C
    at once. It then raises the flag ``stop[0]``, which the kernels watch.
    """

    def worker(job: T) -> R:
        with working_on(Job(lambda: stop[0])):
            return work(job)

    pool = ThreadPoolExecutor(threads())
    try:
        results: list[R] = []
        for future in [pool.submit(worker, job) for job in jobs]:
            report(len(results))
            while wait([future], timeout=0.1).not_done:
                report(len(results))
            results.append(future.result())
        return results
    except BaseException:
        stop[0] = True
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def watched(
    work: Callable[[], R],
    operations: float,
    stop: Array,
    report: Callable[[int], object] = lambda done: tick(),
) -> R:
    """Make one call of a kernel, on a thread of its own unless it is brief."""
    if operations <= BRIEF:
        return work()
    return in_threads(lambda _: work(), [0], stop, report)[0]


class _Compiling(event.Listener):
    """Say that kernels are compiling, once for all that follow within a minute.

    The garbage collector waits meanwhile, since it would take a tenth of the time.
    """

    depth, ended, collecting = 0, -math.inf, False

    def on_start(self, news: Any) -> None:
        if news.kind == "numba:run_pass":
            if self.depth:
                tick()  # A job that is called off ends between two passes.
        elif self._ours(news):
            if not self.depth and monotonic() > self.ended + 60:
                tell("wtalib is compiling its kernels, once; this can take a minute.")
            if not self.depth:
                self.collecting = gc.isenabled()
                gc.disable()
            self.depth += 1
            pause(math.inf)

    def on_end(self, news: Any) -> None:
        if news.kind == "numba:compile" and self._ours(news):
            self.depth, self.ended = max(0, self.depth - 1), monotonic()
            pause(math.inf if self.depth else DELAY)
            if self.collecting and not self.depth:
                gc.enable()

    def _ours(self, news: Any) -> bool:
        return str(news.data["dispatcher"].py_func.__module__).startswith("wtalib.")


_LISTENER = _Compiling()
event.register("numba:compile", _LISTENER)
event.register("numba:run_pass", _LISTENER)
