"""The library is the mathematics, and the machinery lives beside it."""

import ast
from collections import Counter
from importlib import import_module

import pytest
from builder_fixtures import ROOT

ALIASES = {"__main__", "book", "builder", "exercises"}
LIBRARY = [path for path in ROOT.glob("wtalib/**/*.py") if path.stem not in ALIASES]
MACHINERY = list(ROOT.glob("book/wtabook/**/*.py"))
HEAVY = ("wtabook", "sphinx", "docutils", "matplotlib", "IPython", "jupyter", "nb")


def test_the_library_imports_none_of_the_machinery():
    for path in LIBRARY:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name) or ""
                assert not module.startswith(HEAVY), path


def test_no_two_modules_share_a_name():
    names = Counter(path.stem for path in LIBRARY + MACHINERY)
    # Foresight's rule is written once on each floor.
    assert {name for name in names if names[name] > 1} == {"__init__", "foresight"}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("wtalib.book.panels", "wtabook.pages.panels"),
        ("wtalib.exercises.judging", "wtabook.exercises.judging"),
        ("wtalib.builder.extension", "wtabook.sphinx.extension"),
        ("wtalib.builder.printing", "wtabook.sphinx.printing"),
        ("wtalib.builder.cli", "wtabook.commands.cli"),
    ],
)
def test_a_released_path_is_the_same_module(old, new):
    assert import_module(old) is import_module(new)
