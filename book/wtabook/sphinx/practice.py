"""The page of practice: the bank's questions, with variants made as the book is built.

The page holds one statement of each. The solutions and the other variants are in a
script for each question, which ``practice.js`` loads when the reader first needs it.
"""

import json
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from wtabook.commands.printable import renderer
from wtabook.files import write_whole
from wtabook.questions import bank
from wtabook.questions.asking import Variant


def _for_mathjax(tex: str, displayed: bool) -> str:
    marked = rf"\[{tex}\]" if displayed else rf"\({tex}\)"
    return f'<span class="math notranslate nohighlight">{escape(marked)}</span>'


to_html = renderer(_for_mathjax)


def _worked(variant: Variant) -> str:
    return f"{variant.solution}\n\n**Answer:** {variant.shown_answer}"


class Practice(SphinxDirective):
    """Takes a topic of the bank, or ``rules``, ``solutions`` or ``names``."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        match self.arguments[0]:
            case "rules":
                return [self._parsed(bank.MODEL)]
            case "names":
                return [self._parsed(_names())]
            case "solutions":
                return [
                    self._parsed(
                        f"**{each.title}.** {_worked(bank.published(each)[0])}"
                    )
                    for each in bank.BANK.values()
                ]
        cards: list[nodes.Node] = []
        for name, each in bank.TOPICS[self.arguments[0]].items():
            title = nodes.rubric(text=each.title)
            statement = self._parsed(bank.published(each)[0].statement, "statement")
            cards.append(nodes.container("", title, statement, classes=["practice"]))
            cards[-1]["ids"] = [f"question-{name}"]
        return cards

    def _parsed(self, text: str, *classes: str) -> nodes.Element:
        node = nodes.container(classes=list(classes))
        self.state.nested_parse(StringList(text.splitlines()), 0, node)
        return node


def _names() -> str:
    rows = [
        f"| `{name}`{' (hour)' * (name in bank.HOUR)} | {each.title} | {each.minutes} |"
        for name, each in bank.BANK.items()
    ]
    return "\n".join(["| Name | Question | Minutes |", "|---|---|--:|", *rows])


def _publish(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Give the scripts to a page that has questions, and to no other."""
    boxes = doctree.findall(nodes.container) if doctree else ()
    if not any("practice" in box["classes"] for box in boxes):
        return
    app.add_css_file("practice.css")
    app.add_js_file("practice.js", loading_method="defer")
    for name, each in bank.BANK.items():
        variants = [
            {
                "statement": to_html(variant.statement),
                "solution": to_html(_worked(variant)),
                "answer": variant.answer,
                "whole": isinstance(variant.answer, int),
            }
            for variant in bank.published(each)
        ]
        data = json.dumps([name, variants], default=float)
        path = Path(app.outdir, "_static", "practice", f"{name}.js")
        write_whole(path, f"wtalibPractice(...{data});\n")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("practice", Practice)
    app.connect("html-page-context", _publish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
