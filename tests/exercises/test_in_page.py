"""What a box says to what students type, and what it starts with."""

import sys

import pytest
from docutils.core import publish_doctree
from docutils.nodes import container
from nbformat.v4 import new_code_cell, new_notebook

from wtabook.exercises import in_page, judging
from wtabook.exercises.starters import starter
from wtabook.sphinx import boxes


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(judging, "JUDGES", {})
    judging.judges("mine", wrong=0, hint="Think.")(lambda x: judging.close(x, 0.25))
    return lambda code: in_page.run(code, "mine", "lead")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("lead = 0,25", "decimal with a point"),
        ("lead = 0,05", "decimal with a point"),
        ("lead = 0,5 * 0,5", "decimal with a point"),
        ("lead = 25%", "% sign"),
        ("lead = 25 %  # about", "% sign"),
        ("lead = '1/4'", "quotes"),
        ("lead = 1 / 2^2", "power with **"),
        ("lead = 1 / (2^3)", "power with **"),  # which raises nothing
        ("lead = float(“0.25”)", 'a straight quote, "'),
        ("lead = 1 − 0.75", "type a plain minus"),
        ("lead = 0.5 × 0.5", "type *"),
        ("lead = 0.5²", "type **2"),
        ("lead = max(0，0.25)", "type ,"),
        ("lead = …", "type ..."),
        ("lead =\u00a00.25", "odd space"),
        ("lead = 0.25\u200b", "unseen character"),
        ("Lead = 0.25", "You wrote Lead."),
        ("0.25", "the name lead"),
        ("Import math", "small letter"),
        ("Print(1)", "small letter"),
        ("lead == 0.25", "one ="),
        ("lead = ...0.25", "Delete the three dots"),
        ("lead = ... 1/4", "Delete the three dots"),
        ("lead = 0.25\nlead = ...", "Line 2 replaces your answer"),
        (">>> lead = 0.25", "prompt"),
        ("q = 0.125\nlead = 2q", "write its *"),
        ("lead = 2(0.125)", "write its *"),
        ("lead = 3! / 24", "factorial"),
        ("lead(q) = q", "def f(x):"),
        ("def f():\nreturn 1", "four spaces"),
        ("lead = Fraction(1, 4)", "from fractions import Fraction"),
        ("lead = math.e", "import math"),
        ("lead = ln(2)", "from math import log"),
        ("lead = wta.solve()", "import wtalib as wta"),
        ("import wta", "import wtalib as wta"),
        ("lead = np.mean([1])", "only wtalib and Python's standard library"),
        ("import absent", "only wtalib and Python's standard library"),
        ("%pip install numpy", "can install nothing"),
        ("lead = capacity / 16", "starts afresh"),
        ("lead = input('lead? ')", "cannot ask for input()"),
        ("lead = print(0.25)", "None"),
        ("def f(n): return f(n - 1)\nf(3)", "base case"),
        ("raise SystemExit", "Leave out exit()"),
        ("raise ValueError('x' * 10**6 + 'end')", "xend"),
        ("lead = 1\0", "null bytes"),
    ],
)
def test_a_slip_gets_its_name(run, code, words):
    kind, message = run(code)
    assert kind in ("wrong", "error")
    assert words in message
    assert len(message) < 1200


@pytest.mark.parametrize(
    "code", ["lead = (1e-3 +", "if x is 1e5 print", "print('é' 1)", "def f(a)\n  a"]
)
def test_no_remedy_is_guessed_where_none_fits(run, code):
    assert run(code)[1].splitlines()[-1].startswith("SyntaxError")


def test_a_right_answer_is_not_lectured(run):
    assert run("lead = 1 / (6 ^ 2)") == ("right", "Right.")


def test_a_run_leaves_python_as_it_was(run):
    before = sys.stdout, sys.getrecursionlimit()
    run("import sys\nsys.stdout = None\nsys.setrecursionlimit(5000)")
    assert (sys.stdout, sys.getrecursionlimit()) == before


def test_an_error_in_a_students_class_is_not_taken_for_ours(run):
    judging.judges("mine", wrong=abs, hint="Think.")(lambda f: f(1) == 0)
    code = "class Rule:\n    def __call__(self, x):\n        return y\nlead = Rule()"
    kind, message = run(code)
    assert kind == "wrong"
    assert "Line 3: return y\nNameError" in message


def test_a_missing_judge_is_our_fault():
    kind, message = in_page.run("lead = 1", "absent", "lead")
    assert kind == "ours"
    assert "The fault is ours" in message


@pytest.mark.parametrize(
    ("solution", "start"),
    [
        ("x = 42  # as 6 * 7", "x = ..."),
        ("import a as b  # 42\nx = b\nimport a as b", "import a as b\n\nx = ..."),
        ("def y(k):\n  import secret\nx = y(42)", "x = ..."),
        (
            "@cache\ndef x(n: int, k=42):\n  '42'\n  return k",
            "def x(n):\n    return ...",
        ),
        ("x = lambda a, b: 42", "def x(a, b):\n    return ..."),
    ],
)
def test_a_starter_has_the_imports_and_the_def_line_alone(solution, start):
    assert starter("x", solution) == start


def test_an_exercise_that_needs_the_library_has_a_notice_and_no_box():
    doctree = publish_doctree(".. _one:\n\nFirst.\n\n.. _two:\n\nSecond.")
    cells = []
    for label, tags in ("one", []), ("two", ["needs-library"]):
        for code, its in (
            (f"import {label}\nx = 42", ["solution"]),
            (f'check("{label}", x)', ["check", *tags]),
        ):
            doctree += container(nb_element="cell_code", cell_index=len(cells))
            cells.append(new_code_cell(code, metadata={"tags": its}))
    boxes.add(doctree, new_notebook(cells=cells))
    one, two = (doctree.ids[label].astext() for label in ("one", "two"))
    assert ">import one\n\nx = ...</textarea>" in one
    assert "needs the installed library" in two
    assert "textarea" not in two
