"""The Sphinx extension: judge each notebook, keep the ledger, write ``claims.json``.

It serves ``wtalib book`` and a plain ``jupyter-book build .`` alike. Notebooks are
read before the prose pages, whose directives can therefore quote the whole ledger.
"""

import os
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from wtabook.commands.handout import for_jupyter
from wtabook.commands.stage import contents
from wtabook.notebooks import fingerprint, record, verdicts
from wtabook.notebooks.parameters import in_effect
from wtabook.notebooks.sources import read_notebook, write_notebook
from wtabook.sphinx import boxes, lesson, pictures
from wtabook.sphinx.directives import DIRECTIVES, Page, label, ledger


class BookError(SphinxError):
    category = "The book was not built"


def _is_notebook(env: Any, docname: str) -> bool:
    return str(env.doc2path(docname)).endswith(".ipynb")


def _executed(env: Any, docname: str) -> NotebookNode:
    return read_notebook(Path(env.mystnb_config.output_folder, f"{docname}.ipynb"))


def _tidy_buttons(app: Sphinx, config: Any) -> None:
    """The theme crashes on launch buttons that have no repository to launch."""
    options = config.html_theme_options
    if url := options.get("repository_url"):
        options["repository_url"] = url.rstrip("/").removesuffix(".git")
    else:
        options["launch_buttons"] = {}


def _exclude_unlisted(app: Sphinx, config: Any) -> None:
    """The contents' own extension would, but reads brackets in a path as a pattern."""
    root = Path(app.srcdir)
    files = [*root.glob("*.md"), *root.glob("book/*.md"), *root.glob("notebooks/*")]
    names, listed = (f.relative_to(root).as_posix() for f in files), contents(root)
    unlisted = [name for name in names if name.rpartition(".")[0] not in listed]
    config.exclude_patterns = [*config.exclude_patterns, *unlisted]


def _outdated(app: Sphinx, env: Any, *changes: set[str]) -> list[str]:
    """Prose is always read again, and the notebooks are when the library changed."""
    code = fingerprint.library(), fingerprint.packages()
    if getattr(env, "wtalib_code", None) != code:
        env.wtalib_code, env.wtalib_pages = code, {}
    return [name for name in env.found_docs if name not in env.wtalib_pages]


def _notebooks_first(app: Sphinx, env: Any, docnames: list[str]) -> None:
    docnames.sort(key=lambda name: not _is_notebook(env, name))


def _forget(app: Sphinx, env: Any, docname: str) -> None:
    env.wtalib_pages.pop(docname, None)


def _record(app: Sphinx, doctree: nodes.document) -> None:
    env: Any = app.env
    if not _is_notebook(env, env.docname):
        return
    notebook = _executed(env, env.docname)
    if found := verdicts.problems(notebook, f"{env.docname}.ipynb"):
        raise BookError("\n".join(found))
    claims = verdicts.claims(notebook)
    for number in range(1, len(claims) + 1):
        place = env.docname, f"claim-{number}"
        env.domains["std"].anonlabels[label(env.docname, number)] = place
    lesson.lay_out(doctree, notebook, claims)
    proved = lesson.mark_proofs(doctree, claims)
    pictures.describe(doctree, notebook)
    boxes.add(doctree, notebook)
    first = doctree.next_node(nodes.image)
    picture = None if first is None else nodes.image(**first.attributes)
    env.wtalib_pages[env.docname] = Page(
        claims, in_effect(notebook, env.docname), proved, picture
    )


def _keep_old_anchors(app: Sphinx, doctree: nodes.document) -> None:
    """A link to a name in the reference also works under its released path."""
    for node in doctree.findall(nodes.Element):
        for name in [each for each in node["ids"] if "wtabook." in each]:
            old = name.replace("wtabook.pages", "wtalib.book")
            node["ids"].append(old.replace("wtabook.", "wtalib."))


def _number_exercises(app: Sphinx, env: Any) -> list[str]:
    """Count the exercises from 1 on each page, as the notebooks for students do."""
    for kinds in env.toc_fignumbers.values():
        if exercises := kinds.get("exercise"):
            kinds["exercise"] = {name: (n,) for n, name in enumerate(exercises, 1)}
    return []


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    entries = []
    for docname, page in ledger(app.env).items():
        about = {
            "page": app.builder.get_target_uri(docname),
            "parameters": page.parameters,
        }
        entries += [e | about for e in record.entries(Path(docname).name, page.claims)]
        download = Path(app.outdir, "_sources", f"{docname}.ipynb")
        write_notebook(for_jupyter(_executed(app.env, docname)), download)
    for source in list(Path(app.outdir, "_sources").rglob("*")):
        if source.suffix in (".ipynb", ".md"):
            pictures.offer(source, source.read_bytes())
    Path(app.outdir, "claims.json").write_text(record.as_json(entries), "utf-8")
    boxes.write_library(Path(app.outdir, "_static"), app.config.wtalib_pyodide)


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ["WTALIB_BOOK"] = "1"  # for the kernels that a plain build starts
    app.add_config_value("wtalib_pyodide", boxes.PYODIDE, "html")
    app.set_html_assets_policy("always")  # the menu of any page may hold maths
    app.connect("config-inited", _tidy_buttons)
    app.connect("config-inited", _exclude_unlisted)
    app.connect("env-get-outdated", _outdated)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("env-purge-doc", _forget)
    app.connect("doctree-read", _record)
    app.connect("doctree-read", _keep_old_anchors)
    app.connect("env-get-updated", _number_exercises, priority=900)
    app.connect("doctree-resolved", pictures.publish)
    app.connect("build-finished", _finish)
    for name in "cards", "searching", "theming":
        app.setup_extension(f"wtabook.sphinx.{name}")
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
