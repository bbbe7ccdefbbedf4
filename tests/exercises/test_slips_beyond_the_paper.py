"""The judges of the lessons on Foresight, on bounds and on a policy of your own."""

from fractions import Fraction

import pytest

from wtabook.exercises import check
from wtalib import Instance


def on_easiest(state, extra=None):
    least = min(state.q[i] for i in state.alive)
    tied = [i for i in state.alive if state.q[i] == least]
    law = {
        tuple(state.capacity * (i == j) for i in range(4)): Fraction(1, len(tied))
        for j in tied
    }
    return law | (extra or {})


@pytest.mark.parametrize(
    ("label", "answer", "said"),
    [
        ("foresight-by-hand", {(3, 0): 1.0}, "Right."),
        ("foresight-by-hand", [2, 1], "SL's split"),
        ("foresight-by-hand", (2, 0), "all three"),
        ("foresight-limit", 0.6667, "Right."),
        ("foresight-limit", 0.67, "4 significant digits"),
        ("foresight-limit", 0.64, "mean demand"),
        ("beyond-3-by-hand", 0.488, "Right."),
        ("beyond-3-by-hand", Fraction(125, 1024), "both rounds"),
        ("beyond-3-by-hand", 0.25, "one round"),
        ("beyond-3-round-up", 0.2373, "Right."),
        ("beyond-3-round-up", 0.2375, "Not yet"),
        ("beyond-3-feedback", 2, "Right."),
        ("beyond-3-feedback", 1, "not only there"),
        ("beyond-3-feedback", 3, "Not yet"),
        ("beyond-4-law", on_easiest, "Right."),
        ("beyond-4-law", lambda s: on_easiest(s, {(0, 0, 0, 0): 0}), "Right."),
        ("beyond-4-law", lambda s: on_easiest(s, {(0, 0, 0, 0): 1}), "add up to 1"),
        ("beyond-4-law", lambda s: next(iter(on_easiest(s))), "Where threats tie"),
        ("beyond-4-law", lambda s: {(0, 3, 0, 0): 0.5, (0, 0, 0, 3): 0.5}, "fallen"),
        ("beyond-4-thirty", 0.013, "multiply by 100"),
        ("beyond-4-thirty", -1.3, "Subtract"),
        ("beyond-4-switch", Instance([0.9, 0.8], 4), "Right."),
        ("beyond-4-switch", Instance([0.9, 0.8, 0], 5), "two threats"),
        ("beyond-4-switch", [0.9, 0.8], "Give an Instance"),
    ],
)
def test_an_answer_gets_its_own_reply(label, answer, said, capsys):
    check(label, answer)
    assert said in capsys.readouterr().out
