"""Read a class list: a name on each line, or a table as a spreadsheet saves it."""

import codecs
import csv
import hashlib
import io
import itertools
import re
import sys
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from wtabook import CommandError

MAX_STUDENTS, MAX_BYTES, MAX_NAME = 2000, 5_000_000, 300
DELIMITERS = "\t;,|"
# Headings, in lower case and with no spaces or punctuation, in order of preference.
NAME = ("name", "fullname", "studentname", "names", "student")
GIVEN = ("firstname", "givenname", "forename")
FAMILY = ("lastname", "surname", "familyname")
ID = ("id", "studentid", "idnumber", "studentnumber")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\x1a"))
TOTAL = re.compile(r"(grand |sub)?totals?:?|average:?", re.IGNORECASE)
# A line of several cells, as "Lee, Ann" is not.
TABULAR = re.compile(r"[\t;|]|,(?! )|, [0-9]|,.*@")

Row = tuple[int, list[str]]  # the number of its line, and its cells


@dataclass(frozen=True)
class Student:
    name: str
    id: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name

    @property
    def identity(self) -> str:
        """What the paper depends on. A spreadsheet may turn 007 into 7 or 7.0."""
        if not self.id:
            return "name " + self.name.replace("’", "'")
        number = re.fullmatch(r"0*([0-9]+)(?:\.0+)?", self.id)
        return f"id {number[1] if number else self.id}"

    @property
    def file_name(self) -> str:
        """Legal on any system. The digest tells apart names that look alike."""
        kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in str(self))
        words = "-".join("".join(kept).split()).encode()[:60].decode(errors="ignore")
        digest = hashlib.sha256(self.identity.encode()).hexdigest()[:8]
        return f"{words.rstrip('-') or 'student'}-{digest}.html"


def read_class(path: Path, encoding: str | None = None) -> list[Student]:
    """The students, in the file's order."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        text, guessed = _decoded(data, encoding)
        students = _distinct(_students(text))
    except (ValueError, csv.Error) as error:
        raise CommandError(f"{path}: {error}") from None
    if guessed and (odd := [s.name for s in students if not s.name.isascii()]):
        _note(
            f"{path} is not UTF-8, and was read as Western European (cp1252). If "
            f"{', '.join(odd[:3])} is misspelt, give --encoding and a new folder."
        )
    return students


def _note(text: str) -> None:
    print(f"Note: {text}", file=sys.stderr)


def _decoded(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF", b"{\\rtf")):
        raise ValueError("this is a workbook or a document: save it as CSV UTF-8")
    if len(data) > MAX_BYTES:
        raise ValueError(f"a class list may have at most {MAX_BYTES:,} bytes")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif data.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    elif not encoding and data.count(0) > len(data) / 8:
        even, odd = data[::2].count(0), data[1::2].count(0)
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            return data.decode(attempt), not encoding and attempt == "cp1252"
        except UnicodeError:
            continue
        except LookupError:
            raise ValueError(f"no encoding is called {attempt!r}") from None
    raise ValueError(
        f"this is not {encoding or 'UTF-8 or cp1252'} text: save it as CSV UTF-8, or "
        "name its encoding, as in --encoding cp1250"
    )


def _tidy(cell: str) -> str:
    """The same text, however its spaces and accents were typed."""
    return " ".join(unicodedata.normalize("NFC", cell.translate(INVISIBLE)).split())


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Those that are not empty, each without its last empty cells."""
    lines = io.StringIO(text, newline=None)
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for raw in reader:
        cells = list(map(_tidy, raw))
        while cells and not cells[-1]:
            cells.pop()
        if re.search(r"[^\s,;|\"`=_-]", "".join(cells)):
            yield line, cells
        line = reader.line_num + 1


def _check_quotes(text: str, delimiter: str) -> None:
    """A quote that is left open would swallow the students below it."""
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    done = 0
    while True:
        try:
            next(reader)
        except StopIteration:
            return
        except csv.Error:
            if reader.line_num > done + 1:
                raise ValueError(f"line {done + 1} leaves a quote open") from None
        done = reader.line_num


def _heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def _column(header: list[str], headings: tuple[str, ...]) -> list[int]:
    """The place of the first of these headings that is there, if any."""
    found = list(map(_heading, header))
    for heading in filter(found.__contains__, headings):
        if found.count(heading) > 1:
            raise ValueError(f"two columns are called {heading!r}: rename one")
        return [found.index(heading)]
    return []


def _name_columns(header: list[str]) -> list[int]:
    whole, given, family = (_column(header, kind) for kind in (NAME, GIVEN, FAMILY))
    if given and family:
        return _column(header, ("name",)) or given + family
    return whole and given + whole + family  # as with the headings Name and Surname


def _students(text: str) -> Iterator[tuple[int, Student]]:
    text = text.translate(INVISIBLE)
    tables = {delimiter: list(_rows(text, delimiter)) for delimiter in DELIMITERS}
    headers = [
        (line, cells, delimiter)
        for delimiter, rows in tables.items()
        for line, cells in rows
        if _name_columns(cells)
    ]
    # A title may say "Student" too, so the header is the first of the widest.
    start, header, delimiter = min(
        headers, key=lambda found: (-len(found[1]), found[0]), default=(0, [], "")
    )
    delimiter = delimiter if len(header) > 1 else "\t"
    _check_quotes(text, delimiter)
    rows = [row for row in tables[delimiter] if row[0] > start]
    if len(tables[delimiter]) > len(rows) + 1:
        _note(f"the header is on line {start}, and the lines above were passed over.")
    if len(header) > 1:
        return _from_table(header, rows)
    lines = [(line, "\t".join(cells).strip(DELIMITERS + " ")) for line, cells in rows]
    if not header:
        _check_plain(lines)
    return (
        (line, Student(_tidy(name)))
        for line, name in lines
        if _heading(name) not in NAME and not _is_total(line, name)
    )


def _is_total(line: int, text: str) -> bool:
    if found := TOTAL.fullmatch(text):
        _note(f"line {line}, {text!r}, was not taken for a student.")
    return bool(found)


def _check_plain(lines: list[tuple[int, str]]) -> None:
    """With no header, each line is taken for a name. Refuse where that is in doubt."""
    tabular = [(line, text) for line, text in lines if TABULAR.search(text)]
    if len(tabular) > max(1, len(lines) / 2):
        raise ValueError(
            f"line {tabular[0][0]}, {tabular[0][1]!r:.60}, looks like a table's row, "
            "but no column is headed name. Give the students' column that heading"
        )
    gaps = [b - a > 1 for (a, _), (b, _) in itertools.pairwise(lines)]
    if len(gaps) > 1 and gaps[0] and not any(gaps[1:]):
        raise ValueError(
            f"line {lines[0][0]}, {lines[0][1]!r:.60}, may be a title or a student. "
            "Put a line that says name above the first student"
        )


def _from_table(header: list[str], rows: list[Row]) -> Iterator[tuple[int, Student]]:
    names, ids = _name_columns(header), _column(header, ID)
    for line, cells in rows:
        if cells == header:  # repeated on each page
            continue
        if len(cells) > len(header):
            raise ValueError(
                f"line {line} has more cells than the header. Give each column a "
                "heading, and put quotes round a name that holds a comma"
            )
        padded = cells + [""] * len(header)
        name, number = (
            " ".join(filter(None, (padded[k] for k in c))) for c in (names, ids)
        )
        if _is_total(line, name or next(filter(None, cells))):
            continue
        if not name:
            raise ValueError(
                f"line {line} has no name ({' '.join(cells).strip()!r:.60}): fill it "
                "in, or delete the row"
            )
        if re.fullmatch(r"\d[.,]\d+E\+\d+", number, re.IGNORECASE):
            raise ValueError(
                f"line {line}: the spreadsheet has rounded the id to {number}. Format "
                "that column as text, and save again"
            )
        yield line, Student(name, number)


def _distinct(found: Iterator[tuple[int, Student]]) -> list[Student]:
    lines: dict[str, int] = {}
    students = []
    for line, student in found:
        if len(str(student)) > MAX_NAME:
            raise ValueError(f"the name on line {line} has over {MAX_NAME} characters")
        if re.search(r"[\x00-\x1f\x7f-\x9f\ufffd]", str(student)):
            raise ValueError(
                f"line {line}, {student.name!r:.60}, has a damaged character: save the "
                "list as CSV UTF-8, or give --encoding"
            )
        if (first := lines.setdefault(student.identity, line)) != line:
            both = f"lines {first} and {line} both have the"
            raise ValueError(
                f"{both} id {student.id!r}"
                if student.id
                else f"{both} name {student.name!r}. If these are two students, use a "
                "table with the columns name and id, and give the second an id"
            )
        students.append(student)
    if not students:
        raise ValueError("there are no students in it")
    if len(students) > MAX_STUDENTS:
        raise ValueError(
            f"{len(students):,} students are more than the limit of {MAX_STUDENTS:,}. "
            "Split the list: with the same seed, no paper changes"
        )
    return students
