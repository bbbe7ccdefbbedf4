import random
from collections import Counter
from fractions import Fraction
from math import prod

import numpy as np
import pytest
from brute import splits
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import PLAIN, RULES, TIES, problems
from pytest import approx

import wtalib as wta
from wtalib.plain.policy import decide

PAIR = wta.Instance([0.7, 0.4], 4)


@given(problems(capacity=9, values=PLAIN))
def test_random_ties_are_uniform_over_the_one_round_optima(problem):
    instance = problem[0]
    q, n, C = instance.fractions, instance.n, instance.capacity
    goals = {
        wta.Fair: lambda x: -sum(a * a for a in x),
        wta.GreedyEA: lambda x: sum(q[i] ** k for i in range(n) for k in range(x[i])),
        wta.GreedySL: lambda x: (
            prod(1 - q[i] ** x[i] for i in range(n)),
            n > C and -max(x),
        ),
    }
    for rule, goal in goals.items():
        every = splits(range(n), n, C)
        top = max(map(goal, every))
        best = [x for x in every if goal(x) == top]
        assert rule().allocations(instance, exact=True) == dict.fromkeys(
            best, Fraction(1, len(best))
        )
        assert rule().allocations(instance) == approx(
            dict.fromkeys(best, 1 / len(best))
        )
        assert rule("index").allocations(instance) == {max(best): 1}
        hardest = sorted(range(n), key=lambda i: -q[i])
        assert rule("hardest").allocations(instance) == {
            max(best, key=lambda x: [x[i] for i in hardest]): 1
        }


@settings(max_examples=400)
@given(problems(n=5, capacity=7), st.sampled_from([*RULES, wta.RandomAllocation()]))
def test_compiled_values_match_fractions(problem, policy):
    instance, objective = problem
    exact = float(wta.evaluate(instance, policy, objective, exact=True))
    assert wta.evaluate(instance, policy, objective) == approx(exact, rel=1e-8, abs=0)
    assert wta.evaluate(instance, lambda s: policy(s), objective) == approx(
        exact, rel=1e-8, abs=0
    )


@given(
    problems(n=40, capacity=3000),
    st.sampled_from([r for r in RULES if r.ties != "random"]),
)
def test_the_compiled_split_is_steepest_ascent(problem, policy):
    (x,) = policy.allocations(problem[0])
    assert wta.trace(problem[0], policy, wta.EAM(1)).allocations == (x,)


def test_known_values():
    policies = [wta.Fair(), wta.GreedySL(), wta.GreedyEA(), wta.RandomAllocation()]
    values = [wta.evaluate(PAIR, policy, wta.DTM()) for policy in policies]
    assert values == approx([1.76366543, 1.76366543, 1.78550016, 1.89216448], abs=1e-8)
    example = wta.Instance([0.8, 0.4, 0.4, 0.4], 3)
    assert wta.evaluate(example, wta.GreedySL(), wta.SLM(2)) == approx(0.214272)
    assert wta.evaluate(example, wta.GreedySL("hardest"), wta.SLM(2)) == approx(
        0.212544
    )


@pytest.mark.parametrize("ties", TIES)
def test_deadline_greedy(ties):
    policy, instance = wta.DeadlineGreedy(ties), wta.Instance([0.5, 0.5], 2)
    assert policy.allocations(instance, wta.SLM([1, 3])) == {(2, 0): 1}
    assert policy.allocations(instance, wta.SLM([2, 3])) == {(1, 1): 1}
    assert wta.evaluate(instance, policy, wta.SLM([2, 3]), exact=True) == Fraction(
        13, 16
    )
    assert policy.allocations(PAIR, wta.SLM(1)) == wta.GreedySL(ties).allocations(PAIR)
    with pytest.raises(ValueError, match="deadline"):
        wta.evaluate(instance, policy, wta.DTM())


def test_a_policy_can_see_the_problem_that_is_left():
    def resolve(state):
        return state.expand(wta.solve(*state.remaining()).allocation)

    instance = wta.Instance([0.9, 0.8, 0.1], 3)
    for objective in wta.DTM(), wta.EAM(3), wta.SLM([3, 4, 2]):
        assert wta.evaluate(instance, resolve, objective) == approx(
            wta.solve(instance, objective).value
        )


@pytest.mark.parametrize("run", [wta.evaluate, wta.simulate, wta.trace])
@pytest.mark.parametrize(
    ("policy", "fault"),
    [
        (lambda state: [4, 1], "overspends"),
        (lambda state: [4, 0], "threat 0, which has already fallen"),
        (lambda state: [4], "entry for each of the 2"),
        (lambda state: [5, -1], "at least 0"),
        (lambda state: np.array([1.5, 2.5]), "integer"),
        (lambda state: None, "sequence"),
        (lambda state: [0, 0], "never fires"),
        (lambda state: {(2, 2): 0.5}, "add up to 1"),
        (lambda state: {(2, 2): 1.5, (3, 1): -0.5}, r"lie in \[0, 1\]"),
        (wta.Fair, "brackets"),
        ("fair", "policy must be"),
    ],
)
def test_a_faulty_policy_is_reported(run, policy, fault):
    with pytest.raises((ValueError, TypeError), match=fault):
        run(PAIR, policy, wta.DTM())


def test_evaluate_notices_a_policy_that_draws():
    rng = random.Random(0)
    with pytest.raises(ValueError, match="two answers"):
        wta.evaluate(
            wta.Instance([0.5], 10**6), lambda s: [rng.randrange(10**6)], wta.EAM(2)
        )


@pytest.mark.parametrize(
    "policy", [wta.Fair(), wta.RandomAllocation(), wta.Fluid(), lambda s: None]
)
def test_too_large_to_evaluate(policy):
    with pytest.raises(ValueError, match=r"too large.*Use simulate"):
        wta.evaluate(wta.Instance(np.linspace(0.1, 0.9, 40), 100), policy, wta.SLM(3))


def plans(q, capacity, due, r, given):
    """Algorithm 3 from round ``r`` down, by trying every split of each round."""
    among = [i for i in range(len(q)) if due[i] >= r]

    def merit(x):  # Threats with no effector count first, then the chance for the rest.
        served = [1 - q[i] ** (given[i] + x[i]) for i in among if given[i] + x[i]]
        return len(served), prod(served) if len(served) == len(among) else 0

    every = splits(among, len(q), capacity)
    best = [x for x in every if merit(x) == max(map(merit, every))]
    law = Counter()
    for x in best:
        total = [a + b for a, b in zip(given, x, strict=True)]
        rest = plans(q, capacity, due, r - 1, total) if r > 1 else {x: Fraction(1)}
        law.update({first: p / len(best) for first, p in rest.items()})
    return law


@pytest.mark.parametrize(
    ("q", "capacity", "due"),
    [
        ([0.5, 0.5, 0.5], 2, [2, 2, 2]),
        ([0.5, 0.5, 0.9], 3, [3, 3, 1]),
        ([0.9, 0.8, 0.1], 2, [2, 1, 3]),
        ([0.9, 0.9, 0.7], 3, [1, 2, 2]),
    ],
)
def test_deadline_greedy_matches_a_brute_force(q, capacity, due):
    problem = wta.Instance(q, capacity), wta.SLM(due)
    law = plans(problem[0].fractions, capacity, due, max(due), [0] * 3)
    assert wta.DeadlineGreedy().allocations(*problem, exact=True) == law
    assert wta.DeadlineGreedy().allocations(*problem) == approx(dict(law))


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("rule", [wta.GreedySL(), wta.GreedyEA()], ids=str)
def test_a_sure_target_gets_one_effector(rule, exact):
    instance = wta.Instance([0, 0.5], 4)
    assert rule.allocations(instance, exact=exact) == {(1, 3): 1}
    assert rule.allocations(wta.Instance([0, 0], 4), exact=exact) == {(2, 2): 1}
    time = wta.evaluate(instance, lambda s: rule(s), wta.DTM(), exact=exact)
    assert time == approx(1 + 1 / 8 * 16 / 15)


def test_the_fault_in_an_answer_is_the_one_named():
    state = wta.State(wta.Instance([0.5] * 3, 3), wta.DTM(), [1])
    with pytest.raises(ValueError, match="threat 2, which has already fallen"):
        decide(lambda state: [0, 1, 1], state)
    with pytest.raises(ValueError, match=r"lie in \[0, 1\], not 1.5"):
        decide(lambda state: {(0, 1, 0): 1.5}, state)


def test_a_large_law_or_plan_is_refused_before_it_is_listed():
    with pytest.raises(ValueError, match=r"about 1.76e\+07 entries"):  # 13 * C(23, 11)
        wta.RandomAllocation().allocations(wta.Instance([0.5] * 13, 11))
    with pytest.raises(ValueError, match=r"plan is too large.*2e\+07 steps"):
        wta.DeadlineGreedy().allocations(wta.Instance([0.5], 10**6), wta.SLM(20))
    with pytest.raises(ValueError, match="this random policy is too large"):
        wta.evaluate(wta.Instance([0.5] * 14, 7), lambda s: wta.Fair()(s), wta.DTM())
