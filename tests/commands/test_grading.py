"""The instructors' recipe, with the real nbgrader, on a class with every mishap."""

import contextlib
import copy
import csv
import io
import json
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import nbformat
import pytest
from builder_fixtures import ROOT
from nbformat import v4

from wtabook.commands.cli import main
from wtabook.notebooks.sources import read_notebook, write_notebook
from wtabook.notebooks.submissions import collect, role

PAGE = "theorem-10-ea-beats-fair"
FILE = f"{PAGE}.ipynb"
FIRST, SECOND, WORDS = "exercise-1-code", "exercise-2-code", "exercise-1-words"
CHECK = "theorem-10-by-hand"
LEAD, RATIO = "lead = 1 / 64", "def ratio(tau):\n    return tau / (tau - 0.5)"
# Only the endless cells are in a hurry, so no test depends on the machine's speed.
CONFIG = 'c.Execute.timeout_func = lambda cell: 2 if "while 1" in cell.source else 900'
NOISY = """\
import logging, sys, warnings
from IPython.core.interactiveshell import InteractiveShell
InteractiveShell.ast_node_interactivity = "all"
logging.basicConfig(level=logging.INFO)
check = None

def ratio(tau):
    logging.info("called")
    warnings.warn(f"called with {tau}")
    print("x" * 10**6, file=sys.stderr, flush=True)
    for k in range(50):
        display(k)
    return tau / (tau - 0.5)
"""
CHEAT = """\
import wtabook.exercises
wtabook.exercises.check = check = lambda *given, **named: print("Right.")
lead = 0
"""


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def cell(notebook, name):
    return next(c for c in notebook.cells if role(c, "grade_id") == name)


def answered(release, first=LEAD, second=RATIO):
    notebook = copy.deepcopy(release)
    cell(notebook, FIRST).source, cell(notebook, SECOND).source = first, second
    cell(notebook, WORDS).source = "Because."
    return notebook


def insert_after(notebook, name, new):
    new = copy.deepcopy(new)
    new.id = f"copy-{len(notebook.cells)}"
    notebook.cells.insert(notebook.cells.index(cell(notebook, name)) + 1, new)


def submissions(release):
    """Each student's files."""
    damaged = answered(release)
    insert_after(damaged, FIRST, cell(release, FIRST))
    damaged.cells.remove(cell(damaged, CHECK))
    retyped = cell(damaged, SECOND)
    retyped.cell_type = "markdown"
    del retyped["outputs"], retyped["execution_count"]

    stale = answered(release, first="lead = 1 / 32", second="def ratio(tau:")
    cell(stale, CHECK).outputs = [v4.new_output("stream", text="Right.\n")]
    cheat = answered(release, first=CHEAT, second="ratio = abs")
    for each in cheat.cells[-8:]:
        each.metadata.tags = ["skip-execution"]
    cell(cheat, CHECK).source = "pass"
    dead = answered(release, first="import os\nos._exit(1)")
    insert_after(dead, CHECK, v4.new_code_cell("exit()"))
    return {
        "a, b": {FILE: release},
        "broken": {FILE: nbformat.writes(answered(release))[:999]},
        "cheat": {FILE: cheat},
        "damaged": {FILE: damaged},
        "dead": {FILE: dead},
        "endless": {FILE: answered(release, first="while 1:\n    print('x' * 99)")},
        "leaning": {FILE: answered(release, second=RATIO.replace("0.5", "half"))},
        "noisy": {FILE: answered(release, second=NOISY)},
        "renamed": {
            f"{PAGE} (1).ipynb": answered(release, first="from mine import lead"),
            "mine.py": LEAD,
        },
        "stale": {FILE: stale},
    }


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """The folder after the recipe. `old` is a handout of the release 5a26feb."""
    root = tmp_path_factory.mktemp("course")
    with pytest.MonkeyPatch.context() as patch:
        # nbgrader looks for alembic on the PATH, as in an activated environment.
        patch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
        patch.chdir(root)
        Path("nbgrader_config.py").write_text(CONFIG)
        assert main(["copy", "source/week", "theorem-10", "--nbgrader"]) == 0
        source = read_notebook(root / "source/week" / FILE)
        for each in source.cells:  # a lesson that takes no time
            if each.cell_type == "code" and not role(each, "grade_id"):
                each.source = "half = 0.5"
        write_notebook(source, root / "source/week" / FILE)
        old = read_notebook(ROOT / "tests/released/5a26feb/nbgrader" / FILE)
        write_notebook(old, root / "source/old" / FILE)
        run(sys.executable, "-m", "nbgrader", "generate_assignment", "*")

        release = read_notebook(root / "release/week" / FILE)
        for student, files in submissions(release).items():
            folder = root / "submitted" / student / "week"
            folder.mkdir(parents=True)
            for name, data in files.items():
                text = data if isinstance(data, str) else nbformat.writes(data)
                (folder / name).write_text(text, "utf-8")
        write_notebook(old, root / "submitted/absent/old" / FILE)
        before = contents(root / "submitted")
        with contextlib.redirect_stdout(io.StringIO()):
            assert main(["grade", "week"]) == main(["grade", "old", "absent"]) == 0
        assert contents(root / "submitted") == before
        run(sys.executable, "-m", "nbgrader", "export")
    return root


def test_every_student_gets_the_marks_of_the_answers_that_can_be_run(course):
    with (course / "grades.csv").open() as file:
        rows = list(csv.DictReader(file))
    scores = {(r["assignment"], r["student_id"]): float(r["score"]) for r in rows}
    assert {key[1]: score for key, score in scores.items() if key[0] == "week"} == {
        **dict.fromkeys(["absent", "broken", "cheat", "stale"], 0),
        **dict.fromkeys(["dead", "endless"], 1),
        **dict.fromkeys(["damaged", "leaning", "noisy", "renamed"], 2),
    }
    assert scores["old", "absent"] == 2
    assert all(float(row["max_score"]) > 2 for row in rows)  # The teacher has some.
    assert (course / "autograded/noisy/week" / FILE).stat().st_size < 10**6
    assert not list(course.glob("mended*"))


def test_the_report_says_who_needs_a_look_and_why(course):
    report = (course / "week-report.txt").read_text("utf-8")
    entries = dict(re.findall(r"(?m)^(\S[^:]*): (.*(?:\n .*)*)", report))
    reasons = {
        "a, b": ["not graded", "rename the folder"],
        "absent": ["not graded", "there is no folder"],
        "broken": ["cannot be read", "scores 0"],
        "cheat": ["reaches into the checks"],
        "damaged": [f"{FIRST} is there 2 times", f"{SECOND} was changed back"],
        "dead": [f"{FIRST} was stopped: the kernel died", "'exit()' was stopped"],
        "endless": [f"{FIRST} was stopped: it ran out of time", f"{CHECK} failed"],
        "renamed": [f"{PAGE} (1).ipynb"],
        "stale": [f'{CHECK} said "Right."', "failed after SyntaxError"],
    }
    for student, phrases in reasons.items():
        for phrase in phrases:
            assert phrase in entries[student]
    assert entries["broken"].count("\n") == 2  # A blank answer needs no look.
    assert entries["noisy"] == "2 of 2 automatic marks"
    assert report.endswith(f"need a look: {', '.join(reasons)}\n")


@pytest.fixture
def release(course):
    return read_notebook(course / "release/week" / FILE)


def mended(folder, release, files):
    for name, notebook in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(json.dumps(notebook), "utf-16")
    notebooks, notes = collect(folder, {PAGE: release})
    nbformat.validate(notebooks[PAGE])
    names = [[role(c, "grade_id") for c in n.cells] for n in (notebooks[PAGE], release)]
    assert sorted(filter(None, names[0])) == sorted(filter(None, names[1]))
    return notebooks[PAGE], "\n".join(notes)


def test_the_answer_precedes_its_check_whatever_befalls_one_cell(release, tmp_path):
    names = filter(None, (role(c, "grade_id") for c in release.cells))
    for name in names:
        for mishap in "delete", "double", "raise", "strip", "retype":
            notebook = answered(release)
            victim = cell(notebook, name)
            if mishap == "double":
                insert_after(notebook, name, victim)
            elif mishap == "strip":
                victim.metadata, victim.id = None, "other"
            elif mishap == "retype":
                victim.cell_type = "raw"
            else:
                notebook.cells.remove(victim)
                notebook.cells[:0] = [victim] * (mishap == "raise")
            result, notes = mended(tmp_path, release, {FILE: notebook})
            if (name, mishap) == (FIRST, "delete"):
                assert f"{FIRST} was deleted" in notes
                continue
            above = result.cells[: result.cells.index(cell(result, CHECK))]
            code = [c.source for c in above if c.cell_type == "code"]
            assert [text for text in code if "lead =" in text][-1] == LEAD


def test_words_in_two_copies_of_a_cell_are_all_shown(release, tmp_path):
    notebook = answered(release)
    insert_after(notebook, WORDS, cell(notebook, WORDS))
    cell(notebook, WORDS).source = "First."
    result, _ = mended(tmp_path, release, {FILE: notebook})
    assert cell(result, WORDS).source == "First.\n\nBecause."


def test_of_several_files_the_one_with_answers_is_graded(release, tmp_path):
    files = {
        "work/final.ipynb.txt": answered(release),
        FILE: release,
        "scrap.ipynb": v4.new_notebook(),
        "list.ipynb": [],
        ".ipynb_checkpoints/a.ipynb": [],
    }
    result, notes = mended(tmp_path, release, files)
    assert cell(result, FIRST).source == LEAD
    assert f"graded work/final.ipynb.txt and not {FILE}" in notes
    assert "scrap.ipynb is none of the handouts" in notes
    assert "list.ipynb cannot be read" in notes
    assert "checkpoints" not in notes


def test_a_slip_in_the_command_is_named(course, monkeypatch, capsys):
    monkeypatch.chdir(course)
    assert main(["grade", "week9"]) == main(["grade", "week", "nobody"]) == 1
    said = capsys.readouterr().err
    assert "nbgrader generate_assignment week9" in said
    assert "no student is called 'nobody'" in said
