"""From a file to its text, however it is packed and encoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from mrlib.readers import foreign
from mrlib.readers.problems import UnreadableError

PACKED = (".gz", ".bz2", ".xz", ".zip")
_BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
_DAMAGE = OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError
_WORKBOOK = "xl/workbook.xml"
_DOS_END_OF_FILE = "\x1a"


def _only_member(file: io.BufferedReader) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
    if _WORKBOOK in names:  # Its own reader unpacks it.
        file.seek(0)
        return file
    if len(names) != 1:
        workbook = (
            f"if it is another kind of workbook read it with {foreign.through_pandas('read_excel')}"
        )
        raise UnreadableError(f"this holds several files; unpack it, or {workbook}")
    return archive.open(names[0])


_OPENERS: dict[bytes, Callable[[io.BufferedReader], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"PK\x03\x04": _only_member,
}
"""By the pattern of a file's first bytes."""


def _unpacked(file: io.BufferedReader, most_bytes: int) -> bytes:
    for pattern, opener in _OPENERS.items():
        if re.match(pattern, file.peek(10)):
            try:
                return opener(file).read(most_bytes)
            except _DAMAGE as error:
                raise UnreadableError(f"it cannot be unpacked ({error}); save it as CSV") from None
    return file.read(most_bytes)


def _looks_western(text: str) -> bool:
    """Tell whether text read as Windows-1252 has only its common letters, within Latin words.

    Other code pages then show as symbols, rare letters, or runs of accented ones.
    """
    rare = r"[^\x00-\x7f\xa0À-ÏÑ-ÖØ-Üß-ïñ-öø-ü’–]"
    misplaced = r"[À-ü]{3}|\b[À-ü]{2}\b|[a-z][À-Ü]|[ÂÃ][^A-Za-z]|\w[’–]\W"
    return not re.search(f"{rare}|{misplaced}", text)


def _known_encoding(data: bytes, given: str | None) -> str | None:
    """Return the encoding that is marked, given, or evident from the zeros of UTF-16."""
    for marks, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    head = data[:200]
    if given or head.count(0) <= len(head) / 5:
        return given
    return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"


def _decode(data: bytes, given: str | None) -> str:
    encoding = _known_encoding(data, given)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise UnreadableError(f"encoding {given!r} is not known") from None
    except UnicodeDecodeError as error:
        western = data.decode("cp1252", errors="replace")
        if not encoding and _looks_western(western):
            return western
        line = len((data[: error.start] + b".").splitlines())
        raise UnreadableError(
            f"line {line}: byte 0x{data[error.start]:02x} is not {error.encoding}, and code "
            'pages cannot be told apart; pass `encoding="cp1252"`, `encoding="cp1250"` or yours'
        ) from None


def is_workbook(data: bytes) -> bool:
    """Tell an Excel workbook, old or new."""
    is_new = data.startswith(b"PK\x03\x04") and _WORKBOOK.encode() in data
    return is_new or data.startswith(b"\xd0\xcf\x11\xe0")


def bytes_of(path: Path, limit: int) -> bytes:
    """Return a file's content, unpacked, reading no more than `limit` bytes of it."""
    with path.open("rb") as file:
        data = _unpacked(file, limit + 1)
    if len(data) > limit:
        raise UnreadableError(f"it is over the limit of {limit / 1e6:g} MB; pass a DataFrame")
    return data


def as_text(data: bytes, encoding: str | None) -> str:
    """Return a file's text, with plain line ends."""
    text = _decode(data, encoding)
    if "\0" in text:
        raise UnreadableError("this is not text, or not in this encoding; pass encoding=")
    text = text.replace("\ufeff", "").rstrip(_DOS_END_OF_FILE)
    return re.sub(r"\r\r*\n?", "\n", text)
