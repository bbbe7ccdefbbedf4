"""A file that a command writes is whole or absent."""

import os
import subprocess
import sys

import pytest

from wtabook import files
from wtabook.notebooks.sources import read_notebook

posix = pytest.mark.skipif(os.name != "posix", reason="sends signals, and limits files")
# The command, on a disk that is full; or sent a signal halfway through its first write.
FULL = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))"
SIGNALLED = """
import os, pathlib, signal
write = pathlib.Path.write_bytes
def halfway(path, data):
    write(path, data[: len(data) // 2])
    os.kill(os.getpid(), signal.{})
pathlib.Path.write_bytes = halfway
"""


def command(book, before, *arguments):
    code = f"{before}\nfrom wtabook.commands.cli import main\nraise SystemExit(main())"
    return subprocess.run(
        [sys.executable, "-B", "-c", code, *arguments],
        cwd=book.root,
        env=book.environment,
        capture_output=True,
        text=True,
    )


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_copy_that_is_stopped_leaves_nothing_to_keep(small_book, name):
    small_book.notebook("one")
    assert command(small_book, SIGNALLED.format(name), "copy", "out").returncode
    assert not list(small_book.root.glob("out/*.ipynb" if "KILL" in name else "out/*"))
    assert "Copied 1 of 1" in small_book.wtalib("copy", "out")
    assert read_notebook(small_book.root / "out/one.ipynb").cells


@posix
def test_a_run_on_a_full_disk_names_its_file_and_leaves_none(small_book):
    small_book.notebook("one", "print('x' * 50_000)")
    done = command(small_book, FULL, "run", "one")
    assert "wtalib: executed/one.ipynb: File too large" in done.stderr
    assert not list(small_book.root.glob("executed/*"))


@pytest.mark.parametrize("links", [True, False])
def test_several_files_are_written_together_or_not_at_all(tmp_path, monkeypatch, links):
    def link(draft, path, link=os.link):
        if path.name == "b":
            path.write_text("another's")
        if not links:
            raise PermissionError
        link(draft, path)

    monkeypatch.setattr(os, "link", link)
    with pytest.raises(FileExistsError):
        files.write_all_new({tmp_path / "a": "1", tmp_path / "b": "2"})
    files.write_new(tmp_path / "c", b"3")
    found = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert found == {"b": "another's", "c": "3"}
