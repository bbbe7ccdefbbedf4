"""The book's own notebooks: their form, and the ledger."""

import ast
import json
import re
import subprocess
import symtable
import sys
import tomllib
from importlib.metadata import packages_distributions
from itertools import groupby

import nbformat
import pytest
from builder_fixtures import ROOT
from papermill import inspect_notebook

from wtabook.commands.stage import contents
from wtabook.notebooks import parameters, verdicts
from wtabook.notebooks.sources import has_tag, notebook_paths, read_notebook

PATHS = notebook_paths(ROOT)
PROVED = ("Theorem", "Lemma", "Proposition", "Corollary")
THEORY = [
    name
    for name in PATHS
    if not re.match("model|tools|figure|table|beyond|foresight", name)
]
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
def test_there_are_three_exercises_with_tagged_solutions(name):
    titles, solutions, inside = [], 0, False
    for cell in read_notebook(PATHS[name]).cells:
        titles += re.findall(r"\{exercise\} *(.*)", cell.source)
        if "{solution-start}" in cell.source:
            assert ":class: dropdown" in cell.source
            solutions += 1
            inside = True
        assert has_tag(cell, "solution") == inside, cell.source
        if "{solution-end}" in cell.source:
            inside = False
    assert len(titles) == solutions
    assert set(titles) == {"By hand", "By computer", "To think about"}


def names(cells, context):
    """The global names that these cells bind, or those that they read."""
    found = set()
    for cell in cells:
        scopes = [top := symtable.symtable(cell.source, "cell", "exec")]
        if context == "bound":
            found |= {s.get_name() for s in top.get_symbols() if s.is_local()}
            continue
        own = names([cell], "bound")
        for scope in scopes:
            scopes += scope.get_children()
            found |= {s.get_name() for s in scope.get_symbols() if s.is_global()} - own
    return found


@each_notebook
def test_an_answer_comes_from_its_solution_alone(name):
    code = [c for c in read_notebook(PATHS[name]).cells if c.cell_type == "code"]
    checks = [cell for cell in code if has_tag(cell, "check")]
    solutions = [cell for cell in code if has_tag(cell, "solution")]
    lesson = [cell for cell in code if cell not in checks + solutions]
    answers = [ast.parse(cell.source).body[0].value.args[1].id for cell in checks]
    assert len(set(answers)) == len(answers) >= (2 if name in THEORY else 1)
    assert set(answers) <= names(solutions, "bound") - names(lesson, "bound")
    private = names(solutions, "bound") - names(lesson, "bound")
    assert not private & names(lesson, "read")


@each_notebook
def test_the_audit_comes_last(name):
    cells = read_notebook(PATHS[name]).cells
    heading = "## How this page was checked"
    (start,) = [i for i, cell in enumerate(cells) if heading in cell.source]
    assert not any(re.search(r"page\.(claim|steps)", c.source) for c in cells[:start])
    for cell in cells[start:]:
        folded = has_tag(cell, "hide-input") or has_tag(cell, "remove-input")
        assert folded or cell.cell_type == "markdown"


@pytest.mark.parametrize("name", [*THEORY, "model", "beyond-4-your-own-policy"])
def test_the_box_to_try_runs_on_the_standard_library_alone(name):
    (cell,) = [c for c in read_notebook(PATHS[name]).cells if has_tag(c, "try-it")]
    command = [sys.executable, "-S", "-c", cell.source]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout


def test_notebooks_need_no_extras():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    required = {re.match(r"[\w-]+", line)[0] for line in project["dependencies"]}
    allowed = {
        "wtalib",
        "wtabook",
        "IPython",
        "mpmath",
        "mpl_toolkits",
        *sys.stdlib_module_names,
    }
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


def test_every_result_has_a_proof_in_checked_steps(html):
    ledger = json.loads((html / "claims.json").read_text("utf-8"))
    items = {entry["item"] for entry in ledger}
    text = "".join(
        cell.source for p in PATHS.values() for cell in read_notebook(p).cells
    )
    for item in sorted(NUMBERED):
        if item.startswith(PROVED):
            assert f"Our proof of {item}" in items
            assert re.search(rf"\{{dropdown\}} Proof of {re.escape(item)}\b", text), (
                item
            )


@each_notebook
def test_every_claim_has_a_mark(html, name):
    keys = {
        c.key
        for c in verdicts.claims(
            read_notebook(html / f"_sources/notebooks/{name}.ipynb")
        )
    }
    text = "".join(cell.source for cell in read_notebook(PATHS[name]).cells)
    assert keys == set(re.findall(r"\(#check-([\w.-]+)\)", text))


def test_the_differences_page_quotes_every_claim_that_differs(html):
    text = (html / "book/differences.html").read_text("utf-8")
    ledger = json.loads((html / "claims.json").read_text("utf-8"))
    for page, entries in groupby(ledger, key=lambda entry: entry["page"]):
        for number, entry in enumerate(entries, 1):
            if entry["verdict"] == "differs":
                assert f'{page}#claim-{number}"' in text, entry["claim"]
