"""The range of a rule's value over all ways to break ties."""

from fractions import Fraction
from itertools import product

import pytest

import wtalib as wta
from wtalib.experiments.ties import tie_ranges

RULES = [wta.Fair, wta.GreedySL, wta.GreedyEA]


def every_value(instance, rule, objective):
    """Evaluate each deterministic policy that the rule allows, one by one."""
    subsets = [(0,), (1,), (2,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]
    keys = [(subsets[-1], 0)]
    keys += product(subsets, [1]) if objective.horizon else product(subsets[:-1], [0])
    choices = [rule()(wta.State(instance, objective, *key, True)) for key in keys]
    for picks in product(*choices):
        plan = dict(zip(keys, picks, strict=True))
        yield wta.evaluate(
            instance, lambda s, p=plan: p[s.alive, s.elapsed], objective, exact=True
        )


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("objective", [wta.DTM(), wta.SLM(2), wta.EAM(2)], ids=str)
@pytest.mark.parametrize(("q", "capacity"), [([0.7, 0.49, 0], 5), ([0.8, 0.5, 0.2], 2)])
def test_range_matches_a_list_of_all_policies(rule, objective, q, capacity):
    instance = wta.Instance(q, capacity)
    values = list(every_value(instance, rule, objective))
    ends = min(values), max(values)
    assert tie_ranges(instance, rule, objective)[objective] == ends
    floats = tie_ranges(instance, rule, objective, exact=False)[objective]
    assert floats == pytest.approx(tuple(map(float, ends)))


def test_earlier_deadlines_come_too():
    found = tie_ranges(wta.Instance([0.5], 1), wta.Fair, wta.SLM(3))
    assert found == {wta.SLM(t): (1 - Fraction(1, 2**t),) * 2 for t in (1, 2, 3)}


def test_bad_input_is_refused():
    instance = wta.Instance([0.5, 0.5], 2)
    with pytest.raises(TypeError, match="rule must be"):
        tie_ranges(instance, wta.Fair(), wta.DTM())
    with pytest.raises(ValueError, match="one deadline"):
        tie_ranges(instance, wta.Fair, wta.SLM([1, 2]))
    with pytest.raises(ValueError, match="threats"):
        tie_ranges(wta.Instance([0.5] * 20, 10), wta.Fair, wta.DTM())
