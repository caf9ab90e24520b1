"""Keep compiled kernels on disk, such that no fault of the disk costs more than a compilation.

numba lists a function's compiled forms in an index, which it does not lock: two processes that
compile different forms at once can leave one form's name on the other's code. Here each form has
a file named after it, with a checksum, and there is no index.
"""

import contextlib
import hashlib
import pickle
import uuid
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

# numba would miss an edit to a callee in another file, so any edit here renews all kernels.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_FINGERPRINT = hashlib.sha256(_SOURCES).hexdigest()


class _Files:
    """The compiled forms of one function. It stands in for numba's `IndexDataCacheFile`."""

    def __init__(self, folder: str, name: str) -> None:
        self.folder, self.name = Path(folder), name

    def _path(self, key: Any) -> Path:
        """`key` holds the types of the arguments, and the processor."""
        digest = hashlib.sha256(repr((_FINGERPRINT, numba.__version__, key)).encode()).hexdigest()
        return self.folder / f"{self.name}.{digest[:24]}.nbc"

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = content[:32], content[32:]
        return pickle.loads(code) if hashlib.sha256(code).digest() == checksum else None

    def save(self, key: Any, data: Any) -> None:
        code, draft = serialize.dumps(data), self.folder / f"{uuid.uuid4().hex}.partial"
        try:
            draft.write_bytes(hashlib.sha256(code).digest() + code)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)


class Cache(caching.FunctionCache):
    """numba's cache, on files that can be missing, damaged or unwritable without harm."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = _Files(self.cache_path, self._impl.filename_base)

    def save_overload(self, sig: Any, data: Any) -> None:
        """Save a compiled form if the disk lets us."""
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)
