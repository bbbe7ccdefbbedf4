"""The page of practice, with real key presses, from file://."""

import json

import pytest
from browser_fixtures import PHONE
from playwright.sync_api import expect

from wtabook.questions import bank

PAGE = "book/practice.html"
FULL = "Storage.prototype.setItem = (key) => { if (/wtalib/.test(key)) throw Error() }"
DAMAGED = "localStorage.setItem('wtalib-box-1:practice/survival/0', '{\"code\"')"


def card(page, name):
    return page.locator(f"#question-{name}")


def answer(box, text, verdict):
    box.get_by_role("textbox").fill("")
    box.get_by_role("textbox").press_sequentially(text)
    box.get_by_role("textbox").press("Enter")
    expect(box.get_by_role("status")).to_contain_text(verdict)


def test_every_question_accepts_its_answer_and_shows_its_working(html, visit):
    page = visit(html / PAGE, width=PHONE)
    assert page.locator("script[src*='/practice/']").count() == 0
    for name, question in bank.BANK.items():
        box = card(page, name)
        box.get_by_role("textbox").fill(bank.published(question)[0].plain_answer)
        box.get_by_role("textbox").press("Enter")
        box.locator("summary").press("Enter")
    expect(page.locator(".practice.solved")).to_have_count(len(bank.BANK))
    expect(page.locator(".worked:has(mjx-container)")).to_have_count(len(bank.BANK))
    assert page.locator("mjx-merror").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE


def test_answers_in_natural_forms_and_common_slips(html, visit):
    page = visit(html / PAGE)
    box, truth = card(page, "survival"), bank.published(bank.BANK["survival"])[0].answer
    p = float(truth)
    for text in (
        *(f"{p:.4g}", f"{p:.4g}".replace(".", ","), f"{p:.4g}"[1:], f"V ≈ {p:.5f}."),
        *(f"{100 * p:.4g} %", str(truth), f"1 − {1 - p:.6f}", f"{p:.3e}"),
        f"({4 * p})(1 - 0.5)^2",
    ):
        answer(box, text, "Right.")
    answer(box, f"{p:.2g}", "four significant digits")
    answer(box, f"{100 * p:.4g}", "add the sign %")
    answer(box, f"{1 - p:.5f}", "1 minus")
    answer(box, f"{p * 0.8}", "Not yet")
    for text in ("half", "1/0", "(1", "1 2"):
        answer(box, text, "could not be read")
    box = card(page, "sl-allocation")
    x = bank.published(bank.BANK["sl-allocation"])[0].answer
    for form in ("({}, {}, {})", "{} {} {}", "x = [{},{},{}]", "{};{};{}"):
        answer(box, form.format(*x), "Right.")
    answer(box, str((*x[1:], x[0])), "order of the threats")
    answer(box, "1, 2", "Give 3 whole numbers")


def test_new_numbers_and_what_was_typed_outlast_a_reload(html, visit):
    page = visit(html / PAGE)
    box, second = card(page, "survival"), bank.published(bank.BANK["survival"])[1]
    first = box.locator(".statement").text_content()
    box.locator("summary").click()
    box.get_by_role("button", name="New numbers").click()
    expect(box.locator(".worked")).to_be_hidden()
    answer(box, second.plain_answer, "Right.")
    card(page, "best-round").get_by_role("textbox").press_sequentially("1 + 0.")
    expect(box.locator(".statement mjx-container").first).to_be_visible()
    shown = box.locator(".statement").text_content()
    assert shown != first
    page.reload()
    expect(box.locator(".statement")).to_have_text(shown)
    expect(box.get_by_role("textbox")).to_have_value(second.plain_answer)
    expect(box.get_by_role("status")).to_have_text("Right.")
    expect(card(page, "best-round").get_by_role("textbox")).to_have_value("1 + 0.")


def test_answers_travel_in_the_saved_file_and_can_be_forgotten(html, visit):
    page, second = visit(html / PAGE), bank.published(bank.BANK["survival"])[1]
    box = card(page, "survival")
    answer(box, "0.99", "Not yet")
    box.get_by_role("button", name="New numbers").click()
    expect(box.get_by_role("textbox")).to_be_empty()
    answer(box, second.plain_answer, "Right.")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save my answers").click()
    saved = json.loads(download.value.path().read_text("utf-8"))["boxes"]
    assert {key: (each["code"], each["solved"]) for key, each in saved.items()} == {
        "practice/survival/0": ("0.99", False),
        "practice/survival/1": (second.plain_answer, True),
    }

    page = visit(html / PAGE)  # another browser
    box = card(page, "survival")
    expect(box.get_by_role("textbox")).to_be_empty()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load answers").click()
    chooser.value.set_files(download.value.path())
    expect(box.get_by_role("textbox")).to_have_value(second.plain_answer)
    expect(box.get_by_role("status")).to_have_text("Right.")

    page.goto((html / "book/working.html").as_uri())
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Forget my work").click()
    assert "wtalib" not in page.evaluate("Object.keys(localStorage).join()")


@pytest.mark.parametrize(
    ("script", "verdict"),
    [
        (FULL, "will not keep"),
        (DAMAGED, "Not yet"),
    ],
)
def test_it_works_when_storage_does_not(html, visit, script, verdict):
    page = visit(html / PAGE)
    page.add_init_script(script)
    page.reload()
    answer(card(page, "survival"), "7", verdict)
