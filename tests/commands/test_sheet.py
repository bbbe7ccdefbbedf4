"""``wtalib sheet``: a sheet stands alone and gives nothing away; its key has it all."""

import re
from functools import cache

import pytest
from bs4 import BeautifulSoup
from builder_fixtures import ROOT
from nbformat import v4

from wtabook import CommandError
from wtabook.commands import background, sheet
from wtabook.notebooks.sources import notebook_paths, read_notebook, write_notebook

PAGES = notebook_paths(ROOT)


@cache
def exercises(page):
    return sheet.exercises(page, read_notebook(PAGES[page]))


@cache
def everything():
    chosen = [each for page in PAGES for each in exercises(page)]
    return chosen, sheet.sheet_html(ROOT, chosen, "All"), sheet.key_html(chosen, "All")


def prose(html):
    """The words, without maths and code."""
    html = re.sub(r"(?s)<(math|pre|code|style)\b.*?</\1>", "", html)
    return " ".join(BeautifulSoup(html, "html.parser").text.split())


def test_every_exercise_is_found_and_all_its_markup_is_typeset():
    chosen, *files = everything()
    sources = "".join(path.read_text("utf-8") for path in PAGES.values())
    assert len(chosen) == sources.count("{exercise}")
    assert all(each.solution for each in chosen)
    for html in files:
        assert not re.findall(
            r".{0,40}(?:\$|\\[a-z]|:::|\*\*|\]\().{0,40}", prose(html)
        )
        assert not re.findall(r"<(?:script|link|merror)|(?:href|src)=|url\(", html)


def test_the_sheet_holds_no_solution():
    chosen, html, key = everything()
    words, solved = prose(html), prose(key)
    for each in chosen:
        for cell in each.solution:
            if cell.cell_type == "markdown":
                for phrase in re.findall(r"[A-Z][A-Za-z ,]{50,}", cell.source):
                    assert phrase.strip() in solved
                    assert phrase.strip() not in words, each.label
    assert "<pre" not in html


def test_each_guide_belongs_to_an_exercise():
    assert sheet.GUIDES.keys() <= {each.label for each in everything()[0]}
    assert all(guide.keys() == {"points", "watch"} for guide in sheet.GUIDES.values())


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("By Theorem 1.", ["Theorem 1"]),
        ("By [Theorem\n10](x.ipynb).", ["Theorem 10"]),
        ("Theorems 8 and 9", ["Theorem 8", "Theorem 9"]),
        ("Does the theorem hold?", ["Theorem 7"]),
        ("The proof of Theorem 9 shows it.", ["Theorem 9"]),
        ("Which step in the proof of Theorem 9?", ["Theorem 9", "Proof of Theorem 9"]),
        ("Two threats.", []),
    ],
)
def test_cited_results(text, titles):
    found = background.cited(text, "theorem-07-fair-effective", results())
    assert [result.title for result in found] == titles


@cache
def results():
    return background.stated_results(ROOT)


def test_definitions_are_those_in_use_and_those_that_they_use():
    def terms(text):
        return {
            re.match(r"\*\*(\w+)", d)[1] for d in background.definitions(text, ROOT)
        }

    assert {"Threat", "Capacity"} <= terms("")
    assert not {"SL", "FA", "Tie", "Salvo"} & terms("It is slow, by `FA` and $SL$.")
    assert {"FA", "Tie", "Salvo", "Deadline"} <= terms(r"FA on salvos, $\tau = 2$")
    assert background.symbols("Take $n$ threats.", ROOT) == []
    (row,) = background.symbols(r"If $M_t \ge 1$", ROOT)
    assert row.endswith("start of round $t$, and their number.")


def test_the_key_has_computed_output_and_nothing_is_overwritten(tmp_path, visit):
    sheet.write_sheet(ROOT, tmp_path, ["example-2", "lemma-1", "example-2"], "<Week 1>")
    page = visit(tmp_path / "sheet.html", width=660)
    assert page.locator("h1").inner_text() == "<Week 1>"
    assert page.locator("section").count() == 6
    assert "0.1213" not in page.content()
    key = visit(tmp_path / "key.html", width=660)
    assert "0.1213" in "".join(key.locator("pre.output").all_inner_texts())
    assert "single switch" in key.locator(".marking").nth(1).inner_text()
    for shown in (page, key):
        shown.emulate_media(media="print")
        assert shown.evaluate("document.documentElement.scrollWidth") == 660

    (tmp_path / "sheet.html").unlink()
    with pytest.raises(CommandError, match=r"key\.html is there already"):
        sheet.write_sheet(ROOT, tmp_path, ["lemma-1"], "Week 1")
    assert [path.name for path in tmp_path.iterdir()] == ["key.html"]


def test_a_solution_that_fails_leaves_no_file(small_book):
    small_book.write("book/glossary.md", "")
    small_book.write("book/notation.md", "")
    small_book.notebook("page", solution="1 / 0")
    said = small_book.wtalib("sheet", "week", "page", status=1)
    assert "ex-page" in said
    assert "ZeroDivisionError" in said
    write_notebook(v4.new_notebook(), small_book.root / "notebooks/bare.ipynb")
    assert "has no exercises" in small_book.wtalib("sheet", "week", "bare", status=1)
    assert not (small_book.root / "week").exists()


def test_an_exercise_without_a_guide_is_marked_by_its_solution_s_steps():
    text = "Condition on $L$. It helps.\n\n$$x = 1$$\n\nThen add up. Done."
    own = sheet.Exercise("page", "", "own", "Why?", [v4.new_markdown_cell(text)], "x")
    guide = sheet.marking_guide(own)
    assert "3 marks" in guide
    assert re.findall("begins: (.*)", guide) == ["Condition on $L$.", "Then add up."]
