"""Use the boxes as a reader does. Pyodide is served from its npm package."""

import contextlib
import functools
import http.server
import json
import re
import threading

import pytest
from playwright.sync_api import expect

from wtabook.sphinx.boxes import PYODIDE

PAGE = "notebooks/theorem-10-ea-beats-fair.html"
NUMBER, FUNCTION = "theorem-10-by-hand", "theorem-10-largest-lead"  # lead, ratio(tau)
PATIENCE = 120_000  # milliseconds
HEAVY = re.compile("mathjax|fontawesome|searchindex")  # slow, and nothing to the boxes


@pytest.fixture
def reader(browser, npm):
    """Makes a browser of one's own, whose only way out is to the runtime.

    Its ``open(url)`` gives a tab, and its ``fetched`` lists every request.
    """
    runtime, contexts = npm("pyodide"), []
    version = json.loads((runtime / "package.json").read_text("utf-8"))["version"]
    assert f"/v{version}/" in PYODIDE

    def serve(route):
        if (url := route.request.url).startswith(PYODIDE):
            headers = {"Access-Control-Allow-Origin": "*"}
            route.fulfill(path=runtime / url.removeprefix(PYODIDE), headers=headers)
        else:
            route.abort()

    def make(**options):
        context = browser.new_context(permissions=["clipboard-write"], **options)
        contexts.append(context)

        def open_tab(url):
            page = context.new_page()
            page.goto(url)
            return page

        context.open, context.fetched = open_tab, []
        context.on("request", lambda request: context.fetched.append(request.url))
        context.route(re.compile(r"^(?!file:|http://127\.0\.0\.1:)"), serve)
        context.route(HEAVY, lambda route: route.abort())
        return context

    yield make
    for context in contexts:
        context.close()


@contextlib.contextmanager
def serving(folder, handler=http.server.SimpleHTTPRequestHandler):
    """Serves a folder on this machine alone, and gives the port."""
    handler = functools.partial(handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()


def fold_of(page, label):
    return page.locator(f"details:has(> [data-label='{label}'])")


def answer_box(page, label):
    """An exercise's box, unfolded."""
    fold = fold_of(page, label)
    if fold.get_attribute("open") is None:
        fold.locator("summary").click()
    return fold.locator(".your-answer")


def text(box):
    """What the box shows, with or without its editor."""
    return box.evaluate(
        r"""box => box.querySelector("textarea")?.value ?? [...box.querySelectorAll(
          ".cm-line")].map(line => line.textContent).join("\n")"""
    )


def select_all(box):
    box.get_by_role("textbox").focus()
    expect(box.locator(".cm-content")).to_be_focused()
    box.page.keyboard.press("Control+a")


def retype(box, keys):
    select_all(box)
    box.page.keyboard.type(keys)


def paste(box, code):
    select_all(box)
    box.page.evaluate("code => navigator.clipboard.writeText(code)", code)
    box.page.keyboard.press("Control+v")


def press(box, name):
    box.get_by_role("button", name=name).click()


def result(box):
    """The result, once the run has ended."""
    expect(box.locator("button.run")).to_be_enabled(timeout=PATIENCE)
    return box.locator(".result").text_content().rstrip()


def run(box, code=None):
    if code is not None:
        paste(box, code)
    box.locator("button.run").click()
    return result(box)
