"""The grid of the experiments, with a reader's own policies."""

from io import StringIO

import matplotlib as mpl
import pandas as pd
import pytest

from wtabook.pages import COLOURS, look
from wtabook.pages.panels import panels


def drawn(names, **options):
    rows = [
        {"objective": "DTM", "policy": name, "ratio": 1, "n": n, "gap": n / 100}
        for name in names
        for n in (2, 3)
    ]
    return panels(pd.DataFrame(rows).assign(stderr=1e-3), "gap", {"DTM": ""}, **options)


def test_a_new_name_has_the_same_look_in_every_process():
    assert look("mine") == {"color": "#EE8866", "marker": "8", "label": "mine"}
    assert not {look(f"rule {k}")["color"] for k in range(50)} & set(COLOURS.values())


@pytest.mark.parametrize("bars", [False, True])
def test_any_name_is_shown_as_it_is_written(bars):
    names = ["FA", "mine", r"$\nonsense$", "from $1 to $2", r"a\$b", "_draft", 7]
    file = StringIO()
    with mpl.rc_context({"svg.fonttype": "none"}):
        drawn(names, bars=bars)[0].savefig(file, format="svg")
    for name in names:
        assert f">{name}</text>" in file.getvalue().replace("\u200b", "")


def test_seven_new_names_get_seven_colours():
    _, axes = drawn([f"rule {k}" for k in range(7)])
    assert len({line.get_color() for line in axes[0, 0].lines}) == 7


@pytest.mark.parametrize(
    ("tops", "least", "most"),
    [(None, 0.03, 0.04), ({"DTM": 14}, 14, 14), ({"DTM": 0.01}, 0.03, 0.04)],
)
def test_the_axis_fits_the_data_unless_a_higher_top_is_given(tops, least, most):
    assert least <= drawn(["mine"], tops=tops)[1][0, 0].get_ylim()[1] <= most
