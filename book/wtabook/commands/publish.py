"""Replace the published book in one step, keeping any files that are not ours."""

import json
import shutil
from pathlib import Path
from typing import Any

from wtabook import CommandError
from wtabook.notebooks.fingerprint import file_digests

MANIFEST = ".wtalib-manifest.json"


def _manifest(html: Path) -> dict[str, Any]:
    try:
        found = json.loads((html / MANIFEST).read_text("utf-8"))
        return {"inputs": found["inputs"], "files": dict(found["files"])}
    except (OSError, ValueError, LookupError, TypeError):
        return {}


def _files(html: Path) -> list[Path]:
    return [path for path in html.rglob("*") if path.is_symlink() or path.is_file()]


def prepare(html: Path, work: Path) -> None:
    """Undo a swap that was cut short, and refuse a folder that is not the book."""
    if (work / "previous").exists() and not html.exists():
        (work / "previous").rename(html)
    if html.is_symlink() or html.is_file():
        raise CommandError(f"{html} is not a plain folder: choose another --out")
    ours = (html / MANIFEST).exists() or (html / "claims.json").exists()
    if not ours and _files(html):
        raise CommandError(
            f"{html} holds files that are not this book's: move them, or choose "
            "another --out"
        )


def is_current(html: Path, inputs: str) -> bool:
    """Whether ``html`` was made from ``inputs`` and is still as it was made."""
    manifest = _manifest(html)
    return (
        manifest.get("inputs") == inputs
        and manifest["files"].items() <= file_digests(html).items()
    )


def in_use(path: Path) -> CommandError:
    """Windows will not replace a file that is open, nor the folder that holds it."""
    return CommandError(
        f"{path} could not be replaced, and is unchanged. Close any program that has "
        "it open, and build again: the notebooks need not run a second time."
    )


def publish(fresh: Path, html: Path, work: Path, inputs: str) -> None:
    manifest = {"inputs": inputs, "files": file_digests(fresh)}
    (fresh / MANIFEST).write_text(json.dumps(manifest), "utf-8")
    ours = _manifest(html).get("files", {})
    for path in _files(html):
        name = path.relative_to(html).as_posix()
        if name not in ours and not (fresh / name).exists():
            (fresh / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, fresh / name, follow_symlinks=False)
    previous = work / "previous"
    shutil.rmtree(previous, ignore_errors=True)
    try:
        if html.exists():
            html.rename(previous)
        fresh.rename(html)
    except PermissionError:
        raise in_use(html) from None
    finally:
        if previous.exists() and not html.exists():
            previous.rename(html)
    shutil.rmtree(previous, ignore_errors=True)
