"""Read groups from a file, such that nothing but a member becomes a spin in silence."""

import os
import re
import warnings
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

from mrlib.arguments import choice, flag
from mrlib.readers import cells, decoding, doubts, foreign, structured
from mrlib.readers.problems import DoubtfulFileWarning, UnreadableError
from mrlib.readers.tables import LAYOUTS, Column, Found, Options, Reading
from mrlib.systems import System, from_groups

__all__ = ["DoubtfulFileWarning", "read_groups"]

MAX_BYTES = 50_000_000


def _column(name: str, value: Any) -> Column:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise TypeError(f"{name} takes a column's name or its position from 0, not {value!r}")
    return value if isinstance(value, str) else int(value)


def _columns(columns: Any) -> list[Column] | slice | None:
    if columns is None or isinstance(columns, slice):
        return columns
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list such as [1, 2], or a slice, not {columns!r}")
    return [_column("columns", column) for column in columns]


def _text(path: Path, encoding: str | None) -> str:
    data = decoding.unpacked(path, MAX_BYTES)
    foreign.refuse_binary(data)
    return decoding.decode(data, encoding)


def _bensons_pair(path: Path, text: str, encoding: str | None) -> Found | None:
    if not (name := re.fullmatch(r"(.*[-_])(?:nverts|simplices)(\..*)", path.name)):
        return None
    pair = [path.with_name(f"{name[1]}{part}{name[2]}") for part in ("nverts", "simplices")]
    if any(len(line.split()) > 1 or "," in line for line in text.split("\n")):
        return None
    if missing := [other.name for other in pair if not other.exists()]:
        raise UnreadableError(f"this is half of a pair of files, and {missing[0]} is not beside it")
    texts = (text if half == path else _text(half, encoding) for half in pair)
    return structured.from_sizes(*texts)


def _as_hmetis(rows: list[cells.Row], options: Options) -> Options:
    """Its first line counts groups and spins, and a third number says which have weights."""
    if (weighted := rows[0][1][2:]) not in ([], ["0"], ["1"]):
        raise UnreadableError(
            "this hMETIS file weighs its nodes, which we cannot; remove those lines"
        )
    columns = slice(1, None) if weighted == ["1"] else options.columns
    return replace(options, header=True, layout="rows", columns=columns)


def _find(
    path: Path, delimiter: str | None, encoding: str | None, comment: str | None, options: Options
) -> Found:
    text = _text(path, encoding)
    if found := _bensons_pair(path, text, encoding):
        return found
    foreign.refuse_text(text)
    ending = next((s for s in path.suffixes[::-1] if s not in decoding.PACKED_ENDINGS), "").lower()
    if ending in (".json", ".hif") or re.match(r'\s*(\{\s*"|\[\s*\[[^\]]*\]\s*,)', text):
        if options.layout or options.columns is not None:
            raise UnreadableError("layout= and columns= are for tables, and this is JSON")
        return structured.from_json(text, options.weights)
    rows, attributes = cells.rows_of(text, delimiter, comment)
    if not rows:
        return Found([])
    if ending == ".hgr" and options.header is None and doubts.is_line_of_counts(rows):
        options = _as_hmetis(rows, options)
    found = Reading(rows, attributes, options).groups()
    if re.match(r"% *bip\b", text) and options.layout is None:
        found.doubts.insert(
            0, 'it calls itself bipartite; pass layout="memberships", or layout="rows"'
        )
    return found


def _natural_order(label: str) -> tuple[bool, int, str]:
    return (False, len(label), label) if label.isdecimal() else (True, 0, label)


def _system(found: Found) -> System:
    """Count a repeated member once. A self-loop names its spin, and is no group."""
    distinct = [list(dict.fromkeys(group)) for group in found.groups]
    kept = [i for i, group in enumerate(distinct) if len(group) > 1 or len(found.groups[i]) == 1]
    if not kept:
        raise UnreadableError("there are no groups in it")
    if found.weights and not any(found.weights[i] for i in kept):
        raise UnreadableError("all its weights are 0")
    labels = {label for group in [*distinct, found.declared] for label in group}
    weights = found.weights and [found.weights[i] for i in kept]
    nodes = sorted(labels, key=_natural_order)
    return from_groups([distinct[i] for i in kept], nodes=nodes, weights=weights)


def read_groups(
    path: str | os.PathLike[str],
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comment: str | None = "#",
    merge_numbers: bool | None = None,
    layout: str | None = None,
    columns: Iterable[Column] | slice | None = None,
    weights: Column | None = None,
    padding: bool | None = None,
) -> System:
    """Read a system from a table or from JSON, compressed or not, of at most 50 MB of text.

    Labels stay text, so "007" and "7" differ. Spins are sorted by label, numbers first.
    The options are found from the file. Where it leaves one open, an error or a
    `DoubtfulFileWarning` says which.

    Args:
        path: the file.
        header: whether the first row holds column names.
        delimiter: the character between members; a space stands for any run of spaces.
        encoding: the encoding of a file that has no byte-order mark.
        comment: the text that opens a comment, or None for no comments. "#" stands for "%" too.
        merge_numbers: whether "3.0" is the same member as "3".
        layout: "rows" has one group to a row, "memberships" a group and one member to a row,
            and "incidence" a row of 0 and 1 for each group, with a column for each spin.
        columns: the columns that hold members, by name or by position from 0, or a slice.
        weights: the column, or the attribute, that gives the rate at which each group meets.
        padding: whether words such as NA stand for no member.
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}")
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1):
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    if comment is not None and (not isinstance(comment, str) or not comment.strip()):
        raise ValueError(f"comment must be some text or None, not {comment!r}")
    options = Options(
        header=None if header is None else flag("header", header),
        layout=None if layout is None else choice("layout", layout, LAYOUTS),
        columns=_columns(columns),
        weights=None if weights is None else _column("weights", weights),
        padding=None if padding is None else flag("padding", padding),
        merge_numbers=None if merge_numbers is None else flag("merge_numbers", merge_numbers),
    )
    try:
        found = _find(Path(path).expanduser(), delimiter, encoding, comment, options)
        system = _system(found)
    except UnreadableError as problem:
        raise ValueError(f"{os.fspath(path)}: {problem}") from None
    for doubt in found.doubts:
        warnings.warn(f"{os.fspath(path)}: {doubt}", DoubtfulFileWarning, stacklevel=2)
    return system
