"""``wtalib exam``, as an instructor uses it."""

import csv
import json
import os
import re
import signal
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from builder_fixtures import ROOT

from wtabook.commands.cli import main
from wtabook.questions import bank

SEED = 718204463915027734
HEAD = "from wtabook.questions import question\n@question(minutes=2)\ndef mine(draw):\n"


@pytest.fixture
def exam(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder, and returns all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def exam(folder, students, *flags, seed=SEED, status=0):
        Path("class.csv").write_text(students, "utf-8")
        words = ["exam", folder, "--students", "class.csv", "--seed", str(seed), *flags]
        ended, printed = main(words), "".join(capsys.readouterr())
        assert ended == status, printed
        return printed

    return exam


def files(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def key(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def page(pattern):
    (path,) = Path().glob(pattern)
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def test_a_released_paper_and_its_key_stay_as_they_are(exam):
    exam("a", "name,id\nZoë Adams,\n")
    assert Path("a/key.csv").read_bytes().decode().split("\r\n") == [
        "\ufeffstudent,question,answer,id,version",
        "Zoë Adams,waste-in-one-round,2.58,,1",
        "Zoë Adams,defusing-time,1.57365,,1",
        "Zoë Adams,survival,0.971661,,1",
        "Zoë Adams,fair-by-lot,0.48893,,1",
        'Zoë Adams,sl-allocation,"(4, 1, 3)",,1',
        "Zoë Adams,demand-bound,9.7619,,1",
        "Zoë Adams,priced-bound,4.68663,,1",
        "Zoë Adams,urgent-threat,0.305916,,1",
        "",
    ]
    first = page("a/papers/Zoë-Adams-89f6c714.html").section.p.text
    assert "q=(0.9,0.4,0.6), and the capacity is C=8" in first
    assert json.loads(Path("a/exam.json").read_text()) == {
        "version": 1,
        "seed": SEED,
        "title": "Exam",
        "questions": list(bank.HOUR),
    }


def test_forty_papers_differ_and_hold_neither_answers_nor_seed(exam):
    exam("a", "\n".join(f"Student {k}" for k in range(40)))
    rows = key("a/key.csv")
    assert len(rows) == 40 * len(bank.HOUR)
    papers = {path: text.decode() for path, text in files("a/papers").items()}
    assert len({text.partition("Question 1")[2] for text in papers.values()}) == 40
    assert files("a/keys").keys() == papers.keys()
    for row in rows:
        (name,) = (
            n for n in papers if n.startswith(row["student"].replace(" ", "-") + "-")
        )
        assert str(SEED) not in papers[name]
        if len(row["answer"]) > 4 and "(" not in row["answer"]:
            assert row["answer"] not in papers[name]
            assert row["answer"] in Path("a/keys", name).read_text("utf-8")
    assert len(page("a/all-papers.html")("article")) == 40


def test_a_paper_depends_on_the_seed_the_questions_and_the_student_alone(exam):
    exam("a", "Ann\nBo")
    exam("b", "Cy\nBo\nAnn")
    assert files("a/papers").items() < files("b/papers").items()
    exam("c", "Ann\nBo", seed=SEED + 1)
    assert not files("a/papers").items() & files("c/papers").items()
    exam("d", "Bo", "--questions", "best-round", "survival")
    assert key("d/key.csv")[1] in key("a/key.csv")


def test_a_latecomer_is_added_even_under_a_name_in_use(exam):
    exam("a", "Ann\nBo")
    before = files("a")
    assert "0 written and 2 kept" in exam("a", "Ann\nBo")
    assert files("a") == before
    assert "1 written and 2 kept" in exam("a", "name,id\nAnn,77\nAnn,\nBo,")
    assert before.items() < files("a").items()
    assert key("a/key-2.csv")[len(bank.HOUR) :] == key("a/key.csv")
    assert key("a/key-2.csv")[0]["student"] == "Ann (77)"
    assert "leaves out 3 earlier" in exam("a", "Cy")


def test_nothing_is_overwritten_and_exams_are_not_mixed(exam):
    exam("a", "Ann")
    (paper,) = Path("a/papers").iterdir()
    paper.write_text("edited")
    before = files("a")
    assert "another exam" in exam("a", "Bo", seed=1, status=1)
    assert "another exam" in exam("a", "Bo", "--questions", "survival", status=1)
    assert paper.name in exam("a", "Bo\nAnn", status=1)
    assert files("a") == before
    assert "is a file" in exam("class.csv", "Ann", status=1)


def test_an_interruption_leaves_no_file(exam, monkeypatch):
    link, calls = os.link, iter(range(3))

    def link_thrice(*paths):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        link(*paths)

    monkeypatch.setattr(os, "link", link_thrice)
    exam("a", "Ann\nBo", status=130)
    assert files("a") == {}


def test_names_stay_text(exam):
    names = [
        "<b>Bo</b> & $x$ *y*",
        "</title><i>",
        "=1+1",
        "@Ann",
        "../Cy",
        "ann",
        "Ann",
    ]
    exam("a", "\n".join(names), "--questions", "survival", "--title", "<u>Quiz")
    assert sorted(os.listdir()) == ["a", "class.csv"]
    everyone = page("a/all-papers.html")
    assert [each.text for each in everyone.select(".student")] == names
    assert not everyone.select("b, i, u")
    shown = [row["student"] for row in key("a/key.csv")]
    assert shown == ["'" * (name[0] in "=@") + name for name in names]


def test_the_manual_s_question_works(exam):
    manual = (ROOT / "book/exams.md").read_text("utf-8")
    Path("mine.py").write_text(re.search(r"(?s)```python\n(.*?)```", manual)[1])
    exam("a", "Ann", "--questions", "hour", "mine.py")
    *others, last = key("a/key.csv")
    assert (len(others), last["question"]) == (len(bank.HOUR), "lone-threat")
    q, C, tau = (float(n.text) for n in page("a/papers/*")("section")[-1]("mn"))
    assert float(last["answer"]) == pytest.approx(1 - q ** (C * tau), rel=1e-5)


def test_a_changed_exercise_gets_the_key_of_its_own_numbers(exam):
    """Example 2's page says 0.1213 whatever its parameters: it means (0.9, 0.8)."""
    Path("mine.py").write_text(
        HEAD + "    import wtalib as wta\n"
        "    low, high = 0.1, 0.7\n"
        "    while high - low > 1e-5:\n"
        "        q3 = (low + high) / 2\n"
        "        case = wta.Instance([0.85, 0.7, q3], 3)\n"
        "        best = wta.solve(case, wta.SLM(3), exact=True).allocations\n"
        "        low, high = (low, q3) if (1, 1, 1) in best else (q3, high)\n"
        "    return 'From which $q_3$ is the fair start optimal?', high, 'Bisect.'\n"
    )
    exam("a", "Ann", "--questions", "mine.py")
    assert round(float(key("a/key.csv")[0]["answer"]), 4) == 0.1332


@pytest.mark.parametrize(
    ("answer", "cell"),
    [
        ("__import__('fractions').Fraction(3, 4)", "0.75"),
        ("'3/4'", "'3/4"),
        ("-2", "-2"),
    ],
)
def test_no_answer_looks_like_a_date(exam, answer, cell):
    Path("mine.py").write_text(f"{HEAD}    return 'Why?', {answer}, 'So.'")
    exam("a", "Ann", "--questions", "mine.py")
    assert key("a/key.csv")[0]["answer"] == cell


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (HEAD + "    return 1 / 0", "mine failed at line 4: ZeroDivisionError"),
        (HEAD + "    return None", "refused 1000 draws"),
        (HEAD + "    return 'Why?', 3", "a statement, an answer and a solution"),
        (HEAD + "    return 'Why?', float('nan'), 'So.'", "finite"),
        (HEAD + "    return r'$\\nonsense$', 3, 'So.'", "mine: cannot typeset"),
        (HEAD + "    import uuid; return str(uuid.uuid4()), 3, ''", "from draw"),
        (HEAD + "    return (", "SyntaxError"),
        ("x = 1", "no function under @question"),
    ],
)
def test_a_faulty_question_is_named_and_nothing_is_written(exam, code, cause):
    Path("mine.py").write_text(code)
    assert cause in exam("a", "Ann", "--questions", "hour", "mine.py", status=1)
    assert not Path("a").exists()


def test_choosing_questions(exam, capsys):
    assert "Did you mean survival?" in exam(
        "a", "Ann", "--questions", "survivl", status=1
    )
    assert "only once" in exam("a", "Ann", "--questions", "hour", "survival", status=1)
    assert "No such file" in exam("a", "Ann", "--questions", "absent.py", status=1)
    with pytest.raises(SystemExit, match="0"):
        main(["exam", "--list"])
    assert set(bank.BANK) < set(capsys.readouterr().out.split())


def test_a_paper_and_a_key_need_nothing_from_outside_and_fit_the_page(exam, visit):
    exam("a", "Ann", "--questions", *bank.BANK)
    for path in Path("a").absolute().glob("*/*.html"):
        shown = visit(path, width=660, java_script_enabled=False)  # A4, less margins
        shown.emulate_media(media="print")
        assert shown.locator("math").first.bounding_box()["width"] > 0
        assert shown.evaluate("document.documentElement.scrollWidth") == 660
