"""Run the code of a box. The page's worker calls :func:`run`, under Pyodide."""

import ast
import contextlib
import difflib
import linecache
import re
import sys
import warnings
from typing import Any, Literal, NoReturn

from wtabook.exercises import diagnosis, judging

FILE = "<box>"
Kind = Literal["done", "error", "right", "wrong", "ours"]
NO_PACKAGE = (
    "A box has only wtalib and Python's standard library: use lists, math, fractions, "
    "random and statistics. For more, work in the page's notebook."
)
AFRESH = (
    "Each run starts afresh, with no name from the page or another box: define or "
    "import it here, above this line."
)


def run(code: str, label: str = "", name: str = "", depth: int = 0) -> tuple[Kind, str]:
    """Run ``code``, and judge its ``name`` if the box has an exercise's ``label``.

    What the code prints goes to the standard streams. How it ended comes back, with a
    message, so that no flood of output can bury it. ``depth`` limits recursion.
    """
    linecache.cache[FILE] = len(code), None, code.splitlines(True), FILE
    limit, streams = sys.getrecursionlimit(), (sys.stdout, sys.stderr)
    try:
        sys.setrecursionlimit(depth or limit)
        kind, message = _run(code, label, name)
    finally:
        sys.setrecursionlimit(limit)
        sys.stdout, sys.stderr = streams
        for stream in streams:
            with contextlib.suppress(ValueError):  # The code may have closed it.
                stream.flush()
    notes = [] if kind in ("right", "ours") else _silent_slips(code, name, kind)
    fresh = [note for note in notes if note not in message]
    return kind, "\n".join([message, *fresh]).strip()


def _run(code: str, label: str, name: str) -> tuple[Kind, str]:
    names: dict[str, Any] = {"__name__": "__main__", "input": _no_input}
    try:
        with warnings.catch_warnings(action="ignore", category=SyntaxWarning):
            body = ast.parse(code, FILE).body
            shown = body[-1:] if body and isinstance(body[-1], ast.Expr) else []
            rest = ast.Module(body[: len(body) - len(shown)], [])
            parts = (
                compile(rest, FILE, "exec"),
                compile(ast.Interactive(shown), FILE, "single"),
            )
        for part in parts:
            exec(part, names)
    except BaseException as error:
        return "error", _of_error(error, code)
    if not label:
        return "done", ""
    if name not in names:
        return "wrong", _misnamed(name, names)
    try:
        right, message = judging.verdict(label, names[name])
    except (SystemExit, KeyboardInterrupt) as error:  # from the student's function
        return "error", _of_error(error, code)
    except Exception as error:
        known = isinstance(error, judging.CheckError)
        return "ours", str(error if known else judging.CheckError(label, repr(error)))
    return "right" if right else "wrong", message


def _no_input(prompt: object = "") -> NoReturn:
    raise RuntimeError("a box cannot ask for input(). Write the value in the code.")


def _of_error(error: BaseException, code: str) -> str:
    said = diagnosis.of_error(error, FILE)
    if isinstance(error, ModuleNotFoundError):
        return f"{said}\n{diagnosis.MISNAMED.get(error.name or '', NO_PACKAGE)}"
    if isinstance(error, NameError) and error.name:
        if error.name in ("np", "numpy", "pd", "plt", "scipy", "sp", "sympy"):
            return f"{said}\n{NO_PACKAGE}"
        if re.search(rf"^{re.escape(error.name)}\s*==", code, re.MULTILINE):
            return f"{said}\nGive a name its value with one =, since == compares."
        last = said.rpartition("\n")[2]
        if last.startswith("NameError") and "Did you" not in last:
            return f"{said}\n{AFRESH}"
    return said


def _misnamed(name: str, names: dict[str, Any]) -> str:
    own = {other.lower(): other for other in names}
    found = difflib.get_close_matches(name.lower(), own, n=1, cutoff=0.7)
    yours = f" You wrote {own[found[0]]}." if found else ""
    return f"No answer yet: give yours the name {name}, outside any function.{yours}"


def _silent_slips(code: str, name: str, kind: Kind) -> list[str]:
    """What is legal Python, and seldom what was meant."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []
    notes = []
    if any(isinstance(node, ast.BitXor) for node in ast.walk(tree)):
        notes.append(diagnosis.POWER)
    if kind == "done":
        return notes
    if re.search(r"(?<![\w.])0,\d+\s*(, |[-+*/])|[-+*/]\s*0,\d", code):
        notes.append(diagnosis.COMMA)
    setters = [
        node
        for node in tree.body
        if re.match(rf"{name} =|(@.*\n)*def {name}\(", ast.unparse(node))
    ]
    if name and setters[1:] and ast.unparse(setters[-1]).endswith(" ..."):
        line = setters[-1].lineno
        notes.append(f"Line {line} replaces your answer with the dots: delete it.")
    return notes
