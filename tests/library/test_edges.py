"""Corners of the library, each with its right value."""

import math
import os
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import RULES
from scipy import stats

import wtalib as wta
from wtalib._support import quantiles, validation
from wtalib.compiled import running
from wtalib.experiments import salvo, store
from wtalib.model import outcomes
from wtalib.plain import bellman
from wtalib.plain.policy import first_state

EXTREME = [1 - k * 2**-53 for k in (1, 2, 3, 9, 1000)] + [1 - 1e-9, 0.5, 1e-300, 0.0]


@settings(max_examples=600)
@given(
    st.lists(st.sampled_from(EXTREME), min_size=1, max_size=5),
    st.integers(1, 40) | st.sampled_from([1000, 10**7]),
    st.sampled_from([*RULES, wta.Foresight(), wta.RandomAllocation()]),
    st.sampled_from([wta.EAM(1), wta.SLM(1), wta.SLM(3)]),
)
def test_a_rule_spends_its_capacity_and_no_more(q, capacity, rule, goal):
    if isinstance(rule, wta.RandomAllocation):
        capacity = min(capacity, 1000)
    for x in wta.trace(wta.Instance(q, capacity), rule, goal).allocations:
        assert sum(x) == capacity
        assert min(x) >= 0


def test_the_hardest_pair_gets_three_effectors():
    instance = wta.Instance([1 - 1e-16] * 2, 3)
    assert wta.trace(instance, wta.GreedySL("index"), wta.EAM(1)).allocations == (
        (2, 1),
    )


@pytest.mark.parametrize(
    ("alive", "x"),
    [
        ((0, 1), (-1, 4, 0)),
        ((0, 1), (1.5, 1, 0)),
        ((0, 1), (1, 2)),
        ((0, 0), (1, 1, 1)),
        ((-1,), (1, 1, 1)),
        ((3,), (1, 1, 1)),
    ],
)
def test_outcomes_refuses_what_has_no_law(alive, x):
    for function in outcomes, wta.model.effective:
        with pytest.raises(ValueError, match=r"\b(x|alive)\b"):
            function(wta.Instance([0.9, 0.8, 0.1], 3), alive, x, False)


def test_instances_are_equal_if_their_exact_values_are():
    def one(q):
        return wta.Instance([q], 2)

    assert one(Fraction(1, 3)) != one(1 / 3)
    assert one(Fraction(1, 2**60)) != one(2.0**-60)
    assert len({one(Fraction(1, 10)), one(0.1), one(Fraction(1, 3))}) == 2
    assert one(0) == one(0.0) == one(Fraction(0))


def test_no_chance_is_minus_zero():
    first = first_state(wta.Instance([0.5] * 3, 1), wta.SLM(1))
    values = (
        wta.solve(wta.Instance([0.5] * 1200, 1), wta.SLM(1)).value,
        bellman.Bellman(first).value(first),
    )
    assert [math.copysign(1, value) for value in values] == [1, 1]


def test_a_refusal_tells_the_need_from_the_limit():
    with pytest.raises(ValueError, match=r"about 10000001 .* limit is 10000000\."):
        wta.solve(wta.Instance([0.5], 10**7 + 1), wta.DTM())
    with pytest.raises(ValueError, match="too large"):
        salvo.expected_time(3, 10**400, 0.5)


def test_no_refusal_advises_what_a_browser_cannot_do(monkeypatch):
    monkeypatch.setattr(validation, "IN_BROWSER", True)
    with pytest.raises(ValueError, match=r"\d\. In the page, use a smaller problem\.$"):
        wta.solve(wta.Instance([0.5] * 20, 20), wta.DTM(), exact=True)


@pytest.mark.parametrize("runs", [2, 3, 30, 10**4, 10**7])
def test_quantiles_against_scipy(runs):
    width = quantiles.student_width(runs - 1, 0.95)
    assert width == pytest.approx(stats.t.ppf(0.975, runs - 1), rel=1e-7)
    for wins in 1, runs // 2, runs:
        found = quantiles.beta_quantile(wins, runs - wins + 1, 0.025)
        assert found == pytest.approx(stats.beta.ppf(0.025, wins, runs - wins + 1))


def test_threads_keep_to_a_containers_share(monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # read as a container's quota is
    monkeypatch.setattr(running, "_cores", running._cores.__wrapped__)
    assert running.threads() == 1


def flipped(data):
    middle = len(data) // 2
    return (
        data[:middle] + bytes(b ^ 255 for b in data[middle:][:64]) + data[middle + 64 :]
    )


KERNEL = """
import numpy as np
from wtalib.compiled.kernels.laws import survivors
survivors(1, 1, np.log(4), law := np.empty(2))
print(law.round(9), len(survivors.stats.cache_hits))
"""


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_damaged_or_unwritable_cache_of_kernels_is_survived(tmp_path):
    def run(before=""):
        command = [sys.executable, "-c", before + KERNEL]
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.check_output(command, env=env, text=True).strip()

    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    assert run(full) == run() == "[0.75 0.25] 0"
    for pattern, damage in ("*.nbi", lambda data: b""), ("*.nbc", flipped):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run() == "[0.75 0.25] 0"
    assert run() == "[0.75 0.25] 1"


def test_a_damaged_or_unwritable_cache_of_results_is_survived(tmp_path, monkeypatch):
    numbers = list(range(1000))
    monkeypatch.setenv("WTALIB_CACHE", str(tmp_path))
    store.kept(lambda: numbers, "key")
    (file,) = tmp_path.glob("*.npz")
    for damage in flipped, lambda data: data[:99], lambda data: b"":
        file.write_bytes(damage(file.read_bytes()))
        assert list(store.kept(lambda: numbers, "key")) == numbers
    monkeypatch.setenv("WTALIB_CACHE", str(file / "inside"))
    assert list(store.kept(lambda: numbers, "key")) == numbers
