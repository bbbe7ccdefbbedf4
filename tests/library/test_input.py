import dataclasses
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import wtalib as wta

BAD = (ValueError, TypeError)


@pytest.mark.parametrize(
    "q",
    [
        [0.5, 0.1],
        (0.5, 0.1),
        np.array([0.5, 0.1]),
        np.array([0.5, 0.1], np.float32),
        pd.Series([0.5, 0.1], index=[7, 3]),
        pd.Series([0.5, 0.1], dtype="float32"),
        [Fraction(1, 2), Decimal("0.1")],
    ],
)
def test_every_container_gives_the_same_instance(q):
    instance = wta.Instance(q, np.int64(3))
    assert instance == wta.Instance([0.5, 0.1], 3)
    assert instance.fractions == (Fraction(1, 2), Fraction(1, 10))


@pytest.mark.parametrize(
    "q",
    [
        [1.0],
        [1.5],
        [1 - Fraction(1, 10**20)],
        [-0.1],
        [np.nan],
        [np.inf],
        [],
        [[0.5]],
        [[0.5], [0.1, 0.2]],
        np.zeros((2, 2)),
        0.5,
        "0.5",
        ["0.5"],
        [None],
        [False],
        {0.5: 1},
        {0.5},
        pd.DataFrame({0: [0.5]}),
        [1j],
        None,
        np.array(0.5),
    ],
)
def test_bad_difficulties(q):
    with pytest.raises(BAD, match=r"\bq\b.*\[0, 1\)"):
        wta.Instance(q, 3)


@pytest.mark.parametrize("value", [0, -1, 2.5, 2.0, np.nan, True, "3", None])
def test_bad_counts(value):
    with pytest.raises(BAD, match="capacity must be a positive integer"):
        wta.Instance([0.5], value)
    for make in wta.SLM, wta.EAM, lambda tau: wta.SLM([1, tau]):
        with pytest.raises(BAD, match="deadline must be a positive integer"):
            make(value)


def test_mismatches():
    instance = wta.Instance([0.5, 0.5], 2)
    with pytest.raises(ValueError, match="each of the 2 threats"):
        wta.solve(instance, wta.SLM([1, 2, 3]))
    with pytest.raises(TypeError, match="objective must be"):
        wta.solve(instance, wta.DTM)
    with pytest.raises(TypeError, match="instance must be"):
        wta.bound([0.5], wta.DTM())
    with pytest.raises(
        ValueError, match="ties must be one of 'random', 'index', 'hardest'"
    ):
        wta.Fair("first")
    with pytest.raises(ValueError, match="identical must be one of"):
        wta.Fluid("x")


@pytest.mark.parametrize(
    "alive", [(True, False, True), (1, 2, 3), (-1,), (0, 0), (), (0.0,), "01", 1, None]
)
def test_bad_live_threats(alive):
    with pytest.raises(BAD, match="alive must"):
        wta.State(wta.Instance([0.9, 0.8, 0.1], 3), wta.SLM(3), alive, 1)


@pytest.mark.parametrize("elapsed", [-1, 3, 1.5, True, None])
def test_bad_clocks(elapsed):
    with pytest.raises(BAD, match="elapsed must"):
        wta.State(wta.Instance([0.5], 3), wta.SLM(3), (0,), elapsed)


def test_a_state_tidies_what_it_is_given():
    instance = wta.Instance([0.9, 0.8, 0.1], 3)
    state = wta.State(instance, wta.DTM(), np.array([2, 0]))
    assert {state} == {wta.State(instance, wta.DTM(), (0, 2))}
    assert state == wta.State(instance, wta.DTM(), {2, 0})
    with pytest.raises(ValueError, match="each live threat"):
        state.expand([1, 1, 1])
    with pytest.raises(TypeError, match="objective must"):
        wta.State(instance, "DTM", (0,))


def test_one_threat_is_singular():
    one = wta.Instance([0.5], 10**6)
    for call in (
        lambda: wta.solve(one, wta.SLM([1, 2])),
        lambda: wta.solve(one, wta.SLM(9), exact=True),
        lambda: wta.evaluate(one, wta.Fair(), wta.SLM(9), exact=True),
        lambda: wta.evaluate(one, lambda state: [1, 1], wta.DTM()),
    ):
        with pytest.raises(ValueError, match=r"(1|one) threat\b"):
            call()


def test_an_instance_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        wta.Instance([0.5], 1).capacity = 2


def test_the_import_is_light():
    code = "import sys, wtalib; print(*sys.modules)"
    loaded = set(
        subprocess.check_output([sys.executable, "-c", code], text=True).split()
    )
    assert not loaded & {
        "matplotlib",
        "pandas",
        "IPython",
        "wtabook",
    }
