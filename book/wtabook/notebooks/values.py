"""Read parameter values from text and from YAML files, never running them as code."""

import ast
import codecs
import json
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import yaml

from wtabook import CommandError

WORDS = {"true": True, "false": False, "none": None, "null": None}
UNDECODED = "\N{REPLACEMENT CHARACTER}"
# What a word processor, or a keyboard for another script, puts for plain characters.
LOOKALIKES = str.maketrans("−–‘’‚“”„，、،．٫［］（）\xa0", "--'''\"\"\",,,..[]() ")

DECIMAL_COMMA = re.compile(r"(?<![\w.])(\d+),(\d+)(?![\d.])")
THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2}([,.'\s])\d{3}(\1\d{3})*(?![\w.])")


def _plain(text: str) -> str:
    """``text`` with ASCII's digits and punctuation."""
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text.translate(LOOKALIKES))


@dataclass(frozen=True)
class Given:
    """A value, with how and where it was typed."""

    value: Any
    text: str = ""
    where: str = ""  # the start of a message

    def doubt(self, kinds: set[type]) -> str:
        """Why the numbers may not mean what we read, if the default has ``kinds``."""
        if str in kinds:
            return ""
        many = bool(kinds & {list, tuple, dict})
        text = re.sub(r"(^|\s)#.*", "", _plain(self.text)).strip()
        for group in re.split(r"[\[\](){}\n]", text):
            if kinds & {float, type(None)} or not kinds & {int, bool}:
                # In brackets, only a zero or a second separator gives a comma away.
                bare = not re.search(r"[\[(]", text) and group.count(",") == 1
                mixed = re.search(r"\d(,\s|\s*;|\s+-?\d)", group)
                for found in DECIMAL_COMMA.finditer(group):
                    # 0,0 and a list of three cannot be pairs of a whole and a fraction.
                    pairs = group.count(",") % 2 and found[2] != "0"
                    zero = "." not in group and bool(
                        (pairs and found[1] == "0") or re.match(r"0\d", found[2])
                    )
                    if bare or mixed or zero or not many:
                        return (
                            f"{found[0]} looks like a decimal comma. Write "
                            f"{found[1]}.{found[2]}, with a point"
                            + f", or for two values [{found[1]}, {found[2]}]"
                            * many
                        )
            else:
                for found in THOUSANDS.finditer(group):
                    if not many or found[1] != "," or ",0" in found[0]:
                        digits = re.sub(r"\D", "", found[0])
                        return (
                            f"{found[0]} looks as if it had a thousands separator. "
                            f"If so, write {digits}"
                        )
        if kinds <= {int, float} and re.search(r",\d", text):
            return (
                f"{text} has a comma. Write numbers with no decimal comma and no "
                "thousands separator, as in 1234.5"
            )
        if many and type(self.value) is str and re.search(r"\d[;\s]+[-.\d]", text):
            return f"{text} needs commas between its values"
        return ""


def parse_value(text: str) -> Any:
    """What ``text`` looks like: a number, truth value, list, tuple, or else text."""
    text = text.strip()
    plain = text if text.startswith(("'", '"')) else _plain(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(plain, mode="eval").body
        if (
            "#" in text
            and isinstance(tree, ast.Name | ast.Constant)
            and text[-1] not in "'\""
        ):
            return text  # Python would drop what it takes for a comment
        return ast.literal_eval(_BareWords().visit(tree))
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        return text


class _BareWords(ast.NodeTransformer):
    def visit_Name(self, node: ast.Name) -> ast.Constant:
        return ast.Constant(WORDS.get(node.id.lower(), node.id))


def parse_assignments(assignments: list[str]) -> dict[str, Given]:
    """The values of ``-p name=value`` arguments."""
    values = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not (name and equals and text):
            raise CommandError(
                f"-p takes name=value, such as -p capacity=12, not {assignment!r}"
            )
        if name in values:
            raise CommandError(f"-p sets {name} twice")
        values[name] = Given(parse_value(text), text)
    return values


def read_file(path: Path) -> dict[str, Given]:
    """The values in a YAML file of ``name: value`` lines.

    YAML supplies the structure only. Scalars are read as on the command line, since
    YAML's own rules take 1e-6 for text, 010 for 8 and 1:30 for 90.
    """
    text = _decode(path.read_bytes(), path)
    try:
        _check_lines(text)
        document = yaml.compose(text, yaml.SafeLoader)
        if document is None:
            raise CommandError(f"{path} sets no parameters")
        if not isinstance(document, yaml.MappingNode):
            raise CommandError(
                f"{path} must hold lines of the form 'name: value', with a space "
                "after the colon"
            )
        values = _mapping(document, text).items()
        return {
            name: Given(
                value,
                text[node.start_mark.index : node.end_mark.index],
                f"{path}, line {key.start_mark.line + 1}: ",
            )
            for (name, value), (key, node) in zip(values, document.value, strict=True)
        }
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        problem = ", ".join(filter(None, [error.context, error.problem]))
        raise CommandError(f"{path}, line {line}: {problem}") from None
    except yaml.YAMLError:
        raise CommandError(f"{path} holds control characters: is it text?") from None
    except RecursionError:
        raise CommandError(f"{path} is nested too deeply") from None


def _check_lines(text: str) -> None:
    """Name the first line that is amiss. YAML would often blame a later one."""
    lines = text.split("\n")
    opened: list[int] = []  # the lines of the brackets that are still open
    margin, nested = None, False  # the names' indent; whether a block may follow

    def refuse(number: int, fault: str) -> NoReturn:
        problem = f"{lines[number].strip()[:60]!r} {fault}"
        mark = yaml.Mark("", 0, number, 0, None, 0)
        raise yaml.MarkedYAMLError(problem=problem, problem_mark=mark)

    for number, line in enumerate(lines):
        line = re.sub(r"\"[^\"]*\"|'[^']*'", "_", re.sub(r"(^|\s)#.*", "", line))
        indent, words = len(line) - len(line.lstrip()), line.strip()
        is_syntax = re.match(r"$|[%{?&!]|(-|---|\.\.\.)( |$)", words)
        if not (opened or is_syntax) and words.isprintable():
            margin = indent if margin is None else margin
            is_pair = re.search(r":( |$)", words)
            if indent <= margin and not is_pair:
                cause = "If it is a title or a note, put # before it"
                if re.match(r"\w+ *[:：]", words):
                    cause = (
                        "Put a plain colon after the name, and a space after the colon"
                    )
                elif re.match(r"\w+ *=", words):
                    cause = "Put a colon in place of the equals sign"
                refuse(number, f"is not of the form 'name: value'. {cause}")
            if indent == margin:
                nested = bool(re.search(r":$|: +[|>&\"']", words))
            elif indent < margin or (not nested and re.search("[:=]", words)):
                refuse(number, "must be indented as the first name is")
        for bracket in re.findall(r"[][{}]", line):
            opened = [*opened, number] if bracket in "[{" else opened[:-1]
    if opened and re.search(r"(^|: )\s*[\[{]", lines[opened[0]]):
        refuse(opened[0], "opens a bracket that is never closed")


def _decode(data: bytes, path: Path) -> str:
    # JSON's detector knows every byte-order mark, and UTF-16 and UTF-32 without one.
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise CommandError(f"{path} is damaged {encoding.upper()}") from None
        # Code pages agree on ASCII, so the rest can be ignored if it is in comments.
        text = data.removeprefix(codecs.BOM_UTF8).decode("ascii", "replace")
    text = text.replace("\N{NO-BREAK SPACE}", " ").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n").expandtabs()


def _mapping(node: yaml.MappingNode, text: str) -> dict[str, Any]:
    values = {}
    for key, value in node.value:
        name = str(_value(key, text))
        if name in values:
            raise _problem(key, f"{name} is set twice")
        values[name] = _value(value, text)
    return values


def _value(node: yaml.Node, text: str) -> Any:
    source = text[node.start_mark.index : node.end_mark.index]
    if source.startswith("!"):
        raise _problem(node, "YAML tags are not read; write a plain value")
    if isinstance(node, yaml.MappingNode):
        return _mapping(node, text)
    if isinstance(node, yaml.SequenceNode):
        # YAML would split the tuples of [(1, 2), (3, 4)] at their commas.
        if node.flow_style and "(" in source and UNDECODED not in source:
            return parse_value(source)
        return [_value(item, text) for item in node.value]
    if UNDECODED in node.value:
        raise _problem(
            node,
            f"{node.value!r} has a character whose meaning depends on the code page; "
            "save the file as UTF-8",
        )
    quoted = isinstance(node, yaml.ScalarNode) and node.style
    if not (quoted or node.value):
        raise _problem(node, "there is no value. If this is a title, put # before it")
    return node.value if quoted else parse_value(node.value)


def _problem(node: yaml.Node, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
