"""A notebook shows the computation that makes its point, and hides the rest."""

import ast

import pytest
from builder_fixtures import ROOT

from wtabook.notebooks.sources import notebook_paths, read_notebook

PATHS = notebook_paths(ROOT)
APART = {"hide-input", "remove-input", "parameters", "try-it", "solution", "check"}
LONGEST = 30  # lines in a cell that is shown

pytestmark = pytest.mark.parametrize("name", PATHS)


def code(name):
    return [c for c in read_notebook(PATHS[name]).cells if c.cell_type == "code"]


def calls(cell):
    nodes = ast.walk(ast.parse(cell.source))
    return [ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)]


def test_a_short_cell_shows_the_computation(name):
    shown = [c for c in code(name) if not APART & set(c.metadata.get("tags", ()))]
    assert shown
    for cell in shown:
        assert len(cell.source.splitlines()) <= LONGEST, cell.source
        assert not {"figure", "show", "panels", "say"} & set(calls(cell)), cell.source


def test_a_checking_cell_holds_one_claim(name):
    for cell in code(name):
        made = sum(call in ("page.claim", "page.steps") for call in calls(cell))
        assert made <= 1, cell.source


def test_prose_without_a_number_is_in_markdown(name):
    for cell in code(name):
        for line in ast.parse(cell.source).body:
            match line:
                case ast.Expr(ast.Call(ast.Name("say"), [ast.Constant(text)])):
                    pytest.fail(text)
