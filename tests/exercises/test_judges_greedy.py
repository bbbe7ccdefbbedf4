"""What the checks on the greedy rules' pages say to right answers, and to slips."""

from fractions import Fraction

import pytest

import wtalib as wta
from wtabook.exercises import check

SL_PLAYS = wta.GreedySL().allocations(wta.Instance([0.8, 0.5, 0.2], 8))


@pytest.mark.parametrize(
    ("label", "answer", "reply"),
    [
        ("theorem-8-same-split", lambda q1: q1**2, "EA's threshold"),
        ("theorem-8-same-split", lambda q1: (1 + q1) / q1**2, "threat's score"),
        ("theorem-8-other-splits", [5, 1], "Right."),
        ("theorem-8-other-splits", (1, 5), "harder threat first"),
        ("theorem-8-other-splits", (4, 2), "SL's split"),
        ("theorem-8-with-ea", (0.9, 0.85), "They tie"),
        ("theorem-8-with-ea", (0.9, 0.8, 0), "just two"),
        ("theorem-9-by-hand", lambda p: p * (p - 1), "sign"),
        ("theorem-9-certificate", 0.9060, "Right."),
        ("theorem-9-certificate", 0.9052, "4 significant digits"),
        ("theorem-9-certificate", 90.60, "per cent"),
        ("theorem-10-by-hand", 0.0156, "Right."),
        ("theorem-10-by-hand", 0.016, "right as far as it goes"),
        ("theorem-10-by-hand", 1 / 128, "Divide by 1 - q"),
        ("theorem-10-by-hand", -1 / 64, "sign"),
        ("theorem-10-largest-lead", lambda tau: (tau - 0.5) / tau, "upside down"),
        ("remark-2-one-round", 2.463, "Right."),
        ("remark-2-one-round", 2.465, "4 significant digits"),
        ("remark-2-one-round", 0.4060, "upside down"),
        ("remark-2-two-threats", wta.Instance([0.95, 0.35, 0.35], 7), "just two"),
        ("lemma-1-by-hand", SL_PLAYS, "Right."),
        ("lemma-1-by-hand", (5, 2, 1), "EA's allocation"),
        ("lemma-1-large-capacity", lambda q: [1 / (1 - p) for p in q], "add up to 1"),
        ("example-4-last-effector", Fraction(49, 170), "Right."),
        ("example-4-last-effector", 0.2882, "Right."),
        ("example-4-last-effector", 0.288, "4 significant digits"),
        ("example-4-closed-form", 0.2882, "later rounds"),
        ("proposition-ec2-slack", 3, "equal difficulties"),
        ("proposition-ec3-consecutive", lambda k: 1 / (k - 1), "One round out"),
        ("proposition-ec3-four-threats", (0.9, 4, 13), "at most 12"),
        ("proposition-ec3-four-threats", (0, 8, 1), "others do not"),
        ("algorithm-3-common-deadline", (4, 1, 1), "both rounds"),
        ("algorithm-3-bad-case", ([0.5] * 3, 1, [1, 1, 1]), "No policy"),
    ],
)
def test_the_reply(label, answer, reply, capsys):
    check(label, answer)
    said = capsys.readouterr().out
    assert reply in said
    assert said.startswith("Right." if reply == "Right." else "Not yet.")
