"""What a judge is made of, tried on judges of the tests' own."""

import functools
import re
from fractions import Fraction

import numpy as np
import pytest

import wtalib as wta
from wtabook.exercises import check, judging
from wtabook.exercises.judging import (
    agrees,
    as_allocation,
    close,
    judges,
    slip,
    to_digits,
)


@pytest.fixture
def said(monkeypatch, capsys):
    """What ``check`` prints of an answer, under a judge and its ``wrong``."""
    monkeypatch.setattr(judging, "JUDGES", {})

    def say(test, answer, wrong=-7):
        judges("mine", wrong=wrong, hint="Think again.")(test)
        check("mine", answer)
        return capsys.readouterr().out.rstrip()

    return say


def lead(answer):
    slip(close(answer, 0.2468), "That is one round.")
    return close(answer, 1 / 64)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (1 / 64, "Right."),
        (0.2468, "Not yet. That is one round."),
        (0.25, "Not yet. Think again."),  # near the slip, which is not nearly right
        (24.68, "Not yet. Think again."),
        (0.016, "Not yet. That is right as far as it goes: give more digits."),
        (0.015, "Not yet. That is right as far as it goes: give more digits."),
        (0.02, "Not yet. That is right as far as it goes: give more digits."),
        (0.01, "Not yet. Think again."),
        (-0.016, "Not yet. Think again."),
        (Fraction(1, 50), "Not yet. Think again."),
        (1.5625, "Not yet. That is 100 times too large: do not use per cent."),
    ],
)
def test_a_wrong_number_gets_the_hint_that_fits(said, answer, message):
    assert said(lead, answer, wrong=0.2468) == message


def test_a_count_is_never_nearly_right(said):
    for answer in 2000, 2050, 2058.9:
        assert said(lambda a: close(a, 2059, 0), answer) == "Not yet. Think again."


@pytest.mark.parametrize("scale", [1e-6, 1, -1, 1000])
def test_significant_digits_are_held_to(said, scale):
    def four(answer):
        return to_digits(answer, 0.90596 * scale, 4)

    for answer in 0.906, 0.9059, 0.90596:
        assert said(four, answer * scale) == "Right."
    for answer in 0.9052, 0.9061:
        assert "give 4 significant digits" in said(four, answer * scale)


def allocation(answer):
    return as_allocation(answer) == (4, 3, 1)


def test_an_allocation_may_take_any_natural_form(said):
    x = 4, 3, 1
    for answer in x, list(x), np.array(x), np.array([x], float), {x: 1.0}, (x,), {x}:
        assert said(allocation, answer) == "Right."
    for answer in 8, "four", {4, 3, 1}, {4: 0, 3: 0, 1: 0}, (4.5, 3, 1), [], (x, x):
        assert "Give one allocation" in said(allocation, answer)


def half(answer):
    return agrees(answer, lambda q, C: q**C / 2, [(0.5, 1), (0.25, 0)])


def fails_at_zero(q, C):
    return q / (2 * C)


def endless(q, C):
    return endless(q, C - 1)


CASE = wta.Instance([0.5], 1)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ("0.0156", "leave out the quotes"),
        ("1.56%", "Leave out the % sign"),
        ((0, 2), "decimal with a point"),
        (
            [0.1, 0.2, 0.3],
            "is a list or tuple of 3, and the exercise asks for a number",
        ),
        (wta.solve(CASE, wta.DTM(), exact=True), "give its .value"),
        (None, "print"),
        (True, "is True"),
        (1j, "complex"),
        (endless, "is a function"),
        (10**400, "too large"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_no_number_is_named(said, answer, words):
    assert re.fullmatch(rf"Not yet\. .*{re.escape(words)}.*", said(lead, answer))


def test_an_estimate_is_asked_for_its_mean(said):
    sample = wta.simulate(CASE, wta.Fair(), wta.DTM(), runs=2)
    assert "give its .mean" in said(lead, sample)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda q, C: q**C / 2, ["Right."]),
        (lambda q, C: ..., ["No answer yet"]),
        (0.25, ["is a number, and the exercise asks for a function"]),
        (lambda q: q, ["must take 2 arguments, as in def f(q, C):"]),
        (lambda q, C: print(q), ["f(0.5, 1) returns None", "with return"]),
        (lambda q, C: f"{q}", ["f(0.5, 1) returns '0.5'", "quotes"]),
        (lambda q, C: [q, C], ["f(0.5, 1) returns [0.5, 1]", "expected a number"]),
        (lambda q, C: q ^ C, ["f(0.5, 1) failed", "power with **"]),
        (lambda q, C: q.absent, ["Not yet", "AttributeError"]),
        (lambda q, C: absent, ["Not yet", "NameError"]),  # noqa: F821
        (fails_at_zero, ["fails_at_zero(0.25, 0) failed", ": return q / (2 * C)\n"]),
        (functools.cache(endless), ["endless(0.5, 1) failed", "Line", "base case"]),
    ],
)
def test_a_function_is_told_where_and_on_what_it_failed(said, answer, words):
    message = said(half, answer, wrong=lambda q, C: 0)
    assert all(part in message for part in words), message
    assert len(message) < 500


@pytest.mark.parametrize(
    "test",
    [
        lambda answer: {}["truth"] == answer,  # fails whatever the answer
        lambda answer: answer == 1 and absent,  # noqa: F821  # fails on a right one
    ],
)
def test_a_fault_of_the_judge_is_ours(said, test):
    with pytest.raises(RuntimeError, match="The fault is ours"):
        said(test, 1)
