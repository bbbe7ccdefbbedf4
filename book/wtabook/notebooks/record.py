"""What a result can be traced to: its claim's id, the versions and the commit."""

import json
import platform
import re
import subprocess
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import wtalib
from wtabook.notebooks.verdicts import FIELDS, Claim

PACKAGES = (
    *("numpy", "numba", "llvmlite", "scipy", "sympy", "pandas", "joblib"),
    *("matplotlib", "ipykernel", "papermill", "jupyter-book", "myst-nb", "sphinx"),
)


def entries(page: str, claims: list[Claim]) -> list[dict[str, Any]]:
    """The claims as the ledger has them. An id outlives its claim's wording."""
    found, seen = [], Counter[str]()
    for claim in claims:
        name = claim.key or re.sub(r"\W+", "-", claim.item.lower())
        seen[name] += 1
        fields = {field: getattr(claim, field) for field in FIELDS}
        found.append({"id": f"{page}/{name}/{seen[name]}"} | fields)
    return found


def versions() -> dict[str, str]:
    system = f"{platform.system()} {platform.machine()}"
    python = f"{platform.python_version()} on {system}"
    ours = {"Python": python, "wtalib": wtalib.__version__}
    return ours | {name: version(name) for name in PACKAGES}


def commit(root: Path) -> str | None:
    """The commit that is checked out in ``root``, with ``-dirty`` if it was edited."""
    if not (root / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        done = subprocess.run(command, cwd=root, capture_output=True, text=True)
    except OSError:
        return None
    return done.stdout.strip() or None


def as_json(data: object) -> str:
    """Strict JSON, in which a value that JSON lacks stands as Python writes it."""
    loose = json.dumps(data, default=repr, skipkeys=True)
    strict = json.loads(loose, parse_constant=lambda name: repr(float(name)))
    return json.dumps(strict, indent=1, ensure_ascii=False) + "\n"
