"""Find a student's notebooks, whatever their names, and make copies fit for nbgrader.

A copy has the student's cells in the student's order, and each graded cell of the
handout exactly once. Of a submitted cell only the text is trusted.
"""

import copy
import json
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, v4

# Tags, for the autograder: a cell of the lesson as it was handed out, an answer that
# was not touched, and a check whose saved output says that it passed.
LESSON, UNANSWERED, WAS_RIGHT = "lesson", "unanswered", "was-right"
NEW = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell}
LABEL = re.compile(r"check\(\s*[\"']([\w-]+)[\"']")
MEDDLING = re.compile(
    r"wta\w*\.exercises(?! import check\s*$)|import exercises|sys\.modules|get_ipython",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Cell:
    """What is taken from a submitted cell."""

    kind: str
    text: str
    name: str = ""  # nbgrader's grade_id, or else the cell's id
    was_right: bool = False
    pictures: Any = None


# Cells, each after its place in the handout, or None if it is the student's own.
Placed = list[tuple[int | None, Cell]]


def role(cell: NotebookNode, name: str) -> Any:
    """An entry of the cell's nbgrader metadata, such as ``solution``."""
    return cell.metadata.get("nbgrader", {}).get(name)


def is_check(cell: NotebookNode) -> bool:
    marked = role(cell, "grade") and not role(cell, "solution")
    return bool(marked and cell.cell_type == "code")


def _read(path: Path) -> list[Cell]:
    def text(lines: Any) -> str:
        return "".join(lines or "").encode("utf-8", "replace").decode()

    cells = []
    for cell in json.loads(path.read_bytes())["cells"]:
        about = (cell.get("metadata") or {}).get("nbgrader") or {}
        name = str(about.get("grade_id") or cell.get("id", ""))
        said = "".join(text(o.get("text")) for o in cell.get("outputs") or ())
        right, source = "Right." in said.splitlines(), text(cell.get("source"))
        kind = str(cell.get("cell_type"))
        cells.append(Cell(kind, source, name, right, cell.get("attachments")))
    return cells


def collect(
    folder: Path, handouts: dict[str, NotebookNode]
) -> tuple[dict[str, NotebookNode], list[str]]:
    """A notebook for each handout, from a student's folder, and what needs a look."""
    notes: list[str] = []
    found: dict[str, dict[str, list[Cell]]] = {page: {} for page in handouts}
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        hidden = any(part.startswith((".", "__MACOSX")) for part in parts)
        if hidden or ".ipynb" not in path.name.lower() or path.is_dir():
            continue
        file = "/".join(parts)
        try:
            cells = _read(path)
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            notes.append(f"{file} cannot be read as a notebook")
            continue
        if page := _page(file, cells, handouts):
            found[page][file] = cells
        else:
            notes.append(f"{file} is none of the handouts, and was not graded")

    notebooks = {}
    for page, handout in handouts.items():
        if not (files := found[page]):
            notes.append(f"{page}: no notebook to grade, so it scores 0")
            blank = [
                Cell(c.cell_type, c.source, role(c, "grade_id")) for c in handout.cells
            ]
            notebooks[page] = _mended(blank, handout)[0]
            continue
        ranks = {
            file: (_answers(cells, handout), (folder / file).stat().st_mtime)
            for file, cells in files.items()
        }
        file = max(ranks, key=ranks.__getitem__)
        notebooks[page], remarks = _mended(files[file], handout)
        if others := ", ".join(other for other in files if other != file):
            why = "it has more answers, or as many and is later"
            remarks.insert(0, f"graded {file} and not {others}: {why}")
        elif file != f"{page}.ipynb":
            remarks.insert(0, f"graded the file named {file}")
        notes += [f"{page}: {remark}" for remark in remarks]
    return notebooks, notes


def _page(file: str, cells: list[Cell], handouts: dict[str, NotebookNode]) -> str:
    """The handout whose checks these cells hold, or else the one of that name."""
    labels = {cell.name for cell in cells}
    labels.update(*(LABEL.findall(cell.text) for cell in cells))
    scores = {
        page: (
            sum(role(c, "grade_id") in labels for c in handout.cells if is_check(c)),
            Path(file).name.lower().startswith(page.lower()),
        )
        for page, handout in handouts.items()
    }
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) else ""


def _answers(cells: list[Cell], handout: NotebookNode) -> int:
    blanks = {role(c, "grade_id"): c.source for c in handout.cells}
    return len({c.name for c in cells if c.text != blanks.get(c.name, c.text)})


def _placed(cells: list[Cell], handout: NotebookNode) -> Placed:
    ours = list(enumerate(handout.cells))
    graded = {k: role(c, "grade_id") for k, c in ours if role(c, "grade_id")}
    by_name = {name: k for k, name in graded.items()}
    by_id = {c.id: k for k, c in ours if k in graded and "id" in c}
    by_text = {c.source: k for k, c in ours if not role(c, "solution")}
    placed: Placed = []
    for cell in cells:
        place = by_name.get(cell.name, by_id.get(cell.name, by_text.get(cell.text)))
        if place is not None and is_check(check := handout.cells[place]):
            placed += [(None, cell)] * (
                cell.text != check.source
            )  # It may be an answer.
        placed.append((place, cell))
    return placed


def _mended(cells: list[Cell], handout: NotebookNode) -> tuple[NotebookNode, list[str]]:
    placed, notes = _placed(cells, handout), []
    for place, ours in enumerate(handout.cells):
        if not (name := role(ours, "grade_id")):
            continue
        copies = [k for k, (at, _) in enumerate(placed) if at == place]
        if not role(ours, "solution"):
            _settle_check(placed, place, copies, handout)
        elif not copies:
            notes.append(f"the answer cell {name} was deleted: look for it nearby")
            # The blank's own code would undo an answer given in another cell.
            blank = "# Deleted." if ours.cell_type == "code" else ours.source
            _insert(placed, place, Cell(ours.cell_type, blank))
        else:
            if any(placed[k][1].kind != ours.cell_type for k in copies):
                notes.append(f"the answer cell {name} was changed back to its type")
            if len(copies) > 1:
                notes.append(f"the answer cell {name} is there {len(copies)} times")
            _settle_answer(placed, place, copies, ours)
    own = (cell for at, cell in placed if at is None or _is_answer(handout, at))
    if any(cell.kind == "code" and MEDDLING.search(cell.text) for cell in own):
        notes.append("the code reaches into the checks or the kernel: read it")
    built = [
        _built(cell, None if k is None else handout.cells[k]) for k, cell in placed
    ]
    return v4.new_notebook(cells=built, metadata=handout.metadata), notes


def _is_answer(handout: NotebookNode, place: int | None) -> bool:
    return place is not None and bool(role(handout.cells[place], "solution"))


def _settle_check(
    placed: Placed,
    place: int,
    copies: list[int],
    handout: NotebookNode,
) -> None:
    """Keep the last copy, unless it comes before the answer."""
    right = any(placed[k][1].was_right for k in copies)
    cell = Cell("", "", was_right=right)
    above = [at for at, _ in placed[: copies[-1]]] if copies else []
    stays = copies and (place - 1 in above or not _is_answer(handout, place - 1))
    if stays:
        placed[copies.pop()] = place, cell
    for k in reversed(copies):
        del placed[k]
    if not stays:
        _insert(placed, place, cell)


def _settle_answer(
    placed: Placed,
    place: int,
    copies: list[int],
    ours: NotebookNode,
) -> None:
    """Untouched copies go. Copies of code all run in turn, and words are joined."""
    written = [k for k in copies if placed[k][1].text != ours.source] or copies[:1]
    first, *later = written
    for k in written:
        placed[k] = None, replace(placed[k][1], kind=ours.cell_type)
    cell = placed[first][1]
    if ours.cell_type != "code":
        texts = dict.fromkeys(placed[k][1].text for k in written)
        cell, later = replace(cell, text="\n\n".join(texts)), []
    placed[first] = place, cell
    for k in reversed(copies):
        if k != first and k not in later:
            del placed[k]


def _insert(placed: Placed, place: int, cell: Cell) -> None:
    """After what precedes it in the handout, and the student's cells below that."""
    before = [k for k, (at, _) in enumerate(placed) if at is not None and at < place]
    k = before[-1] + 1 if before else 0
    while k < len(placed) and placed[k][0] is None:
        k += 1
    placed.insert(k, (place, cell))


def _built(cell: Cell, ours: NotebookNode | None) -> NotebookNode:
    kind = cell.kind if ours is None else ours.cell_type
    theirs = ours is None or role(ours, "solution")
    built = NEW.get(kind, v4.new_raw_cell)(ours.source if ours else "")
    if theirs:
        built.source = cell.text
    if kind == "markdown" and isinstance(cell.pictures, dict):
        built.attachments = cell.pictures
    if ours is not None:
        built.metadata = copy.deepcopy(ours.metadata)
        tags = {
            LESSON: not role(ours, "grade_id"),
            UNANSWERED: theirs and cell.text == ours.source,
            WAS_RIGHT: cell.was_right and is_check(ours),
        }
        built.metadata.tags = [tag for tag in tags if tags[tag]]
    return built
