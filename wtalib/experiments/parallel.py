"""Jobs that go through joblib, to threads, processes or a Dask cluster."""

from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar
from uuid import uuid4

import joblib

from .._support.progress import Job, working_on
from ..plain.instance import Instance

T = TypeVar("T")
_CALLED_OFF: set[str] = set()  # calls that ended early; only threads can see this


def batches(
    instances: list[Instance], effort: Callable[[Instance], float]
) -> Iterator[tuple[int, list[Instance]]]:
    """Cut the instances into runs whose efforts add up to 1, with their starts."""
    start, total = 0, 0.0
    for end, instance in enumerate(instances, 1):
        total += effort(instance)
        if total >= 1 or end == len(instances):
            yield start, instances[start:end]
            start, total = end, 0.0


def exact_effort(instance: Instance) -> float:
    """A batch has about 2**13 states, counting at least 64 for each instance."""
    return 2.0 ** (min(13, max(6, len(set(instance.q)))) - 13)


def run(
    jobs: Iterable[Callable[[], T]], serial: bool = False
) -> Generator[tuple[int, T], None, None]:
    """Yield each job's number and result as they come. An error calls off the rest.

    Jobs that are ``serial`` stay on this thread, unless joblib is told otherwise.
    """
    backend, n_jobs = joblib.parallel.get_active_backend()
    usual = joblib.parallel.get_active_backend(prefer="threads")[0]
    serial &= type(usual).__name__ == "ThreadingBackend"
    name, threads = uuid4().hex, 1 if n_jobs else None
    calls = [partial(_work, k, job, name, threads) for k, job in enumerate(jobs)]
    options = {
        "n_jobs": n_jobs or (1 if serial else -1),
        "prefer": "threads",
        "batch_size": 1,
    }
    delayed = [joblib.delayed(call)() for call in calls]
    try:
        if type(backend).__name__ == "DaskDistributedBackend":
            yield from _on_cluster(backend, calls)
        elif type(backend).__name__ == "MultiprocessingBackend":
            # It returns nothing until all is done, so it gets a little at a time.
            step = 4 * joblib.effective_n_jobs(n_jobs or -1)
            with joblib.Parallel(**options) as parallel:
                for k in range(0, len(delayed), step):
                    yield from parallel(delayed[k : k + step])
        else:
            parallel = joblib.Parallel(return_as="generator_unordered", **options)
            yield from parallel(delayed)
    except BaseException:
        _CALLED_OFF.add(name)
        raise


def _work(
    k: int, job: Callable[[], T], name: str, threads: int | None
) -> tuple[int, T]:
    with working_on(Job(lambda: name in _CALLED_OFF, threads)):
        return k, job()


def _on_cluster(backend: Any, calls: Iterable[Callable[[], T]]) -> Iterator[T]:
    """Go round joblib, which keeps the work here if a cluster has under two threads."""
    from distributed import as_completed

    options = {"pure": False} | backend.submit_kwargs
    futures = [backend.client.submit(call, **options) for call in calls]
    try:
        for future in as_completed(futures):
            yield future.result()
    finally:
        backend.client.cancel(futures)
