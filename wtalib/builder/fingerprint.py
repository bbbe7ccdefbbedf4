"""Digests that decide whether an earlier result still stands."""

import hashlib
import sys
from importlib import metadata
from pathlib import Path

from wtalib.builder.sources import PACKAGE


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
    """A digest of the code that notebooks can import from wtalib."""
    return digest(
        [
            (name, value)
            for name, value in file_digests(PACKAGE).items()
            if not name.startswith(("builder/", "_sources/", "."))
        ]
    )


def packages() -> str:
    """A digest of the versions of Python and of every installed package."""
    versions = {f"{each.name} {each.version}" for each in metadata.distributions()}
    return digest(sys.version, sorted(versions))
