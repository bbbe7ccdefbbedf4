"""How time and memory are measured."""

import resource
import sys
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def seconds(work: Callable[[], object], repeat: int = 5) -> float:
    """The least of some timings, after a first call that may compile."""
    work()
    return min(timeit.repeat(work, number=1, repeat=repeat))


def _measure(work: Callable[[], object]) -> str:
    time = seconds(work, repeat=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if sys.platform == "linux":  # where ru_maxrss includes the parent's peak
        with open("/proc/self/status") as status:
            peak = 1024 * next(
                int(line.split()[1]) for line in status if "VmHWM" in line
            )
    return f"{time:.3g} s, {peak / 1e6:.0f} MB"


def alone(work: Callable[[], object]) -> str:
    """The time, and the peak memory of a process that does nothing else."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_measure, work).result()
