"""The judges of the model, the map, and the pages up to Example 2."""

from fractions import Fraction

import pytest

import wtalib as wta
from wtabook.exercises import check


def said(label, answer, capsys):
    check(label, answer)
    return capsys.readouterr().out


def one_round(q1, q2, C, tau):
    return wta.solve(wta.Instance([q1, q2], C), wta.SLM(1), exact=True).allocation[0]


@pytest.mark.parametrize(
    ("label", "answer"),
    [
        ("example-1-smallest", ([0.002, 0.001, 0.001], 8)),
        ("example-1-smallest", ([0.01, 0.005, 0.005], 5)),
        ("example-2-easy-threat", 0.1213),
        ("figure-1-two-greedy-rules", 0.034),
        ("figure-1-two-greedy-rules", 0.0342),
        ("proposition-ec1-by-hand", Fraction(-15, 128)),
        ("proposition-ec1-by-hand", -0.1172),
        ("theorem-2-by-hand", 1.958),
    ],
)
def test_a_right_answer_is_accepted(label, answer, capsys):
    assert said(label, answer, capsys) == "Right.\n"


@pytest.mark.parametrize(
    ("label", "answer", "hint"),
    [
        ("example-1-smallest", ([0.02, 0.01, 0.01], 5), "Find another"),
        ("example-1-smallest", ([0.01, Fraction(1, 50), 0.01], 5), "Find another"),
        ("example-1-smallest", ([0.8, 0.4, 0.4, 0.4], 3), "4 threats"),
        ("example-1-waste", lambda a, b: b * (a - b) * (1 - a) * (1 - b) ** 3, "surv"),
        ("example-2-two-rounds", lambda a, b: (1 - a) * b**2 * (a - b), "EAM"),
        ("example-2-easy-threat", 0.2114, "under EAM"),
        ("example-2-easy-threat", 0.1214, "4 significant digits"),
        ("figure-1-two-greedy-rules", -0.0342, "sign"),
        ("figure-1-wrong-difficulties", 0.7384, "not misled"),
        ("model-one-threat", lambda q, C: 1 / (1 - q**C), "expected time"),
        ("model-feedback", [0.5, 0.4], "three chances"),
        ("proposition-ec1-by-hand", 15 / 128, "leftover"),
        ("proposition-ec1-by-hand", -0.1173, "4 significant digits"),
        ("proposition-ec1-bisection", one_round, "one round left"),
        ("theorem-1-price", lambda a, b, y: (1 - b**y) / (1 - (b / a) ** y), "short"),
        ("theorem-1-floats", [(7, 5)] * 6, "just the harder"),
        ("theorem-2-by-hand", 1.75, "Round each"),
        ("theorem-2-by-hand", 1.96, "4 significant digits"),
        ("theorem-2-no-smallest", (2, 2), "different"),
    ],
)
def test_a_slip_is_named(label, answer, hint, capsys):
    message = said(label, answer, capsys)
    assert message.startswith("Not yet.")
    assert hint in message
