"""A place for caches on a machine where the usual ones are read-only."""

import os
import tempfile
from pathlib import Path


def spare_folder() -> Path:
    """Return this user's own folder among the temporary files."""
    if not hasattr(os, "getuid"):  # Windows gives each user a temporary folder.
        return Path(tempfile.gettempdir(), "wtalib")
    folder = Path(tempfile.gettempdir(), f"wtalib-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or found.st_mode & 0o022:
        # Cached code is run, so nobody else may be able to write it.
        raise PermissionError(f"{folder} is open to other users; remove it")
    return folder
