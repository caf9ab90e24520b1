"""Read groups from delimited text or from the Hypergraph Interchange Format (HIF)."""

import codecs
import csv
import io
import json
import os
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

from mrlib.arguments import flag
from mrlib.systems import System, from_groups

MAX_BYTES = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEADING = re.compile(
    r"(node|member|agent|spin|person|name|vertex|site|col(umn)?|source|target|from|to|first|second"
    r"|third|id|group|edge|weight|unnamed:)s?[ _-]*(\d*|[a-z]|id)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_Row = tuple[int, list[str]]


class _Unreadable(Exception):
    """A problem in a file, to which `read_groups` adds the file's name."""


def _decode(data: bytes, encoding: str | None) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise _Unreadable("this is a workbook or an archive; save it as CSV")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not (marked or encoding) and 5 * data[:200].count(0) > len(data[:200]):
        marked = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(marked or encoding or "utf-8")
    except LookupError:
        raise _Unreadable(f"encoding {encoding!r} is not known") from None
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", errors="replace")
        if marked or encoding or not _looks_western(text):
            line = len((data[: error.start] + b".").splitlines())
            raise _Unreadable(
                f"line {line}: byte 0x{data[error.start]:02x} is not {error.encoding}, and code "
                'pages cannot be told apart; pass encoding=, such as "cp1252" or "cp1250"'
            ) from None
    if "\0" in text:
        raise _Unreadable("this is not text, or not in this encoding; pass encoding=")
    return re.sub(r"\r+\n?", "\n", text.replace("\ufeff", "")).rstrip("\x1a")


def _looks_western(text: str) -> bool:
    """Tell whether text read as Windows-1252 has only its common letters, within Latin words.

    Other code pages then show as symbols, rare letters, or runs of accented ones.
    """
    rare = r"[^\x00-\x7f\xa0À-ÏÑ-ÖØ-Üß-ïñ-öø-ü’–]"
    misplaced = r"[À-ü]{3}|\b[À-ü]{2}\b|[a-z][À-Ü]|[ÂÃ][^A-Za-z]|\w[’–]\W"
    return not re.search(f"{rare}|{misplaced}", text)


def _label(cell: str) -> str:
    return unicodedata.normalize("NFC", cell.strip().strip("\u200b"))


def _delimiter(lines: list[str]) -> str:
    """Choose the one separator that the file uses outside quotes, else white space."""
    bare = [_QUOTED.sub("x", line).strip() for line in lines]
    used = {mark: sum(mark in line for line in bare) for mark in ",;\t|"}
    if used["\t"] and not any(re.search(r"[^,;|\s] *\t\s*[^,;|\s]", line) for line in bare):
        used["\t"] = 0  # These tabs only pad other separators.
    marks = [mark for mark, count in used.items() if count]
    if len(marks) > 1:
        rare = min(marks, key=used.__getitem__)
        line = next(i for i, text in enumerate(bare, 1) if rare in text)
        raise _Unreadable(
            f"line {line}: {' and '.join(map(repr, marks))} could each separate the members; "
            f"pass delimiter={max(marks, key=used.__getitem__)!r} or another"
        )
    return marks[0] if marks else " "


def _without_comments(text: str, comment: str | None) -> list[str]:
    """Blank out comments, keeping the numbering of the lines."""
    lines = text.replace("\xa0", " ").split("\n")
    if comment is None:
        return lines
    mark = re.escape(comment)
    for number, line in enumerate(lines, 1):
        if re.match(rf"\s*{mark}\w[^,;\t|\s]*\s*[,;\t|]", line):
            raise _Unreadable(
                f"line {number}: {line.strip()[:40]!r} could be a comment or a group; pass "
                f"comment=None if labels start with {comment!r}, or put a space after it"
            )
    # Further along a line, only a mark between spaces opens a comment: "C#" and "#1" are labels.
    remark = re.compile(
        rf'^\s*{mark}.*|^"{mark} [^"]*"[,;\t ]*$|({_QUOTED.pattern})|\s{mark}(?:\s.*)?$'
    )
    return [remark.sub(lambda match: match[1] or "", line) for line in lines]


def _rows(text: str, delimiter: str | None, comment: str | None) -> list[_Row]:
    lines = _without_comments(text, comment)
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0]):  # as Excel writes it
        lines[0], delimiter = "", delimiter or declared[1]
    delimiter = delimiter or _delimiter(lines)
    # csv allows padding before an opening quote, but not after a closing one.
    lines = [
        re.sub(rf"({_QUOTED.pattern}) *", r"\1 " if delimiter == " " else r"\1", line)
        for line in lines
    ]
    reader = csv.reader(
        io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows, number = [], 1
    try:
        for cells in reader:
            if labels := [label for label in map(_label, cells) if label]:
                rows.append((number, labels))
            number = reader.line_num + 1
    except csv.Error as error:
        raise _Unreadable(
            f"line {number}: a quote is unbalanced or a cell too long ({error})"
        ) from None
    return rows


def _doubt_about(rows: list[_Row]) -> str:
    """Say why the first row might be a header or a title, or return nothing."""
    first, others = rows[0][1], {label for _, labels in rows[1:] for label in labels}
    if not others or others & set(first) or all(map(_NUMBER.fullmatch, [*first, *others])):
        return ""
    if all(map(_HEADING.fullmatch, first)):
        return "reads like column names"
    return "shares no member with any other row"


def _plain_number(label: str) -> str:
    """Spell "3.0" or "3E+00" as "3". Other labels, "007" among them, stay as they are."""
    decorated = re.fullmatch(r"\d{1,15}(\.\d*|(\.\d+)?[eE]\+\d\d)|[\uff10-\uff19]{1,15}", label)
    return str(int(float(label))) if decorated and float(label).is_integer() else label


def _merge_numbers(rows: list[_Row], merge: bool | None) -> list[_Row]:
    """Deal with one number in two spellings, as when a table pads short rows and writes 3.0."""
    if merge:
        return [(number, list(map(_plain_number, labels))) for number, labels in rows]
    spellings: dict[str, str] = {}
    for number, labels in rows if merge is None else ():
        for label in labels:
            if (other := spellings.setdefault(_plain_number(label), label)) != label:
                raise _Unreadable(
                    f"line {number}: {label!r} and {other!r} could be one member or two; "
                    "pass merge_numbers=True or merge_numbers=False"
                )
    return rows


def _text_groups(rows: list[_Row], header: bool | None) -> list[list[str]]:
    if header is None and rows and (doubt := _doubt_about(rows)):
        raise _Unreadable(
            f"line {rows[0][0]}: {', '.join(rows[0][1])[:60]!r} {doubt}, so it could be a header; "
            "pass header=True to skip it or header=False to keep it as a group"
        )
    if header and len(rows) > 2 and len(rows[0][1]) == 1 and _doubt_about(rows[1:]):
        raise _Unreadable(
            f"line {rows[1][0]}: this could be a header below a title; "
            "make the title a comment with '# ', and pass header=True or header=False"
        )
    rows = rows[1:] if header else rows
    for number, labels in rows:
        label, count = Counter(labels).most_common(1)[0]
        if count > 1:
            raise _Unreadable(f"line {number}: {label!r} is in the group twice")
    if rows and all(len(labels) == 1 for _, labels in rows):
        raise _Unreadable(f"line {rows[0][0]}: every row has one member only; pass delimiter=")
    return [labels for _, labels in rows]


def _hif_id(record: Any, field: str, where: str) -> str:
    value = record.get(field) if isinstance(record, dict) else None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise _Unreadable(f"{where} needs a {field!r} that is text or a whole number")
    return _label(str(value))


def _hif_groups(text: str) -> tuple[list[list[str]], list[str]]:
    """Return the hyperedges, and the nodes that are declared apart from them."""
    try:
        data = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise _Unreadable(f"this is not valid JSON: {error}") from None
    incidences = data.get("incidences") if isinstance(data, dict) else None
    if not isinstance(incidences, list) or not isinstance(nodes := data.get("nodes") or [], list):
        raise _Unreadable('HIF needs a list of "incidences", and any "nodes" as a list')
    if data.get("network-type") == "directed":
        raise _Unreadable("the hypergraph is directed, and a group has no direction")
    edges: dict[Any, dict[str, None]] = {}
    for i, record in enumerate(incidences):
        edge, node = (_hif_id(record, field, f"incidences[{i}]") for field in ("edge", "node"))
        edges.setdefault(edge, {})[node] = None
    declared = [_hif_id(record, "node", f"nodes[{i}]") for i, record in enumerate(nodes)]
    return [list(members) for members in edges.values()], declared


def _natural_order(label: str) -> tuple[bool, int, str]:
    return (False, len(label), label) if label.isdecimal() else (True, 0, label)


def read_groups(
    path: str | os.PathLike[str],
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comment: str | None = "#",
    merge_numbers: bool | None = None,
) -> System:
    """Read a system from a file of at most 50 MB: text with one group to a row, or HIF.

    Labels stay text, so "007" and "7" differ. Spins are sorted by label, numbers first.
    The options are found from the file; where it leaves one open, the error says which.

    Args:
        path: the file.
        header: whether the first row holds column names.
        delimiter: the character between members; a space stands for any run of spaces.
        encoding: the encoding of a file that has no byte-order mark.
        comment: the text that opens a comment, or None for no comments.
        merge_numbers: whether "3.0" is the same member as "3".
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}")
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1):
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    if comment is not None and (not isinstance(comment, str) or not comment.strip()):
        raise ValueError(f"comment must be some text or None, not {comment!r}")
    header = None if header is None else flag("header", header)
    merge = None if merge_numbers is None else flag("merge_numbers", merge_numbers)
    with Path(path).expanduser().open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        if len(data) > MAX_BYTES:
            raise _Unreadable(f"larger than the limit of {MAX_BYTES // 10**6} MB; use from_groups")
        text = _decode(data, encoding)
        if Path(path).suffix.lower() in (".json", ".hif") or re.match(r'\s*\{\s*"', text):
            groups, declared = _hif_groups(text)
        else:
            rows = _merge_numbers(_rows(text, delimiter, comment), merge)
            groups, declared = _text_groups(rows, header), []
        if not groups:
            raise _Unreadable("there are no groups in it")
    except _Unreadable as problem:
        raise ValueError(f"{os.fspath(path)}: {problem}") from None
    nodes = sorted({label for group in [*groups, declared] for label in group}, key=_natural_order)
    return from_groups(groups, nodes=nodes)
