"""Put the book's sources into the wheel, so that the commands work in any folder."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Sources(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        parts = ("_config.yml", "_toc.yml", "notebooks/[!.]*", "book/[!.]*")
        for path in (path for part in parts for path in root.glob(part)):
            if path.name not in ("wtabook", "__pycache__"):
                name = path.relative_to(root).as_posix()
                build_data["force_include"][str(path)] = f"wtabook/_sources/{name}"
