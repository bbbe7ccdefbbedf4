"""The Sphinx extension: judge each notebook, keep the ledger, write ``claims.json``.

It serves ``wtalib book`` and a plain ``jupyter-book build .`` alike. Notebooks are
read before the prose pages, whose directives can therefore quote the whole ledger.
"""

import json
import os
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from wtalib.builder import boxes, fingerprint, lesson, pictures, verdicts
from wtalib.builder.directives import DIRECTIVES, Page, label, ledger
from wtalib.builder.handout import for_jupyter
from wtalib.builder.parameters import declared
from wtalib.builder.sources import read_notebook, write_notebook

LABEL = r"[A-Z][a-z]+ (?:EC\.)?\d+"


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
    parameters = declared(notebook, env.docname)
    seeds = {name: p.default for name, p in parameters.items() if "seed" in name}
    for number in range(1, len(claims) + 1):
        place = env.docname, f"claim-{number}"
        env.domains["std"].anonlabels[label(env.docname, number)] = place
    lesson.lay_out(doctree, notebook, claims)
    pictures.describe(doctree, notebook)
    boxes.add(doctree, notebook)
    first = doctree.next_node(nodes.image)
    picture = None if first is None else nodes.image(**first.attributes)
    env.wtalib_pages[env.docname] = Page(claims, seeds, _labels(doctree), picture)


def _labels(doctree: nodes.document) -> dict[str, str]:
    """The paper's labels that this page states, each with its anchor."""
    found: dict[str, str] = {}
    for title in doctree.findall(nodes.title):
        if "theorem" in title.parent["classes"]:
            anchor = next(iter(title.parent["ids"]), "")
            found |= dict.fromkeys(re.findall(LABEL, title.astext())[:1], anchor)
    heading = doctree.next_node(nodes.title)
    return found | dict.fromkeys(
        re.findall(LABEL, heading.astext() if heading else ""), ""
    )


def _number_exercises(app: Sphinx, env: Any) -> list[str]:
    """Count the exercises from 1 on each page, as the notebooks for students do."""
    for kinds in env.toc_fignumbers.values():
        if exercises := kinds.get("exercise"):
            kinds["exercise"] = {name: (n,) for n, name in enumerate(exercises, 1)}
    return []


def _drop_folded_code(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Paper cannot fold, so print leaves out the code that the pages fold away."""
    if app.builder.format == "latex":
        for node in list(doctree.findall(nodes.container)):
            if (
                "cell_input" in node["classes"]
                and "tag_hide-input" in node.parent["classes"]
            ):
                node.parent.remove(node)


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    entries = []
    for docname, page in ledger(app.env).items():
        for claim in page.claims:
            entry = {field: getattr(claim, field) for field in verdicts.FIELDS}
            entries.append(entry | {"page": app.builder.get_target_uri(docname)})
        download = Path(app.outdir, "_sources", f"{docname}.ipynb")
        write_notebook(for_jupyter(_executed(app.env, docname)), download)
    for source in Path(app.outdir, "_sources").rglob("*"):
        if source.suffix in (".ipynb", ".md"):  # for the download button, from file://
            script = f"wtalibSave({json.dumps(source.read_text('utf-8'))});\n"
            source.with_name(source.name + ".js").write_text(script, "utf-8")
    text = json.dumps(entries, indent=1, ensure_ascii=False)
    Path(app.outdir, "claims.json").write_text(text + "\n", "utf-8")
    boxes.write_library(Path(app.outdir, "_static"), app.config.wtalib_pyodide)


def _index_labels(app: Sphinx, page: str, *_: object) -> None:
    """Tell the search page where each of the paper's labels is stated."""
    if page != "search":
        return
    pages = ledger(app.env)
    places: dict[str, list[str]] = {}
    for docname, found in pages.items():
        for name, anchor in found.labels.items():
            places.setdefault(name, [docname, anchor])
    for docname, found in pages.items():
        for claim in found.claims:
            places.setdefault(claim.item, [docname, ""])
    table = json.dumps(places).replace("<", r"\u003c")
    app.add_js_file(None, body=f"const wtalibLabels = {table};")


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ["WTALIB_BOOK"] = "1"  # for the kernels that a plain build starts
    app.add_config_value("wtalib_pyodide", boxes.PYODIDE, "html")
    app.set_html_assets_policy("always")  # the menu of any page may hold maths
    app.connect("config-inited", _tidy_buttons)
    app.connect("env-get-outdated", _outdated)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("env-purge-doc", _forget)
    app.connect("doctree-read", _record)
    app.connect("env-get-updated", _number_exercises, priority=900)
    app.connect("doctree-resolved", _drop_folded_code)
    app.connect("doctree-resolved", pictures.publish)
    app.connect("html-page-context", _index_labels)
    app.connect("build-finished", _finish)
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
