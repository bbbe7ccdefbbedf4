"""Long calls show a sign of life, and can be stopped."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import wtalib as wta
from wtalib._support import progress
from wtalib.compiled import pruned, running

I = wta.Instance([0.9, 0.8, 0.1], 3)
CALLS = {
    "solve": lambda: wta.solve(I, wta.SLM(3)),
    "fractions": lambda: wta.solve(I, wta.DTM(), exact=True),
    "table": lambda: wta.solve(I, wta.DTM(), progress=False).table(),
    "rule": lambda: wta.evaluate(I, wta.Fair(), wta.DTM()),
    "plan": lambda: wta.evaluate(I, wta.DeadlineGreedy(), wta.SLM(3)),
    "law": lambda: wta.DeadlineGreedy().allocations(I, wta.SLM(3)),
    "fluid": lambda: wta.fluid_value(I, 3),
    "simulate": lambda: wta.simulate(I, wta.Fair(), wta.DTM(), 5),
    "python": lambda: wta.simulate(I, lambda s: wta.Fair()(s), wta.DTM(), 5),
    "trace": lambda: wta.trace(I, wta.Fair(), wta.DTM()),
    "bound": lambda: wta.bound(I, wta.EAM(2)),
}


@pytest.fixture
def all_is_long(monkeypatch):
    for call in CALLS.values():
        call()  # Compiling has a message of its own.
    for name in "TQDM_DISABLE", "WTALIB_BOOK":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(running, "BRIEF", 0)
    monkeypatch.setattr(pruned, "THREADED", 0)
    progress.pause(0)


@pytest.mark.usefixtures("all_is_long")
@pytest.mark.parametrize("name", CALLS)
def test_one_line_shows_and_is_wiped(name, capsys, monkeypatch):
    capsys.readouterr()
    CALLS[name]()
    out, err = capsys.readouterr()
    *lines, wiped, end = err.split("\r")[1:]
    assert len({line.split(":")[0] for line in lines}) == 1
    assert (out, wiped.strip(), end) == ("", "", "")
    for variable in "TQDM_DISABLE", "WTALIB_BOOK":
        with monkeypatch.context() as patch:
            patch.setenv(variable, "1")
            CALLS[name]()
        assert capsys.readouterr() == ("", "")


@pytest.mark.usefixtures("all_is_long")
def test_progress_can_be_declined(capsys):
    capsys.readouterr()
    for exact in False, True:
        wta.solve(I, wta.SLM(3), exact=exact, progress=False)
    assert capsys.readouterr() == ("", "")


@pytest.mark.usefixtures("all_is_long")
def test_work_that_cannot_tick_is_shown_and_a_message_takes_the_line(
    capsys, monkeypatch
):
    monkeypatch.setattr(progress, "PERIOD", 0.01)
    with progress.waiting("Outer") as line, progress.waiting("Inner"):
        while line.due == line.start:
            time.sleep(0.01)
        progress.pause(60)
        progress.tell("News")
    progress.pause(0)
    assert re.search(r"Outer: \d+ s *\r +\rNews\n", capsys.readouterr().err)


HARD = wta.Instance(1 - np.geomspace(1e-6, 1e-3, 3000), 10**6)


@pytest.mark.parametrize(
    "work",
    [
        lambda: wta.solve(wta.Instance([0.99999, 0.9999, 0.999], 200_000), wta.SLM(2)),
        lambda: wta.solve(
            wta.Instance([0.1, 0.3, 0.5, 0.7, 0.9], 14), wta.SLM(9), exact=True
        ),
        lambda: wta.evaluate(
            wta.Instance([0.5] * 10, 25), wta.DeadlineGreedy(), wta.SLM(4)
        ),
        lambda: wta.evaluate(wta.Instance([0.5] * 12, 12), wta.Fluid(), wta.EAM(3)),
        lambda: wta.evaluate(
            wta.Instance(HARD.q[:10], 10**7), wta.RandomAllocation(), wta.SLM(1)
        ),
        lambda: wta.trace(
            wta.Instance(HARD.q, 10**7), wta.DeadlineGreedy(), wta.SLM(2)
        ),
        lambda: wta.fluid_value(HARD, 20),
    ],
)
def test_minutes_of_work_stop_when_called_off(work):
    asked = iter(range(10**9))
    job = progress.Job(stopped=lambda: next(asked) > 3)
    with progress.working_on(job), pytest.raises(KeyboardInterrupt):
        work()


FIRST_CALL = """
import wtalib as wta
print(wta.solve(wta.Instance([0.5] * 2, 2), wta.SLM(1)).value)
from wtalib._support.floors import need_compiled
need_compiled("this")
import numpy as np
from wtalib.compiled.kernels.laws import survivors
survivors(1, 1, 1.0, np.empty(2))
"""


@pytest.mark.skipif(os.name != "posix", reason="sets the home folder")
def test_compiling_is_announced_once_and_cached_where_nothing_is_writable(tmp_path):
    package = tmp_path / "wtalib"
    ignored = shutil.ignore_patterns("__pycache__", "book", "builder")
    shutil.copytree(Path(wta.__file__).parent, package, ignore=ignored)
    blocked = package / "compiled/kernels/__pycache__"
    blocked.touch()  # No user can make a folder inside a file.
    (tmp_path / "tmp").mkdir()
    env = {"HOME": str(blocked), "TMPDIR": str(tmp_path / "tmp")}
    command = [sys.executable, "-c", FIRST_CALL]
    cold, warm = (
        subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        for _ in range(2)
    )
    assert cold.stdout == warm.stdout == "0.25\n"
    assert "compiling" in cold.stderr and cold.stderr.count("\n") == 1
    assert warm.stderr == ""
    assert max(len(file.name) for file in tmp_path.rglob("*.nbc")) < 60
