"""Handouts, downloads and nbgrader's sources: all derived from the same pages."""

import ast
import os
import re
from threading import Event

import nbformat
import pytest
from bs4 import BeautifulSoup
from builder_fixtures import ROOT
from nbconvert.filters import markdown2html
from nbformat import v4
from nbgrader.preprocessors import ClearSolutions

from wtabook.commands.handout import copy_notebooks, for_jupyter
from wtabook.exercises.starters import starter
from wtabook.notebooks import kernel, parameters, verdicts
from wtabook.notebooks.sources import (
    has_tag,
    notebook_paths,
    read_notebook,
)

PATHS = notebook_paths(ROOT)
PAGE = "theorem-10-ea-beats-fair"
STUB = r"\s*# YOUR CODE HERE\s+raise NotImplementedError\(\)"


def converted(*texts, form="solutions"):
    notebook = v4.new_notebook(cells=[*map(v4.new_markdown_cell, texts)])
    return [cell.source for cell in for_jupyter(notebook, form).cells]


def maths(cells):
    text = "\n".join(c.source for c in cells if c.cell_type == "markdown")
    return sorted("".join(m.split()) for m in re.findall(r"\$\$?([^$]+)\$\$?", text))


def starters(page):
    """What each of the page's boxes starts with."""
    code = ""
    for cell in page.cells:
        if has_tag(cell, "check"):
            yield starter(re.search(r"(\w+)\)", cell.source)[1], code)
        if not has_tag(cell, "solution"):
            code = ""
        elif cell.cell_type == "code":
            code += cell.source + "\n"


def faults(notebook, folder):
    """What a reader of nbconvert's HTML would stumble on."""
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    for cell in notebook.cells:
        texts += [
            o.get("data", {}).get("text/markdown") for o in cell.get("outputs", ())
        ]
    page = BeautifulSoup(
        "".join(map(markdown2html, filter(None, texts))), "html.parser"
    )
    raw = (
        r":::|^:[\w-]+:|^\([\w-]+\)=|\{(?:doc|ref|eq|term|cite[:a-z]*)\}|\]\{\."
        r"|\]\((?:#[\w-]+|\S+\.(?:ipynb|md))|\*\*\w|</?(?:details|summary)"
    )
    for code in page.select("code"):
        code.decompose()
    found = re.findall(raw, page.get_text(), re.MULTILINE)
    for link in page.select("a[href]"):
        path, _, anchor = link["href"].partition("#")
        if not (":" in path or (folder / path).is_file() or page.find(id=anchor)):
            found.append(link["href"])
    return found


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        (
            ":::{admonition} Lemma\n:class: theorem\n:name: x\nSo $a +\nb$.\n\n"
            "$$\nc > d\n$$\n:::",
            "> **Lemma**\n>\n> So $a + b$.\n>\n> $$ c > d $$",
        ),
        (
            "::::{dropdown} Proof of $a*b$ [checked](#check-a)\n"
            ":class-container: proof\n:::{note}\nIn.\n:::\n::::",
            "<details>\n<summary><b>Proof of $a*b$</b></summary><!-- -->\n\n"
            "> **Note**\n>\n> In.\n\n</details>",
        ),
        (
            "::::{dropdown} Tree\n:::{figure} a.png\n:alt: A tree\nA fork.\n:::\n::::",
            "<details>\n<summary><b>Tree</b></summary><!-- -->\n\n"
            "![A tree](a.png)\n\nA fork.\n\n</details>",
        ),
        ("As in [the glossary](../book/glossary.md#term-FA).", "As in the glossary."),
        ("See [the $[0, 1)$ case](other.ipynb#a).", "See the $[0, 1)$ case."),
        ("{doc}`Notation <../book/notation>`, {math}`x`", "Notation, $x$"),
        ("It holds. [checked](#check-a)", "It holds."),
        (
            "(a)=\n[Here](#a), [not](#b)",
            '<a id="a" name="a"></a>\n\n\n[Here](#a), not',
        ),
        *(
            (text, text)
            for text in [
                "```\n:::{note}\n[a](b.md)\n:::\n```",
                "`[a](b.md)`, $f[a](b)$ and [a](https://example.org/b.md)\n",
            ]
        ),
    ],
)
def test_myst_becomes_plain_markdown(myst, plain):
    assert converted(myst) == [plain]


def test_outputs_are_converted_too():
    about = {"wtalib": {"svg": {"wide": "<svg/>"}}}
    text = ":::{div} caption\nSee [it](a.ipynb). [checked](#check-a)\n:::"
    output = v4.new_output("display_data", {"text/markdown": text}, metadata=about)
    cell = v4.new_code_cell('say("[it](a.ipynb)"); f[k](x)', outputs=[output])
    last = v4.new_markdown_cell("## How this page was checked")
    cell, last = for_jupyter(v4.new_notebook(cells=[cell, last])).cells
    assert cell.source == 'say("it"); f[k](x)'
    shown = "See it. [evidence](#how-this-page-was-checked)"
    assert cell.outputs[0].data["text/markdown"] == shown
    assert not cell.outputs[0].metadata
    assert last.source.startswith('<a id="how-this-page-was-checked"')


@pytest.mark.parametrize(
    "solution",
    [
        [":::{solution-start} a\n:::", "SECRET", ":::{solution-end}\n:::\nOn."],
        ["```{solution-start} a\nSECRET\n```\nSECRET\n```{solution-end}\n```", "On."],
    ],
)
def test_all_between_the_gates_is_the_solution_whatever_its_tags(solution):
    cells = ":::{exercise} Easy\n:label: a\nWhy?\n:::", *solution
    blank = ["### Exercise 1: Easy\n\nWhy?", "*Your answer here, in words.*", "On."]
    assert converted(*cells, form="blank") == blank
    folded = converted(*cells)
    assert folded[1:3] == ["#### Solution", "SECRET"]
    assert folded[-2:] == ["#### After the solution", "On."]


@pytest.fixture(scope="module")
def handouts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handouts")
    for form in ("solutions", "blank", "nbgrader"):
        copy_notebooks(ROOT, folder / form, [], form)
    return folder


@pytest.mark.parametrize("name", PATHS)
def test_every_page_can_be_handed_out(name, handouts):
    source = read_notebook(PATHS[name])
    forms = {f.name: read_notebook(f / f"{name}.ipynb") for f in handouts.iterdir()}
    for form, notebook in forms.items():
        nbformat.validate(notebook)
        assert not faults(notebook, handouts / form)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                ast.parse(cell.source)
    assert not faults(for_jupyter(source), handouts)  # a download, on its own
    again = for_jupyter(forms["solutions"], locate=str).cells  # as `wtalib run` does
    assert [c.source for c in again] == [c.source for c in forms["solutions"].cells]
    assert maths(forms["solutions"].cells) == maths(source.cells)

    cells = forms["blank"].cells
    text = "\n".join(cell.source for cell in cells)
    exercises = re.split(r"(?m)^### Exercise \d", text)[1:]
    assert len(exercises) == sum(c.source.count("{exercise}") for c in source.cells)
    assert all(re.search("Your (code|answer) here", each) for each in exercises)
    checks = [cell.source for cell in source.cells if has_tag(cell, "check")]
    asked = [k for k, cell in enumerate(cells) if has_tag(cell, "check")]
    assert [cells[k].source.split("\n\n")[1] for k in asked] == checks
    for k, start in zip(asked, starters(source), strict=True):
        assert cells[k - 1].source == f"{start}  # Your code here"
    for cell in forms["solutions"].cells:
        if has_tag(cell, "solution") and len(cell.source) > 40:
            assert cell.source not in text

    graded = [c for c in forms["nbgrader"].cells if "nbgrader" in c.metadata]
    ids = [cell.metadata.nbgrader.grade_id for cell in graded]
    assert len(set(ids)) == len(ids)
    assert sum(cell.metadata.nbgrader.locked for cell in graded) == len(checks)
    released = ClearSolutions().preprocess(forms["nbgrader"], {"language": "python"})[0]
    for cell, blank in zip(released.cells, cells, strict=True):
        if "nbgrader" not in cell.metadata:
            assert cell.source == blank.source
        elif not cell.metadata.nbgrader.locked:
            start = re.sub(r"\s*(return ...)?\s*# Your code here", "", blank.source)
            stub = re.escape(start) + STUB
            assert re.fullmatch(f"YOUR ANSWER HERE|{stub}", cell.source)

    for notebook in forms.values():  # No code of the lesson follows an answer.
        sources = [cell.source for cell in notebook.cells]
        first = next(k for k, text in enumerate(sources) if "### Exercise 1" in text)
        for cell in notebook.cells[first:]:
            ours = has_tag(cell, "solution") or has_tag(cell, "check")
            answer = cell.get("id", "").startswith("exercise-")
            assert cell.cell_type == "markdown" or ours or answer


def test_a_handout_runs_to_its_end_whatever_names_a_student_takes(handouts):
    blank = read_notebook(handouts / "blank" / f"{PAGE}.ipynb")
    taken = "[globals().update({n: None}) for n in [*globals()] if n[0] != '_']\n"
    for cell in blank.cells:
        if "Your code here" in cell.source:
            cell.source = taken + cell.source
    small = parameters.inject(blank, blank.metadata.wtalib.small)
    notebook = kernel.execute(small, Event())
    assert verdicts.crash(notebook, PAGE) is None
    said = {verdicts.printed(c)[:13] for c in notebook.cells if has_tag(c, "check")}
    assert said == {"No answer yet"}
    assert not faults(notebook, handouts / "blank")


def test_chosen_pages_link_only_to_each_other(small_book):
    book = small_book
    book.notebook("one", prose="[Two](two.ipynb), [Three](three.ipynb)")
    book.notebook("two")
    book.notebook("three")
    assert "could mean" in book.wtalib("copy", "week", "one", "t", status=1)
    assert not (book.root / "week").exists()
    book.wtalib("copy", "week", "one", "--no-solutions", "tw")
    assert sorted(os.listdir(book.root / "week")) == ["one.ipynb", "two.ipynb"]
    prose = read_notebook(book.root / "week/one.ipynb").cells[0].source
    assert prose.endswith("[Two](two.ipynb), Three")


def test_solutions_that_were_there_already_bring_a_warning(small_book):
    book = small_book
    book.notebook("one", solution="secret = 42")
    book.notebook("two", solution="secret = 42")
    assert "Warning" not in book.wtalib("copy", "week", "one", "--no-solutions")
    book.wtalib("copy", "week")
    warning = book.wtalib("copy", "week", "--no-solutions").split("Warning")[1]
    assert "two.ipynb" in warning
    assert "one.ipynb" not in warning
