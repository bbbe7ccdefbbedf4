"""The class competition, run just as the instructors' page prints it."""

import re

import pytest
from builder_fixtures import ROOT

import wtalib as wta

ENTRIES = {
    "broken": "def policy(state:",
    "copycat": "import wtalib as wta\npolicy = wta.GreedySL()",
    "exits": "raise SystemExit",
    "greedy": "def policy(state): return [99] * state.instance.n",
    "idle": "NONE = 0\ndef policy(state): return [NONE] * state.instance.n",
    "number": "policy = 3",
    "raises": "def policy(state): return 1 / 0",
    "unnamed": "",
}


def test_faulty_entries_cost_the_others_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "entries").mkdir()
    for name, text in ENTRIES.items():
        (tmp_path / "entries" / f"{name}.py").write_text(text)
    page = (ROOT / "book/instructors.md").read_text("utf-8")
    (code,) = re.findall(r"(?s)```python\n(.*?)```", page)
    exec(code, names := {})

    said, table = capsys.readouterr().out, names["table"]
    unloaded = re.findall(r"(\w+)\.py did not load", said)
    assert unloaded == ["broken", "exits", "unnamed"]
    assert list(table.error.dropna().index) == ["greedy.py", "number.py", "raises.py"]
    assert 0.1 < table.value["SL"] < 0.9  # so that entries can differ
    assert table.lead["copycat.py"] == 0
    assert table.lead["idle.py"] == -table.value["SL"]
    assert said.index("copycat.py") < said.index("idle.py") < said.index("raises.py")
    with pytest.raises(ValueError, match="limit"):
        wta.solve(names["instances"][0], wta.SLM(3))
