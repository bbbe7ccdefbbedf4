"""Name a slip and its remedy, from the error that it raised or the value it left."""

import re
import traceback
import unicodedata
from collections.abc import Sized
from numbers import Number
from typing import Any

import wtalib

LONGEST = 1000  # characters of an error's own message
POWER = "Write a power with **, as in q**2: in Python, ^ is not a power."
COMMA = "Write a decimal with a point, as in 0.25: a comma separates two numbers."
PERCENT = "Leave out the % sign: give the bare number, in the unit that is asked for."
TIMES = "If a product is meant, write its *, as in 2 * q or q * (1 - q)."
RECURSION = (
    "A function calls itself without end, or too deeply. Give it a base case, and see "
    "that every call moves towards it: a round in which nothing falls does not."
)
# What phones and pasted text put in, and what Python wants there.
LOOKALIKES = {
    "“”„«»": 'a straight quote, "',
    "‘’‚′´`": "a straight quote, '",
    "−–—‐‑": "a plain minus, -",
    "×·⋅∙∗": "*",
    "÷⁄∕": "/",
    "²": "**2",
    "³": "**3",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "√": "a power, as in 2**0.5",
    "½": "1/2",
    "¼": "1/4",
    "¾": "3/4",
    "∞": 'float("inf")',
}
# Patterns in a line that Python cannot read.
MISWRITTEN = {
    r"^\s*(>>>|In \[)": "Leave out the prompt at the start of the line.",
    r"^\s*([%!]\w|pip )": "A box runs Python alone, and can install nothing.",
    r"^\s*(Def|Return|Import|From|For|If|Elif|Else|While)\b": (
        "Python's own words start with a small letter."
    ),
    r"\d\s*%\s*($|[,)\]#])": PERCENT,
    r"\d,0\d": COMMA,
    r"\.\.\.\s*[\w(\[.]|[\w)\]]\s*\.\.\.(?<!return \.\.\.)": "Delete the three dots.",
    r"[\w)]!(?!=)": "For a factorial, use factorial(n), from the module math.",
    r"(?<![\w.])\d[\d.]*(?![eE][-+]?\d)[^\W\d_]": TIMES,
    r"\)\s*(?!(if|else|for|in|is|not|and|or|as)\b)\w": TIMES,
    r"^\s*\w+\([\w, ]*\)\s*=(?!=)": (
        "Write a function as def f(x): with return ... on the next line."
    ),
}
# Patterns in an error's own words.
ERRORS = {
    r"^RecursionError": RECURSION,
    r"^SystemExit": "Leave out exit(): the code ends by itself after its last line.",
    r"^(IndentationError|TabError)": (
        "Indent the lines of a block alike, four spaces further than the line with "
        "its colon, and indent nothing else."
    ),
    r"'return' outside function": "Indent this line, so that it is under its def.",
    r"operand type\(s\) for \^": POWER,
    r"'(int|float|Fraction)' object is not callable": TIMES,
    r"unhashable type: '(list|set)'": (
        "A key of a dict, or an argument under @cache, must be a tuple: use tuple(...)."
    ),
    r"'ellipsis'|Ellipsis": "Three dots are still there: put your own code for them.",
    r"'NoneType'": "Something is None. Does a function lack its return?",
    r"(operand|between|argument).*'Solution'": "A Solution's number is its .value.",
    r"(operand|between|argument).*'Estimate'": "An Estimate's number is its .mean.",
    r"both arguments should be Rational": (
        'Fraction takes two whole numbers, or a decimal in quotes: Fraction("0.7").'
    ),
}
HOMES = {
    "fractions": "Fraction",
    "functools": "cache lru_cache reduce",
    "itertools": "accumulate combinations combinations_with_replacement pairwise "
    "permutations product",
    "math": "ceil comb e exp factorial floor inf log log2 log10 pi prod sqrt",
    "statistics": "fmean mean pvariance stdev variance",
    "random": "",
    "wtalib": " ".join(wtalib.__all__),
}
MISNAMED = {
    "wta": "The library comes with this line, at the top: import wtalib as wta",
    "ln": "The natural logarithm is log. Add at the top: from math import log",
    "π": "Write pi, and add at the top: from math import pi",
    "true": "Write True, with a capital.",
    "false": "Write False, with a capital.",
}


def of_error(error: BaseException, filename: str) -> str:
    """The lines of ``filename`` that led to an error, the error, and any remedy."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = [f"Line {f.lineno}: {f.line}" for f in frames if f.filename == filename]
    lines = list(dict.fromkeys(reversed(ours)))[:3][::-1]
    if isinstance(error, SyntaxError):
        line = (error.text or "").rstrip()
        lines.append(f"Line {error.lineno}: {line.strip():.200}")
        said = f"{type(error).__name__}: {error.msg}"
        remedy = _of_character(line, error)
        if type(error) is SyntaxError:  # and not one of indentation
            remedy = remedy or _first(MISWRITTEN, line.partition("#")[0])
    else:
        told = traceback.TracebackException.from_exception(error)
        told.__notes__ = []  # Pyodide's say to install.
        said = "".join(told.format_exception_only()).rstrip()
        said = re.sub(r"^wtalib\.[\w.]+\.", "", said)  # our private modules
        remedy = _of_name(error) if isinstance(error, NameError) else ""
    if len(said) > LONGEST:
        said = f"{said[: LONGEST // 2]} […] {said[-LONGEST // 2 :]}"
    return "\n".join([*lines, said, remedy or _first(ERRORS, said)]).rstrip()


def _first(remedies: dict[str, str], text: str) -> str:
    return next((r for sign, r in remedies.items() if re.search(sign, text)), "")


def _of_character(line: str, error: SyntaxError) -> str:
    for sign in line[max((error.offset or 1) - 1, 0) :].partition("#")[0]:
        plain = unicodedata.normalize("NFKC", sign)
        if unicodedata.category(sign) in ("Zs", "Cf") and sign != " ":
            return "The line holds an unseen character, or an odd space. Type it again."
        wanted = next((v for signs, v in LOOKALIKES.items() if sign in signs), "")
        if wanted or (plain != sign and plain.isascii()):
            return f"Python cannot read {sign}. In its place, type {wanted or plain}"
    return ""


def _of_name(error: NameError) -> str:
    name = error.name or ""
    if name in HOMES:
        return f"Add this line at the top: import {name}"
    for module, names in HOMES.items():
        if name in names.split():
            return f"Add this line at the top: from {module} import {name}"
    if name in ("Print", "Sum", "Range", "Max", "Min", "Len", "Wta", "Math"):
        return f"Write {name.lower()}, with a small letter."
    return MISNAMED.get(name, "")


def form(value: Any) -> str:
    """What kind of thing a value is, in a few words."""
    if isinstance(value, bool) or value is None:
        return str(value)
    if isinstance(value, complex):
        return "a complex number"
    if isinstance(value, Number):
        return "a number"
    if isinstance(value, str):
        return "text"
    if isinstance(value, wtalib.Instance):
        return "an Instance, as in wta.Instance([0.5, 0.2], capacity=3)"
    if callable(value):
        return "a function"
    if isinstance(value, dict | set):
        return "a dict" if isinstance(value, dict) else "a set"
    if isinstance(value, Sized) and getattr(value, "ndim", None) != 0:
        return f"a list or tuple of {len(value)}"
    return f"of the type {type(value).__name__}"


def of_value(value: Any, wanted: str = "") -> str:
    """A slip that shows in a value, given perhaps the :func:`form` that is wanted."""
    parts = list(value) if isinstance(value, list | tuple) else []
    for part in value, *parts:
        if part is ...:
            return "Three dots are still there: put your own values for them."
        if isinstance(part, wtalib.Solution):
            return "That is a whole Solution: give its .value, or its .allocation."
        if isinstance(part, wtalib.Estimate):
            return "That is a whole Estimate: give its .mean."
        if isinstance(part, str) and re.search(r"\d", part):
            more = _first({r"%": PERCENT, r"^\d+,\d+$": COMMA, r"\^": POWER}, part)
            return f"That is text: leave out the quotes. {more}".rstrip()
    pair = isinstance(value, tuple) and [type(part) for part in parts] == [int, int]
    if wanted == "a number" and pair:
        return f"That is a pair, where one number is wanted. {COMMA}"
    if value is None:
        return (
            "That is None, which print(...) gives, as does a function with no return."
        )
    return ""
