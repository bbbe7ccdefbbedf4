"""Lay out a copy of the book for Sphinx, so that the sources are never written to."""

import shutil
from pathlib import Path
from typing import Any

import yaml

from wtabook import CommandError
from wtabook.notebooks.sources import complete, listing, notebook_paths

PREVIEW_INDEX = """\
# Preview

This is a part of the book. Links to the other pages do not work.

```{tableofcontents}
```
"""


def stage(root: Path, folder: Path, only: list[str]) -> dict[str, Path]:
    """Copy all but the notebooks into ``folder``, and return the notebooks it needs."""
    hidden = shutil.ignore_patterns(".*", "__pycache__", "wtabook")
    shutil.copytree(root / "book", folder / "book", ignore=hidden)
    shutil.copyfile(root / "_config.yml", folder / "_config.yml")
    notebooks = notebook_paths(root)
    if only:
        return _stage_preview(folder, only, notebooks)
    shutil.copyfile(root / "_toc.yml", folder / "_toc.yml")
    names = [
        page.removeprefix("notebooks/")
        for page in contents(root)
        if page.startswith("notebooks/")
    ]
    if missing := [name for name in names if name not in notebooks]:
        raise CommandError(f"_toc.yml lists missing notebooks:{listing(missing)}")
    return {name: notebooks[name] for name in names}


def _stage_preview(
    folder: Path, only: list[str], notebooks: dict[str, Path]
) -> dict[str, Path]:
    prose = {path.stem for path in folder.glob("book/*.md")}
    names = dict.fromkeys(n if n in prose else complete(n, notebooks) for n in only)
    pages = [f"book/{n}" if n in prose else f"notebooks/{n}" for n in names]
    index = PREVIEW_INDEX
    staged = (
        path.read_text("utf-8")
        for path in folder.glob("book/*.md")
        if path.stem in names
    )
    if (folder / "book/references.bib").exists() and "{bibliography}" not in "".join(
        staged
    ):
        index += "\n```{bibliography}\n```\n"
    (folder / "book/preview.md").write_text(index, "utf-8")
    chapters = [{"file": page} for page in pages]
    toc = {"format": "jb-book", "root": "book/preview", "chapters": chapters}
    (folder / "_toc.yml").write_text(yaml.safe_dump(toc), "utf-8")
    return {name: notebooks[name] for name in names if name not in prose}


def contents(root: Path) -> dict[str, str]:
    """The pages of ``_toc.yml`` in reading order, each with its part's caption."""
    pages = {}

    def visit(entry: dict[str, Any], part: str) -> None:
        part = entry.get("caption", part)
        if page := entry.get("root") or entry.get("file"):
            pages[page.removesuffix(".md").removesuffix(".ipynb")] = part
        for key in ("parts", "chapters", "sections"):
            for child in entry.get(key, ()):
                visit(child, part)

    try:
        visit(yaml.safe_load((root / "_toc.yml").read_bytes()), "")
    except (yaml.YAMLError, AttributeError, TypeError) as error:
        raise CommandError(f"_toc.yml is malformed: {error}") from None
    return pages
