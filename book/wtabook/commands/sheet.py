"""``wtalib sheet``: some pages' exercises as a problem sheet, and its key."""

import os
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from threading import Event

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from tqdm import tqdm

from wtabook import CommandError
from wtabook.commands import background
from wtabook.commands.handout import CHECK, GATE
from wtabook.commands.printable import document, to_html
from wtabook.files import check_folder, write_all_new
from wtabook.notebooks import sources, verdicts
from wtabook.notebooks.markdown import Converter

GUIDES = tomllib.loads(Path(__file__).with_name("marking.toml").read_text("utf-8"))
INSTRUCTIONS = (
    "Give a reason for each answer. A name such as `answer` is the variable or "
    "function that should hold your result. Exercises by computer use the Python "
    "package `wtalib`, imported as `wta`."
)
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
SHOW = """\
if not callable({0}):
    print("{0} =", format({0}, ".6g") if isinstance({0}, float) else {0})"""


@dataclass
class Exercise:
    page: str
    title: str
    label: str
    text: str
    solution: list[NotebookNode] = field(default_factory=list)  # its cells
    variable: str = ""  # that its check judges, if it has one


def exercises(page: str, notebook: NotebookNode) -> list[Exercise]:
    found: list[Exercise] = []
    for cell in notebook.cells:
        if sources.has_tag(cell, "solution") and found:
            if cell.cell_type == "code":
                found[-1].solution.append(new_code_cell(cell.source))
            elif text := GATE.sub(r"\g<text>", cell.source).strip():
                found[-1].solution.append(new_markdown_cell(text))
        elif sources.has_tag(cell, "check") and found:
            checked = CHECK.search(cell.source)
            found[-1].variable = checked["name"] if checked else ""
        elif cell.cell_type == "markdown":
            found += [
                Exercise(
                    page, box["title"], background.option(box, "label"), box["text"]
                )
                for box in background.BOX.finditer(cell.source)
                if box["kind"] == "exercise"
            ]
    return found


def write_sheet(root: Path, folder: Path, names: list[str], title: str) -> None:
    check_folder(folder)
    sheet, key = folder / "sheet.html", folder / "key.html"
    for path in filter(os.path.lexists, (sheet, key)):
        raise CommandError(f"{path} is there already: delete it, or use a new folder")
    paths = sources.notebook_paths(root)
    chosen: list[Exercise] = []
    for page in dict.fromkeys(sources.complete(name, paths) for name in names):
        if not (found := exercises(page, sources.read_notebook(paths[page]))):
            raise CommandError(f"{page} has no exercises")
        chosen += found
    text = sheet_html(root, chosen, title)
    _run_solutions(chosen)
    write_all_new({sheet: text, key: key_html(chosen, title)})
    print(f"Wrote {len(chosen)} exercises to {sheet}, and their solutions to {key}")


def _html(myst: str) -> str:
    """Paper has no links, and nothing folded."""
    convert = Converter([myst], lambda path: None, solutions=False)
    markdown = convert.markdown(background.MARK.sub("", myst))
    return to_html(markdown).replace("<details>", "<details open>")


def _statement(number: int, exercise: Exercise, note: str = "") -> str:
    heading = escape(f"Exercise {number}: {exercise.title}".rstrip(": "))
    return (
        f'<section class="whole"><h2>{heading} <small>{escape(note)}</small></h2>'
        f"{_html(exercise.text)}</section>"
    )


def sheet_html(root: Path, chosen: list[Exercise], title: str) -> str:
    """Made of the exercises' own texts, so that no part of a solution can get in."""
    stated = background.stated_results(root)
    results = dict.fromkeys(
        result
        for each in chosen
        for result in background.cited(each.text, each.page, stated)
    )
    texts = [each.text for each in chosen] + [result.text for result in results]
    parts = [f"<h1>{escape(title)}</h1>", to_html(INSTRUCTIONS)]
    parts += [_statement(number, each) for number, each in enumerate(chosen, 1)]
    parts += [
        '<div class="background">',
        "<h2>Results that are cited</h2>" * bool(results),
    ]
    for result in results:
        text = _html(f"**{result.title}**\n\n{result.text}")
        parts.append(f'<blockquote class="whole">{text}</blockquote>')
    parts.append("<h2>Definitions</h2>")
    for lookup in (background.definitions, background.symbols):
        parts += map(_html, lookup("\n".join(texts), root))
    return document(title, [*parts, "</div>"])


def _run_solutions(chosen: list[Exercise]) -> None:
    """Give the solutions' cells their outputs. Each runs with no other names."""
    from wtabook.notebooks.kernel import execute, finished  # slow to import

    cells, kept = [], []
    for each in chosen:
        if each.variable:
            each.solution.append(new_code_cell(SHOW.format(each.variable)))
            each.solution[-1].metadata.tags = ["remove-input"]
        cells.append(new_code_cell("%reset -f"))
        for cell in each.solution:
            if cell.cell_type == "code":
                kept.append((each, cell, len(cells)))
                cells.append(new_code_cell(cell.source))
    stop = Event()
    notebook = new_notebook(cells=cells, metadata={"wtalib": {}, "kernelspec": KERNEL})
    with (
        tqdm(total=len(cells), unit="cell", disable=None, leave=False) as bar,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            job = pool.submit(execute, notebook, stop, bar.update)
            done = next(finished([job])).result().cells
        finally:
            stop.set()
    for each, cell, index in kept:
        alone = new_notebook(cells=[done[index]])
        if report := verdicts.crash(alone, f"the solution of {each.label}"):
            raise CommandError(report)
        cell.outputs = done[index].outputs


def key_html(chosen: list[Exercise], title: str) -> str:
    parts = [f"<h1>Key to {escape(title)}</h1>"]
    for number, each in enumerate(chosen, 1):
        parts += [_statement(number, each, each.label), "<h3>Solution</h3>"]
        for cell in each.solution:
            if cell.cell_type == "markdown":
                parts.append(_html(cell.source))
                continue
            if not sources.has_tag(cell, "remove-input"):
                parts.append(f"<pre>{escape(cell.source)}</pre>")
            parts += map(_output, cell.outputs)
        parts.append(f'<div class="marking">{_html(marking_guide(each))}</div>')
    return document(f"Key to {title}", parts)


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        picture = "".join(data["image/png"].split())
        return f'<img alt="What the code draws" src="data:image/png;base64,{picture}">'
    if "text/markdown" in data:
        return _html(data["text/markdown"])
    text = output.text if output.get("name") == "stdout" else data.get("text/plain")
    return f'<pre class="output">{escape(text.rstrip())}</pre>' if text else ""


def marking_guide(exercise: Exercise) -> str:
    """A mark for each point that marking.toml lists, and one for the checked answer."""
    guide = GUIDES.get(exercise.label, {})
    points = list(guide.get("points") or _steps(exercise))
    if exercise.variable:
        points.append(
            f"`{exercise.variable}` is right. To test another form of it: "
            f'`wtabook.exercises.check("{exercise.label}", {exercise.variable})`.'
        )
    points = points or ["The result agrees with the output above."]
    lines = [f"#### Marking guide: {len(points)} mark{'s' * (len(points) > 1)}", ""]
    lines += [f"{k}. {point}" for k, point in enumerate(points, 1)]
    lines += [
        "",
        "Give one mark for each, or for a sound argument that takes its place.",
    ]
    return "\n".join(
        [*lines, f"\n**Watch for:** {guide['watch']}" if "watch" in guide else ""]
    )


def _steps(exercise: Exercise) -> list[str]:
    """For an exercise with no guide: a point for each paragraph of the solution."""
    prose = "\n\n".join(
        c.source for c in exercise.solution if c.cell_type == "markdown"
    )
    paragraphs = re.split(r"\n\n+(?=[A-Z*])", prose)
    return [
        "Makes the step that begins: "
        + re.split(r"(?<=[a-z$)][.?]) (?=[A-Z])", " ".join(p.split()))[0]
        for p in paragraphs
        if p
    ]
