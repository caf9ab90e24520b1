"""Read and write one file of samples. The format is described in docs/storage.md."""

import json
import math
import zipfile
from typing import IO, TypedDict

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.files import PathLike
from mrlib.store.keys import Identity

FORMAT = 2
_LONGEST_HEADER = 2**28


class Header(TypedDict):
    """What a file says of itself. `rows` has its first row, and the one after its last."""

    format: int
    job: Identity
    rows: list[int]
    columns: list[str]


class NewerFormatError(ValueError):
    """A file that a later version of mrlib wrote. It is left untouched."""


def _read_column(member: IO[bytes], size: int, length: int, rows: int) -> Array:
    """Read the first `rows` of a .npy member of `size` bytes, which should have `length` rows."""
    np.lib.format.read_magic(member)
    shape, by_columns, dtype = np.lib.format.read_array_header_1_0(member)
    declared_size = member.tell() + math.prod(shape) * dtype.itemsize
    if shape[:1] != (length,) or declared_size != size or dtype.hasobject:
        raise ValueError("a column does not match its header")

    # In Fortran's order the first rows are spread over the whole member.
    shape_to_read = shape if by_columns else (rows, *shape[1:])
    bytes_to_read = math.prod(shape_to_read) * dtype.itemsize
    data = bytearray(member.read(bytes_to_read))
    while member.read(2**20):  # zipfile verifies the checksum on reaching the end.
        pass
    column = np.frombuffer(data, dtype).reshape(shape_to_read, order="F" if by_columns else "C")
    return column[:rows]


def read_file(path: PathLike, rows: int | None = None) -> tuple[Header, Columns]:
    """Read one file of samples.

    Args:
        path: the file.
        rows: the most rows to read, from its first on; by default all.

    Returns:
        Its header, and its columns by name.

    Raises:
        NewerFormatError: if a later version of mrlib wrote it.
    """
    with zipfile.ZipFile(path) as archive:
        with archive.open("header.json") as member:
            header: Header = json.loads(member.read(_LONGEST_HEADER))
        if header["format"] > FORMAT:
            raise NewerFormatError(
                f"{path} is in format {header['format']}, and this version of mrlib reads up to "
                f"format {FORMAT}; upgrade mrlib or choose another store"
            )
        first, last = header["rows"]
        length = last - first
        rows = length if rows is None else min(rows, length)
        columns = {}
        for name in header["columns"]:
            entry = archive.getinfo(f"{name}.npy")
            with archive.open(entry) as member:
                columns[name] = _read_column(member, entry.file_size, length, rows)
    return header, columns


def write_file(file: IO[bytes], identity: Identity, rows: range, columns: Columns) -> None:
    """Write some `rows` of a job to an open file."""
    columns = dict(sorted(columns.items()))
    header = Header(
        format=FORMAT,
        job=identity,
        rows=[rows.start, rows.stop],
        columns=list(columns),
    )
    np.savez_compressed(file, **columns)  # type: ignore[arg-type]
    with zipfile.ZipFile(file, "a") as archive:
        entry = zipfile.ZipInfo("header.json")  # Its date is fixed, so equal samples match.
        archive.writestr(entry, json.dumps(header, sort_keys=True), zipfile.ZIP_DEFLATED)
