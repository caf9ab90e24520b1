"""Samples on disk. The format is described in docs/storage.md."""

import contextlib
import hashlib
import io
import json
import os
import re
import time
import uuid
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mrlib.arrays import Array

FORMAT = 1
PathLike = str | os.PathLike[str]


class NewerFormatError(ValueError):
    """A file that a later version of mrlib wrote. It is left untouched."""


class DamagedSampleWarning(UserWarning):
    """A file that cannot be read. Its runs are computed again."""


def _key(identity: dict[str, Any]) -> str:
    """Name a job: the system for people, then a digest of everything."""
    digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    words = re.findall(r"^[a-z]+|\b\d{1,16}\b", identity["system"])
    return "-".join([*words, digest[:20]])


def _files(folder: Path, key: str) -> list[tuple[int, int, Path]]:
    names = ((re.fullmatch(r".*\.(\d+)-(\d+)\.npz", p.name), p) for p in folder.glob(f"{key}.*"))
    return sorted((int(match[1]), int(match[2]), path) for match, path in names if match)


def read_file(path: PathLike) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return the header and the columns of one sample file."""
    with zipfile.ZipFile(path) as archive:
        header = json.loads(archive.read("header.json"))
        if header["format"] > FORMAT:
            raise NewerFormatError(
                f"{path} is in format {header['format']}, and this version of mrlib reads up to "
                f"format {FORMAT}; upgrade mrlib or choose another store"
            )
        # Reading a member whole makes zipfile verify its checksum.
        members = {name: io.BytesIO(archive.read(f"{name}.npy")) for name in header["columns"]}
    return header, {name: np.load(data, allow_pickle=False) for name, data in members.items()}


def _encode(header: dict[str, Any], columns: dict[str, Array]) -> bytes:
    members = {"header.json": json.dumps(header, sort_keys=True).encode()}
    for name, column in columns.items():
        np.save(data := io.BytesIO(), column, allow_pickle=False)
        members[f"{name}.npy"] = data.getvalue()
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            # ZipInfo carries a fixed date, so that equal samples give equal files.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


class Store:
    """A folder for samples, and further folders that are only read.

    Files never change once they have their name, so processes can share a store unlocked.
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

    def load(self, identity: dict[str, Any], rows: int) -> Iterator[tuple[int, dict[str, Array]]]:
        """Yield the first row and the columns of each sound file that starts before `rows`."""
        key = _key(identity)
        for folder in (self.folder, *self.also_read):
            for first, last, path in _files(folder, key):
                try:
                    header, columns = read_file(path)
                    lengths = {len(column) for column in columns.values()}
                    if (header["job"], header["rows"], lengths) != (
                        identity,
                        [first, last],
                        {last - first},
                    ):
                        raise ValueError("its content does not match its name")
                except (NewerFormatError, PermissionError):
                    raise
                except FileNotFoundError:  # Another process has just merged it.
                    continue
                except Exception as error:  # Damage surfaces as any of a dozen kinds of error.
                    message = f"{path} is damaged ({error}); its runs are computed again"
                    warnings.warn(message, DamagedSampleWarning, stacklevel=2)
                    if folder == self.folder:
                        with contextlib.suppress(OSError):
                            path.replace(path.with_suffix(".damaged"))
                    continue
                if first < rows:
                    yield first, columns

    def prepare(self) -> None:
        """Fail now, and not after the first batch, if nothing can be saved."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if not os.access(self.folder, os.W_OK):
            raise PermissionError(f"store {self.folder} is not writable")

    def save(self, identity: dict[str, Any], first: int, columns: dict[str, Array]) -> None:
        """Write rows from `first` on. The file appears whole or not at all."""
        key, last = _key(identity), first + len(next(iter(columns.values())))
        header = {
            "format": FORMAT,
            "job": identity,
            "rows": [first, last],
            "columns": sorted(columns),
        }
        draft = self.folder / f"{key}.{uuid.uuid4().hex}.partial"
        try:
            with draft.open("wb") as file:
                file.write(_encode(header, dict(sorted(columns.items()))))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self.folder / f"{key}.{first}-{last}.npz")
        except OSError as error:
            raise OSError(
                error.errno,
                f"cannot save to store {self.folder}: {error.strerror}. "
                "Batches saved so far are kept, and the same call will resume",
            ) from error
        finally:
            draft.unlink(missing_ok=True)

    def merge(self, identity: dict[str, Any], columns: dict[str, Array]) -> None:
        """Replace the pieces of a finished call by one file. If that fails, the pieces serve."""
        key, rows = _key(identity), len(next(iter(columns.values())))
        with contextlib.suppress(OSError):
            self.save(identity, 0, columns)
            for first, last, path in _files(self.folder, key):
                if last <= rows and (first, last) != (0, rows):
                    path.unlink(missing_ok=True)
            for draft in self.folder.glob(f"{key}.*.partial"):
                if draft.stat().st_mtime < time.time() - 3600:  # left by a killed process
                    draft.unlink()
