"""The Sphinx extension: judge each notebook, keep the ledger, write ``claims.json``.

It serves ``wtalib book`` and a plain ``jupyter-book build .`` alike. Notebooks are
read before the prose pages, whose directives can therefore quote the whole ledger.
"""

import base64
import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import SphinxError

from wtalib.builder import fingerprint, verdicts
from wtalib.builder.directives import DIRECTIVES, Page, label, ledger
from wtalib.builder.handout import for_jupyter
from wtalib.builder.parameters import declared
from wtalib.builder.sources import read_notebook, write_notebook


class BookError(SphinxError):
    category = "The book was not built"


def _is_notebook(env: Any, docname: str) -> bool:
    return str(env.doc2path(docname)).endswith(".ipynb")


def _executed(env: Any, docname: str) -> NotebookNode:
    return read_notebook(Path(env.mystnb_config.output_folder, f"{docname}.ipynb"))


def _drop_idle_buttons(app: Sphinx) -> None:
    """The theme crashes on launch buttons that have no repository to launch."""
    options = app.config.html_theme_options
    if not options.get("repository_url"):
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
    env.wtalib_pages[env.docname] = Page(claims, seeds)
    _anchor_claims(env, doctree, claims)
    _describe_images(doctree, notebook)


def _anchor_claims(
    env: Any, doctree: nodes.document, claims: list[verdicts.Claim]
) -> None:
    """Put a link target before each claim's box, or failing that before its cell."""
    places = {}
    for cell in doctree.findall(nodes.container):
        if cell.get("nb_element") == "cell_code":
            boxes = [
                n for n in cell.findall(nodes.admonition) if "verdict" in n["classes"]
            ]
            places[cell["cell_index"]] = cell, iter(boxes)
    for number, claim in enumerate(claims, 1):
        anchor = f"claim-{number}"
        cell, rest = places.get(claim.cell, (doctree[0], iter(())))
        place = next(rest, cell)
        place.parent.insert(place.parent.index(place), nodes.target(ids=[anchor]))
        env.domains["std"].anonlabels[label(env.docname, number)] = env.docname, anchor


def _describe_images(doctree: nodes.document, notebook: NotebookNode) -> None:
    """Carry over the alternative text of PNG outputs, which MyST-NB drops."""
    texts = {}
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                png = base64.b64decode(output.data["image/png"])
                texts[hashlib.sha256(png).hexdigest()] = alt  # MyST-NB's file name
    for image in doctree.findall(nodes.image):
        if alt := texts.get(Path(image["uri"]).stem):
            image["alt"] = alt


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
            entry = asdict(claim) | {"page": app.builder.get_target_uri(docname)}
            del entry["cell"]
            entries.append(entry)
        download = Path(app.outdir, "_sources", f"{docname}.ipynb")
        write_notebook(for_jupyter(_executed(app.env, docname)), download)
    text = json.dumps(entries, indent=1, ensure_ascii=False)
    Path(app.outdir, "claims.json").write_text(text + "\n", "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.set_html_assets_policy("always")  # the menu of any page may hold maths
    app.connect("builder-inited", _drop_idle_buttons)
    app.connect("env-get-outdated", _outdated)
    app.connect("env-before-read-docs", _notebooks_first)
    app.connect("env-purge-doc", _forget)
    app.connect("doctree-read", _record)
    app.connect("env-get-updated", _number_exercises, priority=900)
    app.connect("doctree-resolved", _drop_folded_code)
    app.connect("build-finished", _finish)
    for name, directive in DIRECTIVES.items():
        app.add_directive(name, directive)
    return {"parallel_read_safe": False, "parallel_write_safe": True}
