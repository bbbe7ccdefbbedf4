"""The editor that the book ships is the one that its recipe makes."""

import hashlib
import json

from browser_fixtures import ROOT

RECIPE, SHIPPED = ROOT / "book/editor", ROOT / "book/_static/boxes"


def test_the_bundle_is_made_from_the_present_sources():
    texts = (RECIPE / name for name in ("editor.js", "package.json"))
    sources = "".join(path.read_text("utf-8") for path in texts)
    banner = (SHIPPED / "editor.min.js").read_text("utf-8").partition("\n")[0]
    assert hashlib.sha256(sources.encode()).hexdigest() in banner, "run bundle.sh"


def test_every_bundled_package_is_pinned_and_has_its_licence():
    pinned = json.loads((RECIPE / "package.json").read_text("utf-8"))["dependencies"]
    lines = (SHIPPED / "editor.LICENSE.txt").read_text("utf-8").splitlines()
    licensed = {line.strip("= ") for line in lines if line.startswith("==== ")}
    assert licensed == pinned.keys() - {"esbuild"}
