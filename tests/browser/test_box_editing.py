"""Typing in a box, with real key presses, and finding the text again."""

import json
import re
from pathlib import Path

import box_fixtures
import pytest
from box_fixtures import (
    FUNCTION,
    NUMBER,
    PAGE,
    answer_box,
    fold_of,
    paste,
    press,
    retype,
    run,
    select_all,
    text,
)
from browser_fixtures import PHONE, ROOT
from playwright.sync_api import expect

reader = box_fixtures.reader
PROGRAM = "def f(x):\n    if x:\n        x = 1\n    else:\n        x /= 2"


@pytest.fixture
def url(html):
    return (html / PAGE).as_uri()


def undo(box):
    press(box, "Undo")
    expect(box.locator(".cm-content")).to_be_visible()
    return text(box)


def load(page, content, name="answers.json"):
    """Choose a file, and return what the page says of it."""
    status = page.locator(".answers-file [role=status]")
    status.evaluate("status => status.textContent = ''")
    with page.expect_file_chooser() as chooser:
        press(page, "Load answers")
    file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    chooser.value.set_files(file)
    expect(status).not_to_be_empty()
    return status.text_content()


def save(page):
    with page.expect_download() as download:
        press(page, "Save my answers")
    return Path(download.value.path()).read_text("utf-8")


def answers(code, changed, **fields):
    record = {"code": code, "starter": "", "solved": False, "changed": changed}
    boxes = {NUMBER: record | {"earlier": []} | fields}
    return json.dumps({"format": "wtalib-answers", "version": 1, "boxes": boxes})


def test_the_editor_indents_highlights_and_lets_the_keyboard_leave(url, reader):
    page = reader().open(url)
    box, keys = page.locator(".try-it"), page.keyboard
    retype(box, "def f(x):\nif x:\nx = 1\nelse:\nx /= 2")
    assert text(box) == PROGRAM
    colour = "word => getComputedStyle(word).color"
    keyword = box.get_by_text("def", exact=True)
    assert keyword.evaluate(colour) != box.get_by_role("textbox").evaluate(colour)
    for key in "Enter", "Shift+Tab", "Shift+Tab", "Tab", "Tab":
        keys.press(key)
    keys.type("x = 1")
    assert text(box) == PROGRAM + "\n        x = 1"
    keys.press("Escape")
    keys.press("Tab")
    expect(box.get_by_role("button", name="Run")).to_be_focused()

    press(box, "Reset")
    assert "def f(x)" not in text(box)
    box.get_by_role("textbox").press("Control+z")
    assert text(box) == PROGRAM + "\n        x = 1"


def test_keys_do_no_harm_before_the_editor_has_come(url, reader):
    me = reader()
    me.route("**/editor.min.js", lambda route: route.abort())
    page = me.open(url)
    box = page.locator(".try-it")
    box.get_by_role("textbox").press("Control+a")
    page.keyboard.type("if x:\n")
    for key in "Tab", "y", "Escape", "Tab":
        page.keyboard.press(key)
    expect(box.get_by_role("button", name="Run")).to_be_focused()
    page.keyboard.press("Tab")  # The buttons take keys too.
    expect(box.get_by_role("button", name="Reset")).to_be_focused()
    page.reload()
    assert box.locator("textarea").input_value() == "if x:\n        y"


def test_work_outlasts_reload_back_and_reset(url, reader):
    page = reader().open(url)
    box = page.locator(".try-it")
    starter = text(box)
    retype(box, "x = 1")
    retype(answer_box(page, NUMBER), "lead = 2")
    page.goto(url.replace(PAGE, "genindex.html"))
    page.go_back()
    assert (text(box), text(answer_box(page, NUMBER))) == ("x = 1", "lead = 2")
    expect(box.get_by_text("This result is old")).to_be_visible()
    press(box, "Reset")
    page.reload()
    assert text(box) == starter
    assert undo(box) == "x = 1"


def test_work_outlasts_a_rebuild_that_changes_the_starters(html, url, reader, tmp_path):
    built = (html / PAGE).read_text("utf-8")
    built = built.replace("<head>", f'<head><base href="{url}">')
    (path := tmp_path / "page.html").write_text(built, "utf-8")
    page = reader().open(path.as_uri())
    for label in NUMBER, FUNCTION:
        retype(answer_box(page, label), "mine")
    press(answer_box(page, FUNCTION), "Reset")
    path.write_text(re.sub("(<textarea.*?>)", r"\1# Changed\n", built), "utf-8")
    page.reload()
    assert text(answer_box(page, FUNCTION)).startswith("# Changed")
    box = answer_box(page, NUMBER)
    assert text(box) == "mine"
    expect(box).to_contain_text("starting text has changed")
    press(box, "Reset")
    assert text(box).startswith("# Changed")
    assert undo(box) == "mine"


def test_two_tabs_follow_each_other(url, reader):
    me = reader()
    one, two = me.open(url), me.open(url)
    select_all(answer_box(two, NUMBER))
    retype(answer_box(one, NUMBER), "lead = 1")
    expect(answer_box(two, NUMBER).get_by_role("textbox")).to_have_text("lead = 1")
    retype(answer_box(two, FUNCTION), "ratio = 2")
    one.reload()
    found = [text(answer_box(one, label)) for label in (NUMBER, FUNCTION)]
    assert found == ["lead = 1", "ratio = 2"]


def test_answers_travel_in_a_file(url, reader):
    here, there = reader().open(url), reader().open(url)
    code = "lead = '</textarea><b>é\\n\"'\n\n  # 😀"
    paste(answer_box(here, NUMBER), code)
    retype(here.locator(".try-it"), "x = 1")
    assert load(there, save(here)) == "Loaded 2 boxes."
    there.reload()
    assert text(answer_box(there, NUMBER)) == code
    assert text(there.locator(".try-it")) == "x = 1"

    manual = (ROOT / "book/working.md").read_text("utf-8")
    example = re.search(r"```json\n(.*?)```", manual, re.DOTALL)[1]
    assert load(there, example).startswith("Loaded 1 box.")
    assert json.loads(save(here))["boxes"][NUMBER].keys() == (
        json.loads(example)["boxes"][NUMBER].keys()
    )


def test_a_file_destroys_no_work(url, reader):
    page = reader().open(url)
    retype(box := answer_box(page, NUMBER), "mine")
    assert "stays" in load(page, answers("older", "2001-01-01T00:00:00Z", solved=True))
    assert (text(box), undo(box)) == ("mine", "older")
    page.reload()  # Even a look at the file's text loses nothing.
    assert undo(answer_box(page, NUMBER)) == "mine"
    assert "replaced" in load(page, answers("later", "2999-01-01T00:00:00Z"))
    assert (text(box), undo(box)) == ("later", "mine")
    expect(fold_of(page, NUMBER).locator("summary")).to_contain_text("Solved")


def test_a_wrong_file_is_named_and_changes_nothing(url, reader):
    page = reader().open(url)
    retype(answer_box(page, NUMBER), "mine")
    before, good = save(page), answers("later", "2999-01-01T00:00:00Z")
    for content, cause in (
        *((junk, "not a file from") for junk in ("", "null", "[]", '{"cells": []}')),
        (good[:-9], "not a whole one"),
        (good.replace('"version": 1', '"version": 2'), "later edition"),
        (good.replace("}}}", '}, "other": {"code": 7}}}'), "damaged"),
        (answers("later", "some day"), "damaged"),
        (" " * 5_000_001, "over 5 MB"),
    ):
        said = load(page, content, "<i>.json")
        assert re.fullmatch(rf"<i>\.json .*{cause}.* Nothing has changed\.", said)
    assert save(page) == before


def test_a_reader_can_have_the_work_forgotten(html, url, reader):
    me = reader()
    retype(box := me.open(url).locator(".try-it"), "mine")
    manual = me.open((html / "book/working.html").as_uri())
    manual.once("dialog", lambda dialog: dialog.dismiss())
    press(manual, "Forget my work")
    assert "mine" in save(manual)
    manual.once("dialog", lambda dialog: dialog.accept())
    press(manual, "Forget my work")
    expect(box.get_by_role("textbox")).to_contain_text("wtalib")


def test_without_storage_a_box_works_and_says_so(url, reader):
    me = reader()
    me.add_init_script(
        """Object.defineProperty(window, "localStorage",
          {get() { throw new DOMException("Access is denied", "SecurityError") }})"""
    )
    page = me.open(url)
    box = answer_box(page, NUMBER)
    assert run(box, "lead = 1 / 64") == "Right."
    expect(box).to_contain_text("cannot keep your text")
    assert json.loads(save(page))["boxes"][NUMBER]["solved"]


def test_a_box_works_on_a_phone(url, reader):
    size = {"width": PHONE, "height": 700}
    page = reader(viewport=size, has_touch=True, is_mobile=True).open(url)
    box = page.locator(".try-it")
    overflows = """box => [...box.querySelectorAll("textarea, .cm-scroller, .controls")]
      .some(e => e.scrollWidth > e.clientWidth
        || e.scrollHeight > e.clientHeight + 1)"""
    assert not box.evaluate(overflows)
    box.get_by_role("textbox").tap()
    retype(box, line := "x = " + "1 + " * 20 + "1")
    assert not box.evaluate(overflows)
    for name, indent in ("Indent", 4), ("Undo", 0), ("Redo", 4), ("Outdent", 0):
        box.get_by_role("button", name=name, exact=True).tap()
        assert text(box) == " " * indent + line
        expect(box.get_by_role("textbox")).to_be_focused()
