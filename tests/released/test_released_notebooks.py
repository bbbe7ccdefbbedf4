"""Notebooks of each release, on today's code. A folder here is named after its commit.

A few are kept whole, and run. For all, `pins.json` has what they import, the labels
that they check and the parameters that they declare. `anchors.json` has their pages'
link targets.
"""

import json
from importlib import import_module
from pathlib import Path
from threading import Event

import pytest
from builder_fixtures import ROOT

from wtabook.notebooks import kernel, parameters, verdicts
from wtabook.notebooks.sources import has_tag, notebook_paths, read_notebook

HERE = Path(__file__).parent
PINS = {p.parent.name: json.loads(p.read_bytes()) for p in HERE.glob("*/pins.json")}
WHOLE = sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*.ipynb"))

each_release = pytest.mark.parametrize("release", sorted(PINS))


@pytest.mark.parametrize("name", WHOLE)
def test_a_released_notebook_runs(name, tmp_path):
    source = read_notebook(HERE / name)
    small = parameters.changes(source.metadata.wtalib.small, source, name)
    notebook = kernel.execute(
        parameters.inject(source, small),
        Event(),
        variables={"WTALIB_CACHE": str(tmp_path)},
    )
    assert verdicts.crash(notebook, name) is None
    claims = verdicts.claims(notebook)
    assert claims
    proved = [c for c in claims if c.item.startswith(("Theorem", "Lemma", "Example"))]
    assert all(c.as_expected for c in proved if c.verdict == "differs")
    said = {verdicts.printed(c) for c in notebook.cells if has_tag(c, "check")}
    assert said <= {"Right."}


@each_release
def test_what_they_import_is_there(release):
    for module, names in PINS[release]["imports"].items():
        exec(f"from {module} import {', '.join(names.split())}", {})


@each_release
def test_their_labels_are_still_checked(release, capsys):
    check = import_module("wtalib.exercises").check
    for label in " ".join(PINS[release]["labels"].values()).split():
        check(label, ...)
        assert capsys.readouterr().out.startswith("No answer yet"), label


@each_release
def test_their_names_and_parameters_still_work(release):
    paths = notebook_paths(ROOT)
    for name, released in PINS[release]["parameters"].items():
        now = parameters.declared(read_notebook(paths[name]), name).values()
        assert set(released.split()) <= {
            f"{p.name}:{type(p.default).__name__}" for p in now
        }, name


@each_release
def test_their_anchors_still_lead_somewhere(html, release):
    released = json.loads((HERE / release / "anchors.json").read_bytes())
    lost = [
        f"{page}#{anchor}"
        for page, anchors in released.items()
        for anchor in anchors
        if f'id="{anchor}"' not in (html / page).read_text("utf-8")
    ]
    assert not lost
