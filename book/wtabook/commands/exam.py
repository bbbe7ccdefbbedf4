"""``wtalib exam``: a paper and a worked key for each student, and all the answers."""

import itertools
import json
import runpy
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path

from tqdm import tqdm

from wtabook import CommandError
from wtabook.commands.class_list import Student
from wtabook.commands.printable import document, to_html
from wtabook.files import check_folder, csv_text, write_all_new
from wtabook.notebooks.sources import listing, suggestion
from wtabook.questions import bank
from wtabook.questions.asking import Question, Variant, questions_in

VERSION = 1  # of key.csv and exam.json
COLUMNS = ("student", "question", "answer", "id", "version")
INSTRUCTIONS = (
    "Answer every question, and show your working. You may use a calculator. Give a "
    "number exactly or to four significant digits, and an allocation as a list, in the "
    "order of the threats."
)


def list_questions() -> None:
    for topic, questions in bank.TOPICS.items():
        print(topic)
        for name, each in questions.items():
            mark = "*" if name in bank.HOUR else " "
            print(f"  {mark} {name:<25}{each.minutes:>3} min  {each.title}")
    print("* in the default exam, which --questions calls hour")


def choose(words: list[str]) -> list[Question]:
    """Each word is a question's name, ``hour``, or a Python file of questions."""
    chosen = []
    for word in words or ["hour"]:
        if word.lower().endswith(".py"):
            chosen += _own(Path(word).expanduser())
            continue
        for name in word.lower().replace("_", "-").replace(",", " ").split():
            if name != "hour" and name not in bank.BANK:
                raise CommandError(
                    f"no question is called {name!r}.{suggestion(name, bank.BANK)} "
                    "To see them all: wtalib exam --list"
                )
            chosen += [bank.BANK[n] for n in (bank.HOUR if name == "hour" else [name])]
    names = [each.name for each in chosen]
    if twice := sorted({name for name in names if names.count(name) > 1}):
        raise CommandError(f"a question may be set only once:{listing(twice)}")
    if not chosen:
        raise CommandError("--questions names no question")
    return chosen


def _own(path: Path) -> list[Question]:
    path.open("rb").close()  # A missing file is no fault in its code.
    with _blaming(str(path), str(path)):
        found = list(questions_in(runpy.run_path(str(path))).values())
    if not found:
        raise CommandError(f"{path} has no function under @question(minutes=...)")
    return found


@contextmanager
def _blaming(what: str, file: str) -> Iterator[None]:
    """Report a failure of an instructor's code by its line."""
    try:
        yield
    except CommandError as error:
        raise CommandError(f"{what}: {error}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f" at line {f.lineno}" for f in frames if f.filename == file]
        cause = f"{type(error).__name__}: {error}"
        raise CommandError(f"{what} failed{''.join(lines[-1:])}: {cause}") from None


def _pose(question: Question, seed: int, student: Student) -> tuple[Variant, str, str]:
    """The variant, and its statement and solution as HTML."""
    with _blaming(f"the question {question.name}", question.pose.__code__.co_filename):
        variant = bank.for_exam(question, seed, student.identity)
        own = question not in bank.BANK.values()
        if own and variant != bank.for_exam(question, seed, student.identity):
            raise CommandError("it must take all its random numbers from draw")
        worked = f"**Answer:** {variant.shown_answer}\n\n{variant.solution}"
        return variant, to_html(variant.statement), to_html(worked)


def write_exam(
    folder: Path,
    students: list[Student],
    seed: int,
    questions: list[Question],
    title: str,
) -> None:
    """Write what ``folder`` lacks, so that a longer list adds only the latecomers."""
    for place in (folder / "papers", folder / "keys"):
        check_folder(place)
    names, minutes = [q.name for q in questions], sum(q.minutes for q in questions)
    record = {"version": VERSION, "seed": seed, "title": title, "questions": names}
    files = {folder / "exam.json": json.dumps(record, indent=1) + "\n"}
    _missing(files, "is of another exam. Use the seed, title and questions in it, or")

    rules = to_html(f"This is about {minutes} minutes' work. {INSTRUCTIONS}")
    rules += f'<div class="background">{to_html(bank.MODEL)}</div>'
    rows: list[tuple[object, ...]] = [COLUMNS]
    papers = {}
    for student in tqdm(students, unit="paper", disable=None, leave=False, delay=1):
        who = f"<bdi>{escape(str(student))}</bdi>"
        paper = [f'<h1>{escape(title)}</h1><p class="student">{who}</p>{rules}']
        key = [f'<h1>Key to {escape(title)}</h1><p class="student">{who}</p>']
        for number, question in enumerate(questions, 1):
            variant, statement, worked = _pose(question, seed, student)
            start = f'<section class="whole"><h2>Question {number} <small>'
            paper.append(
                f"{start}{who} · {question.minutes} minutes</small></h2>{statement}"
                '<div class="space"></div><p class="blank">Answer:</p></section>'
            )
            key.append(
                f"{start}{question.name}</small></h2>{statement}{worked}</section>"
            )
            answer = _not_a_date(variant.plain_answer)
            rows.append((str(student), question.name, answer, student.id, VERSION))
        path = folder / "papers" / student.file_name
        papers[path] = "\n".join(["<article>", *paper, "</article>"])
        files[path] = document(f"{title}: {student}", [papers[path]])
        files[folder / "keys" / path.name] = document(f"Key: {student}", key)

    new = _missing(files, "is there already, with other contents. Use")
    together = document(title, papers.values())
    table = "\ufeff" + csv_text(rows)  # The mark tells Excel that this is UTF-8.
    to_print = _numbered(folder / "all-papers.html", together)
    answers = _numbered(folder / "key.csv", table)
    others = set(folder.glob("papers/*.html")) - papers.keys()
    write_all_new(new | _missing({to_print: together, answers: table}, "changed. Use"))

    written = len(papers.keys() & new.keys())
    print(f"Students: {len(students)}, from {students[0]} to {students[-1]}")
    print(f"Questions: {len(questions)}, for about {minutes} minutes")
    kept = len(papers) - written
    print(f"Papers: {written} written and {kept} kept, in {folder / 'papers'}")
    print(f"To print them all: {to_print}")
    print(f"Keep private: {answers}, {folder / 'keys'} and {folder / 'exam.json'}")
    if others:
        print(
            f"Note: {answers.name} leaves out {len(others)} earlier paper(s), whose "
            f"name or id is not on this list, such as {min(others).name}.",
            file=sys.stderr,
        )


def _not_a_date(answer: str) -> str:
    """An instructor's answer in words may be 3/4, 2-1 or 1:2."""
    risky = answer[:1].isdigit() and not answer.replace(".", "", 1).isdigit()
    return "'" * risky + answer


def _differs(path: Path, text: str) -> bool:
    data = text.encode("utf-8", "backslashreplace")
    return path.exists() and (path.is_dir() or path.read_bytes() != data)


def _missing(files: dict[Path, str], complaint: str) -> dict[Path, str]:
    """The files yet to be written. The others must be as we would write them."""
    for path, text in files.items():
        if _differs(path, text):
            raise CommandError(f"{path} {complaint} a new folder. Nothing was written.")
    return {path: text for path, text in files.items() if not path.exists()}


def _numbered(path: Path, text: str) -> Path:
    """The first of NAME, NAME-2 and so on that is free or holds this text."""
    later = (path.with_stem(f"{path.stem}-{k}") for k in itertools.count(2))
    return next(p for p in itertools.chain([path], later) if not _differs(p, text))
