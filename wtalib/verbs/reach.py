"""Everything that a reader's policy can reach: its code, and the data that code names.

``evaluate`` looks here for random generators and for state kept between calls, and
``sweep`` for anything that has changed since a checkpoint. Live objects are read, so no
source file is needed. The code of Python, wtalib and other installed packages is only
named, not followed.
"""

import copyreg
import dataclasses
import dis
import hashlib
import io
import os
import re
import sys
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from importlib import import_module
from importlib.util import resolve_name
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from ..plain.solved import Solved

ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes)
HEAP_TYPE = 1 << 9  # the flag of a class that was made in Python
# Code with these names can find any attribute, or depends on what no object here holds.
ANY_ATTRIBUTE = {"getattr", "vars", "__dict__", "attrgetter", "getmembers"}
ANY_CODE = {"eval", "exec", "globals", "__import__", "import_module", "modules"}
# What Python, abc, dataclasses and pickle note in a class, and the policy does not use.
NOTES = re.compile(
    "_abc_.*|__(dict|weakref|module|doc|firstlineno|slotnames|annotat.*|dataclass.*"
    "|orig_bases|parameters|type_params)__"
)
OUTSIDE = re.compile(
    "read(?!y).*|load(txt|mat|_.+)?|genfromtxt|from(file|regex)|memmap|input|connect"
    "|urlopen|exists|is_?(file|dir)|(list|iter|scan)dir|[ir]?glob|stat|getsize|getmtime"
    "|FileIO|linecache|subprocess|popen|runpy|socket|requests|ctypes|h5py"
)
TOO_MUCH = "it reaches too much data to compare"
WRITING = {"a", "w", "ab", "wb", "at", "wt"}


class Reach:
    """A walk over at most ``limit`` objects.

    Attributes
    ----------
    marks : list
        Equal for two walks only if they met the same code and data.
    names, texts : set of str
        The names of what the code uses, modules included, and the strings met.
    codes, generators
        The reader's own code objects, and the random generators, that were met.
    doubt : str
        Why the walk may have missed something, if it may have.
    """

    def __init__(self, policy: object, limit: float = float("inf")) -> None:
        self.marks: list[Any] = []
        self.names: set[str] = set()
        self.texts: set[str] = set()
        self.codes: set[CodeType] = set()
        self.generators: list[Any] = []
        self.doubt = ""
        self._writes: set[bool] = set()  # for the calls of open, whether they do
        self._own = str(getattr(policy, "__module__", "")).partition(".")[0]
        self._modules: set[str] = set()
        self._seen: dict[int, tuple[int, object]] = {}
        self._unread: list[tuple[ModuleType, set[str]]] = []
        queue = deque([policy])
        while queue and len(self.marks) < limit:
            parts = self._visit(queue.popleft())
            if (
                len(parts) > limit / 5
            ):  # A long table must not hide what lies beside it.
                self.doubt, parts = TOO_MUCH, []
            queue.extend(parts)
            if not queue:  # More names are known, so modules may have more to give.
                queue.extend(self._attributes())
        self.names.update(part for name in self._modules for part in name.split("."))
        if queue:
            self.doubt = TOO_MUCH
        elif found := self.names & ANY_CODE:
            self.doubt = f"it uses {min(found)}, which can reach any code"
        elif found := set(filter(OUTSIDE.fullmatch, self.names)):
            self.doubt = f"it uses {min(found)}, which may read a file"
        elif "open" in self.names and self._writes != {True}:
            self.doubt = "it may read a file"
        if self.names & {"environ", "getenv"}:
            self.marks += sorted(os.environ.items())

    def digest(self) -> str:
        """The marks in short, the same in every process."""
        total = hashlib.sha256(sys.version.encode())
        for mark in self.marks:
            total.update(f"{hex(mark) if type(mark) is int else ascii(mark)},".encode())
        return total.hexdigest()

    def _visit(self, thing: Any) -> Sequence[Any]:
        """Mark one object, and return those that it holds."""
        kind = type(thing)
        if kind in ATOMS:
            self.marks.append(thing)
            if kind is str:
                self.texts.add(thing)
            return ()
        if kind not in (tuple, frozenset):  # Equal ones are shared, or not, by chance.
            if id(thing) in self._seen:
                self.marks.append(("again", self._seen[id(thing)][0]))
                return ()
            self._seen[id(thing)] = len(self._seen), thing
        try:
            parts = list(self._parts(thing))
        except Exception:
            self.doubt, parts = f"it holds a {kind.__name__}, which cannot be read", []
        self.marks.append((kind.__name__, len(parts)))
        return parts

    def _parts(self, thing: Any) -> Iterable[Any]:
        kind = type(thing)
        if kind in (tuple, list):
            return thing
        if kind in (set, frozenset):
            return sorted(thing, key=repr)
        if kind in (dict, MappingProxyType):
            return [*thing, *thing.values()]
        if kind is CodeType:
            self.codes.add(thing)
            self.names.update(thing.co_names)
            self._writes.update(_opens(thing) if "open" in thing.co_names else ())
            signature = thing.co_argcount, thing.co_kwonlyargcount, thing.co_varnames
            body = thing.co_code, thing.co_exceptiontable, thing.co_names
            self.marks.append((signature, body, thing.co_freevars))
            return thing.co_consts
        if kind is FunctionType:
            return self._function(thing)
        if isinstance(thing, ModuleType):
            self._unread.append((thing, set()))
            return [self._installed(thing.__name__)]
        if isinstance(thing, type):
            return self._class(thing)
        return self._instance(thing)

    def _function(self, function: FunctionType) -> Iterable[Any]:
        space = function.__globals__
        yield from (function.__defaults__, function.__kwdefaults__, vars(function))
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # not yet filled
                yield cell.cell_contents
        if installed := self._installed(space.get("__name__")):
            self.names.add(function.__name__)
            yield installed, function.__qualname__
            return
        yield function.__code__
        names, imports = _uses(function.__code__)
        yield {name: space[name] for name in names if name in space}
        for name in imports:
            with suppress(ImportError):
                full = resolve_name(name, space.get("__package__"))
                yield import_module(full), import_module(full.partition(".")[0])

    def _class(self, kind: type) -> Iterable[Any]:
        if kind.__name__ == "cython_function_or_method":  # It is in no real module.
            return ()
        # A class that is run in a bare namespace claims to be built in.
        bare = kind.__module__ == "builtins" and kind.__flags__ & HEAP_TYPE
        if not bare and (installed := self._installed(kind.__module__)):
            return installed, kind.__qualname__
        members = {k: v for k, v in vars(kind).items() if not NOTES.fullmatch(k)}
        return kind.__qualname__, type(kind), kind.__bases__, members

    def _instance(self, thing: Any) -> Iterable[Any]:
        kind = type(thing)
        if isinstance(thing, Solved):  # Its tables follow from its problem.
            return kind, thing.first
        if dataclasses.is_dataclass(thing) and kind.__module__.startswith("wtalib."):
            return kind, *(getattr(thing, f.name) for f in dataclasses.fields(thing))
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__func__]
        if isinstance(thing, property | cached_property):
            return [thing.fget if isinstance(thing, property) else thing.func]
        if kind.__name__ == "method":
            return thing.__func__, thing.__self__
        if thing is os.environ:
            self.names.add("environ")
            return ()
        if (
            kind.__name__ in ("lock", "RLock")
            or thing is sys.stdout
            or thing is sys.stderr
            or (isinstance(thing, io.IOBase) and not thing.readable())
        ):
            return ()  # These tell the policy nothing.
        if any(
            base.__name__ in ("Random", "RandomState", "BitGenerator")
            for base in kind.__mro__
        ):
            self.generators.append(thing)
        installed = self._installed(kind.__module__)
        held = getattr(thing, "__dict__", {})
        if installed and "__wrapped__" in held:  # a cache, or a compiled function
            added = {k: v for k, v in held.items() if k in self.names}
            return kind, held["__wrapped__"], added
        reduce = copyreg.dispatch_table.get(kind)  # how pickle would build it again
        recipe: Any = reduce(thing) if reduce else thing.__reduce_ex__(4)
        if isinstance(recipe, str):
            self.names.add(recipe)
            home = getattr(thing, "__module__", None)
            if not (module := self._installed(home)) and home:
                self.doubt = f"it uses {recipe}, which is not written in Python"
            return kind, module, recipe, None if installed else held
        filling = [list(entries or ()) for entries in recipe[3:5]]
        return kind, *recipe[:3], *filling, None if installed else held

    def _attributes(self) -> Iterable[Any]:
        """The attributes of the modules met that the code may name, each once."""
        for module, read in self._unread:
            held, installed = vars(module), self._installed(module.__name__)
            wanted = self.names if installed else self.names | self.texts
            if not installed and self.names & ANY_ATTRIBUTE:
                wanted = {name for name in held if not name.startswith("__")}
            for name in sorted(wanted & held.keys() - read):
                read.add(name)
                if not (installed and callable(held[name])):
                    yield name, held[name]

    def _installed(self, name: object) -> str:
        """The name and edition of a module that is not the reader's; otherwise ""."""
        top = str(name).partition(".")[0]
        file = getattr(sys.modules.get(str(name)), "__file__", None) or ""
        if top == "wtalib" or (top in sys.stdlib_module_names and _standard(file)):
            edition = ""
        elif top != self._own and ("site-packages" in file or "dist-packages" in file):
            version = getattr(sys.modules.get(top), "__version__", "")
            edition = f" {version} {os.stat(file).st_mtime_ns}"
        else:
            return ""
        self._modules.add(str(name))
        return f"{name}{edition}"


def _standard(file: str) -> bool:
    """Whether a module with a standard name is Python's, and not the reader's."""
    return not file.endswith(".py") or file.startswith(os.path.dirname(dis.__file__))


def _opens(code: CodeType) -> Iterable[bool]:
    """For each call of ``open``, whether it only writes, as to a log."""
    start, writes = None, False
    for step in dis.get_instructions(code):
        at = step.positions and (step.positions.lineno, step.positions.col_offset)
        if step.opname == "LOAD_CONST":
            writes |= isinstance(step.argval, str) and step.argval in WRITING
        elif step.argval == "open":
            start, writes = at, False
        elif start and at and step.opname in ("CALL", "CALL_KW") and at <= start:
            yield writes  # This call began no later than the name, so it is of open.
            start = None
    if start:
        yield False


@lru_cache(maxsize=1024)
def _uses(code: CodeType) -> tuple[list[str], list[str]]:
    """The global names that some code loads, and the modules that it imports."""
    names, imports = [], []
    steps = [s for s in dis.get_instructions(code) if s.opname != "EXTENDED_ARG"]
    for k, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            names.append(step.argval)
        elif step.opname == "IMPORT_NAME":  # Its level and its list were loaded before.
            module = "." * steps[k - 2].argval + step.argval
            dot = "." if step.argval else ""
            imports += [module, *(module + dot + x for x in steps[k - 1].argval or ())]
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            names += _uses(inner)[0]
            imports += _uses(inner)[1]
    return names, imports
