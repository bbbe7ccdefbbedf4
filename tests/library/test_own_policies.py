"""``evaluate`` values a reader's policy only if it is a function of the state."""

import functools
import itertools
import random
import secrets
import time
import uuid
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import wtalib as wta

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
        return self.parts["rng"].rand() < 0.02


class Lazy:
    def __call__(self):
        return vars(self).setdefault("rng", np.random.default_rng(0)).random() < 0.02


TABLE = list(range(10**4))


def imported_late():
    from random import random as draw

    return draw() < 0.02


DRAWS = {
    "random": lambda: random.random() < 0.02,
    "own Random": lambda own=random.Random(0): own.random() < 0.02,  # noqa: B008
    "numpy's global": lambda: np.random.rand() < 0.02,  # noqa: NPY002
    "a Generator": lambda: RNG.random() < 0.02,
    "an attribute": Holder(),
    "made on first use": lambda made=Lazy(): made(),  # noqa: B008
    "beside a long table": lambda: TABLE and RNG.random() < 0.02,
    "a partial": functools.partial(lambda g: g.random() < 0.02, random.Random(1)),
    "a late import": imported_late,
    "a fresh Random": lambda: random.Random().random() < 0.5,
    "a fresh Generator": lambda: np.random.default_rng().random() < 0.5,
    "secrets": lambda: secrets.randbelow(2),
}


@pytest.mark.parametrize("goal", [wta.DTM(), wta.SLM(3)], ids=str)
@pytest.mark.parametrize("name", DRAWS)
def test_a_rare_draw_in_one_late_state_is_refused(name, goal):
    """With no generator to watch, only a frequent draw shows."""
    unwatched = "fresh" in name or name == "secrets"
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    policy = switching(
        DRAWS[name], lambda s: len(s.alive) == 2 if unwatched else s.alive == (0, 1)
    )
    with pytest.raises(ValueError, match=r"Return its law, \{allocation: probability"):
        wta.evaluate(I, policy, goal)


def test_a_draw_that_is_remembered_has_the_value_of_what_it_became():
    policy = functools.cache(switching(lambda: random.random() < 0.5))
    value = wta.evaluate(I, policy, wta.SLM(3))
    assert value == approx(by_paths(I, policy, 3))


def by_paths(instance, policy, deadline, path=None):
    """The chance of survival. Each path is played from its start, so memory counts."""
    path, goal = path or (tuple(range(instance.n)),), wta.SLM(deadline)
    if not path[-1] or len(path) > deadline:
        return float(not path[-1])
    for t, alive in enumerate(path):
        x = policy(wta.State(instance, goal, alive, t))
    (x,) = x if isinstance(x, dict) else [x]
    return sum(
        p * by_paths(instance, policy, deadline, (*path, left))
        for left, p in wta.model.outcomes(instance, path[-1], x)
    )


def counting_shots():
    fired = []

    def policy(state):
        if state.elapsed == 0:
            fired[:] = [0] * state.instance.n
        shots = [0] * state.instance.n
        for _ in range(state.capacity):
            i = max(state.alive, key=lambda i: state.q[i] ** fired[i])
            shots[i] += 1
            fired[i] += 1
        return shots

    return policy


def watching_falls():
    seen = []

    def policy(state):
        seen[state.elapsed :] = [state.alive]
        stalled = len(seen) > 1 and seen[-1] == seen[-2]
        target = state.alive[-1 if stalled else 0]
        return [state.capacity * (i == target) for i in range(state.instance.n)]

    return policy


@pytest.mark.parametrize("make", [counting_shots, watching_falls])
def test_memory_within_an_engagement_is_refused_or_has_its_true_value(make):
    lot, refused = random.Random(1), 0
    for _ in range(150):
        q = [lot.randint(1, 19) / 20 for _ in range(lot.randint(2, 3))]
        instance, deadline = wta.Instance(q, lot.randint(1, 4)), lot.randint(2, 4)
        try:
            value = wta.evaluate(instance, make(), wta.SLM(deadline))
        except ValueError:
            refused += 1
        else:
            assert value == approx(by_paths(instance, make(), deadline), abs=1e-12)
    assert 0 < refused < 150


def test_the_case_that_once_had_a_wrong_value():
    instance = wta.Instance([0.2, 0.7], 2)
    assert by_paths(instance, counting_shots(), 4) == approx(0.907052, abs=5e-7)
    with pytest.raises(ValueError, match="two answers"):
        wta.evaluate(instance, counting_shots(), wta.SLM(4))


def test_a_draw_inside_another_package_is_refused():
    from scipy.stats import bernoulli

    np.random.seed(0)  # noqa: NPY002
    policy = switching(lambda: bernoulli.rvs(0.02), lambda state: state.elapsed == 2)
    with pytest.raises(ValueError, match="two answers"):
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
    "a log with ids": lambda: LOG.append(uuid.uuid4()),
    "a shuffle": lambda: max(random.sample(range(3), 3)) != 2,
    "a draw that is not used": lambda: RNG.random() > 1,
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
