"""Give each figure its text, its downloads, and phone and dark versions."""

import base64
import hashlib
import io
import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx

from wtabook.pages.figures import COLOURS
from wtabook.sphinx.lesson import html

PHONE = "(max-width: 600px)"
DARKEST, LIGHTEST = 0.09, 0.88  # what white and black become: the theme's own tones
VIVIDNESS = 0.68  # Full colours glare on a dark ground.
LIFT = 1.4  # Above 1, middle tones stay bright enough for a thin line.
BOTH_WAYS = {COLOURS[name][1:].lower() for name in ("FA", "SL", "EA", "Fluid")}


def describe(doctree: nodes.document, notebook: NotebookNode) -> None:
    """Carry over what ``show`` says about a PNG output, which MyST-NB drops."""
    known = {}
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if output.get("metadata", {}).get("image/png", {}).get("alt"):
                png = base64.b64decode(output.data["image/png"])
                name = hashlib.sha256(png).hexdigest()  # MyST-NB's name for the file
                known[name] = output.metadata
    for image in doctree.findall(nodes.image):
        if about := known.get(Path(image["uri"]).stem):
            image["alt"] = about["image/png"]["alt"]
            if svg := about.get("wtalib", {}).get("svg"):
                image["svg"] = dict(svg)


def publish(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    images = [image for image in doctree.findall(nodes.image) if "svg" in image]
    folder = Path(app.outdir, "_images")
    folder.mkdir(parents=True, exist_ok=True)
    for number, image in enumerate(images, 1):
        name, svg = f"{Path(docname).name}-{number}", image["svg"]
        for suffix, text in ("", svg["wide"]), ("-phone", svg["narrow"]):
            (folder / f"{name}{suffix}.svg").write_text(text, "utf-8")
            (folder / f"{name}{suffix}-dark.svg").write_text(darkened(text), "utf-8")
        stem = escape("../" * docname.count("/") + f"_images/{name}")
        versions = "".join(
            f'<picture class="only-{theme}">'
            f'<source media="{PHONE}" srcset="{stem}-phone{suffix}.svg">'
            f'<img src="{stem}{suffix}.svg" alt="{escape(image["alt"])}"></picture>'
            for theme, suffix in (("light", ""), ("dark", "-dark"))
        )
        offer(folder / f"{name}.svg", svg["wide"].encode())
        offer(folder / f"{name}.png", Path(app.srcdir, image["uri"]).read_bytes())
        links = " ".join(
            f'<a class="saves" download="{escape(name)}.{kind}" href="{stem}.{kind}" '
            f'aria-label="Download {kind.upper()} of figure {number}">'
            f"Download {kind.upper()}</a>"
            for kind in ("svg", "png")
        )
        picture = f'<div class="picture">{versions}<div class="downloads">{links}</div>'
        image.replace_self(html(picture + "</div>"))


def offer(path: Path, content: bytes) -> None:
    """Write a file for download, and the script through which ``page.js`` saves it."""
    path.write_bytes(content)
    script = f'wtalibSave("{base64.b64encode(content).decode()}");\n'
    path.with_name(path.name + ".js").write_text(script, "utf-8")


def darkened(svg: str) -> str:
    """Turn each colour's lightness over and keep its hue, so that it keeps its name."""
    svg = re.sub(r'(<g id="patch_1">\s*<path [^>]*?fill: )#ffffff', r"\1none", svg)
    svg = svg.replace("<svg ", '<svg style="fill: #000000" ', 1)
    svg = re.sub(r"((?:fill|stroke): ?)#([0-9a-f]{6})", _dark_colour, svg)
    return re.sub(r'(data:image/png;base64,)([^"]+)', _dark_raster, svg)


def _dark(rgb: Any) -> Any:
    lightness = (
        rgb.max(-1, keepdims=True) + rgb.min(-1, keepdims=True).astype(int)
    ) / 2
    turned = 255 * (LIGHTEST - (LIGHTEST - DARKEST) * (lightness / 255) ** LIFT)
    return (turned + VIVIDNESS * (rgb - lightness)).round().clip(0, 255).astype("uint8")


def _dark_colour(found: re.Match[str]) -> str:
    import numpy as np

    if found[2] in BOTH_WAYS:
        return found[0]
    rgb = np.frombuffer(bytes.fromhex(found[2]), "uint8")
    return f"{found[1]}#{_dark(rgb).tobytes().hex()}"


def _dark_raster(found: re.Match[str]) -> str:
    from matplotlib.image import imread, imsave

    pixels = (255 * imread(io.BytesIO(base64.b64decode(found[2])))).astype("uint8")
    pixels[..., :3] = _dark(pixels[..., :3])
    file = io.BytesIO()
    imsave(file, pixels, format="png", metadata={"Software": ""})
    return found[1] + base64.b64encode(file.getvalue()).decode()
