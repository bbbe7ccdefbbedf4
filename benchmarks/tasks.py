"""The work on which two commits are compared: ``python -m benchmarks.tasks NAME``.

It uses only what was public in the first release, and prints one measurement as JSON.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

import wtalib as wta

from .timing import peak

OBJECTIVES = (wta.DTM(), wta.SLM(3), wta.EAM(3))


def drawn(n: int, seed: int = 0) -> wta.Instance:
    """An instance from Figure 4's distribution, with C = 3n."""
    return wta.Instance(np.random.default_rng(seed).uniform(0.05, 0.95, n), 3 * n)


def _solve(n: int, count: int) -> float:
    instances = (drawn(n, seed) for seed in range(count))
    return sum(wta.solve(i, goal).value for i in instances for goal in OBJECTIVES)


def _evaluate() -> float:
    return sum(wta.evaluate(drawn(14), wta.GreedySL(), goal) for goal in OBJECTIVES)


def _simulate() -> float:
    rules = wta.Fair(), wta.GreedySL(), wta.GreedyEA()
    return sum(wta.simulate(drawn(30), r, wta.DTM(), 300_000).mean for r in rules)


def _simulate_fluid() -> float:
    return wta.simulate(drawn(30), wta.Fluid(), wta.EAM(3), 20_000).mean


def _fluid_value() -> float:
    return sum(wta.fluid_value(i, 3) for i in [drawn(30, k) for k in range(50)] * 20)


TASKS: dict[str, Callable[[], float]] = {
    "solve, n=14, three objectives": lambda: _solve(14, 1),
    "solve, n=7, 300 problems": lambda: _solve(7, 100),
    "solve, n=3, 9,000 problems": lambda: _solve(3, 3000),
    "evaluate SL, n=14, three objectives": _evaluate,
    "simulate FA, SL and EA, n=30, 300,000 runs": _simulate,
    "simulate Fluid, n=30, 20,000 runs": _simulate_fluid,
    "fluid_value, n=30, 1,000 programmes": _fluid_value,
}

if __name__ == "__main__":
    task = TASKS[sys.argv[1]]
    answer, walls, cpus = task(), [], []  # The first call may compile.
    for _ in range(3):
        wall, cpu = time.perf_counter(), time.process_time()
        task()
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    print(json.dumps([answer, min(walls), min(cpus), peak()]))
