"""Folds by mouse and keyboard, after Back, on a phone and on paper."""

import json
import re
import shutil
import subprocess

import pytest
from browser_fixtures import PHONE
from playwright.sync_api import expect

THEOREM = "notebooks/theorem-10-ea-beats-fair.html"


def opened(page, selector="article details"):
    return page.locator(selector).evaluate_all("folds => folds.map((f) => f.open)")


def test_any_part_of_its_title_opens_a_solution_and_no_other(html, visit):
    page = visit(html / THEOREM)
    title = page.locator(".solution > summary").nth(1)
    size = title.bounding_box()
    for click, x in enumerate([10, 80, 200, 300, size["width"] - 10]):
        title.click(position={"x": x, "y": size["height"] / 2})
        assert opened(page, ".solution") == [False, click % 2 == 0, False]


@pytest.mark.parametrize("fold", [".proof", ".solution", ".verdict details"])
def test_a_fold_shows_the_keyboards_focus(html, visit, fold):
    page = visit(html / THEOREM)
    title = page.locator(f"{fold} > summary").first
    title.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    expect(title).to_have_css("outline-style", "solid")
    expect(title).to_have_css("outline-offset", "-3px")
    before = opened(page, fold)[0]
    page.keyboard.press("Enter")
    assert opened(page, fold)[0] != before


def test_back_finds_the_page_as_it_was_left_and_a_new_visit_does_not(html, visit):
    page = visit(html / THEOREM)
    fresh = opened(page)
    page.get_by_label("Show all code").first.check()
    page.locator(".proof > summary").first.click()
    page.locator(".solution > summary").last.click()
    left = opened(page)
    page.locator("a.right-next").click()
    page.wait_for_url(lambda url: THEOREM not in url)
    page.go_back()
    assert opened(page) == left != fresh
    expect(page.get_by_label("Show all code").last).to_be_checked()
    page.go_forward()
    page.locator("a.left-prev").click()
    page.wait_for_url(f"**/{THEOREM}")
    assert opened(page) == fresh


def test_print_is_light_with_the_proofs_and_only_the_opened_solutions(html, visit):
    page = visit(html / THEOREM, scheme="dark")
    page.locator(".solution > summary").first.click()
    before = opened(page)
    page.evaluate(
        """addEventListener("beforeprint", () => {
          const open = (s) => [...document.querySelectorAll(s)].map((f) => f.open);
          const { theme } = document.documentElement.dataset;
          window.printed = [theme, open(".solution"), open(".proof").every(Boolean)];
        })"""
    )
    page.pdf()
    assert page.evaluate("printed") == ["light", [True, False, False], True]
    assert opened(page) == before
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.emulate_media(media="print")
    assert "dark" not in page.locator(".picture img:visible").first.get_attribute("src")


@pytest.mark.skipif(
    not all(map(shutil.which, ["xelatex", "pdftotext"])),
    reason="no TeX, or no pdftotext",
)
def test_the_pdf_has_its_solutions_at_the_back(small_book):
    small_book.notebook("first", solution="print(6 * 7, 'is the answer')")
    small_book.prose("last", "# The end\n")
    assert "Warning" not in small_book.wtalib("pdf")
    pdf = small_book.root / "_build/wtalib.pdf"
    pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")

    def sheet(text):
        return max(i for i, page in enumerate(pages) if text in page)

    asked, solved = sheet("Try it."), sheet("42 is the answer")
    assert asked < sheet("The end") < solved
    there = int(re.search(r"solution is on page (\d+)", pages[asked])[1])
    back = int(re.search(r"exercise is on page (\d+)", pages[solved])[1])
    assert there - back == solved - asked


def test_the_scoreboard_can_show_just_the_differences(html, visit):
    ledger = json.loads((html / "claims.json").read_text("utf-8"))
    page = visit(html / "book/scoreboard.html")
    expect(page.get_by_label("Show only the differences")).to_be_in_viewport()
    page.get_by_label("Show only the differences").check()
    count = sum(entry["verdict"] == "differs" for entry in ledger)
    expect(page.locator(".claim-list li:visible")).to_have_count(count)
    expect(page.locator(".claim-list li:visible .differs")).to_have_count(count)
    page.get_by_label("Show only the differences").uncheck()
    pages = {entry["page"] for entry in ledger}
    expect(page.locator(".scoreboard-page:visible")).to_have_count(len(pages))


@pytest.fixture
def phone(html, visit):
    return lambda name: visit(html / name, width=PHONE, has_touch=True, is_mobile=True)


def test_the_contents_drawer_closes_on_a_choice(phone):
    page = phone(THEOREM)
    page.locator("button.secondary-toggle").tap()
    page.locator("dialog[open] a[href='#exercises']").tap()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#exercises > h2")).to_be_in_viewport()


def test_code_wraps_and_keeps_its_text(html, visit, phone):
    plain = visit(html / THEOREM, java_script_enabled=False)
    written = plain.locator(".cell_input pre").all_text_contents()
    for page in phone(THEOREM), visit(html / THEOREM, width=700):
        page.get_by_label("Show all code").first.check()
        page.locator("details").evaluate_all("all => all.forEach(d => d.open = true)")
        code = page.locator(".cell_input pre")
        assert code.all_inner_texts() == written
        assert code.evaluate_all(
            "all => all.every((e) => e.scrollWidth <= e.clientWidth)"
        )


def test_a_wide_table_keeps_its_row_labels(phone):
    page = phone("book/index.html")
    box = page.locator(".pst-scrollable-table-container").last
    box.evaluate(
        """box => { box.firstElementChild.style.minWidth = "500px";
                    dispatchEvent(new Event("resize")) }"""
    )
    label = box.locator("td").first
    before = label.bounding_box()["x"]
    assert box.evaluate("box => (box.scrollLeft = 150, box.scrollLeft)") > 100
    assert label.bounding_box()["x"] == pytest.approx(before, abs=2)
