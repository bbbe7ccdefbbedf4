"""`wtalib book`, on a small book: what it publishes, refuses and runs again."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
from builder_fixtures import ROOT, claim

from wtabook import CommandError
from wtabook.commands import publish
from wtabook.notebooks.fingerprint import file_digests
from wtabook.notebooks.sources import read_notebook, write_notebook

FIGURE = """\
import base64, io, PIL.Image
png = io.BytesIO()
PIL.Image.new("RGB", (40, 30), "red").save(png, "png")
display(
    {"image/png": base64.b64encode(png.getvalue()).decode()},
    raw=True,
    metadata={"image/png": {"alt": "A red patch"}},
)"""
READS_LIBRARY = "import wtalib\nprint('answer', wtalib.ANSWER)"


def full(book):
    book.notebook("zeta", claim(), FIGURE, solution="print(6 * 7)")
    book.notebook("alpha", claim("Table 2", '"differs"', "differs"), solution="1")
    book.prose("scoreboard", "# Scoreboard\n\n```{scoreboard}\n```\n")
    book.prose("colophon", "# Colophon\n```{package-versions}\n```\n```{seeds}\n```")
    book.prose("evidence", "# Evidence\n```{claim-evidence} Table 2\n```")
    return book


def plain_build(book):
    code = "from jupyter_book.cli.main import main; main()"
    return subprocess.run(
        [sys.executable, "-c", code, "build", "."],
        cwd=book.root,
        env=book.environment,
        capture_output=True,
        encoding="utf-8",
    )


def test_a_build_gives_the_pages_and_the_ledger(small_book):
    book = full(small_book)
    sources = file_digests(book.root)
    book.wtalib("book")
    assert sources.items() <= file_digests(book.root).items()
    assert "book/index.html" in book.read("index.html")
    common = {"claim": "It holds for $q_1$", "method": "3 cases"}
    ledger = json.loads(book.read("claims.json"))
    assert [entry.pop("id") for entry in ledger] == [
        "zeta/theorem-1/1",
        "alpha/table-2/1",
    ]
    assert [entry.pop("parameters")["seed"] for entry in ledger] == [7, 7]
    assert ledger == [
        {"item": item, **common, "verdict": v, "expected": v, "page": page}
        for item, v, page in [
            ("Theorem 1", "reproduced", "notebooks/zeta.html"),
            ("Table 2", "differs", "notebooks/alpha.html"),
        ]
    ]
    totals = "2 claims: 1 is reproduced and 1 differs from the paper."
    assert totals in book.read("book/index.html")
    assert "zeta.html#claim-1" in book.read("book/scoreboard.html")
    assert "alpha.html#claim-1" in book.read("book/evidence.html")
    assert "zeta.html#claim-1" not in book.read("book/evidence.html")
    assert re.search(r"(?s)numba.*seed.*=.*7", book.read("book/colophon.html"))
    page = book.read("notebooks/zeta.html")
    assert 'id="claim-1"' in page
    assert 'alt="A red patch"' in page
    assert "Exercise 2" not in book.read("notebooks/alpha.html")
    assert "mybinder" not in page

    # A second build from nothing is the same, and a download runs.
    book.wtalib("book", "--out", "again")
    assert file_digests(book.root / "again/html") == file_digests(book.html)
    assert "Theorem 1" in book.wtalib(
        "run", book.html / "_sources/notebooks/zeta.ipynb"
    )


def test_only_what_changed_runs_again(small_book):
    book = small_book
    book.notebook("one", READS_LIBRARY)
    book.notebook("two", "print('first')")
    book.wtalib("book")
    assert book.runs() == ["one", "two"]
    assert "Pages: up to date" in book.wtalib("book")

    book.write("book/index.md", "# A new preface\n")
    with (book.library.with_name("wtabook") / "commands/cli.py").open("a") as file:
        file.write("# no notebook can see this\n")
    book.wtalib("book")
    assert book.runs() == []
    assert "A new preface" in book.read("book/index.html")

    book.notebook("two", "print('sec' + 'ond')")
    book.wtalib("book")
    assert book.runs() == ["two"]
    assert "second" in book.read("notebooks/two.html")

    book.answer(22)
    book.wtalib("book")
    assert book.runs() == ["one", "two"]
    assert "answer 22" in book.read("notebooks/one.html")

    installed = book.library.with_name("extra-1.0.dist-info")
    installed.mkdir()
    (installed / "METADATA").write_text("Name: extra\nVersion: 1.0\n")
    book.wtalib("book")
    assert book.runs() == ["one", "two"]


def test_damage_to_the_cache_or_the_book_is_repaired(small_book):
    small_book.notebook("one", claim())
    small_book.wtalib("book")
    good = file_digests(small_book.html)
    small_book.write("_build/.wtalib/executed/one.ipynb", '{"cells": [')
    (small_book.html / "notebooks/one.html").unlink()
    small_book.wtalib("book")
    assert file_digests(small_book.html) == good


def test_an_edit_to_the_library_during_a_build_is_not_published(small_book):
    edit = f"open({str(small_book.library / 'late.py')!r}, 'w').close()"
    small_book.notebook("one", edit)
    assert "changed during the build" in small_book.wtalib("book", status=1)
    assert not small_book.html.exists()
    small_book.wtalib("book")
    assert small_book.runs() == ["one", "one"]


def test_a_kernels_log_is_quoted_only_when_the_kernel_fails(small_book):
    book = small_book
    noise = "import atexit, os; atexit.register(os.write, 2, b'closing down')"
    book.notebook("noisy", noise)
    assert "closing down" not in book.wtalib("book")

    book.notebook("dies", "import os; os.write(2, b'bad pointer'); os._exit(1)")
    assert "Its log ends: bad pointer" in book.wtalib("run", "dies", status=1)

    launcher = book.library.with_name("ipykernel_launcher.py")
    launcher.write_text("raise ImportError('half installed')")
    report = book.wtalib("run", "noisy", status=1)
    assert re.search("no kernel would start.*ImportError: half installed", report)


def test_failures_name_page_and_cell_and_keep_the_last_good_book(small_book):
    book = small_book
    book.notebook("sound", claim())
    book.wtalib("book")
    good = file_digests(book.html)
    failures = {
        "raises": ("1 / 0", "ZeroDivisionError"),
        "exits": ("raise SystemExit(0)", "SystemExit"),
        "dies": ("import os; os._exit(1)", "DeadKernel"),
        "refutes": (claim("Lemma 1", '"differs"'), "Lemma 1 came out as 'differs'"),
    }
    for name, (code, _) in failures.items():
        book.notebook(name, "pass", code, "pass")
    book.notebook("new", claim())
    book.runs()
    output = book.wtalib("book", status=1)
    for name, (_, cause) in failures.items():
        assert f"notebooks/{name}.ipynb, cell 5: {cause}" in output
    assert "It holds for $q_1$" in output
    assert file_digests(book.html) == good

    book.runs()
    book.wtalib("book", status=1)
    assert book.runs() == sorted(failures)  # never cached, while "new" is


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[a link](absent.md)", "absent.md"),
        ("```{claim-evidence} Theorem 1\n:verdict: differs\n```", "no claim about"),
    ],
)
def test_a_warning_fails_the_build(small_book, text, message):
    small_book.prose("page", "# Page\n")
    small_book.wtalib("book")
    good = file_digests(small_book.html)
    small_book.prose("page", f"# Page\n\n{text}\n")
    assert message in small_book.wtalib("book", status=1)
    assert file_digests(small_book.html) == good


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_build_keeps_the_last_good_book(small_book, how):

    book = small_book
    book.prose("page", "# Page\n")
    book.wtalib("book")
    good = file_digests(book.html)
    pid = book.root / "pid"
    book.notebook(
        "slow",
        f"import os, time\nos.symlink(str(os.getpid()), {str(pid)!r})\n"
        "time.sleep(120)\n"
        "open(log.name, 'a').write('was not stopped')",
    )
    book.notebook("swift", claim())  # A new book is run from its last page.
    process = book.start("book", "--jobs", 1)
    while not pid.is_symlink():
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.1)
    kernel = psutil.Process(int(os.readlink(pid)))
    assert "another build" in book.wtalib("book", status=1)
    process.send_signal(how)
    output = process.communicate()[0]  # returns once the kernel has closed the pipe too
    if how != signal.SIGKILL:
        assert process.returncode == 130
        assert "interrupted" in output
        assert "Traceback" not in output
        assert not kernel.is_running()
    assert file_digests(book.html) == good

    assert sorted(book.runs()) == ["slow", "swift"]
    book.notebook("slow", claim())
    book.wtalib("book")
    assert book.runs() == ["slow"]


def test_a_swap_that_was_cut_short_is_undone(tmp_path):
    (tmp_path / "previous").mkdir()
    (tmp_path / "previous/claims.json").write_text("[]")
    publish.prepare(tmp_path / "html", tmp_path)
    assert (tmp_path / "html/claims.json").exists()


def test_a_book_that_is_open_elsewhere_stays_as_it_is(tmp_path, monkeypatch):
    def refuse(path, target):
        raise PermissionError(13, "Access is denied")  # as Windows does

    for name in ("fresh", "html"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "claims.json").write_text(name)
    monkeypatch.setattr(type(tmp_path), "rename", refuse)
    with pytest.raises(CommandError, match="Close any program"):
        publish.publish(tmp_path / "fresh", tmp_path / "html", tmp_path, "")
    assert (tmp_path / "html/claims.json").read_text() == "html"


def test_out_spares_other_files(small_book, tmp_path):
    book, out = small_book, tmp_path / "site"
    book.prose("old", "# Old\n")
    (out / "html").mkdir(parents=True)
    (out / "html/index.html").write_text("mine")
    assert "not this book's" in book.wtalib("book", "--out", out, status=1)
    assert (out / "html/index.html").read_text() == "mine"

    (out / "html/index.html").rename(out / "notes")
    assert "is a file" in book.wtalib("book", "--out", out / "notes", status=1)
    assert "outside the sources" in book.wtalib("book", "--out", "book/x", status=1)
    book.wtalib("book", "--out", out)
    (out / "html/CNAME").write_text("mine")
    book.pages.clear()
    book.prose("new", "# New\n")
    book.wtalib("book", "--out", out)
    assert (out / "notes").read_text() == (out / "html/CNAME").read_text() == "mine"
    assert not (out / "html/book/old.html").exists()


def test_a_preview_builds_only_its_pages(small_book):
    small_book.notebook("one", claim(), prose="[Two](two.ipynb), {ref}`x`, {cite}`y`")
    small_book.notebook("two", "1 / 0")
    small_book.wtalib("book", "--only", "on")
    assert small_book.runs() == ["one"]
    assert (small_book.root / "_build/preview/html/notebooks/one.html").exists()
    assert not small_book.html.exists()


def test_a_repository_url_brings_launch_buttons(small_book):
    config = (small_book.root / "_config.yml").read_text("utf-8")
    url = "  url: https://github.com/someone/something.git"
    small_book.write("_config.yml", re.sub(r"(?m)^  url: .*", url, config))
    small_book.notebook("one", claim())
    small_book.wtalib("book")
    page = small_book.read("notebooks/one.html")
    assert "v2/gh/someone/something/main?urlpath=lab/tree/notebooks/one.ipynb" in page
    assert "colab" not in page.lower()  # It has no wtalib, and cannot show MyST.


def test_plain_jupyter_book_judges_too_and_notices_the_library(small_book):
    book = small_book
    book.notebook(
        "one",
        READS_LIBRARY,
        "1 / wtalib.ANSWER",
        claim(verdict="'reproduced' if wtalib.ANSWER == 1 else 'differs'"),
    )
    result = plain_build(book)
    assert result.returncode == 0, result.stderr
    assert len(json.loads(book.read("claims.json"))) == 1
    assert "1 is reproduced" in book.read("book/index.html")
    for answer, report in [
        (22, "one.ipynb, cell 6: Theorem 1 came out as 'differs'"),
        (22, "one.ipynb, cell 6"),  # a failure is not forgotten on a second try
        (0, "one.ipynb, cell 5: ZeroDivisionError"),
    ]:
        book.answer(answer)
        result = plain_build(book)
        assert result.returncode
        assert report in result.stderr
    book.answer(1)
    book.wtalib("book")  # takes over the folder


def test_pdf_says_what_to_install(small_book):
    small_book.environment["PATH"] = ""
    assert "apt-get install texlive-xetex" in small_book.wtalib("pdf", status=1)


@pytest.mark.skipif(not shutil.which("xelatex"), reason="no TeX, so no PDF was tried")
def test_pdf(small_book):
    book = full(small_book)
    box = ":::{admonition} Lemma\n:name: lemma\nSo.\n:::"
    book.notebook("renamed", claim(), prose=box)
    path = book.root / "notebooks/renamed.ipynb"
    notebook = read_notebook(path)
    notebook.metadata.wtalib = {"anchors": {"old": "lemma"}}  # puts HTML in the box
    write_notebook(notebook, path)
    shutil.copy(ROOT / "book/references.bib", book.root / "book")
    book.prose("bibliography", (ROOT / "book/bibliography.md").read_text("utf-8"))
    book.prose("last", "# The end\n")
    assert "Warning" not in book.wtalib("pdf")
    pdf = book.root / "_build/wtalib.pdf"
    assert pdf.read_bytes().startswith(b"%PDF")
    if shutil.which("pdftotext"):
        text = subprocess.check_output(["pdftotext", pdf, "-"], encoding="utf-8")
        assert text.count("Bibliography") == 2  # in the contents, and as a title
        assert text.index("Operations Research") < text.rindex("The end")
