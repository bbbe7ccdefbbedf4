"""A notebook's parameters: read them, check new values, and inject those."""

import ast
import copy
import io
import math
import tokenize
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from wtalib.builder import CommandError
from wtalib.builder.sources import has_tag, listing, suggestion

SWITCHES = {"yes": True, "on": True, "no": False, "off": False}
KINDS = {
    bool: ("true or false", "truth values"),
    int: ("a whole number", "whole numbers"),
    float: ("a number", "numbers"),
    str: ("text", "words"),
    list: ("a list", "lists"),
    tuple: ("a list", "lists"),
    dict: ("a mapping", "mappings"),
}


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Any
    meaning: str

    def __str__(self) -> str:
        comment = f"  # {self.meaning}" if self.meaning else ""
        return f"{self.name} = {self.default!r}{comment}"


def declared(notebook: NotebookNode, page: str) -> dict[str, Parameter]:
    """The ``name = literal  # meaning`` lines of the cell tagged ``parameters``."""
    source = "\n".join(c.source for c in notebook.cells if has_tag(c, "parameters"))
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        raise CommandError(f"{page}: in the parameters cell, {error}") from None
    comments = {
        token.start[0]: token.string.lstrip("# ")
        for token in tokenize.generate_tokens(io.StringIO(source).readline)
        if token.type == tokenize.COMMENT
    }
    parameters = {}
    done = 0
    for statement in statements:
        name, default = _assignment(statement, page)
        last = statement.end_lineno or statement.lineno
        beside = [comments.get(line) for line in range(statement.lineno, last + 1)]
        above = [comments.get(line) for line in range(done + 1, statement.lineno)]
        meaning = " ".join(filter(None, beside if any(beside) else above))
        parameters[name] = Parameter(name, default, meaning)
        done = last
    return parameters


def _assignment(statement: ast.stmt, page: str) -> tuple[str, Any]:
    match statement:
        case (
            ast.Assign(targets=[ast.Name(name)], value=value)
            | ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value)
        ):
            try:
                return name, ast.literal_eval(value)
            except ValueError:
                pass
    raise CommandError(
        f"{page}: the parameters cell may hold only 'name = literal' lines, "
        f"not {ast.unparse(statement)!r}"
    )


def changes(
    values: dict[str, Any], notebook: NotebookNode, page: str
) -> dict[str, Any]:
    """Those ``values`` that differ from the defaults, each in its default's type."""
    parameters = declared(notebook, page)
    changed = {}
    for name, value in values.items():
        if name not in parameters:
            valid = listing([str(each) for each in parameters.values()]) or " none"
            raise CommandError(
                f"{page} has no parameter {name!r}.{suggestion(name, parameters)} "
                f"Its parameters are:{valid}"
            )
        default = parameters[name].default
        try:
            value = _convert(value, [default])
        except (TypeError, OverflowError):
            raise CommandError(
                f"{name} must be {_describe(default)}, such as {default!r}, "
                f"not {value!r}"
            ) from None
        if value != default:
            changed[name] = value
    return changed


def _convert(value: Any, examples: list[Any]) -> Any:
    """``value`` in the type of one of ``examples``; None or no example admits any."""
    if isinstance(value, float) and not math.isfinite(value):
        raise TypeError
    if not examples or None in examples:
        if value is None:
            return None
        examples = [*filter(None, examples), False, 0, 0.0, "", [], {}]
    kinds = {type(example) for example in examples}
    if isinstance(value, list | tuple) and kinds & {list, tuple}:
        items = [x for e in examples if isinstance(e, list | tuple) for x in e]
        return (list if list in kinds else tuple)(_convert(x, items) for x in value)
    if isinstance(value, dict) and dict in kinds:
        items = [x for e in examples if isinstance(e, dict) for x in e.values()]
        return {key: _convert(x, items) for key, x in value.items()}
    if type(value) in kinds:
        return value
    if type(value) is int and float in kinds:
        return float(value)
    if type(value) is float and int in kinds and value.is_integer():
        return int(value)
    if type(value) is str and bool in kinds and value.lower() in SWITCHES:
        return SWITCHES[value.lower()]
    raise TypeError


def _describe(default: Any) -> str:
    kind = KINDS.get(type(default), ("a plain value",))[0]
    if isinstance(default, list | tuple):
        inner = {KINDS[type(item)][1] for item in default if type(item) in KINDS}
        if inner:
            return f"{kind} of {' or '.join(sorted(inner))}"
    return kind


def inject(notebook: NotebookNode, values: dict[str, Any]) -> NotebookNode:
    """A copy of ``notebook`` with a cell that sets ``values``, as papermill adds.

    papermill's own injection turns tuples into strings.
    """
    notebook = copy.deepcopy(notebook)
    cells = [c for c in notebook.cells if not has_tag(c, "injected-parameters")]
    if values:
        lines = [f"{name} = {value!r}" for name, value in values.items()]
        cell = new_code_cell("\n".join(["# Parameters of this run", *lines]))
        cell.id, cell.metadata.tags = "injected-parameters", ["injected-parameters"]
        if notebook.nbformat_minor < 5:
            del cell["id"]
        last = max(i for i, c in enumerate(cells) if has_tag(c, "parameters"))
        cells.insert(last + 1, cell)
    notebook.cells = cells
    return notebook
