"""The judges of the experiment pages: what they accept, and what they say to a slip."""

from fractions import Fraction
from math import factorial, log

import pytest

from wtabook.exercises import check
from wtalib import Instance

RIGHT = [
    ("figure-2-capacity", 6),
    ("figure-2-weights", 2.9),
    ("figure-4-slope", 2.558),
    ("figure-4-slope", log(10) / 0.9),
    ("figure-4-last-round", 0.5643),
    ("figure-ec1-waste", 0.44),
    ("figure-ec1-waste", Fraction(4, 9)),
    ("table-ec1-coins", 0.7285),
    ("beyond-1-by-hand", 1.613),
    ("beyond-1-pairing", 1736),
    ("beyond-2-level", 0.4305),
    ("beyond-2-level", 0.9**8),
]
WRONG = [
    ("figure-2-random", lambda n: 1 - factorial(n) / n**n, "the opposite"),
    ("figure-2-random", lambda n: (1 - (1 - 1 / n) ** n) ** n, "independently"),
    ("figure-2-capacity", 8, "additive gap"),
    ("figure-2-capacity", 7, "an even number"),
    ("figure-2-weights", 10.5, "plain mean"),
    ("figure-2-weights", 2.8, "average before you divide"),  # not 2.9 cut short
    ("figure-2-weights", 0.029, "too small"),
    ("figure-3-formula", lambda p, a, b: (a - b) ** 2 / 4, "equal size"),
    ("figure-3-formula", lambda p, a, b: (p - p * p) ** 0.5 * abs(a - b), "square"),
    ("figure-3-hump", 0.99, "extra time"),
    ("figure-4-slope", 2.56, "4 significant digits"),
    ("figure-4-slope", log(10), "the integral"),
    ("figure-4-slope", 1.818, "mean difficulty"),
    ("figure-4-last-round", 0.5473, "all three rounds"),
    ("figure-4-last-round", 0.564, "4 significant digits"),
    ("figure-4-pairing", lambda rho: 1 - rho, "upside down"),
    ("figure-4-pairing", lambda rho: (1 - rho) ** -0.5, "standard errors"),
    ("figure-ec1-waste", 40 / 9, "all it fires"),
    ("figure-ec1-more-threats", 0.9514, "number of threats"),
    (
        "figure-ec1-off-the-grid",
        Instance([0.999, 0.5, 0.5, 0.5], 16),
        "three threats at",
    ),
    ("figure-ec1-off-the-grid", Instance([0.999, 0.5, 0.5], 21), "20 effectors at"),
    ("figure-ec2-failure", lambda gap, best: gap * best / (1 - best), "extra failures"),
    ("figure-ec2-ceiling", 8, "sample variance"),
    ("table-ec1-by-hand", 2.45, "dropped whole"),
    ("table-ec1-coins", 0.729, "4 significant digits"),
    ("table-ec1-coins", 19.27, "the policy's value"),
    ("table-ec2-survival", 30, "every policy fails"),
    ("table-ec2-one-round", 19.05, "the ties"),
    ("table-ec2-paradox", [(1, 0)] * 9, "9 pairs"),
    ("table-ec2-paradox", [(0, 1)] * 9 + [(20, 0)], "strictly the higher"),
    ("beyond-1-by-hand", 1.639, "mean optimum"),
    ("beyond-1-by-hand", 1.614, "4 significant digits"),
    ("beyond-1-pairing", 1736**0.5, "standard deviations"),
    ("beyond-2-by-hand", 4, "Take 1 from it"),
    ("beyond-2-level", 0.9**-8, "divides"),
]


@pytest.mark.parametrize(("label", "answer"), RIGHT)
def test_an_answer_with_the_digits_asked_for_is_right(label, answer, capsys):
    check(label, answer)
    assert capsys.readouterr().out == "Right.\n"


@pytest.mark.parametrize(("label", "answer", "hint"), WRONG)
def test_a_slip_gets_its_own_hint(label, answer, hint):
    with pytest.raises(AssertionError, match=hint):
        check(label, answer, strict=True)
