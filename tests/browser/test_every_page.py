"""Open every page of the built book in Chromium, from file:// and offline."""

import json
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from browser_fixtures import HTML, PHONE
from playwright.sync_api import expect

PAGES = sorted(
    path.relative_to(HTML).as_posix()
    for pattern in ("book/**/*.html", "notebooks/*.html", "search.html")
    for path in HTML.glob(pattern)
)

UNFOLD = """() => {
  for (const fold of document.querySelectorAll("article details")) fold.open = true;
}"""

INSPECT = r"""() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const found = [];
  const report = (kind, text) => found.push(`${kind}: ${text.trim().slice(0, 90)}`);

  for (const e of all("mjx-merror")) report("bad TeX", e.dataset.mjxError ?? "");
  for (const e of all("mjx-mtext[style*='red']"))
    report("unknown macro", e.closest("mjx-container").textContent);
  for (const e of all(".math:not(:has(mjx-container))"))
    report("unrendered maths", e.textContent);

  const article = document.querySelector("article") ?? document.body;
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    if (parentElement.closest("pre, code, textarea, .sig, script, style")) continue;
    if (parentElement.closest(".math, mjx-container")) continue;
    if (/\$|\\[a-zA-Z(\[]|:::|\*\*/.test(data)) report("raw markup", data);
  }

  for (const image of document.images)
    if (!image.naturalWidth) report("broken image", image.src.slice(0, 200));
  for (const image of all("article img"))
    if (/^$|\.(png|svg|jpe?g)$/.test(image.alt))
      report("no alternative text", image.src);

  const { scrollWidth, clientWidth } = document.documentElement;
  if (scrollWidth > clientWidth) report("sideways scrolling", `${scrollWidth}px`);
  return found;
}"""


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]*)"', path.read_text("utf-8")))


def broken_links(page):
    for link in set(page.evaluate("[...document.links].map((a) => a.href)")):
        url = urlsplit(link)
        if url.scheme != "file":
            continue
        path, fragment = Path(url2pathname(url.path)), unquote(url.fragment)
        if not path.is_file() or (fragment and fragment not in anchors(path)):
            yield f"broken link: {link}"


def faults(page):
    page.evaluate(UNFOLD)
    found = [*page.evaluate(INSPECT), *broken_links(page), *page.problems]
    page.problems.clear()
    return found


@pytest.mark.parametrize("name", PAGES or ["index.html"])
def test_a_page_is_sound_at_phone_width(html, visit, name):
    found = faults(visit(html / name, width=PHONE))
    assert not found, "\n".join(found)


def test_the_checks_find_each_kind_of_fault(small_book, visit):
    small_book.prose("sound", "# Sound\n\n$$" + "x + " * 60 + "y$$\n\nAnd $q_1$.")
    small_book.prose(
        "faulty",
        "# Faulty\n\n$a^b^c$, $\\nonsense$, $\\frac{1$ and a lone $ sign.\n\n"
        '<img src="absent.png"> <a href="sound.html#absent">link</a>\n'
        '<script src="https://outside.invalid/blocked.js"></script>\n'
        '<div style="width: 900px; height: 9px; position: absolute"></div>\n',
    )
    small_book.wtalib("book")
    assert faults(visit(small_book.html / "book/sound.html", width=PHONE)) == []
    found = faults(visit(small_book.html / "book/faulty.html", width=PHONE))
    assert {fault.partition(":")[0] for fault in found} == {
        *("bad TeX", "unknown macro", "unrendered maths", "raw markup"),
        *("broken image", "no alternative text", "failed load", "broken link"),
        *("outside load", "sideways scrolling"),
    }


def test_index_opens_the_preface(html, visit):
    page = visit(html / "index.html", java_script_enabled=False)
    page.wait_for_url("**/book/index.html")


def test_the_menu_works_at_phone_width(html, visit):
    page = visit(html / "book/index.html", width=PHONE)
    link = page.locator(".bd-docs-nav a[href$='scoreboard.html']")
    expect(link).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("Scoreboard")


def test_search_works_offline(html, visit):
    page = visit(html / "search.html")
    page.locator("input[type=search]:visible").fill("colophon")
    page.keyboard.press("Enter")
    expect(page.locator("#search-results a[href*=colophon]").first).to_be_visible()


def test_the_scoreboard_leads_to_every_claim(html, visit):
    ledger = json.loads((html / "claims.json").read_text("utf-8"))
    page = visit(html / "book/scoreboard.html", width=PHONE)
    links = page.locator(".claim-list a[href*='#claim-']")
    items = [text.replace("’", "'") for text in links.all_text_contents()]
    assert items == [entry["item"] for entry in ledger]
    page.locator(".scoreboard-page summary").first.click()
    links.first.click()
    page.wait_for_url(f"**/{ledger[0]['page']}#claim-1")
    expect(page.locator(".verdict#claim-1, #claim-1 + .verdict")).to_be_in_viewport()
