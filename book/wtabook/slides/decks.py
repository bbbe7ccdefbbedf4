"""Fill in each deck's quotations, and have sphinx-revealjs make slides of it."""

import re
import shutil
import sys
from collections.abc import Collection, Iterator
from pathlib import Path

from nbformat import NotebookNode

from wtabook import CommandError
from wtabook.notebooks.sources import complete, listing, notebook_paths, read_notebook
from wtabook.slides.quoting import quote

PART = re.compile(r"\{\{ part (\S+) \}\}")
QUOTATION = re.compile(r"\{\{ (\S+) (\S+) (\S+) (.*?) ?\}\}")
FONT = "dist/theme/fonts/source-sans-pro"
# All that the template and the style sheet use of reveal.js.
SHIPPED = {
    "reveal.js": "dist/reveal.js",
    "reveal.css": "dist/reveal.css",
    "notes.js": "plugin/notes/notes.js",
    "reveal.LICENSE.txt": "LICENSE",
    "font.LICENSE.txt": f"{FONT}/LICENSE",
} | {
    f"{face}.woff": f"{FONT}/source-sans-pro-{face}.woff"
    for face in ("regular", "italic", "semibold")
}
CONFIGURATION = {
    "extensions": ["myst_parser", "sphinx_revealjs"],
    # The book's own build has altered Sphinx's default for this.
    "source_suffix": {".md": "markdown", ".rst": "restructuredtext"},
    "myst_enable_extensions": ["attrs_block", "colon_fence", "dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_all_links_external": True,  # They lead into the built site.
    "revealjs_use_section_ids": True,
    "html_copy_source": False,
}


def written(root: Path, source: Path, *, preview: bool) -> dict[str, str]:
    """Each deck's Markdown, with quotations from the executed book in ``source``.

    A preview gets only the decks whose notebooks it has.
    """
    names = notebook_paths(root)
    executed = {path.stem: path for path in source.glob("notebooks/*.ipynb")}
    opened: dict[str, NotebookNode] = {}
    faults: dict[str, None] = {}  # in order, and once for a part that decks share

    def filled(place: str, line: str) -> str:
        def fill(found: re.Match[str]) -> str:
            kind, prefix, cell, detail = found.groups()
            try:
                page = complete(prefix, executed)
                if page not in opened:
                    opened[page] = read_notebook(executed[page])
                return quote(kind, page, opened[page], cell, detail)
            except CommandError as error:
                faults[f"{place}: {found[0]}: {str(error).splitlines()[0]}"] = None
                return ""

        if "{{ " in QUOTATION.sub("", line):
            faults[f"{place}: write {{{{ KIND PAGE CELL }}}}, on one line"] = None
        return QUOTATION.sub(fill, line)

    decks = {}
    for path in sorted(source.glob("book/slides/*.md")):
        lines = list(_lines(source, path))
        pages = {found[2] for _, line in lines for found in QUOTATION.finditer(line)}
        if not (preview and _lacks(pages, names.keys() - executed.keys(), names)):
            decks[path.stem] = "\n".join(filled(*line) for line in lines)
    if faults:
        raise CommandError(f"the slides ask for what is not there:{listing(faults)}")
    return decks


def _lacks(pages: set[str], absent: set[str], names: Collection[str]) -> bool:
    return any(complete(page, names) in absent for page in pages)


def _lines(source: Path, path: Path) -> Iterator[tuple[str, str]]:
    """Each line with its place, and a part's lines for the line that names it."""
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        place = f"{path.relative_to(source).as_posix()}, line {number}"
        if not (found := PART.fullmatch(line)):
            yield place, line
        elif (part := path.parent / "parts" / f"{found[1]}.md").is_file():
            yield from _lines(source, part)
        else:
            raise CommandError(f"{place}: there is no part called {found[1]}")


def add(decks: dict[str, str], source: Path, html: Path) -> None:
    """Put the decks in ``html/slides``. They use that site's MathJax and figures."""
    if not decks:
        return
    from sphinx.application import Sphinx  # slow to import
    from sphinx.util.docutils import docutils_namespace, patch_docutils
    from sphinx_revealjs.utils import get_revealjs_path

    theme, work = source / "book/slides/theme", source.with_name("slides")
    (work / "source").mkdir(parents=True)
    for name, text in decks.items():
        (work / "source" / f"{name}.md").write_text(f"{text}\n", "utf-8")
    contents = "".join(f"   {name}\n" for name in decks)
    (work / "source/index.rst").write_text(f".. toctree::\n\n{contents}", "utf-8")
    with patch_docutils(), docutils_namespace():
        app = Sphinx(
            work / "source",
            None,
            work / "built",
            work / "doctrees",
            "revealjs",
            CONFIGURATION | {"templates_path": [str(theme)]},
            status=None,
            warning=sys.stderr,
            warningiserror=True,
            keep_going=True,
        )
        app.build()
    if app.statuscode:
        raise CommandError("the slides were not built: see Sphinx's messages above.")
    static = html / "slides/_static"
    static.mkdir(parents=True)
    for name in decks:
        shutil.copyfile(work / "built" / f"{name}.html", static.parent / f"{name}.html")
    shutil.copyfile(theme / "slides.css", static / "slides.css")
    for name, path in SHIPPED.items():
        shutil.copyfile(get_revealjs_path() / path, static / name)
