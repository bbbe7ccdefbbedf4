"""`wtalib run` treats a reader's own notebook as Jupyter does."""

import pytest
from builder_fixtures import ROOT, claim
from nbformat import v4

from wtabook.notebooks.sources import read_notebook, write_notebook

FRAGILE = claim(verdict="'reproduced' if capacity == 3 else 'differs'")


def write(path, *code, parameters="size = 1", prose="# Mine", **metadata):
    cells = [
        v4.new_markdown_cell(prose),
        v4.new_code_cell(parameters, metadata={"tags": ["parameters"]}),
        *(c if isinstance(c, dict) else v4.new_code_cell(c) for c in code),
    ]
    write_notebook(v4.new_notebook(cells=cells, metadata=metadata), path)
    return path


def test_it_runs_in_its_own_folder_and_keeps_what_it_writes(small_book):
    folder = small_book.root.parent / "Übung #2 $HOME {x} 100%"
    path = write(
        folder / "[mine] {1}.ipynb",
        "import helper\nleft_open = open('out.csv', 'w')\nleft_open.write(helper.TEXT)",
        "link = '[a](absent.ipynb)'",
        prose="# My `work`\n[Data](out.csv), [gone](gone.md), [top](#My-work)",
    )
    (folder / "helper.py").write_text("TEXT = 'kept'")
    before = path.read_bytes()
    assert str(path) in small_book.wtalib("run", path, "--out", folder / "runs")
    assert (folder / "out.csv").read_text() == "kept"
    assert path.read_bytes() == before
    cells = read_notebook(folder / "runs" / path.name).cells
    assert cells[0].source.endswith("[Data](../out.csv), gone, [top](#My-work)")
    assert cells[-1].source == "link = '[a](absent.ipynb)'"


def test_a_page_runs_in_the_current_folder(small_book):
    small_book.notebook("one", "open('out.csv', 'w').close()")
    small_book.wtalib("run", "one")
    assert (small_book.root / "out.csv").exists()


def test_whatever_it_prints_is_kept_in_order(small_book):
    code = r"""
import sys
for text in "10%\r", "100%\n", "two\n":
    print(text, end="", flush=True)
    print("careful", file=sys.stderr, flush=True)
handle = display("early", display_id=True)
print("caf\udce9")"""
    write(small_book.root / "mine.ipynb", code, "handle.update('late')")
    small_book.wtalib("run", "mine")
    outputs = read_notebook(small_book.root / "executed/mine.ipynb").cells[2].outputs
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    assert texts[:3] == ["100%\ntwo\n", "careful\n" * 3, "'late'"]
    assert texts[3].startswith("caf")


def test_a_page_runs_where_the_home_folder_cannot_be_written(small_book):
    book = small_book
    book.write("home", "A file, so that even root can make no folder in it.")
    unset = ("XDG_", "MPL", "IPYTHON", "JUPYTER", "WTALIB")
    variables = {k: v for k, v in book.environment.items() if not k.startswith(unset)}
    book.environment = variables | {
        "HOME": str(book.root / "home"),
        "PYTHONPATH": str(ROOT),
    }
    write(
        book.root / "mine.ipynb",
        "import matplotlib\nfrom wtalib.book import Page\npage = Page()",
        "page.claim('Example', 'One is one.', size == 1, method='By comparison.')",
    )
    assert "reproduced     Example" in book.wtalib("run", "mine.ipynb")


def test_jupyters_tags_and_any_code_among_the_parameters(small_book):
    path = write(
        small_book.root / "mine.ipynb",
        v4.new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]}),
        v4.new_code_cell("1 / 0", metadata={"tags": ["skip-execution"]}),
        "print(size, q)",
        parameters="%precision 3\nimport math\nsize = 10**2\nq = [0.5] * 2",
    )
    small_book.wtalib("run", path, "-p", "q=[0.1]")
    cells = read_notebook(small_book.root / "executed/mine.ipynb").cells
    assert cells[-1].outputs[0].text == "100 [0.1]\n"


def test_a_long_name_and_another_kernel(small_book):
    kernel = {"name": "mine", "display_name": "Mine", "language": "python"}
    path = write(small_book.root / f"{'long' * 62}.ipynb", kernelspec=kernel)
    assert "in place of its kernel 'mine'" in small_book.wtalib("run", path)
    assert read_notebook(small_book.root / "executed" / path.name).cells


def test_a_file_of_that_name_settles_an_ambiguous_prefix(small_book):
    small_book.notebook("example-1")
    small_book.notebook("example-2")
    path = write(small_book.root / "example.ipynb")
    assert f"from {path}" in small_book.wtalib("run", "example")


def test_another_language_is_refused(small_book):
    kernel = {"name": "ir", "display_name": "R", "language": "R"}
    path = write(small_book.root / "mine.ipynb", kernelspec=kernel)
    assert "is in R" in small_book.wtalib("run", path, status=1)


@pytest.mark.parametrize("text", ["{}", '{"nbformat": 4}', "null", ""])
def test_a_damaged_notebook_is_refused(small_book, text):
    small_book.write("mine.ipynb", text)
    assert "not a valid notebook" in small_book.wtalib("run", "mine.ipynb", status=1)


def test_an_edited_handout_gives_findings_and_is_never_swapped_silently(small_book):
    book = small_book
    book.notebook("example-2-unfair", FRAGILE)
    book.wtalib("copy", ".")
    path = book.root / "example-2-unfair.ipynb"
    book.write(path.name, path.read_text("utf-8").replace("city = 3", "city = 5"))
    assert "differs        Theorem 1" in book.wtalib("run", path.name)

    output = book.wtalib("run", "example-2")
    assert f"from the book: {book.root / 'notebooks' / path.name}" in output
    assert f"For your own copy: wtalib run {path.name}" in output
    assert "reproduced" in output
