"""Running Python in the page, in Chromium."""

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
    result,
    retype,
    run,
    serving,
    text,
)
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from wtabook.sphinx.boxes import PYODIDE

reader = box_fixtures.reader


@pytest.fixture(scope="module")
def lessons(html):
    paths = sorted(html.glob("notebooks/*.html"))
    return [BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths]


@pytest.fixture
def gather(html, lessons, reader, tmp_path):
    """Opens the parts of all lessons in one page, so that Python loads but once."""

    def open_page(parts):
        assets = lessons[0].select("script[src*='/boxes/'], link[href*='/boxes/']")
        base = f'<meta charset="utf-8"><base href="{(html / PAGE).as_uri()}">'
        page = tmp_path / "all.html"
        whole = ["<!doctype html>", base, *assets, '<body class="bd-article">', *parts]
        page.write_text("".join(map(str, whole)), "utf-8")
        return reader().open(page.as_uri())

    return open_page


def test_every_box_prints_in_the_browser_what_the_build_printed(lessons, gather):
    built = [box for lesson in lessons for box in lesson.select(".try-it")]
    boxes = gather(built).locator(".try-it").all()
    assert boxes
    for box, before in zip(boxes, built, strict=True):
        assert run(box) == before.samp.text.rstrip(), before["data-key"]
        expect(box.get_by_role("status")).to_have_text("Done.")


def test_every_printed_solution_is_right_in_its_own_box(lessons, gather):
    built = [box for lesson in lessons for box in lesson.select(".your-answer")]
    page, faults = gather(box.parent for box in built), []
    assert built
    for before in built:
        label = before["data-label"]
        solution = before.find_parent(class_="exercise").find_next(class_="solution")
        code = "\n".join(pre.text for pre in solution.select(".cell_input pre"))
        box = answer_box(page, label)
        if not (said := run(box)).startswith("No answer yet"):
            faults.append(f"The starter of {label}: {said}")
        if (said := run(box, code)).splitlines()[-1] != "Right.":
            faults.append(f"The solution of {label}: {said[-300:]}")
    assert not faults, "\n\n".join(faults)


def test_a_page_that_is_only_read_loads_neither_editor_nor_python(html, reader):
    me = reader()
    box = me.open((html / PAGE).as_uri()).locator(".try-it")
    box.scroll_into_view_if_needed()
    assert all(url.startswith("file:") for url in me.fetched)
    assert not [url for url in me.fetched if "editor" in url or "-library" in url]
    run(box, "1")
    assert all(url.startswith(("file:", "data:", PYODIDE)) for url in me.fetched)


def test_a_box_survives_mistakes(html, reader):
    box = reader().open((html / PAGE).as_uri()).locator(".try-it")
    before, status = (text(box), result(box)), box.get_by_role("status")
    said = run(box, "import wtalib as wta\nwta.Instance([2], 1)")
    assert said.startswith("Line 2: wta.Instance([2], 1)\nValueError: every difficulty")
    expect(status).to_have_text("Ended with an error.")
    assert "NameError" in run(box, "wta")  # Each run starts afresh.
    assert run(box, "print('<b>é</b>', end='')\n6 * 7") == "<b>é</b>42"
    assert not box.locator("b").count()
    for beyond in (
        "import numpy",
        "import wtalib.experiments",
        "from wtalib import *\nbound(Instance([0.5], 2), DTM())",
        "from wtalib import *\nsolve(Instance([k / 50 for k in range(40)], 90), DTM())",
    ):
        said = run(box, beyond)
        expect(status).to_have_text("Ended with an error.")
        assert not [w for w in ("pip", "loadPackage", "install numba") if w in said]

    progress = "for k in range(30000): print(f'\\r{k} done', end='')\nprint('\\rend')"
    assert run(box, progress) == "end"
    said = run(box, "for k in range(9000): print(k)\n1 / 0")
    assert "The rest is not shown" in said
    assert said.endswith("Line 2: 1 / 0\nZeroDivisionError: division by zero")
    box.locator(".result").scroll_into_view_if_needed()
    expect(box.locator(".box-outcome")).to_be_in_viewport(ratio=0.9)

    paste(box, "while True: print('on and on')")
    press(box, "Run")
    expect(box.locator(".result")).to_contain_text("on and on\n[The rest is not shown")
    press(box, "Stop")
    expect(status).to_have_text("Stopped.")
    assert run(box, "print(1)") == "1"
    press(box, "Reset")
    assert (text(box), result(box)) == before


def test_a_simulation_agrees_with_the_exact_value(html, reader):
    code = """from wtalib import *
problem = Instance([0.7, 0.4], 3), GreedyEA(), DTM()
sample = simulate(*problem, runs=2000, seed=1)
print(abs(sample.mean - evaluate(*problem)) < 4 * sample.stderr < 0.2)
print(trace(*problem, demands=[1, 1]).value == 1)"""
    box = reader().open((html / PAGE).as_uri()).locator(".try-it")
    assert run(box, code) == "True\nTrue"


def test_an_answer_is_checked_and_stays_solved_on_a_served_page(html, reader):
    with serving(html) as port:
        page = reader().open(f"http://127.0.0.1:{port}/{PAGE}")
        box, old = answer_box(page, NUMBER), page.get_by_text("This result is old")
        old = box.locator(old)
        assert "decimal with a point" in run(box, "lead = 0,2")
        assert "cannot ask for input()" in run(box, "lead = input()")
        retype(box, "lead = 1 / 64")
        expect(old).to_be_visible()
        page.keyboard.press("Shift+Enter")
        assert result(box) == "Right."
        expect(old).to_be_hidden()
        page.keyboard.type("0")
        expect(old).to_be_visible()

        other = answer_box(page, FUNCTION)
        assert text(other).endswith("def ratio(tau):\n    return ...")
        endless = "from functools import cache\n@cache\ndef ratio(tau):\n"
        said = run(other, endless + "    return sum(ratio(tau - k) for k in (1, 2))")
        assert said.startswith("Not yet. The call ratio(")
        assert "Line 4: return sum(" in said
        assert "base case" in said
        deep = "def f(n): return n and 1 + f(n - 1)\nprint(f(800))"
        assert run(other, deep).startswith("800\n")  # The usual limit is back.

        page.reload()
        expect(fold_of(page, NUMBER).locator("summary")).to_contain_text("Solved")
        expect(fold_of(page, FUNCTION).locator("summary")).to_contain_text("Begun")


def test_without_a_network_the_box_says_so(html, visit):
    page = visit(html / PAGE)
    box = page.locator(".try-it")
    built = result(box)
    assert run(box) == built
    offline = "Python could not be loaded. The first run needs a network connection."
    expect(box.get_by_role("status")).to_have_text(offline)
    assert all(PYODIDE in problem for problem in page.problems)
    page.problems.clear()
