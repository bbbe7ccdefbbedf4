"""Digests that decide whether an earlier result still stands."""

import hashlib
import sys
from importlib import metadata
from pathlib import Path

from wtabook.notebooks.sources import LIBRARY, MACHINERY


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def file_digests(folder: Path) -> dict[str, str]:
    """A digest of each file under ``folder``, by relative path."""
    files = (p for p in folder.rglob("*") if "__pycache__" not in p.parts)
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(
            path.read_bytes()
        ).hexdigest()
        for path in sorted(files)
        if path.is_file()
    }


def library() -> str:
    """A digest of the code that any notebook can import."""
    exercises = file_digests(MACHINERY / "exercises")
    return digest(
        file_digests(LIBRARY),
        file_digests(MACHINERY / "pages"),
        (MACHINERY / "files.py").read_bytes(),
        [item for item in exercises.items() if not item[0].startswith("by_page/")],
    )


def judges(text: str) -> str:
    """A digest of the judges of those exercises whose labels are in ``text``."""
    found = file_digests(MACHINERY / "exercises" / "by_page")
    starts = {name: name[3:-3].replace("_", "-") + "-" for name in found}
    return digest([found[name] for name in found if starts[name] in text])


def packages() -> str:
    """A digest of the versions of Python and of every installed package."""
    versions = {f"{each.name} {each.version}" for each in metadata.distributions()}
    return digest(sys.version, sorted(versions))
