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
import dataclasses, enum, functools, os, numpy as np, pandas as pd, wtalib as wta
def fire(state, k):
    return state.expand([k] + [0] * (len(state.alive) - 1))
"""
# Each defines `policy`, which depends on the number that stands for @.
FORMS = {
    "constant": "def policy(s): return fire(s, @)",
    "global": "K = @\npolicy = lambda s: fire(s, K)",
    "helper": "def k(): return @\npolicy = lambda s: fire(s, k())",
    "inner": "K = @\npolicy = lambda s: fire(s, max(K for _ in s.alive))",
    "closure": "policy = (lambda k: lambda s: fire(s, k))(@)",
    "default": "def policy(s, k=@): return fire(s, k)",
    "keyword": "def policy(s, *, k=@): return fire(s, k)",
    "partial": "policy = functools.partial(fire, k=@)",
    "cached": "k = functools.cache(lambda: @)\npolicy = lambda s: fire(s, k())",
    "attribute": "def policy(s): return fire(s, policy.k)\npolicy.k = @",
    "array": "A = np.full(2000, 1)\nA[900] = @\npolicy = lambda s: fire(s, A[900])",
    "frame": "T = pd.DataFrame({'k': [@]})\npolicy = lambda s: fire(s, T.k[0])",
    "set": "K = {'a', 'b', 'c' * @}\npolicy = lambda s: fire(s, max(map(len, K)))",
    "enum": "class E(enum.Enum): K = @\npolicy = lambda s: fire(s, E.K.value)",
    "class": """
class Base:
    k = @
class P(Base):
    def __call__(self, s): return fire(s, self.k)
policy = P()""",
    "metaclass": """
class M(type):
    k = @
class A(metaclass=M): pass
policy = lambda s: fire(s, A.k)""",
    "partial method": """
class P:
    __call__ = functools.partialmethod(lambda self, k, s: fire(s, k), @)
policy = P()""",
    "pattern": """
import re
R = re.compile("a{@}")
policy = lambda s: fire(s, R.match("aaa").end())""",
    "dataclass": """
@dataclasses.dataclass(frozen=True, slots=True)
class P:
    k: int
    def act(self, s): return fire(s, self.k)
policy = P(@).act""",
    "property": """
class P(wta.Policy):
    k = property(lambda self: self.get())
    get = staticmethod(lambda: @)
    def __call__(self, s): return fire(s, self.k)
policy = P()""",
    "module": "import data\ndata.T = [@]\npolicy = lambda s: fire(s, data.T[0])",
    "getattr": """
import data
data.k1 = @
policy = lambda s: fire(s, getattr(data, f"k{1}"))""",
    "a log": """
def policy(s):
    with open(os.path.join(os.devnull), "a") as log:
        log.write("asked")
    return fire(s, @)""",
    "late import": """
import data
data.K = @
del data
def policy(s):
    from data import K
    return fire(s, K)""",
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
    """The batches computed so far, in a test that may hear why."""
    batches, values = [], sweeps._values
    monkeypatch.setattr(sweeps, "_values", lambda *a: batches.append(a) or values(*a))
    monkeypatch.setitem(sys.modules, "data", ModuleType("data"))
    monkeypatch.setenv("WTALIB_TEST_K", "")
    for name in "TQDM_DISABLE", "WTALIB_BOOK":
        monkeypatch.delenv(name, raising=False)
    return batches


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
        policy = defined(
            FORMS[form].replace("@d", "§").replace("@", k).replace("§", "@d")
        )
        found.append(swept(policy, tmp_path))
        assert found[-1] == wta.evaluate(I, policy, GOAL)
        assert len(computed) == batches
        assert ("'Mine' has changed" in capsys.readouterr().err) == (k == "3")
    assert found[0] != found[2]


@pytest.mark.parametrize(
    "reads",
    [
        "int(open(FILE).read())",
        "{'a': int(next(open(FILE)))}['a']",
        "int(np.loadtxt(FILE))",
        "os.path.getsize(FILE)",
        "eval('K')",
    ],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_in_doubt_it_computes_again(reads, tmp_path, computed, capsys):
    file, found = tmp_path / "k.txt", set()
    for k in "23":
        file.write_text(k.ljust(int(k)))
        source = f"K, FILE = {k}, {str(file)!r}\npolicy = lambda s: fire(s, {reads})"
        found.add(swept(defined(source), tmp_path))
        assert "'Mine' cannot be compared" in capsys.readouterr().err
    assert len(found) == 2


@pytest.mark.parametrize("damage", ["[]", "[1, 2]", "null", '["a"]', "[0."])
def test_a_damaged_batch_is_computed_again(damage, tmp_path):
    right = swept(wta.Fair(), tmp_path)
    for file in [*tmp_path.glob("*.json"), *tmp_path.glob("*.last")]:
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
    assert again == first[-1:] != first
    assert float(edited[-1]) == wta.evaluate(
        I, defined("policy = lambda s: fire(s, 3)"), GOAL
    )
