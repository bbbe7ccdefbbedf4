"""What a slide quotes from a notebook, and how `wtalib book` builds the decks."""

import shutil

import pytest
from builder_fixtures import ROOT
from nbformat import v4

from wtabook import CommandError
from wtabook.notebooks.sources import (
    complete,
    notebook_paths,
    read_notebook,
    write_notebook,
)
from wtabook.pages.text import caption
from wtabook.slides import decks

TABLE = "| Rule | a\\_b | Gap |\n|--|--|--|\n| SL | 1 | 2\xa0±\xa00.5 |\n| EA | 3 | 4 |"
CODE = "x = 1\n\n\ndef f(y):\n    z = y\n\n    return z\n\n\nprint(f(x))"


def figure(alt):
    about = {"image/png": {"alt": alt}, "wtalib": {"svg": {"wide": "<svg/>"}}}
    return v4.new_output("display_data", {"image/png": ""}, metadata=about)


def said(text):
    return v4.new_output("display_data", {"text/markdown": text})


@pytest.fixture
def fill(tmp_path):
    """Fills in a deck of this text. The notebook `unrun` is not in the build."""
    printed = v4.new_output(
        "stream", text="SL 0.25, then\n(2, 1).\nEA −1,200 or 3×10⁻⁴"
    )
    outputs = {
        "first": [figure("One")],
        "second": [figure('A "b" <c>'), said(caption("See\n[this](model.ipynb)."))],
        "both": [figure("Three"), figure("Four")],
        "table": [said(TABLE)],
        "printed": [printed],
    }
    cells = [v4.new_code_cell(CODE, id=k, outputs=v) for k, v in outputs.items()]
    cells += [v4.new_code_cell("most_q = [0.1]\nq = [0.5, 0.4]", id="parameters")]
    root, source = tmp_path / "root", tmp_path / "source"
    for path in (
        "root/notebooks/a-page",
        "root/notebooks/unrun",
        "source/notebooks/a-page",
    ):
        write_notebook(v4.new_notebook(cells=cells), tmp_path / f"{path}.ipynb")
    (source / "book/slides/parts").mkdir(parents=True)
    (source / "book/slides/parts/old.md").write_text("\n{{ table a gone }}")

    def filled(text, preview=False):
        (source / "book/slides/deck.md").write_text(text, "utf-8")
        return decks.written(root, source, preview=preview).get("deck")

    return filled


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        (
            "figure a second",
            '<img src="../_images/a-page-2.svg" alt="A &quot;b&quot; &lt;c&gt;">',
        ),
        ("figure a both 2", '<img src="../_images/a-page-4.svg" alt="Four">'),
        ("caption a second", "{.caption}\nSee this."),
        ("table a table", TABLE),
        ("entry a table SL; Gap", "2 ± 0.5"),
        ("entry a table EA; a_b", "3"),
        ("number a printed SL #", "0.25"),
        ("number a printed SL ... then #", "(2, 1)"),
        ("number a printed # or", "−1,200"),
        ("number a printed or #", "3×10⁻⁴"),
        ("number a parameters q = #", "(0.5, 0.4)"),
        ("function a first f", "```python\ndef f(y):\n    z = y\n\n    return z\n```"),
    ],
)
def test_a_quotation_is_filled_in(fill, asked, given):
    assert fill("$x^{y_{1}}$ {{ " + asked + " }}") == "$x^{y_{1}}$ " + given


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ("figure renamed first", "no notebook is called 'renamed'"),
        ("figure unrun first", "no notebook is called 'unrun'"),
        ("figure a gone", "a-page.ipynb has no cell with the id gone"),
        ("figure a table", "no figure"),
        ("figure a both", "has 2 figures"),
        ("figure a both 3", "no figure 3"),
        ("entry a table FA; Gap", "no such entry"),
        ("entry a table SL; Lead", "no such entry"),
        ("number a printed FA #", "0 numbers"),
        ("number a parameters = #", "2 numbers"),
        ("number a printed SL", "needs one #"),
        ("function a first g", "no function g"),
        ("picture a first", "the kinds of quotation are figure, caption"),
        ("figure a", "KIND PAGE CELL"),
        ("part gone", "no part called gone"),
    ],
)
def test_what_is_gone_is_named_with_its_line(fill, asked, cause):
    with pytest.raises(CommandError, match=rf"book/slides/deck.md, line 2: .*{cause}"):
        fill("# Title\n{{ " + asked + " }}")


def test_a_fault_in_a_part_is_placed_there(fill):
    with pytest.raises(CommandError, match=r"book/slides/parts/old.md, line 2"):
        fill("{{ part old }}")


def test_a_preview_drops_a_deck_whose_notebook_it_lacks(fill):
    assert fill("{{ figure a first }} {{ figure unrun first }}", preview=True) is None
    assert fill("{{ number a printed SL # }}", preview=True) == "0.25"


def test_the_book_s_decks_follow_its_notebooks(small_book):
    book = small_book
    shutil.copytree(ROOT / "book/slides/theme", book.root / "book/slides/theme")
    book.notebook("sums", "print('The answer is', 6 * 7)")
    slide = "## Result\n\nIt is {{ number sums cell-3 answer is # }}.\n"
    book.write("book/slides/talk.md", f"# A talk\n\n{slide}")
    book.wtalib("book")
    assert "It is 42." in book.read("slides/talk.html")
    assert "Pages: up to date" in book.wtalib("book")

    book.notebook("sums", "print('No answer')")
    assert "book/slides/talk.md, line 5" in book.wtalib("book", status=1)
    assert "It is 42." in book.read("slides/talk.html")


def test_the_lectures_quote_cells_that_exist():
    """This much can be known without running the notebooks."""
    paths = notebook_paths(ROOT)
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("book/slides/**/*.md"))
    quoted = {found.group(2, 3) for found in decks.QUOTATION.finditer(text)}
    present = {
        (page, cell.id)
        for page in {page for page, _ in quoted}
        for cell in read_notebook(paths[complete(page, paths)]).cells
    }
    assert quoted
    assert quoted - present == set()
