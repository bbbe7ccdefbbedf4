"""Cards, search and the mark "proved", on a small book whose wording is fixed here."""

import json
import re

import pytest
from browser_fixtures import PHONE
from bs4 import BeautifulSoup
from builder_fixtures import Book, claim
from playwright.sync_api import expect

from wtabook.sphinx.statements import names

GLOSSARY = """\
# Glossary

```{glossary}
difficulty
  The chance $q_i$ that one attempt fails.
  See [the results](../notebooks/results.ipynb).

  A second paragraph.

FA
fair allocation
  The rule that splits evenly, if $x<y$.

lead
  One policy's advantage over another.

threat
  A thing to be met.
```
"""
PROOF = ":::{{dropdown}} Proof {}\n:class-container: proof\n{}\n:::\n"


def stated(title, name, text, proof=""):
    box = f":::{{admonition}} {title}\n:class: theorem\n:name: {name}\n{text}\n:::\n"
    return box + PROOF.format(f"of {proof}", "Easy.") * bool(proof)


RESULTS = "\n".join(
    [
        stated(
            "Theorem 8", "t8", "It grows as $\\log n$, says Theorem 8.", "Theorem 8"
        ),
        stated("Theorem 1", "t1", "Its proof is not checked.", "Theorem 1"),
        stated("Theorem 10", "t10", "Its proof fails a check.", "Theorem 10"),
        stated("Lemma EC.3", "ec3", "Swap two rounds:\n\n$$a \\ge b$$"),
        stated("Proposition EC.3", "p3", "Keep a reserve."),
        stated("Lemma A (the ladder bound)", "ladder", "A ladder is short."),
        stated("A borrowed fact", "borrowed", "The next proof is of something else."),
        PROOF.format("of Theorem 8, part 2", "[checked](#check-steps)"),
        stated("Our finding", "finding", "It has no name to go by."),
        PROOF.format("that this is so", "[checked](#check-steps)"),
    ]
)
LESSON = """\
Two difficulties, and a third difficulty, lead to a threat. Fair
allocation has a lead. Its fa is no term, and nor is `FA` or $FA$.

## The difficulty of a threat

A difficulty, a threat and [a link about FA](results.ipynb).

## References

By [Lemma EC.3](results.ipynb), Theorems 1 and 8, and the ladder bound. Not Theorem 80,
Theorem 8.2 or Theorem 8 of Wald. The quokka eats $2^k$ leaves in a \\<night\\>.
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    book = Book(tmp_path_factory.mktemp("finding"))
    book.notebook(
        "results",
        claim("Theorem 8", '"illustrated"', "illustrated"),
        claim("Our proof of Theorem 8"),
        claim("Our proof of it").replace("dict(", "dict(key='steps', "),
        claim("Our proof of Theorem 10", '"differs"', "differs"),
        prose=RESULTS,
    )
    book.notebook("lesson", prose=LESSON, solution="print('a secret quokka')")
    book.prose("glossary", GLOSSARY)
    book.wtalib("book")
    return book.html


@pytest.fixture
def lesson(site, visit):
    return lambda **options: visit(site / "notebooks/lesson.html", **options)


def links(path, selector="a[data-card]"):
    found = BeautifulSoup(path.read_text("utf-8"), "html.parser").select(selector)
    return [(" ".join(a.text.split()), a["href"].split("#")[1]) for a in found]


def test_what_is_linked(site):
    assert links(site / "notebooks/lesson.html") == [
        ("difficulties", "term-difficulty"),
        ("threat", "term-threat"),
        ("Fair allocation", "term-FA"),
        ("lead", "term-lead"),
        ("difficulty", "term-difficulty"),
        ("Lemma EC.3", "ec3"),
        ("1", "t1"),
        ("8", "t8"),
        ("ladder bound", "ladder"),
    ]
    assert ", lead to a" in (site / "notebooks/lesson.html").read_text("utf-8")
    assert not links(site / "notebooks/results.html", "#t8 a[data-card]")


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Lemma EC.5, restated", {"Lemma EC.5"}),
        ("Algorithm 1: greedy survival", {"Algorithm 1", "greedy survival"}),
        ("Lemma: counting rounds", {"counting rounds"}),
        ("Swap lemma, for EAM", {"Swap lemma"}),
        ("Tables of values", set()),
    ],
)
def test_the_names_of_a_result(title, expected):
    assert set(names(title)) == expected | {title}


def test_a_card_opens_on_hover_and_is_loaded_only_then(lesson):
    page = lesson()
    card = page.get_by_role("tooltip")
    assert page.evaluate("typeof wtalibCards") == "undefined"
    page.locator("article").get_by_role("link", name="difficulties").hover()
    expect(card).to_contain_text("that one attempt fails. See the results.")
    expect(card).not_to_contain_text("second paragraph")
    expect(card.locator("mjx-container")).to_be_visible()
    card.get_by_role("link").hover()
    page.wait_for_timeout(400)  # longer than it would take to close
    expect(card).to_be_visible()
    page.locator("article h1").hover()
    expect(card).to_be_hidden()


def test_a_card_follows_the_keyboard(lesson):
    page = lesson()
    card, link = (
        page.get_by_role("tooltip"),
        page.locator("article").get_by_role("link", name="Lemma EC.3"),
    )
    link.focus()
    page.keyboard.press("Tab")
    expect(card).to_contain_text("Its proof is not checked")
    page.keyboard.press("Shift+Tab")
    expect(card).to_contain_text("Swap two rounds")
    expect(card.locator("mjx-container[display]")).to_be_visible()
    expect(link).to_have_accessible_description(re.compile("Swap two rounds"))
    page.keyboard.press("Escape")
    expect(card).to_be_hidden()
    page.keyboard.press("Enter")
    page.wait_for_url("**/results.html#ec3")


def test_a_tap_opens_a_card_that_fits_and_a_second_follows_the_link(lesson):
    page = lesson(width=PHONE, has_touch=True, is_mobile=True)
    card, link = (
        page.get_by_role("tooltip"),
        page.locator("article").get_by_role("link", name="Fair alloc"),
    )
    link.tap()
    expect(card).to_be_in_viewport(ratio=1)
    assert page.url.endswith("lesson.html")
    page.locator("article h1").tap()
    expect(card).to_be_hidden()
    link.tap()
    card.get_by_role("link").tap()
    page.wait_for_url("**/glossary.html#term-FA")
    page.go_back()
    link.tap()
    expect(card).to_be_visible()
    link.tap()
    page.wait_for_url("**/glossary.html#term-FA")


def search(visit, site, query):
    page = visit(site / "search.html")
    page.locator("input[type=search]:visible").click()
    page.keyboard.type(query + "\n")
    expect(page.locator("#search-results h2")).to_have_text("Search Results")
    return page.locator("#search-results li")


@pytest.mark.parametrize(
    ("query", "places"),
    [
        ("Difficulties", ["glossary.html#term-difficulty"]),
        ("fa", ["glossary.html#term-FA"]),
        ("Thm 8", ["results.html#t8", "lesson.html#references"]),
        ("EC.3", ["results.html#ec3", "results.html#p3"]),
        ("prop ec3", ["results.html#p3"]),
        ("lem. 3", ["results.html#ec3"]),
        ("ladder bound", ["results.html#ladder"]),
    ],
)
def test_search_puts_the_place_of_a_name_first(site, visit, query, places):
    found = search(visit, site, query).locator("> a").all()
    addresses = [link.get_attribute("href").split("/")[-1] for link in found]
    assert addresses[: len(places)] == places


def test_search_quotes_the_text_with_its_maths_and_no_solution(site, visit):
    (hit,) = search(visit, site, "quokkas").all()
    expect(hit.locator("mark")).to_have_text("quokka")
    expect(hit).to_contain_text("leaves in a <night>.")
    expect(hit.locator("mjx-container")).to_be_visible()
    expect(hit).not_to_contain_text("secret")


@pytest.mark.parametrize("query", ["Thm 99", "<b>(*[\\", "zzzz"])
def test_a_search_that_finds_nothing_ends_quietly(site, visit, query):
    expect(search(visit, site, query).locator("a[href*='#t']")).to_have_count(0)


def test_proved_needs_a_proof_that_passed_its_checks(site, visit):
    page = visit(site / "notebooks/results.html")
    proved = page.locator(".theorem:has(.proved)").all()
    assert [box.get_attribute("id") for box in proved] == ["t8", "finding"]
    proof = page.locator("details.proof").first
    for _ in range(2):  # The second time, the address does not change.
        page.locator("#t8 .proved").click()
        expect(proof.get_by_text("Easy.")).to_be_in_viewport()
        proof.locator("summary").click()
    ledger = json.loads((site / "claims.json").read_text("utf-8"))
    assert ledger[0]["verdict"] == "illustrated"


def test_each_proof_of_the_papers_results_is_announced(html):
    """In the book itself, a slip in a title or a claim's item would lose the mark."""
    count = 0
    for path in html.glob("notebooks/*.html"):
        text = path.read_text("utf-8")
        label = r"(?:Theorem|Lemma|Proposition|Corollary) (?:EC\.)?\d+"
        for name in re.findall(rf'summary-text">Proof of ({label})', text):
            anchor = re.sub(r"\W", "-", f"proof of {name}".lower())
            assert f'href="#{anchor}">proved' in text, (path.name, name)
            count += 1
    assert count


@pytest.mark.parametrize("query", ["effector", "FA", "SL", "capacity"])
def test_the_books_search_opens_with_the_definition(html, visit, query):
    first = search(visit, html, query).first
    expect(first.locator("> a")).to_have_attribute(
        "href", f"book/glossary.html#term-{query}"
    )
    expect(first.locator(".context")).not_to_be_empty()
