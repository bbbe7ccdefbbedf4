"""`wtalib list`, `run` and `copy`."""

import json
import sys
from threading import Event

import nbformat
import pytest
from builder_fixtures import claim
from jupyter_client.asynchronous import AsyncKernelClient

from wtabook.notebooks import kernel, verdicts
from wtabook.notebooks.sources import complete, read_notebook

FRAGILE = claim(verdict="'reproduced' if capacity == 3 else 'differs'")


def printed(path):
    cells = read_notebook(path).cells
    return "".join(o.get("text", "") for c in cells for o in c.get("outputs", ()))


def test_theorem_1_is_not_theorem_10():
    names = ["theorem-01-a", "theorem-10-b", "example-1-c"]
    given = ["theorem-1", "theorem-01", "Theorem-10", "example-1"]
    assert [complete(prefix, names)[-1] for prefix in given] == list("aabc")


def test_list_shows_parameters(small_book):
    small_book.notebook("one")
    small_book.notebook("two")
    output = small_book.wtalib("list")
    assert "About one" in output
    assert output.count("capacity = 3  # effectors a round") == 2
    assert "one" not in small_book.wtalib("list", "t")


def test_run_passes_values_and_keeps_earlier_runs(small_book):
    book = small_book
    book.notebook("theorem-1", "print((q, capacity, tolerance, exact))", FRAGILE)
    book.write("mine.yml", "capacity: 5\ntolerance: 1e-6\n")
    values = ["-p", "q=(0.9, 0.1)", "-p", "exact=false", "-p", "capacity=12"]
    output = book.wtalib("run", "theo", "-f", "mine.yml", *values)
    assert "differs        Theorem 1" in output
    assert "unexpected" in output
    assert "executed/theorem-1.ipynb" in output

    assert "unexpected" not in book.wtalib("run", "theorem-1")
    first, second = (book.root / f"executed/theorem-1{n}.ipynb" for n in ("", "-2"))
    assert printed(first) == "([0.9, 0.1], 12, 1e-06, False)\n"
    assert printed(second) == "([0.5, 0.4], 3, 0.01, True)\n"
    nbformat.validate(read_notebook(first))

    # An executed notebook keeps its values, but for those that are set anew.
    assert "keeping, from its last run: capacity = 12" in book.wtalib("run", first)
    book.wtalib("run", first, "-p", "capacity=3", "-p", "tolerance=0.5")
    third, fourth = (book.root / f"executed/theorem-1-{n}.ipynb" for n in (3, 4))
    assert printed(third) == printed(first)
    assert printed(fourth) == "([0.9, 0.1], 3, 0.5, False)\n"


def test_an_unexpected_verdict_fails_at_the_defaults(small_book):
    small_book.notebook("one", claim(verdict="'differs'"))
    assert "unexpected" in small_book.wtalib("run", "one", "-p", "capacity=3", status=1)


def test_a_crash_is_reported_and_saved(small_book):
    small_book.notebook("one", "raise ValueError('too many')")
    assert "cell 4: ValueError: too many" in small_book.wtalib("run", "one", status=1)
    assert "too many" in (small_book.root / "executed/one.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["theorem"], "could mean any of:\n  theorem-1\n  theorem-2"),
        (["theorm-1"], "Did you mean theorem-1?"),
        (["theorem-1", "-p", "capacty=4"], "Did you mean capacity?"),
        (["theorem-1", "-p", "capacity=2.5"], "capacity must be a whole number"),
        (["theorem-1", "-p", "capacity"], "name=value"),
        (["theorem-1", "-p", "capacity", "4"], "name=value"),
        (["theorem-1", "-f", "absent.yml"], "absent.yml: No such file"),
        (["theorem-1", "-f", "book"], "book: Is a directory"),
        (["theorem-1", "--out", "_toc.yml"], "is a file"),
        (["broken.ipynb"], "not a valid notebook"),
        (["./theorem-1.ipynb"], "theorem-1.ipynb: No such file"),
        (["theorem-1", "-p", "q=0,9"], "decimal comma"),
        (["theorem-1", "--out", "_toc.yml/runs"], "choose another --out"),
    ],
)
def test_bad_input_is_refused_before_a_kernel_starts(small_book, arguments, message):
    small_book.notebook("theorem-1")
    small_book.notebook("theorem-2")
    small_book.write("broken.ipynb", "[]")
    process = small_book.start("run", *arguments)
    output = process.communicate()[0]
    assert process.returncode
    assert message in output
    assert "Traceback" not in output
    assert small_book.runs() == []
    assert not (small_book.root / "executed").exists()


def test_the_kernel_is_this_environment_s(small_book, tmp_path):
    other = tmp_path / "jupyter/kernels/python3"
    other.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Another", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec))
    small_book.environment["JUPYTER_PATH"] = str(tmp_path / "jupyter")
    small_book.notebook("one", "import sys; print(sys.prefix)")
    small_book.wtalib("run", "one")
    assert printed(small_book.root / "executed/one.ipynb") == f"{sys.prefix}\n"


def test_a_start_that_hangs_is_tried_again(small_book, monkeypatch):
    async def hang_once(self, timeout):
        monkeypatch.undo()
        raise RuntimeError(f"Kernel didn't respond in {timeout} seconds")

    small_book.notebook("one", claim())
    monkeypatch.setattr(AsyncKernelClient, "wait_for_ready", hang_once)
    source = read_notebook(small_book.root / "notebooks/one.ipynb")
    assert len(verdicts.claims(kernel.execute(source, Event()))) == 1
    assert small_book.runs() == ["one"]


def test_plain_papermill_works(small_book):
    small_book.notebook("one", "print(capacity)")
    arguments = ["notebooks/one.ipynb", "out.ipynb", "-p", "capacity", "9"]
    output = small_book.start(*arguments, module="papermill").communicate()[0]
    assert "unknown parameter" not in output
    assert printed(small_book.root / "out.ipynb") == "9\n"


def test_copy_folds_or_drops_solutions_and_never_overwrites(small_book):
    book = small_book
    book.notebook("one", solution="secret = 42")
    book.notebook("two", solution="secret = 42")
    book.wtalib("copy", "with")
    cells = read_notebook(book.root / "with/one.ipynb").cells
    sources = [cell.source for cell in cells[-3:]]
    assert sources == ["### Exercise 1\n\nTry it.", "#### Solution", "secret = 42"]
    assert cells[-2].metadata["jp-MarkdownHeadingCollapsed"]

    (book.root / "mes élèves").mkdir()
    book.write("mes élèves/one.ipynb", "my work")
    output = book.wtalib("copy", "mes élèves", "--no-solutions")
    assert "Kept the existing one.ipynb" in output
    assert (book.root / "mes élèves/one.ipynb").read_text() == "my work"
    handed = (book.root / "mes élèves/two.ipynb").read_text()
    assert "Try it." in handed
    assert "secret" not in handed
    assert "solution" not in handed.lower().replace(str(book.runs_file), "")
