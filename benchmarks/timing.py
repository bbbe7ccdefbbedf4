"""How time and memory are measured."""

import resource
import sys
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context


def seconds(work: Callable[[], object], repeat: int = 5) -> float:
    """The least CPU time of some calls, after a first that may compile."""
    work()
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=repeat))


def peak() -> float:
    """The most memory that this process has held, in MB."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    with open("/proc/self/status") as status:  # ru_maxrss includes the parent's peak.
        return next(int(row.split()[1]) for row in status if "VmHWM" in row) * 1024e-6


def _measure(work: Callable[[], object]) -> str:
    work()
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    return f"{wall:.3g} s, {cpu:.3g} s of CPU, {peak():.0f} MB"


def alone(work: Callable[[], object]) -> str:
    """The time, and the peak memory of a process that does nothing else."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_measure, work).result()
