"""A notebook's parameters: read them, check new values, and inject those."""

import ast
import copy
import io
import math
import re
import tokenize
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from wtabook import CommandError
from wtabook.notebooks.sources import has_tag, listing, suggestion
from wtabook.notebooks.values import Given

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


def declared(
    notebook: NotebookNode, page: str, *, strict: bool = True
) -> dict[str, Parameter]:
    """The ``name = literal  # meaning`` lines of the cell tagged ``parameters``.

    A reader's own cell, which is not read strictly, may hold any code. A default that
    it computes is taken as ``...``.
    """
    source = _code(notebook, "parameters")
    if not strict:
        source = re.sub(r"(?m)^[%!].*", "", source)  # IPython's own commands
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
        name, default = _assignment(statement)
        if strict and default is ...:
            raise CommandError(
                f"{page}: the parameters cell may hold only 'name = literal' lines, "
                f"not {ast.unparse(statement)!r}"
            )
        last = statement.end_lineno or statement.lineno
        beside = [comments.get(line) for line in range(statement.lineno, last + 1)]
        above = [comments.get(line) for line in range(done + 1, statement.lineno)]
        meaning = " ".join(filter(None, beside if any(beside) else above))
        if name:
            parameters[name] = Parameter(name, default, meaning)
        done = last
    return parameters


def _code(notebook: NotebookNode, tag: str) -> str:
    return "\n".join(cell.source for cell in notebook.cells if has_tag(cell, tag))


def _assignment(statement: ast.stmt) -> tuple[str, Any]:
    match statement:
        case (
            ast.Assign(targets=[ast.Name(name)], value=value)
            | ast.AnnAssign(target=ast.Name(name), value=ast.expr() as value)
        ):
            try:
                return name, ast.literal_eval(value)
            except (ValueError, TypeError):
                return name, ...
    return "", ...


def changes(
    values: dict[str, Any], notebook: NotebookNode, page: str, *, strict: bool = True
) -> dict[str, Any]:
    """Those ``values`` that differ from the defaults, each in its default's type."""
    parameters = declared(notebook, page, strict=strict) if values else {}
    changed = {}
    for name, value in values.items():
        given = value if isinstance(value, Given) else Given(value)
        if name not in parameters:
            valid = listing([str(each) for each in parameters.values()]) or " none"
            raise CommandError(
                f"{given.where}{page} has no parameter {name!r}."
                f"{suggestion(name, parameters)} Its parameters are:{valid}"
            )
        default = parameters[name].default
        example = None if default is ... else default
        wanted = f"{given.where}{name} must be {_describe(example)}"
        if example is not None:
            wanted += f", such as {example!r}"
        if doubt := given.doubt(_kinds(example)):
            raise CommandError(f"{wanted}, but {doubt}")
        try:
            value = _convert(given.value, [example])
        except (TypeError, OverflowError):
            typed = " ".join(given.text.split()) or repr(given.value)
            raise CommandError(f"{wanted}, not {typed}") from None
        if value != default:
            changed[name] = value
    return changed


def _kinds(default: Any) -> set[type]:
    """The type of ``default``, and those of all that it holds."""
    items = default.values() if isinstance(default, dict) else default
    inner = map(_kinds, items) if isinstance(default, list | tuple | dict) else ()
    return {type(default)}.union(*inner)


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


def injected(notebook: NotebookNode, *, without: Collection[str]) -> list[str]:
    """The statements that an earlier run added, but for those that set ``without``."""
    source = _code(notebook, "injected-parameters")
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return [source]
    return [ast.unparse(s) for s in statements if _assignment(s)[0] not in without]


def inject(
    notebook: NotebookNode, values: dict[str, Any], kept: Sequence[str] = ()
) -> NotebookNode:
    """A copy of ``notebook`` with a cell that sets ``values``, as papermill adds.

    The cell replaces an earlier one, and starts with the lines ``kept``.
    papermill's own injection turns tuples into strings.
    """
    notebook = copy.deepcopy(notebook)
    cells = [c for c in notebook.cells if not has_tag(c, "injected-parameters")]
    if lines := [*kept, *(f"{name} = {value!r}" for name, value in values.items())]:
        cell = new_code_cell("\n".join(["# Parameters of this run", *lines]))
        cell.id, cell.metadata.tags = "injected-parameters", ["injected-parameters"]
        if notebook.nbformat_minor < 5:
            del cell["id"]
        last = max(i for i, c in enumerate(cells) if has_tag(c, "parameters"))
        cells.insert(last + 1, cell)
    notebook.cells = cells
    return notebook


def in_effect(notebook: NotebookNode, page: str) -> dict[str, Any]:
    """Each parameter's value in this notebook: the injected one, or its default."""
    found = {n: p.default for n, p in declared(notebook, page, strict=False).items()}
    with suppress(SyntaxError):
        lines = ast.parse(_code(notebook, "injected-parameters")).body
        found |= {name: value for name, value in map(_assignment, lines) if name}
    return found


def seeds(values: dict[str, Any]) -> dict[str, Any]:
    """Those with the word ``seed`` in their names, as in ``seed2`` or ``my_seed``."""
    return {n: v for n, v in values.items() if re.search(r"(?<![a-z])seed(?![a-z])", n)}
