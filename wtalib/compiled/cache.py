"""numba's cache, made to survive damage and a disk that refuses. It is only a cache."""

import hashlib
import pickle
from contextlib import suppress
from typing import Any

import numba
from numba.core.caching import IndexDataCacheFile

from .._support.folders import spare_folder

config: Any = numba.config


class _Sealed(IndexDataCacheFile):
    """Keep machine code with its key and a checksum: damaged code would crash."""

    def save(self, key: Any, data: Any) -> None:
        packed = self._dump((key, data))
        super().save(key, (hashlib.sha256(packed).digest(), packed))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # A damaged pickle can raise anything.
            seal, packed = super().load(key)
            if seal == hashlib.sha256(packed).digest():
                saved, data = pickle.loads(packed)
                return data if saved == key else None
        return None

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):
            index = super()._load_index()
            names = {self._data_name(k) for k in range(1, len(index) + 1)}
            return index if set(index.values()) == names else {}
        return {}


def keep(kernel: Any) -> None:
    """Cache a kernel wherever that is possible. Otherwise each process compiles it."""
    try:  # in NUMBA_CACHE_DIR, or beside its file, or in the user's cache folder
        kernel.enable_caching()
    except RuntimeError:
        chosen = config.CACHE_DIR
        try:
            config.CACHE_DIR = str(spare_folder())
            kernel.enable_caching()
        except (RuntimeError, OSError):
            return
        finally:
            config.CACHE_DIR = chosen
    cache, save = kernel._cache, kernel._cache.save_overload
    cache._cache_file.__class__ = _Sealed

    def save_if_possible(signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            save(signature, compiled)

    cache.save_overload = save_if_possible
