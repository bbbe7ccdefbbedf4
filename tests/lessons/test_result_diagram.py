"""The map's diagram of which result uses which, against the lessons themselves."""

import re
from graphlib import TopologicalSorter

import pytest
from builder_fixtures import ROOT

from wtabook.commands.stage import contents
from wtabook.notebooks.sources import notebook_paths, read_notebook

CELLS = {name: read_notebook(path).cells for name, path in notebook_paths(ROOT).items()}
DIAGRAM = {}
for cell in CELLS["figure-1-map"]:
    if cell.source.startswith(("USES =", "PANELS =")):
        exec(cell.source, DIAGRAM)
EDGES = DIAGRAM["EDGES"]
NAMES = sorted({name for edge in EDGES for name in edge})


def lesson(page):
    """A page's prose, without its exercises."""
    text = "\n".join(c.source for c in CELLS[page] if c.cell_type == "markdown")
    return text.partition("## Exercises")[0]


LESSONS = {
    page: lesson(page)
    for page in (entry.removeprefix("notebooks/") for entry in contents(ROOT))
    if page in CELLS
}


def named(name):
    return r"\b" + re.escape(name).replace(r"\ ", r"\s+") + r"\b"


def home(name):
    """The first page that states the result, or else the one named after it."""
    box = rf"(?i)\{{admonition\}} (the )?{named(name)}.*\n:class: theorem"
    stating = [page for page, text in LESSONS.items() if re.search(box, text)]
    return (stating or [page for page in LESSONS if page.startswith(name.lower())])[0]


def proofs(name):
    """The text of its proofs. A fold that proves two results counts for the later."""
    folds = re.findall(r"\{dropdown\} Proof (.*)([\s\S]*?)\n:::", LESSONS[home(name)])
    title = rf"(?i)of (the )?{named(name)}"
    return " ".join(
        text for head, text in folds if re.match(title, head.split(", and ")[-1])
    )


@pytest.mark.parametrize(("used", "user"), EDGES)
def test_an_arrow_between_pages_is_a_link(used, user):
    target = f"]({home(used)}.ipynb"
    if home(used) == "tools":
        target += "#" + used.lower().replace("'", "").replace(" ", "-")
    assert home(used) == home(user) or target in LESSONS[home(user)]


@pytest.mark.parametrize("user", NAMES)
def test_a_result_that_a_proof_names_has_its_arrow(user):
    text = proofs(user).replace("#tail-bounds", " tail bounds")
    cited = {name for name in NAMES if re.search(named(name), text, re.IGNORECASE)}
    assert cited - {user} <= {used for used, other in EDGES if other == user}


def test_every_theorem_and_lemma_of_the_paper_is_there():
    label = r"\{dropdown\} Proof of ((?:Theorem|Lemma|Proposition|Corollary) [EC.]*\d+)"
    proved = set(re.findall(label, "\n".join(LESSONS.values())))
    assert len(proved) == 23
    assert all(name in NAMES and proofs(name) for name in proved)


def test_no_proof_leans_on_itself():
    order = TopologicalSorter()
    for used, user in EDGES:
        order.add(user, used)
    assert sorted(order.static_order()) == NAMES


def test_each_arrow_is_drawn_once():
    panels = [set(DIAGRAM["places"](panel)) for panel in DIAGRAM["PANELS"].values()]
    assert set().union(*panels) == set(NAMES)
    for edge in EDGES:
        assert sum(set(edge) <= panel for panel in panels) == 1, edge
