"""Keep a released import path for a module that now lives in ``wtabook``."""

import sys
from importlib import import_module


def alias(old: str, new: str, submodules: str = "") -> None:
    """Make ``old`` a second name of the module ``new``, and so for its submodules."""
    for name in ("", *(f".{each}" for each in submodules.split())):
        sys.modules[old + name] = import_module(new + name)
