"""The built pages as a reader meets them: what comes first, and on every screen."""

import json
import re
from xml.etree import ElementTree

import pytest
from browser_fixtures import HTML
from matplotlib.image import imread
from playwright.sync_api import expect

NOTEBOOKS = sorted(path.name for path in HTML.glob("notebooks/*.html")) or ["none"]
THEOREM = "notebooks/theorem-10-ea-beats-fair.html"
PICTURE = "article :is(img, .wta-explorer, .wta-map, table):visible"


def top(page, selector):
    return page.locator(selector).first.bounding_box()["y"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_statement_and_a_picture_come_first(html, visit, name):
    page = visit(html / "notebooks" / name)
    if re.match("model|tools|figure|table|beyond|foresight", name):
        assert top(page, PICTURE) < 800
    else:
        assert top(page, "article .theorem") < 700
        assert top(page, PICTURE.replace(", table", "")) < 1600
    assert page.locator(".code-switch:visible, details.hide:visible").count() <= 2
    audit = top(page, "#how-this-page-was-checked")
    assert audit < min(top(page, ".tag_parameters"), top(page, "div.verdict"))
    assert top(page, ".verdict-summary a.verdict-badge") < 600


def test_the_landing_page_opens_with_a_picture(html, visit):
    box = visit(html / "book/index.html").locator(PICTURE).first.bounding_box()
    assert box["y"] + box["height"] < 800


def test_a_mark_leads_to_its_evidence_and_a_switch_to_the_code(html, visit):
    page = visit(html / THEOREM)
    mark = page.locator(".theorem .verdict-badge.reproduced").first
    evidence = page.locator(mark.get_attribute("href") + " + .verdict details p").first
    expect(evidence).to_be_hidden()
    mark.click()
    expect(evidence).to_be_in_viewport()
    code = page.locator(".tag_hide-input .cell_input").last
    expect(code).to_be_hidden()
    page.get_by_label("Show all code").first.check()
    expect(code).to_be_visible()
    page.get_by_label("Show all code").last.uncheck()
    expect(code).to_be_hidden()


@pytest.mark.parametrize(
    ("width", "scheme", "ending"),
    [
        (1280, "light", "-1.svg"),
        (1280, "dark", "-1-dark.svg"),
        (390, "light", "-1-phone.svg"),
        (390, "dark", "-1-phone-dark.svg"),
    ],
)
def test_a_figure_suits_the_screen(html, visit, width, scheme, ending):
    image = visit(html / THEOREM, width, scheme).locator("article img:visible").first
    assert image.evaluate("image => image.currentSrc").endswith(ending)
    svg = (html / f"_images/theorem-10-ea-beats-fair{ending}").read_text("utf-8")
    assert ("#ffffff" in svg) == (scheme == "light")


def test_type_in_figures_is_large_enough_on_a_phone(html):
    """At 4.6 inches on a screen of 390 pixels, 10-point type is 11 pixels high."""
    points = {
        path.name: float(ElementTree.parse(path).getroot().get("width").strip("pt"))
        for path in html.glob("_images/*-phone.svg")
    }
    assert points
    assert not [name for name, width in points.items() if width > 4.6 * 72]


def test_no_figure_leaves_its_legend_screens_behind_on_a_phone(html):
    """At 90 pixels to the inch, 14 inches are a screen and a half."""
    points = {
        path.name: float(ElementTree.parse(path).getroot().get("height").strip("pt"))
        for path in html.glob("_images/*-phone.svg")
        if 'id="legend_' in path.read_text("utf-8")
    }
    assert points
    assert not [name for name, height in points.items() if height > 14 * 72]


def test_downloads_are_files(html, visit):
    page = visit(html / THEOREM)
    with page.expect_download() as figure:
        page.get_by_text("Download SVG").first.click()
    assert ElementTree.parse(figure.value.path()).getroot().tag.endswith("svg")
    with page.expect_download() as figure:
        page.get_by_text("Download PNG").first.click()
    assert figure.value.suggested_filename == "theorem-10-ea-beats-fair-1.png"
    assert imread(figure.value.path(), "png").shape[1] > 1000
    page.locator(".dropdown-download-buttons > button").click()
    with page.expect_download() as notebook:
        page.locator("a.btn-download-source-button").click()
    assert notebook.value.suggested_filename == "theorem-10-ea-beats-fair.ipynb"
    assert json.loads(notebook.value.path().read_text("utf-8"))["cells"]


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("Theorem 8", "theorem-08"),
        ("Thm 8", "theorem-08"),
        ("prop ec1", "proposition-ec1"),
        ("fig 2", "figure-2"),
        ("theorem 1", "theorem-01"),
        ("Lemma EC.3", "theorem-01"),
        ("Remark 1", "theorem-07"),
        ("Algorithm 2", "lemma-1"),
        ("Table 1", "figure-1"),
        ("Figure EC.2", "figure-ec2"),
    ],
)
def test_a_search_for_a_label_finds_its_page_first(html, visit, label, name):
    page = visit(html / "search.html")
    page.locator("input[type=search]:visible").fill(label)
    page.keyboard.press("Enter")
    first = page.locator("#search-results li a").first
    expect(first).to_have_attribute("href", re.compile(f"notebooks/{name}-"))


def test_copying_an_example_gives_code_that_runs(html, visit):
    page = visit(html / "book/api.html")
    page.evaluate(
        """document.addEventListener("copy", () => {
          window.copied = document.activeElement.value }, true)"""
    )
    example = page.locator(".highlight", has_text="def hardest_first").last
    example.hover()
    example.locator("button.copybtn").click()
    names = {}
    exec("import wtalib as wta\n" + page.evaluate("window.copied"), names)
    assert "hardest_first" in names


@pytest.mark.parametrize(
    ("name", "width", "scheme"),
    [
        (THEOREM, 1280, "light"),
        (THEOREM, 390, "dark"),
        ("notebooks/model.html", 1280, "dark"),
        ("notebooks/lemma-1-steepest-ascent.html", 390, "light"),
        ("notebooks/theorem-01-two-threats.html", 1280, "light"),
        ("notebooks/figure-2-optimality-gaps.html", 390, "light"),
        ("book/index.html", 1280, "light"),
        ("book/differences.html", 1280, "dark"),
        ("book/glossary.html", 390, "dark"),
        ("book/scoreboard.html", 1280, "light"),
        ("book/api.html", 1280, "light"),
    ],
)
def test_axe_finds_no_serious_fault(html, visit, npm, name, width, scheme):
    page = visit(html / name, width, scheme)
    page.add_style_tag(content="* { transition: none !important }")
    page.evaluate(
        """() => {
          const all = selector => document.querySelectorAll(selector);
          for (const fold of all("article details")) fold.open = true;
          return new Promise(done => setTimeout(done, 200));
        }"""
    )
    page.add_script_tag(path=npm("axe-core") / "axe.min.js")
    found = page.evaluate("axe.run('article', {resultTypes: ['violations']})")
    assert not [
        (fault["id"], node["html"][:120], node["failureSummary"][:200])
        for fault in found["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"][:3]
    ]
