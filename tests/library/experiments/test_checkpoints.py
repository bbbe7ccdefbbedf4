"""A checkpoint is used again for the same policy, and never for an edited one."""

import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

import wtalib as wta
from wtalib.experiments import sweep, sweeps

I, GOAL = wta.Instance([0.9, 0.8, 0.1], 3), wta.SLM(3)
START = """
import fileinput, os, numpy as np, wtalib as wta
def fire(state, k):
    return state.expand([k] + [0] * (len(state.alive) - 1))
"""
# Each defines `policy`, which depends on the number that stands for @.
FORMS = {
    "constant": "def policy(s): return fire(s, @)",
    "global": "K = @\npolicy = lambda s: fire(s, K)",
    "closure": "policy = (lambda k: lambda s: fire(s, k))(@)",
    "array": "A = np.full(2000, 1)\nA[900] = @\npolicy = lambda s: fire(s, A[900])",
    "module": "import data\ndata.T = [@]\npolicy = lambda s: fire(s, data.T[0])",
    "environment": """
os.environ["WTALIB_TEST_K"] = "@"
policy = lambda s: fire(s, int(os.environ[f"WTALIB_TEST_{'K'}"]))""",
    "solution": """
goal = [wta.DTM(), wta.EAM(3)][@ - 2]
inner = wta.solve(wta.Instance([0.9, 0.8, 0.1], 3), goal).policy
policy = lambda s: inner(s)""",
}


@pytest.fixture
def computed(monkeypatch):
    """The values computed so far, in a test that may hear why."""
    values, valued = [], sweeps.valued
    monkeypatch.setattr(sweeps, "valued", lambda *a: values.append(a) or valued(*a))
    monkeypatch.setitem(sys.modules, "data", ModuleType("data"))
    monkeypatch.setenv("WTALIB_TEST_K", "")
    for name in "TQDM_DISABLE", "WTALIB_BOOK":
        monkeypatch.delenv(name, raising=False)
    return values


def defined(source):
    space = {"__name__": "data"}
    exec(START + source, space)
    return space["policy"]


def swept(policy, folder):
    return sweep([I], [GOAL], {"Mine": policy}, checkpoint=folder).value[0]


@pytest.mark.parametrize("form", FORMS)
def test_an_edit_is_seen_and_no_edit_resumes(form, tmp_path, computed, capsys):
    found = []
    for k, batches in ("2", 1), ("2", 1), ("3", 2):
        policy = defined(FORMS[form].replace("@", k))
        found.append(swept(policy, tmp_path))
        assert found[-1] == wta.evaluate(I, policy, GOAL)
        assert len(computed) == batches
        assert ("'Mine' has changed" in capsys.readouterr().err) == (k == "3")
    assert found[0] != found[2]


def test_one_answer_that_comes_from_a_file_is_seen(tmp_path, computed):
    instances = [wta.Instance([0.9, 0.8, k / 100], 3) for k in range(20)]
    file, found = tmp_path / "k.txt", []
    policy = defined(f"""
def policy(s):
    if (s.q[2], s.alive, s.elapsed) != (0.07, (1, 2), 1):
        return fire(s, 3)
    with fileinput.FileInput({str(file)!r}) as lines:
        return fire(s, int(next(lines)))""")
    for k, count in ("2", 20), ("2", 20), ("3", 21):
        file.write_text(k)
        found.append(sweep(instances, [GOAL], {"P": policy}, checkpoint=tmp_path).value)
        assert len(computed) == count
    assert list(found[0].index[found[0] != found[2]]) == [7]
    assert found[2][7] == wta.evaluate(instances[7], policy, GOAL)


def test_a_digit_that_has_changed_on_disk_is_seen(tmp_path):
    right = swept(wta.Fair(), tmp_path)
    (file,) = tmp_path.glob("*.json")
    file.write_text(file.read_text().replace("0.28", "0.38"))
    assert swept(wta.Fair(), tmp_path) == right


def test_a_folder_that_cannot_be_written_costs_no_result(tmp_path, computed, capsys):
    (tmp_path / "file").touch()
    assert swept(wta.Fair(), tmp_path / "file/in") == wta.evaluate(I, wta.Fair(), GOAL)
    assert "could not be kept" in capsys.readouterr().err


@pytest.mark.parametrize("damage", ["[]", "[1, 2]", "null", '["a"]', "[0."])
def test_a_damaged_batch_is_computed_again(damage, tmp_path):
    right = swept(wta.Fair(), tmp_path)
    for file in tmp_path.glob("*.json"):
        file.write_text(damage)
    assert swept(wta.Fair(), tmp_path) == right


SCRIPT = """
import mine, wtalib as wta
from wtalib.experiments import sweep
class Policy:
    words = {"a", "set", "in", "any", "order"}
    def __call__(self, state):
        print("asked")
        return mine.fire(state, mine.K)
instance = wta.Instance([0.9, 0.8, 0.1], 3)
print(sweep([instance], [wta.SLM(3)], {"P": Policy()}, checkpoint="c").value[0])
"""


def test_a_script_resumes_until_its_module_is_edited(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    outputs = []
    for run, k in enumerate("223"):
        (tmp_path / "mine.py").write_text(f"{START}K = {k}")
        root = str(Path(wta.__file__).parents[1])
        env = os.environ | {"PYTHONPATH": root, "PYTHONHASHSEED": str(run)}
        command = [sys.executable, "-B", "script.py"]
        outputs.append(subprocess.check_output(command, cwd=tmp_path, env=env).split())
    first, again, edited = outputs
    assert again[-1] == first[-1]
    assert len(again) < len(first) / 5
    assert float(edited[-1]) == wta.evaluate(
        I, defined("policy = lambda s: fire(s, 3)"), GOAL
    )
