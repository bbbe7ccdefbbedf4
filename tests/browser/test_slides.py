"""Give each lecture in Chromium, from file:// and offline, and print it."""

import re
from html import escape

import pytest
from browser_fixtures import ROOT
from playwright.sync_api import expect
from test_every_page import broken_links

DECKS = sorted(path.stem for path in ROOT.glob("book/slides/*.md"))

INSPECT = r"""(slide) => {
  const found = [];
  const report = (kind, e) =>
    found.push(`${slide.id}: ${kind}: ${e.textContent.slice(0, 60)}`);
  const frame = slide.getBoundingClientRect();
  if (Math.hypot(frame.width - 1280, frame.height - 720) > 1) report("size", slide);
  const shown = "h1, h2, p, li, table, pre, img, mjx-math";
  for (const e of slide.querySelectorAll(shown)) {
    const box = e.getBoundingClientRect();
    if (e.matches("p") && !box.height) continue;  // left empty around a display
    const margins = [
      box.left - frame.left, frame.right - box.right,
      box.top - frame.top, frame.bottom - box.bottom,
    ];
    if (Math.min(...margins) < 20) report("overflows", e);
    if (e.matches("pre") && e.scrollWidth > box.width + 1) report("overflows", e);
    if (getComputedStyle(e).visibility != "visible") report("hidden", e);
    if (e.matches("img") && !(e.naturalWidth && box.height >= 300))
      report("poor figure", slide);
  }
  const bad = "mjx-merror, mjx-mtext[style*='red'], .math:not(:has(mjx-container))";
  for (const e of slide.querySelectorAll(bad)) report("bad TeX", e);
  if (/\$|\\[a-zA-Z(\[]|:::|\*\*|\{[{.]|\|:?-/.test(slide.innerText))
    report("raw markup", slide);
  const notes = slide.querySelector("aside.notes");
  if (!notes || /[\\$_^]/.test(notes.textContent)) report("no plain notes", slide);
  return found;
}"""


@pytest.fixture
def present(html, visit):
    def opened(deck):
        path = html / f"slides/{deck}.html"
        if (html / "book/preview.html").exists() and not path.exists():
            pytest.skip("the preview lacks this deck's notebooks")
        page = visit(path)
        page.set_viewport_size({"width": 1280, "height": 720})
        page.evaluate("async () => { await document.fonts.ready; Reveal.layout() }")
        page.add_style_tag(content=".fragment { transition: none !important }")
        return page

    return opened


@pytest.mark.parametrize("deck", DECKS)
def test_every_slide_fits_with_all_its_steps_shown(present, deck):
    page = present(deck)
    faults, seen = page.evaluate(
        f"""async () => {{
          const faults = [];
          let seen = 0;
          for (const slide of Reveal.getSlides()) {{
            const {{ h, v }} = Reveal.getIndices(slide);
            Reveal.slide(h, v);
            while (Reveal.nextFragment());
            await document.fonts.ready;
            faults.push(...({INSPECT})(slide));
            seen++;
          }}
          return [faults, seen];
        }}"""
    )
    assert faults == []
    assert seen == page.locator("h1, h2").count() > 10


@pytest.mark.parametrize("deck", DECKS)
def test_links_and_figures_lead_to_the_lessons(html, present, deck):
    page = present(deck)
    page.evaluate("document.querySelector('.slide-number').remove()")
    for source, alt in page.evaluate("[...document.images].map((i) => [i.src, i.alt])"):
        name, lesson = re.search(r"(_images/(.*)-\d+\.svg)", source).groups()
        text = (html / f"notebooks/{lesson}.html").read_text("utf-8")
        assert f'{name}" alt="{escape(alt)}"' in text
    assert list(broken_links(page)) == []


@pytest.mark.parametrize("deck", DECKS)
def test_a_deck_prints_a_slide_to_a_page(present, deck):
    page = present(deck)
    count = page.evaluate("Reveal.getTotalSlides()")
    page.get_by_role("link", name="Version to print").click()
    expect(page.locator(".pdf-page")).to_have_count(count)
    page.evaluate("async () => { await document.fonts.ready }")
    slides = "[...document.querySelectorAll('.pdf-page > section')]"
    assert page.evaluate(f"{slides}.flatMap({INSPECT})") == []
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == count


def test_an_answer_waits_for_a_key_and_the_speaker_sees_the_notes(present):
    page = present("one-lecture")
    page.evaluate("location.hash = '/three-threats-three-effectors'")
    expect(page.locator("section.present .question")).to_be_visible()
    answer = page.locator("section.present .theorem")
    expect(answer).to_be_hidden()
    page.keyboard.press("Space")
    expect(answer).to_be_visible()
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text("the vote")
