"""What the checks say to right, nearly right and wrong answers on fair allocation."""

from fractions import Fraction

import pytest

from wtabook.exercises import check

SAID = [
    ("tools-chebyshev", 0.03, "Right."),
    ("tools-chebyshev", 0.5, "Markov"),
    ("tools-chebyshev", 0.04, "exact variance"),
    ("tools-independent", 0.1667, "Right."),
    ("tools-independent", 0.167, "4 significant digits"),
    ("tools-independent", Fraction(1, 3), "equal demands"),
    ("example-2-easy-threat", 0.1, "where the search starts"),
    ("example-3-steady-load", Fraction(1, 2), "Right."),
    ("example-3-steady-load", 0.5004, "Not yet"),
    ("example-3-no-easy-threat", [0.99, 0.9, 0.3, 0.1], "at least 0.75"),
    ("theorem-3-logarithm", [78, 1, 13, 28, 48], "Right."),
    ("theorem-3-logarithm", [12, 27, 47, 77, 137], "wastes none"),
    ("theorem-3-large-loss", [0.85, 0, 0], "Right."),
    ("theorem-3-large-loss", [0.86, 0.01, 0.01], "easier still"),  # the best without 0
    ("theorem-3-large-loss", [0.8, 0, 0], "the ratio is 1.29"),
    ("theorem-4-by-hand", 2059, "Right."),
    ("theorem-4-by-hand", 11, "three rounds"),
    pytest.param("theorem-4-by-hand", 2**2059, "its exponent", id="n-itself"),
    ("theorem-5-low-start", 2.386, "Right."),
    ("theorem-5-low-start", 2.388, "4 significant digits"),
    ("theorem-5-fixed-capacity", 0.4687, "Right."),
    ("theorem-5-fixed-capacity", 0.4688, "Right."),
    ("theorem-5-fixed-capacity", 0.469, "4 significant digits"),
    ("theorem-6-by-hand", 0.36, "Right."),
    ("theorem-6-by-hand", 0.6, "one hard threat"),
    ("theorem-6-double-capacity", 0.2310, "Right."),
    ("theorem-6-double-capacity", 0.2312, "Not yet"),
    ("theorem-7-whole-numbers", 0.5833, "Right."),
    ("theorem-7-whole-numbers", 0.583, "4 significant digits"),
    ("theorem-7-whole-numbers", 0.5774, "the guarantee"),
]


@pytest.mark.parametrize(("label", "answer", "words"), SAID)
def test_an_answer_gets_its_own_reply(label, answer, words, capsys):
    check(label, answer)
    assert words in capsys.readouterr().out
