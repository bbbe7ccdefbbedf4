"""`wtalib run --export`."""

import json

from bs4 import BeautifulSoup

import wtalib

CODE = """\
import pandas as pd
from wtabook.pages import Page, download, figure, show, table
page = Page()
fig, ax = figure()
ax.plot(q, label="$q_1$")
ax.legend()
show(fig, "A line, at $C = 3$.", alt="A line")
table([{"rule": "=1+1 <b>", "value": capacity / 7}])
download(pd.DataFrame({"q": q}), "../my data")
page.claim("Beyond the paper", "It holds.", True, method="Tried.", key="it")
"""


def test_an_export_has_every_part_and_never_replaces_another(small_book):
    small_book.notebook("one", CODE, prose="Let $q_1 < 1$.")
    mine = small_book.root / "executed/one/page.html"
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    said = small_book.wtalib("run", "one", "--export", "-p", "capacity=5")
    assert "confirmed " in said and "reproduced" not in said
    assert mine.read_text() == "mine"
    folder = small_book.root / "executed/one-2"
    assert sorted(path.name for path in folder.iterdir()) == [
        *("figure-1.pdf", "figure-1.png", "page.html", "record.json"),
        *("table-1.csv", "table-2-my-data.csv"),
    ]
    pdf = (folder / "figure-1.pdf").read_bytes()
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert (folder / "table-1.csv").read_text() == f"rule,value\n'=1+1 <b>,{5 / 7}\n"
    assert "wtalib_export" not in folder.with_suffix(".ipynb").read_text("utf-8")

    record = json.loads((folder / "record.json").read_bytes())
    assert (record["parameters"]["capacity"], record["parameters"]["seed"]) == (5, 7)
    assert record["versions"]["wtalib"] == wtalib.__version__
    assert [(c["id"], c["verdict"]) for c in record["claims"]] == [
        ("one/it/1", "reproduced")
    ]

    page = BeautifulSoup((folder / "page.html").read_bytes(), "html.parser")
    assert len(page.select("math")) == 2
    assert page.td.get_text() == "=1+1 <b>"
    assert [tag["src"][:5] for tag in page.select("[src]")] == ["data:"]
