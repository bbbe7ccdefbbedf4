"""A reader's text stays text, in a table and in its data."""

import base64
import csv
import io
import re

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from wtabook.pages import download, number, table, tabular

PARSER = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin)


def displayed(show, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        found = []
        patch.setattr(tabular, "display", lambda data, **_: found.append(data))
        show(*arguments)
    return found[0]


def cells(rows):
    html = PARSER.render(displayed(table, rows)["text/markdown"])
    return BeautifulSoup(html, "html.parser").select("td")


@given(st.text("ab <>&;*_[]()\\|\n#!~{}", max_size=12))
@example("rule <v2>")
@example("costs $5 or $6")
@example("[a](http://127.0.0.1)")
def test_text_is_shown_as_it_is(text):
    name, value = cells([{"name": f"x{text}x", "value": 1}])
    assert name.get_text() == f"x{text}x".replace("\n", " ")
    assert (name.find(), value.get_text()) == (None, "1")


def test_the_books_own_markup_stays():
    row = {"a": "$q_1 < q_2$", "b": "`wta.solve`", "c": "**4.1**", "d": "[T](t.ipynb)"}
    assert [cell.find().name for cell in cells([row])] == [
        "span",
        "code",
        "strong",
        "a",
    ]


def test_missing_values_and_truth_values():
    row = [pd.NA, pd.NaT, None, np.nan, np.True_, True, np.False_]
    shown = [cell.get_text() for cell in cells([dict(enumerate(row))])]
    assert shown == ["", "", "", "", "yes", "yes", "no"]


def test_a_number_that_rounds_up_to_a_power_of_ten():
    assert [number(9999.7), number(-99.97, 2)] == ["1×10⁴", "−1×10²"]


def test_a_download_holds_no_formula():
    data = pd.DataFrame(
        {
            "=a": ["=1+1", "@x", "-2"],
            "b": [-1.5, 2, 3],
            "c": pd.Categorical(["+x"] * 3),
        },
        pd.Index(["-x", "y", "z"], name="@i"),
    )
    link = displayed(download, data, "data")["text/html"]
    text = base64.b64decode(re.search('base64,([^"]+)', link)[1]).decode()
    assert list(csv.reader(io.StringIO(text))) == [
        ["'@i", "'=a", "b", "c"],
        ["'-x", "'=1+1", "-1.5", "'+x"],
        ["y", "'@x", "2.0", "'+x"],
        ["z", "-2", "3.0", "'+x"],
    ]
    assert data.index.name == "@i"
