"""The plain floor stands alone, and gives the compiled floor's answers."""

import ast
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
from hypothesis import given
from problems import problems
from pytest import approx

import wtalib as wta
from wtalib.compiled.kernels import greedy
from wtalib.plain import bellman, rules
from wtalib.plain.policy import first_state

PACKAGE = Path(wta.__file__).parent
GROUND = ("wtalib._support", "wtalib.plain")


def imports(folder):
    """Each file of a floor, with each module that it imports anywhere."""
    for file in (PACKAGE / folder).rglob("*.py"):
        package = ".".join(file.parent.relative_to(PACKAGE.parent).parts)
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                name = "." * node.level + (node.module or "")
                yield file.name, resolve_name(name, package)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("plain", GROUND),
        (
            "compiled",
            (*GROUND, "wtalib.compiled", "numpy", "numba", "llvmlite", "joblib"),
        ),
    ],
)
def test_imports_point_down(folder, allowed):
    found = list(imports(folder))
    assert len(found) > 10
    assert not [
        (file, name)
        for file, name in found
        if name.partition(".")[0] not in sys.stdlib_module_names
        and not name.startswith(allowed)
        and file != "warm.py"  # It calls the whole library.
    ]


def python(code, *flags, cwd=PACKAGE.parent):
    command = [sys.executable, "-E", *flags, "-c", code]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert not done.stderr
    return done.stdout


ALONE = """
from wtalib import *
I, goal = Instance([0.9, 0.8, 0.1], 3), SLM(3)
def own(state):
    return state.expand([3] + [0] * (len(state.alive) - 1))
found = []
for exact in False, True:
    best = solve(I, goal, exact=exact)
    assert best.allocations == ((2, 1, 0),) and len(best.table()) == 15
    found += [best.value, *best.values().values(), best.at([0, 2], 1).value]
    for rule in Fair, GreedySL, GreedyEA, RandomAllocation, Foresight:
        found += [evaluate(I, rule(), g, exact=exact) for g in (goal, DTM(), EAM(2))]
    found.append(evaluate(I, DeadlineGreedy(), goal, exact=exact))
    found += [solve(I, g, exact=exact).value for g in (DTM(), EAM(2), SLM(1))]
    found += [evaluate(I, policy, goal, exact=exact) for policy in (own, best.policy)]
"""
REFUSED = """
print([float(value) for value in found])
for call in (
    lambda: simulate_many([I], Fair(), goal),
    lambda: bound(I, goal),
    lambda: relaxations(I, goal),
    lambda: fluid_value(I, 3),
    lambda: evaluate(I, Fluid(), goal),
    lambda: __import__("wtalib.experiments"),
    lambda: solve(Instance([k / 20 for k in range(12)], 12), goal),
):
    try:
        call()
    except (ImportError, ValueError) as error:
        print(error)
"""


@pytest.mark.parametrize("left_out", [(), ("compiled",)], ids=["whole", "browser"])
def test_it_runs_on_the_standard_library(left_out, tmp_path):
    ignored = shutil.ignore_patterns("__pycache__", *left_out)
    shutil.copytree(PACKAGE, tmp_path / "wtalib", ignore=ignored)
    values, *refusals, large = python(ALONE + REFUSED, "-S", cwd=tmp_path).splitlines()
    here = {}
    exec(ALONE, here)
    assert ast.literal_eval(values) == approx(
        list(map(float, here["found"])), rel=1e-12
    )
    assert len(refusals) == 6
    assert all("needs NumPy and numba" in line for line in refusals)
    assert "in plain Python is too large" in large


SIMULATED = """
from wtalib import *
I = Instance([0.9, 0.5, 0.1], 4)
def own(state):
    return state.expand([4] + [0] * (len(state.alive) - 1))
for goal in DTM(), SLM(3), EAM(2), SLM([3, 2, 1]):
    for policy in Fair(), GreedySL(), RandomAllocation(), Foresight(), own:
        found = simulate(I, policy, goal, runs=1000, seed=1)
        assert abs(found.mean - evaluate(I, policy, goal)) <= 4 * found.stderr
        assert found.interval[0] <= found.mean <= found.interval[1]
        run = trace(I, policy, goal, seed=1)
        assert run.value == found.samples[0]
        assert run.demands == trace(I, own, DTM(), seed=1).demands
print(trace(I, GreedyEA(), EAM(3), demands=[9, 1, 2]))
print(list(map(float, simulate(I, own, DTM(), demands=[[1, 2, 1], [7, 1, 9]]).samples)))
for demands in [1, 2], [1, 0, 1], [[1, 1, 1.5]], "abc":
    try:
        simulate(I, own, DTM(), demands=demands)
    except (TypeError, ValueError) as error:
        print("demand" in str(error))
"""


def test_it_simulates_on_the_standard_library(capsys):
    exec(SIMULATED, {})
    assert python(SIMULATED, "-S") == capsys.readouterr().out


def test_fractions_load_no_numba():
    code = """
import sys, wtalib as wta
problem = wta.Instance([0.5, 0.2], 3), wta.DTM()
wta.evaluate(problem[0], wta.solve(*problem, exact=True).policy, wta.DTM(), exact=True)
wta.evaluate(problem[0], wta.Fair(), wta.DTM(), exact=True)
print({"numba", "numpy"} & set(sys.modules))
"""
    assert python(code) == "set()\n"


@given(problems(n=3, capacity=5))
def test_plain_floats_agree_with_the_compiled_search(problem):
    first = first_state(*problem)
    plain, fast = bellman.Bellman(first), wta.solve(*problem)
    assert plain.value(first) == approx(fast.value, rel=1e-10, abs=0)
    assert tuple(plain.best(first)) == fast.allocations


def test_plain_floats_find_ties_that_rounding_hides(monkeypatch):
    monkeypatch.setattr(bellman, "AFFORDABLE", 0)
    first = first_state(wta.Instance([0.7, 0.49], 4), wta.EAM(1))
    assert bellman.Bellman(first).best(first) == [(2, 2), (3, 1)]
    first = first_state(wta.Instance([0.7, 0.49 + 1e-9], 4), wta.EAM(1))
    assert bellman.Bellman(first).best(first) == [(2, 2)]


def test_plain_floats_leave_a_value_that_rounds_to_one_to_fractions():
    first = first_state(wta.Instance([0.6, 0.5], 10), wta.SLM(20))
    assert bellman.Bellman(first).choice(first) == (9, 1)
    first = first_state(wta.Instance([0.7, 0.49 + 1e-14], 4), wta.EAM(1))
    assert bellman.Bellman(first).best(first) == [(2, 2)]


def test_both_floors_tie_alike():
    assert rules.TIE == greedy.TIE
