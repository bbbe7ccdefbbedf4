"""The checks of the exercises. The book's build runs them on the model solutions."""

import importlib
import pkgutil
import subprocess
import sys
from fractions import Fraction

import pytest
from builder_fixtures import BARE

from wtabook.exercises import by_page, check, judging

for module in pkgutil.iter_modules(by_page.__path__):
    importlib.import_module(f"wtabook.exercises.by_page.{module.name}")


@pytest.mark.parametrize("label", sorted(judging.JUDGES))
def test_a_check_rejects_what_is_wrong_blank_or_junk(label, capsys):
    judge = judging.JUDGES[label]
    assert not judge.accepts(judge.wrong)
    for answer in ..., None, "I do not know", float("nan"), [], lambda *given: None:
        check(label, answer)
        assert capsys.readouterr().out.startswith(("No answer yet", "Not yet")), answer
    with pytest.raises(AssertionError, match="No answer yet"):
        check(label, ..., strict=True)


def test_the_checks_load_on_the_standard_library_alone():
    code = (
        "from wtabook.exercises import check\n"
        f"for label in {list(judging.JUDGES)}: check(label, ...)"
    )
    subprocess.run([sys.executable, "-S", "-c", code], env=BARE, check=True)


@pytest.mark.parametrize("answer", [Fraction(1, 64), 1 / 64, 0.0156])
def test_a_right_answer_may_take_any_form(answer, capsys):
    check("theorem-10-by-hand", answer, strict=True)
    assert capsys.readouterr().out == "Right.\n"


def test_a_check_that_accepts_its_wrong_answer_fails(monkeypatch):
    lax = judging.Judge(lambda answer: True, wrong=0, hint="")
    monkeypatch.setitem(judging.JUDGES, "lax", lax)
    with pytest.raises(RuntimeError, match="accepts a wrong answer"):
        check("lax", 1)


@pytest.mark.parametrize("label", ["theorem-10", "os.path", "", None])
def test_an_unknown_label_is_refused(label):
    with pytest.raises(ValueError, match="no exercise"):
        check(label, 1)
