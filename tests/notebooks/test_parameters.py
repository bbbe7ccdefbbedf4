"""Parameters: their declaration, their types, and the files that set them."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from wtabook import CommandError
from wtabook.notebooks.parameters import changes, declared, inject, seeds
from wtabook.notebooks.values import parse_assignments, read_file


def notebook(source):
    cell = new_code_cell(source, metadata={"tags": ["parameters"]})
    return new_notebook(cells=[cell])


NOTEBOOK = notebook("""\
q = [0.5, 0.4]  # difficulties, q_i = P(miss)
runs = 10_000
tolerance = 0.1
exact = True
ties = "# random"
cells = [
    (2, 4),  # pairs of threats
    (3, 6),  # and capacity
]
# a comment above
shape = (1, 2)
limit = None
""")
FILE = "# Café\nq: [0.9, 0.1]\ntolerance: 1e-6\nexact: false\ncells: [(1, 2), (3, 4)]\n"
VALUES = {"q": [0.9, 0.1], "tolerance": 1e-6, "exact": False, "cells": [(1, 2), (3, 4)]}


def given(assignment):
    return changes(parse_assignments([assignment]), NOTEBOOK, "page")


def from_file(tmp_path, data):
    path = tmp_path / "mine.yml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return changes(read_file(path), NOTEBOOK, "page")


def test_declarations():
    found = declared(NOTEBOOK, "page")
    assert str(found["q"]) == "q = [0.5, 0.4]  # difficulties, q_i = P(miss)"
    assert str(found["ties"]) == "ties = '# random'"
    assert found["cells"].meaning == "pairs of threats and capacity"
    assert found["shape"].meaning == "a comment above"


@pytest.mark.parametrize("source", ["n = 10**6", "import os", "a, b = 1, 2", "n = ("])
def test_a_parameters_cell_holds_only_literals(source):
    with pytest.raises(CommandError, match=r"page: .*parameters cell"):
        declared(notebook(source), "page")


@pytest.mark.parametrize(
    ("assignment", "value"),
    [
        ("q=[0.9, 0]", [0.9, 0.0]),
        ("q=(.9, 1e-3)", [0.9, 0.001]),
        ("q = 0.9,0.1", [0.9, 0.1]),
        ("q=0,0.5", [0.0, 0.5]),
        ("q=[0.5,0,1]", [0.5, 0.0, 1.0]),
        ("q=[0, 1]", [0.0, 1.0]),
        ("q=1,2,3", [1.0, 2.0, 3.0]),
        ("tolerance=−1.000", -1.0),
        ("runs=１２", 12),
        ("tolerance=٠٫٥", 0.5),
        ("q=0.9、0.1", [0.9, 0.1]),
        ("ties=“hardest”", "hardest"),
        ("shape=10,500", (10, 500)),
        ("cells=[(0,1), (2,3)]", [(0, 1), (2, 3)]),
        ("shape=[3, 4]", (3, 4)),
        ("cells=[[1, 2]]", [(1, 2)]),
        ("runs=1e3", 1000),
        ("runs=-1_000", -1000),
        ("runs=(5)", 5),
        ("tolerance=1e-6", 1e-6),
        ("tolerance=1", 1.0),
        ("exact=false", False),
        ("exact=No", False),
        ("ties=hardest", "hardest"),
        ("ties=hardest-first", "hardest-first"),
        ("ties='12'", "12"),
        ("ties=a=b # c", "a=b # c"),
        ("limit=[1, null, a]", [1, None, "a"]),
    ],
)
def test_values_arrive_as_what_they_look_like(assignment, value):
    assert repr([*given(assignment).values()]) == repr([value])


def test_a_default_is_not_a_change():
    assert given("q=(0.5, 0.4)") == given("runs=1e4") == {}


@pytest.mark.parametrize(
    "assignment",
    [
        *("runs=2.5", "runs=true", "runs=10**6", "runs=1,000", "runs='3'", "runs=010"),
        *("tolerance=nan", "tolerance=1e999", "tolerance=0,5", "tolerance=1j"),
        *("exact=1", "exact=maybe", "ties=3", "limit={1, 2}"),
        *("q=0.5", "q=[0.5, a]", "q=[[0.5]]", "q=[0.5", "cells=[1, 2]"),
    ],
)
def test_a_wrong_type_is_refused(assignment):
    with pytest.raises(CommandError, match=f"{assignment.split('=')[0]} must be"):
        given(assignment)


@pytest.mark.parametrize(
    "assignment",
    [
        *("q=0,9", "q=1,5", "q=[0,9]", "q=0,9,0,5", "q=[0,9, 0,5]", "q=(0,9; 0,5)"),
        *("q=0,9 0,5", "q=[0.9, 0,5]", "q=[1,5, 2,5]", "q=0，9"),
        *("tolerance=0,5", "tolerance=1,5e-3", "tolerance=1,05", "limit=0,5"),
        *("tolerance=,5", "tolerance=1.000,5", "tolerance=1,000.5", "runs=4,0"),
    ],
)
def test_a_decimal_comma_is_named(assignment):
    with pytest.raises(CommandError, match="decimal comma"):
        given(assignment)


@pytest.mark.parametrize(
    "assignment",
    ["runs=1.000", "runs=1,000", "runs=1 000", "runs=1'000", "shape=[2,000, 3]"],
)
def test_a_thousands_separator_is_named(assignment):
    with pytest.raises(CommandError, match=r"thousands separator.*write [12]000"):
        given(assignment)


@pytest.mark.parametrize("text", ["__import__('os').abort()", "a'; 1/0 #", 'x"\n1/0'])
def test_text_is_never_code(text):
    namespace = {}
    exec(inject(NOTEBOOK, given(f"ties={text}")).cells[1].source, namespace)
    assert namespace["ties"] == text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    assert from_file(tmp_path, FILE.replace("\n", ending).encode(encoding)) == VALUES


def test_other_yaml_styles(tmp_path):
    block = "---\nq:\n\t- 0.9\n\t- 1e-1\nshape: (3, 4)\nties: 'no'\n"
    assert from_file(tmp_path, block) == {
        "q": [0.9, 0.1],
        "shape": (3, 4),
        "ties": "no",
    }
    assert from_file(tmp_path, '{"runs": 5}') == {"runs": 5}
    assert from_file(tmp_path, '{\n  "runs": 5\n}') == {"runs": 5}
    assert from_file(tmp_path, "q:\n  [0.9,\n0.1]") == {"q": [0.9, 0.1]}
    assert from_file(tmp_path, "ties: >-\n  a: b\nruns: 5")["ties"] == "a: b"
    assert from_file(tmp_path, "q: [0.9,  # not 0,8\n0.1]") == {"q": [0.9, 0.1]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("runs: 1\nties: café".encode("cp1252"), "line 2.*code page.*UTF-8"),
        ("runs: 1\nruns: 2", "line 2: runs is set twice"),
        ("runs=1", "name: value"),
        ("My values\nruns: 1", "line 1: 'My values'.*put # before it"),
        ("Title: my values\nruns: 1", "line 1: page has no parameter 'Title'"),
        ("exact: no\nruns = 4\nties: a", "line 2: 'runs = 4'.*colon in place"),
        ("  exact: no\n  runs 4", "line 2: 'runs 4'"),
        ("exact: no\n\nq: 0,9", "line 3: q must be.*decimal comma"),
        ("q:\n- 0,9\n- 0,5", "line 1: q must be.*decimal comma"),
        ("runs: 10.000", "line 1: runs must be.*write 10000"),
        ("runs:1", "space after the colon"),
        ("# nothing", "sets no parameters"),
        ("runs:", "line 1: .*no value"),
        ("q: [0.1\nruns: 1", "line 1: .*never closed"),
        ("q: 0.9; 0.1", "line 1: .*needs commas"),
        ("runs: 5,\nties: a", "line 1: runs must be.*not 5,$"),
        ("-----\nruns: 1", "line 1: .*put # before it"),
        ("[mine]\nruns: 1", "line 1: .*put # before it"),
        ("My values:\nruns: 1", "line 1: .*put # before it"),
        ("runs：1", "line 1: .*plain colon"),
        ("runs: 1\n  ties: a", "line 2: .*indented"),
        (" runs: 1\nties: a", "line 2: .*indented"),
        ("ties: a\n  runs = 4", "line 2: .*indented"),
        ("runs: 1\n---\nruns: 2", "single document"),
        ("runs: 010", "runs must be"),
        ("runs: 1:30", "runs must be"),
        ("runs: !!python/object/apply:os.abort []", "tags"),
        ("q: &a [*a]", "nested"),
        ("runs: 1".encode("utf-16")[:-1], "damaged UTF-16"),
        (b"PK\x03\x04\x14\x00", "is it text"),
    ],
)
def test_a_bad_file_gets_its_cause(tmp_path, data, message):
    with pytest.raises(CommandError, match=message):
        from_file(tmp_path, data)


@pytest.mark.parametrize("text", ["[0,0,0]", "[0,0]", "0,0,0", "[1,0]", "[0,1,0]"])
def test_zeros_in_a_list_are_no_decimal_comma(text):
    assert given(f"q={text}")["q"] == [float(c) for c in text if c.isdigit()]


def test_what_counts_as_a_seed():
    names = dict.fromkeys(["seed", "seed2", "demand_seed", "seeds", "reseeded"])
    assert list(seeds(names)) == ["seed", "seed2", "demand_seed"]
