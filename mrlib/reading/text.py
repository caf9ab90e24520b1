"""From a file to its text, and from text to cells."""

import bz2
import csv
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from mrlib.reading.cells import Cells, of_rows
from mrlib.reading.options import MEMBERSHIPS, Options, UnclearError, Way
from mrlib.reading.table import LONGEST_PREAMBLE, is_header

MOST_BYTES = 50_000_000
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_NETWORKX_ATTRIBUTES = re.compile(r"(?m) \{(?:'weight':( [^,}]+))?\}$")


def _only_member(path: Path) -> Any:
    archive = zipfile.ZipFile(path)
    names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
    if len(names) != 1:
        raise UnclearError(f"it holds {len(names)} files; unpack it")
    return archive.open(names[0])


_OPENERS: dict[str, Callable[[Path], Any]] = {
    ".gz": gzip.open,
    ".bz2": bz2.open,
    ".xz": lzma.open,
    ".zip": _only_member,
}


def unpacked(path: Path) -> tuple[bytes, str]:
    """Return a file's content, and the ending that it has once it is unpacked."""
    opener = _OPENERS.get(path.suffix.lower())
    with opener(path) if opener else path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
        name = file.name if opener is _only_member else path.stem if opener else path.name
    if len(data) > MOST_BYTES:
        raise UnclearError(f"it is over the limit of {MOST_BYTES / 1e6:g} MB; pass a DataFrame")
    return data, Path(name).suffix.lower()


def decoded(data: bytes, encoding: str | None) -> str:
    """Return the text, with plain line ends."""
    try:
        text = io.TextIOWrapper(io.BytesIO(data), encoding or "utf-8").read()
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise UnclearError(
            f"it is no text in {encoding or 'UTF-8'}, so it needs another encoding= or ending",
            Way("it comes from Windows in Western Europe", {"encoding": "cp1252"}),
            Way("it comes from Windows in Central Europe", {"encoding": "cp1250"}),
            Way('Excel saved it as "Unicode text"', {"encoding": "utf-16"}),
        )
    return text.removeprefix("\ufeff")


def _find_header(lines: list[str], options: Options) -> int:
    """Return the index of a header that names the columns, or 0. It may be written as a comment."""
    for index, line in enumerate(lines[:LONGEST_PREAMBLE]):
        bare = line.lstrip("#% ") if options.comment else line
        words = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", bare) else " ", bare)
        if is_header([word.strip('" ') for word in words], options):
            lines[index] = bare
            return index
    return 0


def _blank_comments(lines: list[str], options: Options) -> None:
    """Lines are blanked and never removed, so that they keep their numbers."""
    marks = ("#", "%") if options.comment == "#" else (options.comment or "",)
    unclear = []
    for index, line in enumerate(lines):
        if line.lstrip().startswith(marks):
            if re.match(r"\s*(?:[#%]\w|%%MatrixMarket)", line):
                unclear.append(index + 1)
            if re.match(r"% *bip\b", line) and not options.layout:
                raise UnclearError("it calls itself bipartite", *MEMBERSHIPS)
            lines[index] = ""
        elif f" {marks[0]} " in line and '"' not in line:
            lines[index] = line.partition(f" {marks[0]} ")[0]
    if unclear:
        raise UnclearError(
            f"line {unclear[0]} could be a comment, a group, or the start of a format that needs "
            "its own ending",
            Way("labels can begin with # or %", {"comment": None}),
            Way("such lines are comments", {"skip": unclear}),
        )


def _delimiter(text: str) -> str:
    """Return the one separator that stands outside quotes, or else a space."""
    bare = _QUOTED.sub("x", text)
    marks = [mark for mark in ";\t|," if mark in bare]
    if "\t" in marks and marks[1:] and not re.search(r"[^,;|\s] *\t[ \t]*[^,;|\s]", bare):
        marks.remove("\t")  # These tabs only pad another separator.
    if marks[1:] == [","] and not re.search(r"\D,|,\D|,\d+,", bare):
        marks.remove(",")  # These commas are decimal.
    if len(marks) > 1:
        ways = (Way(f"{mark!r} parts them", {"delimiter": mark}) for mark in marks)
        raise UnclearError("several signs could part the members", *ways)
    return marks[0] if marks else " "


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ") for line in lines]
    reader = csv.reader(
        (line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise UnclearError(f"line {reader.line_num} has a stray quote ({error})") from None


def split(text: str, options: Options) -> Cells:
    """Return the cells of delimited text."""
    if re.match(r"\s*[\[({<]", text) and not options.skip and options.layout is None:
        raise UnclearError(
            "it begins with a bracket, and so is no plain table. JSON and XML need their own "
            "ending, such as .json or .graphml"
        )
    lines = _NETWORKX_ATTRIBUTES.sub(r"\1", text).split("\n")
    for number in options.skip:
        lines[number - 1 : number] = [""]
    header = _find_header(lines, options)
    if options.comment and (options.comment in text or "%" in text):
        _blank_comments(lines, options)
    delimiter = options.delimiter or _delimiter("\n".join(lines[header:]))
    return of_rows(_rows(lines, delimiter))
