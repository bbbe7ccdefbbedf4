import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from wtabook.pages import Page, Tally, claims, number, table, tabular, text
from wtabook.pages.leads import all_of, clears


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    for module in claims, tabular, text:
        monkeypatch.setattr(
            module, "display", lambda data, **options: outputs.append((data, options))
        )
    return outputs


@pytest.mark.parametrize(
    ("holds", "options", "verdict"),
    [
        (True, {}, "reproduced"),
        (np.False_, {}, "differs"),
        (True, {"expect": "differs"}, "reproduced"),
        (True, {"expect": "illustrated"}, "illustrated"),
        (False, {"expect": "illustrated"}, "differs"),
        (False, {"applies": False}, "not applicable"),
        (None, {"more": "count"}, "inconclusive"),
        (None, {"more": "count", "expect": "differs"}, "inconclusive"),
    ],
)
def test_the_verdict_comes_from_the_check(shown, holds, options, verdict):
    Page().claim("Theorem 1", "It holds.", holds, method="One case.", **options)
    assert shown[-1][1]["metadata"]["wtalib"]["claim"]["verdict"] == verdict


def test_a_check_that_cannot_fail_is_refused(shown):
    with pytest.raises(TypeError, match="True or False"):
        Page().claim("Theorem 1", "It holds.", (x > 0 for x in [-1]), method="")
    assert not Tally().holds
    with pytest.raises(ValueError, match="NaN"):
        Tally().add(np.nan)


def test_too_little_data_names_the_parameter_to_raise(shown):
    page = Page()
    page.claim("Figure 4", "SL leads.", clears(0.1, 0.2), method="", more="count")
    assert "raise `count`" in shown[-1][0]["text/markdown"]
    with pytest.raises(TypeError, match="True or False"):
        page.claim("Figure 4", "SL leads.", None, method="")
    assert clears(1.0, np.nan) is None
    outcomes = [True, np.True_], [True, None], [None, False], []
    assert [all_of(each) for each in outcomes] == [True, None, False, None]


def test_our_own_findings_have_their_own_word(shown):
    page = Page()
    page.claim("Beyond the paper", "It holds.", True, method="One case.")
    assert "Our finding: confirmed" in shown[-1][0]["text/markdown"]
    assert shown[-1][1]["metadata"]["wtalib"]["claim"]["verdict"] == "reproduced"
    page.steps("Lemma 1", {1: (True, "by algebra"), 2: (False, "on a grid")})
    assert "Lemma 1: not confirmed" in shown[-1][0]["text/markdown"]
    assert "Step 2 **fails**" in shown[-1][0]["text/markdown"]


def test_numbers_and_tables(shown):
    assert [number(x) for x in (0.0, -0.5, 12345.6, 9.99996e-7)] == [
        "0",
        "−0.5",
        "1.235×10⁴",
        "1×10⁻⁶",
    ]
    table([{"x": (2, 1), "a|b": Fraction(1, 3)}])
    assert shown[-1][0]["text/markdown"].splitlines()[::2] == [
        r"| x | a\|b |",
        "| (2,\N{NO-BREAK SPACE}1) | 0.3333 |",
    ]


def test_a_sabotaged_policy_fails_the_build(tmp_path):
    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "sabotage.py").write_text(
        "from wtalib import GreedyEA, GreedySL\nGreedySL.score = GreedyEA.score\n"
    )
    build = subprocess.run(
        [
            sys.executable,
            "-m",
            "wtalib",
            "book",
            "--only",
            "lemma-1",
            "--out",
            tmp_path / "out",
        ],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"IPYTHONDIR": str(tmp_path / "ipython")},
        capture_output=True,
        encoding="utf-8",
    )
    assert build.returncode == 1
    assert re.search(
        r"lemma-1-steepest-ascent.*cell \d+.*Algorithm 1",
        build.stdout + build.stderr,
        re.S,
    )
    assert not (tmp_path / "out/html").exists()
