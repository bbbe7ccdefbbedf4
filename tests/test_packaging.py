"""What is declared, what is imported and what is pinned agree."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from builder_fixtures import ROOT
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}


def applying(lines, machine=None):
    found = (Requirement(line) for line in lines if not line.startswith("#"))
    return [r for r in found if not r.marker or r.marker.evaluate(machine)]


def pins(name, machine=None):
    lines = (ROOT / name).read_text("utf-8").splitlines()
    return {r.name: next(iter(r.specifier)).version for r in applying(lines, machine)}


@pytest.mark.parametrize("machine", [None, INTEL_MAC])
def test_the_pins_fit_and_the_book_s_are_among_them(machine):
    everything = pins("requirements-dev.txt", machine)
    book = pins("requirements.txt", machine)
    assert book.items() <= everything.items()
    for needed in applying(PROJECT["dependencies"], machine):
        assert everything[needed.name] in needed.specifier
    extras = PROJECT["optional-dependencies"].values()
    tools = {canonicalize_name(r.name) for extra in extras for r in applying(extra)}
    assert tools - {"wtalib"} <= everything.keys()
    assert (tools | {"jupyterlab"}) & book.keys() <= {"beautifulsoup4", "psutil"}


def test_all_that_the_package_imports_is_declared_with_a_floor():
    needed = applying(PROJECT["dependencies"])
    floors = {r.name for r in needed if ">=" in str(r.specifier)}
    assert floors == {r.name for r in needed}
    # cycler is part of matplotlib's interface, and distributed is the extra "dask".
    # Only `wtalib grade` needs nbgrader and its traitlets, and says so.
    allowed = {"wtalib", "wtabook", "cycler", "distributed", "nbgrader", "traitlets"}
    allowed |= sys.stdlib_module_names
    for module, owners in packages_distributions().items():
        if floors & set(map(canonicalize_name, owners)):
            allowed.add(module)
    for path in [*ROOT.glob("wtalib/**/*.py"), *ROOT.glob("book/wtabook/**/*.py")]:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                assert getattr(node, "level", 0) or module.split(".")[0] in allowed, (
                    path
                )
