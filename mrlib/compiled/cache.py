"""Compiled kernels on disk.

numba lists a function's compiled forms in an index, which it does not lock: two processes that
compile different forms at once can leave one form's name on the other's code. Here each form has
a file named after it, with a checksum, so no race or fault costs more than a compilation.
"""

import contextlib
import functools
import hashlib
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cloudpickle
import numba

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@functools.cache
def _edition(folder: Path) -> str:
    """Digest the sources in a kernel's `folder` and in this one.

    numba would miss an edit to a callee in another file.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


class _Files:
    """The compiled forms of one function. It stands in for numba's `IndexDataCacheFile`.

    A `key` holds the types of the arguments, and the processor.
    """

    def __init__(self, folder: str, function: Callable[..., Any]) -> None:
        self.folder = Path(folder)
        self.edition = _edition(Path(function.__code__.co_filename).parent)
        self.name = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}"

    def _path(self, key: object) -> Path:
        form = hashlib.sha256(repr(key).encode()).hexdigest()[:24]
        return self.folder / f"{self.name}.{self.edition}.{form}.nbc"

    def load(self, key: object) -> object:
        """Return a compiled form, or None if its file is missing or damaged."""
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum = content[:_CHECKSUM_BYTES]
        code = content[_CHECKSUM_BYTES:]
        return pickle.loads(code) if hashlib.sha256(code).digest() == checksum else None

    def save(self, key: object, data: object) -> None:
        """Keep a compiled form."""
        code = cloudpickle.dumps(data)
        self.flush(keep=self.edition)
        self._path(key).write_bytes(hashlib.sha256(code).digest() + code)

    def flush(self, keep: str = "") -> None:
        """Remove this function's files, but for those of the edition to `keep`."""
        for path in self.folder.glob(f"{self.name}.*.nbc"):
            edition = path.name.removeprefix(f"{self.name}.").partition(".")[0]
            if edition != keep:
                path.unlink(missing_ok=True)


def _if_the_disk_allows(save: Callable[..., None]) -> Callable[..., None]:
    """A folder can fill up, or turn unwritable, long after numba has chosen it."""

    def careful_save(*arguments: object) -> None:
        with contextlib.suppress(OSError):
            save(*arguments)

    return careful_save


def enable(compiled: Any, function: Callable[..., Any]) -> None:
    """Cache what numba has `compiled` from `function`.

    This reaches into numba's private parts, and raises AttributeError if they have been renamed.
    """
    try:
        compiled.enable_caching()
    except (RuntimeError, OSError):  # There is no folder to cache in.
        return
    cache = compiled._cache  # noqa: SLF001
    del cache._cache_file  # noqa: SLF001 (Assigning alone would not notice a new name.)
    cache._cache_file = _Files(compiled.stats.cache_path, function)  # noqa: SLF001
    cache.save_overload = _if_the_disk_allows(cache.save_overload)
