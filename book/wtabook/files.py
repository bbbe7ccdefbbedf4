"""Write files so that each is whole or absent, whatever stops the process.

The data goes to a hidden neighbour first, which takes the name in one step. Only a kill
that cannot be caught leaves that neighbour, ``.*.partial``, behind.
"""

import csv
import errno
import io
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from wtabook import CommandError

Data = str | bytes
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)


@contextmanager
def _drafted(path: Path, data: Data) -> Iterator[Path]:
    # Half a surrogate pair, as in an undecodable file name, becomes an escape.
    raw = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    draft = path.with_name(f".{uuid.uuid4().hex[:8]}.partial")  # The name may be long.
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(raw)
        yield draft
    except OSError as error:
        if error.filename in (None, str(draft)):  # A full disk names no file.
            error.filename, error.filename2 = str(path), None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def write_whole(path: Path, data: Data) -> None:
    """Write ``path``, in place of any file of that name."""
    with _drafted(path, data) as draft:
        draft.replace(path)


def write_new(path: Path, data: Data) -> None:
    """Write ``path``, or raise ``FileExistsError`` if the name is taken."""
    write_all_new({path: data})


def write_all_new(files: Mapping[Path, Data]) -> None:
    """Write all of these or, on an error or an interruption, none. Overwrite none."""
    for path in files:
        _require_free(path)
    with ExitStack() as drafts, ExitStack() as undo:
        ready = {p: drafts.enter_context(_drafted(p, d)) for p, d in files.items()}
        for path, draft in ready.items():
            try:
                os.link(draft, path)  # Unlike a rename, it refuses a name in use.
            except OSError:  # That, or a disk without links.
                _require_free(path)
                draft.rename(path)
            undo.callback(path.unlink, missing_ok=True)
        undo.pop_all()


def _require_free(path: Path) -> None:
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))


def check_folder(folder: Path) -> None:
    """Refuse, before any work, a folder that a file is in the way of."""
    for place in (folder, *folder.parents):
        if place.is_file():
            raise CommandError(f"{place} is a file, not a folder")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and not NUMBER.fullmatch(cell):
        return "'" + cell if re.match(r"\s*[=+@-]|[\t\r]", cell) else cell
    return cell


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return these rows as CSV, with text that stays text."""
    file = io.StringIO()
    csv.writer(file).writerows(map(as_text, row) for row in rows)
    return file.getvalue()
