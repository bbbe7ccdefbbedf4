"""Fixtures for tests of the built book. pyproject.toml loads them for every test file.

def test_a_figure(html, visit):
    page = visit(html / "notebooks/NAME.html", width=PHONE, scheme="dark")
"""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HTML = Path(os.environ.get("WTALIB_HTML", ROOT / "_build/html")).resolve()
PHONE, DESKTOP = 360, 1280
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


def pytest_addoption(parser):
    parser.addoption(
        "--require-book",
        action="store_true",
        help="fail, rather than skip, when there is no built book or no browser",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for fixture, marker in (("html", "built"), ("browser", "browser")):
            if fixture in getattr(item, "fixturenames", ()):
                item.add_marker(marker)


def _unavailable(config, reason):
    if config.getoption("--require-book"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def html(pytestconfig):
    """The folder of the built book."""
    if not (HTML / "claims.json").exists():
        _unavailable(pytestconfig, "there is no built book: run `make test-book`")
    return HTML


@pytest.fixture(scope="session")
def npm(pytestconfig):
    """Gives the folder of a package that tests/package.json lists."""

    def folder(name):
        if not (path := ROOT / "tests/node_modules" / name).is_dir():
            _unavailable(pytestconfig, f"there is no {name}: run `make test-book`")
        return path

    return folder


@pytest.fixture(scope="module")
def browser(pytestconfig):
    """Headless Chromium."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)  # milliseconds; a busy machine is no fault
    chosen = os.environ.get("WTALIB_BROWSER")
    program = next(filter(None, map(shutil.which, [chosen] if chosen else BROWSERS)), 0)
    if not program:
        _unavailable(pytestconfig, "no browser: install Chromium or set WTALIB_BROWSER")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser):
    """Opens a file with outside requests blocked, and waits for its maths.

    The Playwright page that comes back has a list ``problems`` of outside requests,
    failed loads and script errors. Any that remain at the end fail the test.
    """
    pages = []

    def open_page(path, width=DESKTOP, scheme="light", **options):
        page = browser.new_page(
            viewport={"width": width, "height": 800}, color_scheme=scheme, **options
        )
        pages.append(page)
        page.set_default_timeout(120_000)
        page.problems = []

        def failed(request):
            kind = "failed load" if request.url.startswith("file:") else "outside load"
            # A file may also be dropped on leaving the page, or with scripts off.
            if kind == "outside load" or "NOT_FOUND" in request.failure:
                page.problems.append(f"{kind}: {request.url}")

        def threw(error):
            page.problems.append(f"script error: {error.message}")

        page.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
        page.on("requestfailed", failed)
        page.on("pageerror", threw)
        page.goto(Path(path).as_uri())
        if options.get("java_script_enabled", True):
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    problems = [problem for page in pages for problem in page.problems]
    for page in pages:
        page.context.close()
    assert not problems
