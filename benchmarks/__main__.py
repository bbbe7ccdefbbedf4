"""Print the benchmark figures."""

import argparse
import os
import platform
import timeit
import warnings
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

import wtalib as wta
from wtalib.compiled.running import threads

from .against import compare
from .tasks import OBJECTIVES, drawn
from .timing import alone, seconds


def solver() -> None:
    from quantecon.markov import backward_induction

    from .peers import discrete_dp

    instance = drawn(7)
    with warnings.catch_warnings(action="ignore"):  # it warns that beta is 1
        model = discrete_dp(instance.q, instance.capacity)
    best = partial(wta.solve, instance, wta.EAM(3))
    assert np.isclose(best().value, backward_induction(model, 3)[0][0, -1], rtol=1e-12)
    peer, ours = seconds(partial(backward_induction, model, 3), 12), seconds(best, 5000)
    print(
        f"n=7, EAM 3: backward_induction {peer:.3g} s, "
        f"solve {ours * 1e3:.3g} ms: {peer / ours:.0f} times"
    )
    for n in (10, 14, 16):
        for objective in OBJECTIVES:
            best = partial(wta.solve, drawn(n), objective, progress=False)
            print(f"n={n}, {objective}: {alone(best)}")


def simulator() -> None:
    from .peers import numpy_episodes

    def episodes(n: int, runs: int) -> Callable[[], wta.Estimate]:
        return partial(wta.simulate, drawn(n), wta.GreedyEA(), wta.DTM(), runs)

    q, few, many = np.array(drawn(30).q), 10_000, 1_000_000
    loop = partial(numpy_episodes, q, 90, few, 0)
    assert abs(loop().mean() - episodes(30, many)().mean) < 5 * loop().std() / few**0.5
    peer, ours = seconds(loop, 3) / few, seconds(episodes(30, many)) / many
    draws = seconds(partial(np.random.default_rng(0).random, (few, 30))) / few
    print(
        f"n=30, an episode: NumPy loop {peer * 1e6:.3g} us, "
        f"simulate {ours * 1e6:.3g} us: {peer / ours:.0f} times"
    )
    print(
        f"Its 30 uniform numbers alone: {draws * 1e6:.3g} us: {peer / draws:.0f} times"
    )
    for n, runs in [(30, many), (300, many), (30, 10 * many)]:
        print(f"n={n}, {runs:,} runs: {alone(episodes(n, runs))}")


def fluid() -> None:
    from .peers import fluid_programme, highs

    instances = [drawn(30, seed) for seed in range(5)]
    ours = [
        seconds(partial(wta.fluid_value, instance, 3), 50) for instance in instances
    ]
    print(
        f"n=30, three rounds, medians of five instances: "
        f"fluid_value {np.median(ours) * 1e3:.3g} ms"
    )
    for label, cut in [("as printed", 0.0), ("without negligible columns", 1e-5)]:
        for method in ("highs-ipm", "highs-ds"):
            times = []
            for instance in instances:
                solve = partial(highs, fluid_programme(instance.q, 90, 3, cut), method)
                if np.isclose(solve(), wta.fluid_value(instance, 3), rtol=1e-5):
                    times.append(seconds(solve, 2))
            median = np.median(times or [np.nan])
            print(
                f"{method}, {label}: agrees on {len(times)}, "
                f"{median * 1e3:.3g} ms: {median / np.median(ours):.0f} times"
            )


def bound() -> None:
    for n in (30, 1000):
        for objective in OBJECTIVES:
            time = seconds(partial(wta.bound, drawn(n), objective), 1)
            print(f"n={n}, {objective}: {time:.3g} s")


def study() -> None:
    from wtalib.experiments import compare as in_one_call

    def own(state: wta.State) -> tuple[int, ...]:
        return state.expand([state.capacity] + [0] * (len(state.alive) - 1))

    goal, rules = wta.SLM(3), {"FA": wta.Fair(), "SL": wta.GreedySL()}
    cases: list[tuple[int, int, dict[str, Any], int | None]] = [
        (4, 3000, rules, None),
        (10, 200, rules, None),
        (5, 100, {"own": own}, None),
        (30, 200, rules, 2000),
        (10, 50, {"own": own}, 200),
    ]
    for n, count, policies, runs in cases:
        instances = [drawn(n, seed) for seed in range(count)]
        calls = [
            partial(wta.simulate_many, instances, policy, goal, runs)
            if runs
            else partial(wta.evaluate, instance, policy, goal)
            for policy in policies.values()
            for instance in instances[: 1 if runs else count]
        ]
        whole = partial(in_one_call, instances, goal, policies, runs=runs)
        both = partial(_each, calls), whole  # in turns, so that a slow spell hits each
        turns = [[timeit.timeit(work, number=1) for work in both] for _ in range(7)]
        bare, ours = map(min, zip(*turns, strict=True))
        print(
            f"n={n}, {count} instances, {', '.join(policies)}, runs={runs}: by the "
            f"clock, bare {bare:.3g} s, compare {ours:.3g} s: {ours / bare:.2f}"
        )


def _each(calls: Iterable[Callable[[], object]]) -> None:
    for call in calls:
        call()


if __name__ == "__main__":
    parts = {part.__name__: part for part in (solver, simulator, fluid, bound, study)}
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("part", nargs="?", choices=[*parts, "against"])
    parser.add_argument(
        "--against", metavar="COMMIT", help="first compare this checkout with a commit"
    )
    parser.add_argument(
        "--book", action="store_true", help="with --against, build both books too"
    )
    options = parser.parse_args()
    if (options.book or options.part == "against") and not options.against:
        parser.error("name the commit to compare with: --against COMMIT")
    os.environ["TQDM_DISABLE"] = "1"
    print(f"{platform.machine()}, {threads()} threads, C = 3n")
    if options.against:
        compare(options.against, options.book)
    for name, part in parts.items():
        if options.part in (None, name):
            print(f"\n{name}")
            part()
