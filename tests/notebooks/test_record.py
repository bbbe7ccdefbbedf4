"""What a result is traced to, and what makes it stale."""

import json
import math
import shutil
import subprocess

import pytest

from wtabook.notebooks import fingerprint, record


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_commit_is_the_books_own(tmp_path):
    def git(*words):
        who = "-c", "user.name=test", "-c", "user.email=test@example.org"
        return subprocess.check_output(["git", *who, *words], cwd=tmp_path, text=True)

    (tmp_path / "inside").mkdir()
    (tmp_path / "page").write_text("1")
    assert record.commit(tmp_path) is None
    (
        git("init"),
        git("add", "."),
        git("commit", "-m", "First"),
        git("tag", "-a", "-m", "v", "v1"),
    )
    head = git("rev-parse", "HEAD").strip()
    assert (record.commit(tmp_path), record.commit(tmp_path / "inside")) == (head, None)
    (tmp_path / "page").write_text("22")
    assert record.commit(tmp_path) == f"{head}-dirty"


def test_a_record_is_strict_json():
    text = record.as_json({"a": (1, math.inf), "b": ...})
    assert json.loads(text, parse_constant=pytest.fail) == {
        "a": [1, "inf"],
        "b": "Ellipsis",
    }


def test_an_edited_hint_makes_only_its_own_page_stale(tmp_path, monkeypatch):
    shutil.copytree(fingerprint.MACHINERY, tmp_path / "wtabook")
    monkeypatch.setattr(fingerprint, "MACHINERY", tmp_path / "wtabook")

    def digests():
        pages = 'check("theorem-1-a", x)', 'check("theorem-10-a", x)'
        return [fingerprint.library(), *map(fingerprint.judges, pages)]

    before = digests()
    (tmp_path / "wtabook/exercises/by_page/on_theorem_1.py").write_text("# edited")
    assert [a == b for a, b in zip(before, digests(), strict=True)] == [
        True,
        False,
        True,
    ]
