"""Markdown as one HTML file that prints well, with no network, script or TeX.

The maths is MathML, which browsers set by themselves.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from math_core import LatexError, LatexToMathML
from mdit_py_plugins.dollarmath import dollarmath_plugin

from wtabook import CommandError

STYLE = Path(__file__).with_suffix(".css").read_text("utf-8")
CONVERTER = LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


def renderer(maths: Callable[[str, bool], str]) -> Callable[[str], str]:
    """From Markdown to HTML. ``maths`` takes TeX, and whether it is displayed."""
    parser = MarkdownIt("commonmark").enable("table")
    parser.use(dollarmath_plugin, double_inline=True, allow_labels=False)

    def rule(self: object, tokens: Any, index: int, *_: object) -> str:
        return maths(tokens[index].content.strip(), tokens[index].type != "math_inline")

    for kind in ("math_inline", "math_inline_double", "math_block"):
        parser.add_render_rule(kind, rule)
    return parser.render


@lru_cache(4096)
def _mathml(tex: str, displayed: bool) -> str:
    try:
        return CONVERTER.convert_with_local_state(tex, displaystyle=displayed)
    except LatexError as error:
        raise CommandError(f"cannot typeset ${tex}$ ({error})") from None


_render = renderer(_mathml)


def to_html(markdown: str) -> str:
    """A browser would break the line between a formula and its full stop."""
    formula = r"<math>(?:(?!</math>).)*</math>[.,;:?)]"
    return re.sub(formula, r'<span class="joined">\g<0></span>', _render(markdown))


def document(title: str, parts: Iterable[str]) -> str:
    """A whole file. The title is text, and the parts are HTML."""
    body = "\n".join(parts)
    return (
        '<!doctype html>\n<html lang="en-GB">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{STYLE}</style>\n</head>\n"
        f"<body>\n{body}\n</body>\n</html>\n"
    )
