"""Python in the page. The runtime is served from its npm package, not the network."""

import functools
import http.server
import json
import threading

import pytest
from browser_fixtures import HTML
from playwright.sync_api import expect

from wtalib.builder.boxes import PYODIDE

PAGE = "notebooks/theorem-10-ea-beats-fair.html"
PATIENCE = 120_000  # milliseconds


@pytest.fixture
def online(browser, npm):
    """Opens a page whose only way out is to the runtime. ``page.fetched`` lists it."""
    context = browser.new_context()
    runtime, fetched = npm("pyodide"), []
    version = json.loads((runtime / "package.json").read_text("utf-8"))["version"]
    assert f"/v{version}/" in PYODIDE

    def serve(route):
        fetched.append(url := route.request.url)
        if url.startswith(PYODIDE):
            headers = {"Access-Control-Allow-Origin": "*"}
            route.fulfill(path=runtime / url.removeprefix(PYODIDE), headers=headers)
        else:
            route.abort()

    def open_page(url):
        page = context.new_page()
        page.fetched = fetched
        page.goto(url)
        return page

    context.route(lambda url: not url.startswith(("file:", "http://127.0.0.1")), serve)
    yield open_page
    context.close()


def run(box, code=None, status="Done."):
    if code is not None:
        box.locator("textarea").fill(code)
    box.locator("button.run").click()
    expect(box.get_by_role("status")).to_have_text(status, timeout=PATIENCE)
    return box.locator(".result").text_content().rstrip()


def test_every_box_prints_in_the_browser_what_the_build_printed(html, online):
    page = online((html / PAGE).as_uri())
    box, count = page.locator(".try-it"), 0
    assert not page.fetched
    for path in sorted(HTML.glob("notebooks/*.html")):
        for code, built in page.evaluate(
            """text => [...new DOMParser().parseFromString(text, "text/html")
              .querySelectorAll(".try-it")].map(box => ["textarea", ".result"]
                .map(part => box.querySelector(part).textContent))""",
            path.read_text("utf-8"),
        ):
            assert run(box, code) == built.rstrip(), path.name
            count += 1
    assert count >= 22
    assert all(url.startswith(PYODIDE) for url in page.fetched)


def test_a_box_survives_mistakes(html, online):
    box = online((html / PAGE).as_uri()).locator(".try-it")
    before = box.locator("textarea").input_value(), box.locator(".result").inner_text()
    failed = "Ended with an error."
    said = run(box, "import wtalib as wta\nwta.Instance([2], 1)", failed)
    assert said.startswith("Line 2: wta.Instance([2], 1)\nValueError: every difficulty")
    assert "SyntaxError" in run(box, "1 +", failed)
    assert "NameError" in run(box, "wta", failed)  # Each run starts afresh.
    assert run(box, "print('<b>é</b>', end='')\n6 * 7") == "<b>é</b>42"
    assert not box.locator("b").count()

    run(box, "while True: print('on and on')", "Running…")
    expect(box.locator(".result")).to_contain_text("The rest is not shown")
    box.get_by_role("button", name="Stop").click()
    expect(box.get_by_role("status")).to_have_text("Stopped.")
    assert run(box, "print(1)") == "1"
    box.get_by_role("button", name="Reset").click()
    after = box.locator("textarea").input_value(), box.locator(".result").inner_text()
    assert after == before


def test_an_answer_is_checked_on_a_served_page(html, online):
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=html)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            page = online(f"http://127.0.0.1:{server.server_port}/{PAGE}")
            page.get_by_text("Check your answer").first.click()
            box = page.locator(".your-answer").first
            assert run(box).startswith("No answer yet")
            assert run(box, "lead = 1 / 4").startswith("Not yet")
            assert run(box, "lead = 1 / 64") == "Right."
        finally:
            server.shutdown()


def test_without_a_network_the_box_says_so(html, visit):
    page = visit(html / PAGE)
    box = page.locator(".try-it")
    built = box.locator(".result").text_content().rstrip()
    offline = "Python could not be loaded. The first run needs a network connection."
    assert run(box, status=offline) == built
    assert all(PYODIDE in problem for problem in page.problems)
    page.problems.clear()
