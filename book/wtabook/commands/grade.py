"""``wtalib grade``: nbgrader's autograder, on a mended copy of each submission."""

import importlib.util
import logging
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from wtabook import CommandError
from wtabook.files import write_whole
from wtabook.notebooks.sources import listing, read_notebook, write_notebook
from wtabook.notebooks.submissions import collect, is_check, role
from wtalib._support.validation import plural

TIMEOUT = 300  # seconds for a cell: nbgrader's 30 are too few for a first compilation


def grade(assignment: str, names: list[str], timeout: int | None) -> None:
    """Grade the students ``names``, or all, in the course of the current folder."""
    course = Course(Path(assignment).name, timeout)
    folders = course.students()
    if unknown := [name for name in names if name not in folders]:
        raise CommandError(f"no student is called {unknown[0]!r}:{listing(folders)}")
    lines, flagged = [], []
    for student in names or folders:
        marks, notes = course.grade(student, folders[student])
        # A file's name or an error's text must not break a line or steer a terminal.
        entry = [f"{student}: {marks}", *(f"    {note}" for note in notes)]
        entry = ["".join(c if c.isprintable() else "?" for c in e) for e in entry]
        print(*entry, sep="\n", flush=True)
        lines += entry
        flagged += [student] * bool(notes)
    count = plural(len(names or folders), "student")
    lines.append(f"Of {count}, these need a look: {', '.join(flagged) or 'none'}")
    print(lines[-1])
    if not names:
        report = course.root / f"{course.assignment}-report.txt"
        write_whole(report, "\n".join(lines) + "\n")
        print(f"This report is in {report}")


class Course:
    """One assignment, laid out as nbgrader's own configuration says."""

    def __init__(self, assignment: str, timeout: int | None) -> None:
        if not importlib.util.find_spec("nbgrader"):
            raise CommandError("grading needs nbgrader: pip install nbgrader")
        from nbgrader.apps.baseapp import NbGrader

        self.app = NbGrader(log_level=logging.CRITICAL)
        self.app.initialize([])
        settings = self.app.config.Execute
        settings.timeout = timeout or settings.get("timeout", TIMEOUT)
        self.layout, self.assignment = self.app.coursedir, assignment
        self.root = Path(self.layout.root)
        release = self._folder(self.layout.release_directory, ".")
        self.handouts = {p.stem: read_notebook(p) for p in release.glob("*.ipynb")}
        if not self.handouts:
            raise CommandError(
                f"{release} holds no notebooks. In the folder of the course, run "
                f"nbgrader generate_assignment {assignment}"
            )
        self.handouts = dict(sorted(self.handouts.items()))

    def _folder(self, step: str, student: str) -> Path:
        return Path(self.layout.format_path(step, student, self.assignment))

    def students(self) -> dict[str, Path]:
        """Each student's folder for this assignment, which need not exist."""
        step = self.layout.submitted_directory
        names = sorted(path.name for path in (self.root / step).glob("[!.]*"))
        if not names:
            example = self._folder(step, "STUDENT")
            raise CommandError(f"put each student's notebooks in {example}")
        return {name: self._folder(step, name) for name in names}

    def grade(self, student: str, folder: Path) -> tuple[str, list[str]]:
        """The student's automatic marks, and the reasons to look at the work."""
        from wtabook.notebooks.autograder import findings

        if not folder.is_dir():
            return "not graded", [f"there is no folder {folder}"]
        if re.search(r"[][*?,]", student):  # It globs, and exports without quotes.
            return "not graded", ["rename the folder: nbgrader trips on [ ] * ? and ,"]
        notes: list[str] = []
        try:
            notebooks, notes = collect(folder, self.handouts)
            with tempfile.TemporaryDirectory(prefix="mended", dir=self.root) as step:
                copy = self._folder(Path(step).name, student)
                _copy_other_files(folder, copy)
                for page, notebook in notebooks.items():
                    write_notebook(notebook, copy / f"{page}.ipynb")
                self._autograde(student, Path(step).name)
        except Exception as error:  # Whatever it is, the others are still graded.
            cause = str(error).strip().partition("\n")[0]
            return "not graded", [*notes, f"{type(error).__name__}: {cause}"]
        graded = self._folder(self.layout.autograded_directory, student)
        marks: list[tuple[float, float]] = []
        for page in notebooks:
            notebook = read_notebook(graded / f"{page}.ipynb")
            notes += [f"{page}: {finding}" for finding in findings(notebook)]
            marks += _marks(notebook)
        earned, most = (sum(mark[k] for mark in marks) for k in (0, 1))
        return f"{earned:g} of {most:g} automatic marks", notes

    def _autograde(self, student: str, step: str) -> None:
        from nbgrader.converters import Autograde, NbGraderException
        from nbgrader.coursedir import CourseDirectory
        from nbgrader.preprocessors import Execute

        from wtabook.notebooks.autograder import PatientExecute

        layout = CourseDirectory(parent=self.app, root=str(self.root))
        layout.submitted_directory, layout.assignment_id = step, self.assignment
        layout.student_id = student
        grader = Autograde(coursedir=layout, parent=self.app, force=True)
        grader.autograde_preprocessors = [
            PatientExecute if each is Execute else each
            for each in grader.autograde_preprocessors
        ]
        grader.log = log = _Causes("nbgrader", logging.ERROR)
        try:
            with warnings.catch_warnings(action="ignore"):  # of its use of SQLAlchemy
                grader.start()
        except NbGraderException as error:  # which says only "see above"
            raise RuntimeError(next(iter(log.causes), error)) from None


class _Causes(logging.Logger):
    """Keeps the last line of each traceback that nbgrader logs, and prints nothing."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.causes: list[str] = []

    def handle(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()).startswith("Traceback"):
            self.causes.append(text.strip().rpartition("\n")[2])


def _copy_other_files(folder: Path, target: Path) -> None:
    """Such as a module of the student's, or the time of the submission."""
    for path in folder.rglob("*"):
        if path.is_file() and path.suffix != ".ipynb":
            copy = target / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def _marks(notebook: NotebookNode) -> Iterator[tuple[float, float]]:
    from nbgrader.utils import determine_grade

    for cell in filter(is_check, notebook.cells):
        yield determine_grade(cell)[0], role(cell, "points")
