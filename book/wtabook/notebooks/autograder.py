"""nbgrader's step that runs a notebook, made to outlast whatever one cell does."""

import re
from collections.abc import Iterator
from subprocess import DEVNULL
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import Execute

from wtabook.notebooks.sources import has_tag
from wtabook.notebooks.submissions import (
    LESSON,
    UNANSWERED,
    WAS_RIGHT,
    is_check,
    role,
)

STOPPED = "Stopped"  # the name of the error of a cell that was given up
MOST_OUTPUTS, MOST_TEXT = 100, 10_000  # for a cell, and the characters of each
# Runs before each check, so that it is imported anew, whatever was done to it.
AFRESH = """\
import sys
for _module in [*sys.modules]:
    if _module.startswith(("wtabook.exercises", "wtalib.exercises")):
        del sys.modules[_module]
"""


class PatientExecute(Execute):
    """Runs the student's cells, and the lesson only if they turn out to need it.

    A cell that runs out of time, or kills the kernel, gets an error. The notebook then
    starts again without it.
    """

    def preprocess(
        self, nb: NotebookNode, resources: Any = None, km: Any = None
    ) -> tuple[NotebookNode, Any]:
        self.interrupt_on_timeout, self.shutdown_kernel = False, "immediate"
        self.iopub_timeout = 60  # for the last of much output to arrive
        code = [k for k, cell in enumerate(nb.cells) if cell.cell_type == "code"]
        lesson = {k for k in code if has_tag(nb.cells[k], LESSON)}
        self.left_out = set(lesson)
        self._run(nb, resources)
        if _needs(nb, "\n".join(nb.cells[k].source for k in lesson)):
            last = max(k for k in code if is_check(nb.cells[k]))
            self.left_out -= {k for k in lesson if k < last}
            self._run(nb, resources)
        return nb, resources

    def _run(self, nb: NotebookNode, resources: Any) -> None:
        while True:
            self.running: int | None = None
            try:
                super().preprocess(nb, resources)
                return
            except (CellTimeoutError, DeadKernelError) as error:
                if self.running is None:
                    raise
                late = isinstance(error, CellTimeoutError)
                why = "it ran out of time" if late else "the kernel died"
                stopped = new_output("error", ename=STOPPED, evalue=why)
                stopped.traceback = [f"{STOPPED}: {why}"]
                nb.cells[self.running].outputs = [stopped]
                self.left_out.add(self.running)

    def setup_kernel(self, **options: Any) -> Any:
        """What a kernel writes to the terminal would bury the report."""
        return super().setup_kernel(stdout=DEVNULL, stderr=DEVNULL, **options)

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, index: int
    ) -> tuple[NotebookNode, Any]:
        if cell.cell_type != "code" or index in self.left_out:
            return cell, resources
        self.running, source = index, cell.source
        cell.source = AFRESH * is_check(cell) + source
        try:
            return super().preprocess_cell(cell, resources, index)
        finally:
            cell.source = source

    def on_cell_executed(self, **about: Any) -> None:
        super().on_cell_executed(**about)
        for payload in about["execute_reply"]["content"].get("payload", ()):
            if payload.get("source") == "ask_exit":  # or the next cell would be blamed
                raise DeadKernelError("exit()")

    def output(self, outs: list[NotebookNode], msg: Any, *rest: Any) -> Any:
        """Keep the start of the output. nbgrader gives no mark for any on stderr."""
        if msg["msg_type"] != "error" and len(outs) >= MOST_OUTPUTS:
            return None
        if msg["msg_type"] == "stream":
            msg["content"] = {
                "name": "stdout",
                "text": msg["content"]["text"][:MOST_TEXT],
            }
        return super().output(outs, msg, *rest)


def _errors(cell: NotebookNode) -> list[NotebookNode]:
    return [o for o in cell.get("outputs", ()) if o.output_type == "error"]


def _failed(notebook: NotebookNode) -> Iterator[list[NotebookNode]]:
    """For each check that was attempted and failed: the code since the last, and it."""
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "code" and not has_tag(cell, LESSON):
            cells.append(cell)
        if is_check(cell):
            tried = any(not has_tag(c, UNANSWERED) for c in cells[:-1])
            if _errors(cell) and (tried or has_tag(cell, WAS_RIGHT)):
                yield cells
            cells = []


def _needs(notebook: NotebookNode, lesson: str) -> bool:
    """Whether a check may have failed for want of the code ``lesson``."""
    words = set(re.findall(r"\w+", lesson))
    for cells in _failed(notebook):
        errors = [error for cell in cells for error in _errors(cell)]
        if any(error.ename == STOPPED for error in errors):
            continue
        said = " ".join(error.evalue for error in errors)
        unknown = re.findall(r"name '(\w+)' is not defined", said)
        if words.intersection(unknown) or (words and has_tag(cells[-1], WAS_RIGHT)):
            return True
    return False


def findings(notebook: NotebookNode) -> Iterator[str]:
    """Why checks of a graded notebook failed, unless the answer was simply wrong."""
    for cell in notebook.cells:
        for error in _errors(cell):
            if error.ename == STOPPED:
                name = role(cell, "grade_id") or repr(cell.source.strip()[:40])
                yield f"the cell {name} was stopped: {error.evalue}"
    for *cells, check in _failed(notebook):
        errors = [e for c in cells if not has_tag(c, UNANSWERED) for e in _errors(c)]
        errors += [e for e in _errors(check) if e.ename != "AssertionError"]
        name = role(check, "grade_id")
        if any(error.ename == STOPPED for error in errors):
            yield f"{name} failed, since a cell was stopped"
        elif errors:
            cause = f"{errors[0].ename}: {errors[0].evalue}".splitlines()[0]
            yield f"{name} failed after {cause.rstrip(': '):.160}"
        elif has_tag(check, WAS_RIGHT):
            yield f'{name} said "Right." for the student, and fails in a fresh run'
