"""The book's own notebooks: their form, and the ledger."""

import ast
import json
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import nbformat
import pytest
from builder_fixtures import ROOT
from papermill import inspect_notebook

from wtalib.builder import parameters
from wtalib.builder.sources import has_tag, notebook_paths, read_notebook
from wtalib.builder.stage import contents

PATHS = notebook_paths(ROOT)
NUMBERED = {
    f"{kind}{number}"
    for kind, count in {
        "Theorem ": 10,
        "Lemma ": 1,
        "Lemma EC.": 8,
        "Proposition EC.": 3,
        "Corollary EC.": 1,
        "Remark ": 2,
        "Example ": 4,
        "Algorithm ": 3,
        "Figure ": 4,
        "Figure EC.": 2,
        "Table ": 1,
        "Table EC.": 2,
    }.items()
    for number in range(1, count + 1)
}

each_notebook = pytest.mark.parametrize("name", PATHS)


def test_the_contents_list_every_notebook():
    listed = {page for page in contents(ROOT) if page.startswith("notebooks/")}
    assert listed == {f"notebooks/{name}" for name in PATHS}


@each_notebook
def test_the_source_is_clean(name):
    notebook = read_notebook(PATHS[name])
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    for cell in notebook.cells:
        assert not cell.get("outputs")
        assert cell.get("execution_count") is None
    assert sum(has_tag(cell, "parameters") for cell in notebook.cells) == 1


@each_notebook
def test_papermill_sees_every_parameter(name):
    """A second equals sign on a line, even in its comment, hides one."""
    declared = parameters.declared(read_notebook(PATHS[name]), name)
    assert set(inspect_notebook(PATHS[name])) == set(declared)


@each_notebook
def test_there_are_two_exercises_with_tagged_solutions(name):
    exercises = solutions = 0
    inside = False
    for cell in read_notebook(PATHS[name]).cells:
        exercises += len(re.findall(r"\{exercise(-start)?\}", cell.source))
        if "{solution-start}" in cell.source:
            assert ":class: dropdown" in cell.source
            solutions += 1
            inside = True
        assert has_tag(cell, "solution") == inside, cell.source
        if "{solution-end}" in cell.source:
            inside = False
    assert exercises == solutions >= 2


def test_notebooks_need_no_extras():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    required = {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]}
    allowed = {"wtalib", "IPython", "mpmath", "mpl_toolkits", *sys.stdlib_module_names}
    for module, owners in packages_distributions().items():
        if required & {owner.lower() for owner in owners}:
            allowed.add(module)
    for name, path in PATHS.items():
        code = [c.source for c in read_notebook(path).cells if c.cell_type == "code"]
        for node in ast.walk(ast.parse("\n".join(code))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                assert module.partition(".")[0] in allowed, name


def test_every_numbered_item_has_a_verdict(html):
    ledger = json.loads((html / "claims.json").read_text("utf-8"))
    assert len(NUMBERED) == 41
    assert not NUMBERED - {entry["item"] for entry in ledger}
    for entry in ledger:
        assert entry["verdict"] in ("reproduced", "illustrated", "differs"), entry
        assert entry["claim"], entry
        assert entry["method"], entry
        assert (html / entry["page"]).is_file()
