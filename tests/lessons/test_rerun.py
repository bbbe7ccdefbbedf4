"""Each notebook, at its small parameters, in one kernel, as a reader would use it.

Choose a page with `-k NAME`. A cell tagged `timing` may print what it likes.
"""

import difflib
import json
import os
import tempfile
from contextlib import contextmanager

import pytest
from builder_fixtures import ROOT
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbformat import v4

from wtabook.notebooks import parameters, verdicts
from wtabook.notebooks.sources import has_tag, notebook_paths, read_notebook

PATHS = notebook_paths(ROOT)
PROVED = ("Theorem", "Lemma", "Proposition", "Corollary")


class Lab:
    """Runs cells in any order, and keeps their outputs as JupyterLab does."""

    def __init__(self, notebook, client):
        self.notebook, self.client = notebook, client
        self.cells = notebook.cells
        self.code = [i for i, c in enumerate(self.cells) if c.cell_type == "code"]
        self.displays = {}

    def run(self, index):
        cell, session = self.cells[index], self.client.session
        request = session.msg(
            "execute_request",
            {"code": cell.source, "silent": False, "stop_on_error": False},
            metadata={"cellId": cell.id},
        )
        self.client.shell_channel.send(request)
        cell.outputs, cell.execution_count = [], 1
        while True:
            message = self.client.get_iopub_msg(timeout=900)
            kind, content = message["msg_type"], message["content"]
            display = content.get("transient", {}).get("display_id")
            if message["parent_header"].get("msg_id") != request["msg_id"]:
                continue
            if content.get("execution_state") == "idle":
                return
            if kind == "update_display_data":
                self.displays[display].data = content["data"]
            elif kind in ("stream", "display_data", "execute_result", "error"):
                cell.outputs.append(v4.output_from_msg(message))
                self.displays[display] = cell.outputs[-1]

    def run_from(self, first, when):
        for index in self.code[self.code.index(first) :]:
            self.run(index)
            if any(o.output_type == "error" for o in self.cells[index].outputs):
                pytest.fail(verdicts.crash(self.notebook, when), pytrace=False)

    def shown(self, index):
        """A cell's outputs as text, without notices such as a progress bar."""
        text = ""
        for output in self.cells[index].outputs:
            if output.output_type == "error":
                return f"{output.ename}: {output.evalue}"
            if output.get("name") == "stdout":
                text += output.text
            for kind, data in output.get("data", {}).items():
                text += f"\n{kind}\n{data if type(data) is str else json.dumps(data)}\n"
        return "" if has_tag(self.cells[index], "timing") else text


@contextmanager
def opened(notebook, folder):
    with tempfile.TemporaryDirectory() as sockets:
        manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        manager.connection_file = os.path.join(sockets, "kernel.json")
        if os.name == "posix":  # kernels that start together race for TCP ports
            manager.transport, manager.ip = "ipc", os.path.join(sockets, "socket")
        variables = os.environ | {"WTALIB_CACHE": str(folder)}
        variables.pop("WTALIB_BOOK", None)
        manager.start_kernel(cwd=folder, env=variables)
        client = manager.client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=120)
            yield Lab(notebook, client)
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)


def nudged(values, small):
    """A reader's change: the next seed, and one more round, effector or case."""
    whole = [name for name in [*small, *values] if type(values[name]) is int]
    names = [name for name in ("deadline", "capacity") if name in whole] or whole[:1]
    names += [name for name in whole if "seed" in name]
    if not names:
        names = [name for name in small if type(values[name]) is list][:1]
        return {name: values[name][:-1] for name in names}
    return {name: values[name] + 1 for name in names}


def faults(notebook, small, folder):
    """Run All; run every cell twice more; change parameters, and change them back."""
    (top,) = (i for i, c in enumerate(notebook.cells) if has_tag(c, "parameters"))
    defaults = {n: p.default for n, p in parameters.declared(notebook, "").items()}
    found = {}

    def type_in(values):
        lines = (f"{n} = {v!r}" for n, v in (defaults | small | values).items())
        notebook.cells[top].source = "\n".join(lines)

    def compare(index, when):
        before, after = first[index].splitlines(), lab.shown(index).splitlines()
        lines = [*difflib.unified_diff(before, after, n=0)][3:9]
        if lines:
            difference = "".join(f"\n    {line[:200]}" for line in lines)
            found.setdefault(index, f"cell {index + 1}, {when}:{difference}")

    type_in({})
    with opened(notebook, folder) as lab:
        lab.run_from(lab.code[0], "Run All")
        claims = verdicts.claims(notebook)
        first = {index: lab.shown(index) for index in lab.code}
        for index in reversed(lab.code):
            for when in ("run after Run All", "run twice in a row"):
                lab.run(index)
                compare(index, when)
        if not found:
            change = nudged(defaults | small, small)
            for values in (change, {}):
                type_in(values)
                lab.run_from(top, f"after changing the parameters by {values}")
            for index in lab.code:
                compare(index, f"after setting {change} and changing back")
    return claims, list(found.values())


@pytest.mark.parametrize("name", PATHS)
def test_any_cell_can_be_run_again(name, tmp_path):
    notebook = read_notebook(PATHS[name])
    small = parameters.changes(notebook.metadata.wtalib.small, notebook, name)
    assert small, "wtalib.small must differ from the defaults"
    claims, found = faults(notebook, small, tmp_path)
    if found:
        pytest.fail("\n".join(found), pytrace=False)
    assert claims
    for claim in claims:
        assert claim.verdict in verdicts.VERDICTS
        if claim.item.startswith(PROVED) and claim.verdict == "differs":
            assert claim.as_expected, claim


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        (["x = 1", "print(x + 1)", "x = 'one'"], "cell 4, run after Run All"),
        (["x = [1]", "print(len(x) > 2); x.append(1)"], "cell 4, run twice in a row"),
        (["seen.add(size); summary.update(seen)"], "cell 1, after setting"),
    ],
)
def test_planted_faults_are_found(code, fault, tmp_path):
    summary = "seen = set(); summary = display({2}, display_id=True)"
    cells = [v4.new_code_cell(source) for source in [summary, "size = 1", *code]]
    cells[1].metadata.tags = ["parameters"]
    _, found = faults(v4.new_notebook(cells=cells), {"size": 2}, tmp_path)
    assert len(found) == 1
    assert found[0].startswith(fault)
