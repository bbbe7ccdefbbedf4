"""`wtalib book --reseed N`."""

from builder_fixtures import claim

from wtabook.notebooks.sources import read_notebook

SHOWS = "import os; print(seed, os.environ.get('WTALIB_BOOK'))"


def shown(book, name):
    cells = read_notebook(book.root / f"_build/.wtalib/{name}.ipynb").cells
    return next(cell for cell in cells if cell.source == SHOWS).outputs[0].text


def test_a_verdict_that_rests_on_its_seed_is_listed(small_book):
    book = small_book
    book.notebook("firm", claim(), SHOWS)
    verdict = "'differs' if seed == 2007 else 'reproduced'"
    book.notebook("frail", claim("Table 2", verdict))
    book.notebook("fixed", claim())
    path = book.root / "notebooks/fixed.ipynb"
    path.write_text(path.read_text("utf-8").replace("seed = 7", "seeds = 7"), "utf-8")

    output = book.wtalib("book", "--reseed", 2, status=1)
    assert book.runs() == ["firm", "firm", "frail", "frail"]
    assert "wtalib run frail -p seed=2007\n  Table 2: differs, where" in output
    assert "Evidence: 3 cases" in output
    assert "Runs: 4. Verdicts: 4. Changed: 1." in output
    assert shown(book, "reseeded/firm.1") == "1007 None\n"
    assert not book.html.exists()

    assert "seed=2007" in book.wtalib("book", "--reseed", 2, status=1)
    assert "Changed: 0" in book.wtalib("book", "--reseed", 1)
    assert "has a seed" in book.wtalib("book", "--reseed", 2, "--only", "fixed")
    assert book.runs() == []

    book.notebook("frail", claim(), "1 / (seed - 1007)")
    output = book.wtalib("book", "--reseed", 1, status=1)
    assert "ZeroDivisionError" in output
    assert book.runs() == ["frail"]


def test_only_the_books_own_kernels_know_that_they_build_it(small_book):
    small_book.notebook("one", SHOWS)
    small_book.wtalib("book")
    assert shown(small_book, "executed/one") == "7 1\n"
