"""A folder of samples, in which a call finds what it computed before. See docs/storage.md."""

import contextlib
import errno
import os
import re
import shutil
import time
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from mrlib import files
from mrlib.arrays import Columns
from mrlib.files import PathLike
from mrlib.store import keys
from mrlib.store.keys import Identity
from mrlib.store.samples import NewerFormatError, read_file, write_file

_LONGEST_TITLE = 60
_ABANDONED_SECONDS = 3600
"""A draft of this age was left by a killed process."""


class DamagedSampleWarning(UserWarning):
    """A file that cannot be read. Its runs are computed again."""


class _Piece(NamedTuple):
    """A file whose name says that it holds the rows from `first` up to `last`."""

    first: int
    last: int
    path: Path


def _stem(identity: Identity) -> str:
    """Begin a file's name: the system for people, and then the key, by which it is found."""
    words = re.findall(r"^[a-z]+|\b\d{1,16}\b", identity["system"])
    return f"{'-'.join(words)[:_LONGEST_TITLE]}-{keys.digest(identity)}"


def _pieces(folder: Path, key: str) -> list[_Piece]:
    pieces = []
    for path in folder.glob(f"*-{key}.*"):
        if match := re.fullmatch(r".*\.(\d+)-(\d+)\.npz", path.name):
            pieces.append(_Piece(int(match[1]), int(match[2]), path))
    return sorted(pieces)


def _length(columns: Columns) -> int:
    return len(next(iter(columns.values())))


def _is_damage(error: Exception) -> bool:
    """Tell a fault of the file, which has a dozen forms, from one of the machine, which passes."""
    if isinstance(error, OSError):  # A damaged archive can send zipfile to an invalid position.
        return error.errno in (None, errno.EINVAL)
    return not isinstance(error, NewerFormatError | MemoryError)


class Store:
    """A folder that keeps finished runs, for `store=` in `simulate` and `trace`.

    Files never change once they have their name, so processes can share a store unlocked.

    Args:
        folder: where samples are read and written. It is made when first needed.
        also_read: further folders, which are only read.

    Raises:
        TypeError, ValueError: if `folder` is no path, or is a file.

    Example:
        >>> call = {"runs": 100, "seed": 1, "store": mrlib.Store("samples")}
        >>> [mrlib.simulate(mrlib.complete(9), **call).reused for _ in range(2)]
        [0, 100]
    """

    def __init__(self, folder: PathLike, *, also_read: Iterable[PathLike] = ()) -> None:
        if not isinstance(folder, str | os.PathLike):
            raise TypeError(f"store must be a path or a Store, not {folder!r}")
        if isinstance(also_read, str | os.PathLike):
            also_read = [also_read]
        self.folder = Path(folder).expanduser()
        self.also_read = [Path(other).expanduser() for other in also_read]
        if self.folder.exists() and not self.folder.is_dir():
            raise ValueError(f"store must be a folder, and {self.folder} is a file")

    def __repr__(self) -> str:
        return f"Store({str(self.folder)!r})"

    def _set_aside(self, path: Path, damage: Exception) -> None:
        message = f"{path} is damaged ({damage}); its runs are computed again"
        warnings.warn(message, DamagedSampleWarning, stacklevel=1)
        if path.parent == self.folder:
            with contextlib.suppress(OSError):
                path.replace(path.with_suffix(".damaged"))

    def _read(self, piece: _Piece, identity: Identity, rows: int) -> Columns | None:
        """Return what a piece has of the job's first `rows`, or None if it is gone or damaged."""
        try:
            header, columns = read_file(piece.path, rows - piece.first)
            if header["job"] != identity or header["rows"] != [piece.first, piece.last]:
                raise ValueError("its content does not match its name")
        except FileNotFoundError:  # Another process has just merged it.
            return None
        except Exception as error:
            if not _is_damage(error):
                error.add_note(f"while reading {piece.path}, which is left as it is")
                raise
            self._set_aside(piece.path, error)
            return None
        return columns

    def has(self, identity: Identity) -> bool:
        """Return whether any rows of the job with this `identity` are stored."""
        key = keys.digest(identity)
        return any(_pieces(folder, key) for folder in (self.folder, *self.also_read))

    def load(self, identity: Identity, rows: int) -> Iterator[tuple[int, Columns]]:
        """Yield what is stored of the first `rows` of the job with this `identity`.

        Each sound file gives its first row, and its columns.
        """
        key = keys.digest(identity)
        for folder in (self.folder, *self.also_read):
            for piece in _pieces(folder, key):
                if piece.first >= rows:
                    continue
                columns = self._read(piece, identity, rows)
                if columns is not None:
                    yield piece.first, columns

    def prepare(self) -> None:
        """Make the folder.

        Raises:
            PermissionError: if nothing can be saved, which is better known now than after a batch.
        """
        self.folder.mkdir(parents=True, exist_ok=True)
        if not os.access(self.folder, os.W_OK):
            raise PermissionError(f"store {self.folder} is not writable")

    def save(self, identity: Identity, first: int, columns: Columns) -> None:
        """Write `columns` as the rows from `first` on of the job with this `identity`.

        Raises:
            OSError: if the disk refuses. The file appears whole or not at all.
        """
        rows = range(first, first + _length(columns))
        path = self.folder / f"{_stem(identity)}.{rows.start}-{rows.stop}.npz"
        try:
            with files.replacing(path) as (draft,), draft.open("w+b") as file:
                write_file(file, identity, rows, columns)
        except OSError as error:
            kept = "Batches saved so far are kept, and the same call will resume"
            raise OSError(error.errno, f"{error.strerror}. {kept}") from error

    def merge(self, identity: Identity, columns: Columns) -> None:
        """Replace the pieces of the job with this `identity` by one file of all its `columns`.

        If that fails, the pieces serve.
        """
        key = keys.digest(identity)
        rows = _length(columns)
        with contextlib.suppress(OSError):
            self.save(identity, 0, columns)
            for piece in _pieces(self.folder, key):
                is_the_whole = piece.first == 0 and piece.last == rows
                if piece.last <= rows and not is_the_whole:
                    piece.path.unlink(missing_ok=True)
            for drafts in self.folder.glob(f"{files.DRAFTS}*"):
                if drafts.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                    shutil.rmtree(drafts)
