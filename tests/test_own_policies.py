"""``evaluate`` values a reader's policy only if it is a function of the state."""

import functools
import itertools
import os
import random
import secrets
import time
import uuid
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import wtalib as wta
from wtalib.verbs.audit import Audit

I = wta.Instance([0.9, 0.8, 0.1], 3)
RNG = np.random.default_rng(0)


def switching(switch, where=lambda state: True):
    """Fair, but all on one threat in the states ``where``, if ``switch()`` is true."""

    def policy(state):
        if where(state) and switch():
            return state.expand([3] + [0] * (len(state.alive) - 1))
        return wta.Fair("index")(state)

    return policy


class Holder:
    def __init__(self):
        self.parts = {"rng": np.random.RandomState(0)}

    def __call__(self):
        return self.parts["rng"].rand() < 1e-9


class Lazy:
    def __call__(self):
        return vars(self).setdefault("rng", np.random.default_rng(0)).random() < 1e-9


TABLE = list(range(10**4))


def imported_late():
    from random import random as draw

    return draw() < 1e-9


DRAWS = {
    "random": lambda: random.random() < 1e-9,
    "own Random": lambda own=random.Random(0): own.random() < 1e-9,  # noqa: B008
    "numpy's global": lambda: np.random.rand() < 1e-9,  # noqa: NPY002
    "a Generator": lambda: RNG.random() < 1e-9,
    "an attribute": Holder(),
    "made on first use": lambda made=Lazy(): made(),  # noqa: B008
    "beside a long table": lambda: TABLE and RNG.random() < 1e-9,
    "a partial": functools.partial(lambda g: g.random() < 1e-9, random.Random(1)),
    "a late import": imported_late,
    "a fresh Random": lambda: random.Random().random() < 1e-9,
    "a fresh Generator": lambda: np.random.default_rng().random() < 1e-9,
    "secrets": lambda: secrets.randbelow(10**9) == 0,
    "urandom": lambda: os.urandom(4) == b"abcd",
    "uuid": lambda: uuid.uuid4().int == 0,
    "a fresh RandomState": lambda: np.random.RandomState().rand() < 0.5,
    "whole seconds": lambda: int(time.time()) % 2,
    "the clock": lambda: time.perf_counter_ns() // 1000 % 3 == 0,
}


@pytest.mark.parametrize("goal", [wta.DTM(), wta.SLM(3)], ids=str)
@pytest.mark.parametrize("name", DRAWS)
def test_a_rare_draw_in_one_late_state_is_refused(name, goal):
    policy = switching(DRAWS[name], lambda state: state.alive == (0, 1))
    with pytest.raises(ValueError, match=r"Return its law, \{allocation: probability"):
        wta.evaluate(I, policy, goal)


def test_a_draw_that_is_remembered_is_refused():
    policy = functools.cache(switching(lambda: random.random() < 0.5))
    with pytest.raises(ValueError, match="draws at random"):
        wta.evaluate(I, policy, wta.SLM(3), exact=True)


def test_a_draw_inside_another_package_is_refused():
    from scipy.stats import bernoulli

    policy = switching(lambda: bernoulli.rvs(1e-9), lambda state: state.elapsed == 2)
    with pytest.raises(ValueError, match="draws at random"):
        wta.evaluate(I, policy, wta.SLM(3))


def counter(test):
    calls = 0

    def switch():
        nonlocal calls
        calls += 1
        return test(calls)

    return switch


def toggle():
    flag = [False]

    def switch():
        flag[0] = not flag[0]
        return flag[0]

    return switch


@pytest.mark.parametrize(
    "make",
    [
        lambda: counter(lambda calls: calls == 1),
        lambda: counter(lambda calls: calls > 40),
        lambda: counter(lambda calls: calls % 7 == 0),
        lambda: functools.partial(next, itertools.cycle([0, 0, 0, 1])),
        lambda: functools.partial(next, (k > 20 for k in itertools.count())),
        toggle,
    ],
)
@pytest.mark.parametrize("goal", [wta.DTM(), wta.EAM(3)], ids=str)
def test_memory_between_calls_is_refused(make, goal):
    policy = switching(make(), lambda state: len(state.alive) == 2)
    with pytest.raises(ValueError, match="two answers"):
        wta.evaluate(I, policy, goal)


def test_a_subclass_of_a_rule_is_checked_too():
    class Shuffled(wta.Fair):
        def __call__(self, state):
            return random.choice(list(super().__call__(state)))

    with pytest.raises(ValueError, match="Return its law"):
        wta.evaluate(I, Shuffled(), wta.SLM(3))


def reseeded():
    random.seed(5)
    return random.random() > 2


LOG = []
HARMLESS = {
    "a log": lambda: LOG.append(1),
    "a cache": functools.cache(lambda: False),
    "a seeded Random": lambda: random.Random(3).random() > 2,
    "a seeded Generator": lambda: np.random.default_rng(3).random() > 2,
    "a seeded RandomState": lambda: np.random.RandomState(3).rand() > 2,
    "a global seed": reseeded,
    "an idle generator": lambda: RNG is None,
    "a seeded simulation": lambda: wta.simulate(I, wta.Fair(), wta.DTM(), 2).mean < 0,
    "a stopwatch": lambda: time.perf_counter() < 0,
}


@pytest.mark.parametrize("name", HARMLESS)
def test_what_changes_no_answer_is_accepted(name):
    assert wta.evaluate(I, switching(HARMLESS[name]), wta.SLM(3)) == approx(
        wta.evaluate(I, wta.Fair("index"), wta.SLM(3))
    )


def test_another_thread_may_draw_meanwhile():
    first = wta.State(I, wta.DTM(), (0, 1, 2))
    audit = Audit(lambda state: wta.Fair("index")(state))
    law = audit.law_in(first)
    random.random()
    audit.finish()
    assert law == {(1, 1, 1): 1}


def test_the_law_of_a_draw_has_the_value():
    def policy(state):
        share, extra = divmod(state.capacity, len(state.alive))
        picks = list(itertools.combinations(state.alive, extra))
        return {
            state.expand(share + (i in lucky) for i in state.alive): Fraction(
                1, len(picks)
            )
            for lucky in picks
        }

    assert wta.evaluate(I, policy, wta.SLM(3)) == approx(0.285438, abs=5e-7)


def test_a_law_is_merged_and_scaled_to_one():
    instance, thirds = wta.Instance([0.5], 2), {(0,): 1 / 3, (1,): 1 / 3, (2,): 1 / 3}
    assert wta.evaluate(instance, lambda s: thirds, wta.SLM(1), exact=True) == Fraction(
        5, 12
    )
    law = {(1,): 0.25, range(1, 2): 0.25, (2,): 0.5, (0,): 0}
    assert wta.evaluate(instance, lambda s: law, wta.SLM(1)) == 0.625


def test_a_wrapped_rule_with_a_huge_law_is_told_what_to_do():
    instance = wta.Instance(np.linspace(0.1, 0.9, 30), 45)
    with pytest.raises(ValueError, match=r"policy itself.*ties='index'"):
        wta.simulate(instance, lambda state: wta.Fair()(state), wta.DTM())
    for policy in wta.Fair(), lambda state: wta.Fair("index")(state):
        assert wta.simulate(instance, policy, wta.DTM(), runs=3).mean >= 1
