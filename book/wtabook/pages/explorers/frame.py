"""Pack a lookup table, its script and a picture into one notebook output."""

import html
import json
from importlib.resources import files
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure

from wtabook.pages.figures import png
from wtabook.pages.text import say

MAX_BYTES = 300_000


def too_large(advice: str) -> None:
    """Say why there is no figure, and what would bring it back."""
    say(
        "*This interactive figure carries every answer with it, and for these "
        f"parameters there are too many. {advice}*"
    )


def present(
    kind: str, title: str, table: dict[str, Any], fig: Figure, *, alt: str, advice: str
) -> None:
    """Display the picture ``fig``, and the script ``kind`` that takes its place."""
    style, controls, script = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("explorer.css", "controls.js", f"{kind}.js")
    )
    data, metadata = png(fig, alt)
    about = metadata["image/png"]
    lookup = json.dumps(table, separators=(",", ":")).replace("<", r"\u003c")
    # The last attribute keeps JupyterLab's shortcuts off the arrow keys.
    data["text/html"] = f"""\
<div class="wta-explorer wta-{kind}" role="group" aria-label="{html.escape(title)}" \
data-lm-suppress-shortcuts="true">
<style>{style}</style>
<div class="wta-fallback">
<img src="data:image/png;base64,{data["image/png"]}" width="{about["width"]}" \
alt="{html.escape(about["alt"])}">
<p>This is a still picture. To move it, allow scripts or run the cell.</p>
</div>
<script>((root, data) => {{
"use strict";
{controls}
{script}}})(document.currentScript.parentElement, {lookup});</script>
</div>"""
    if len(data["text/html"].encode()) > MAX_BYTES:
        too_large(advice)
    else:
        display(data, metadata=metadata, raw=True)
