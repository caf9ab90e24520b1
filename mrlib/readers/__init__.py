"""Read groups from a file or a table. Nothing but a member becomes a spin in silence.

`sources` finds out what a file is. A format with a specification goes to its parser (`parsers`,
`structured`). Text becomes cells (`splitting`), as do other tables (`frames`), and all cells take
one way to groups (`layouts`), on which `tabular.members` judges them.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mrlib.arguments import flag
from mrlib.readers import frames, sources
from mrlib.readers.options import Column, checked_options, checked_syntax
from mrlib.readers.problems import DoubtfulFileWarning, UnreadableError
from mrlib.readers.request import TABLE, Request
from mrlib.readers.sheet import Sheet
from mrlib.systems import Listed, System, Table
from mrlib.tabular import signs
from mrlib.warning import warn

MAX_BYTES = 50_000_000


def _sheet(source: Any, request: Request) -> Sheet:
    if isinstance(source, str | os.PathLike):
        return sources.from_file(Path(source).expanduser(), request)
    if frames.is_frame(source):
        return frames.from_frame(source, request)
    if not isinstance(source, list | tuple | np.ndarray):
        kinds = "name a file, or be a DataFrame, an array or a list of rows"
        raise TypeError(f"path must {kinds}, not {type(source).__name__}")
    request.allow("a list of rows", TABLE)
    return frames.from_rows(source.tolist() if isinstance(source, np.ndarray) else source, request)


def _numbers_first(names: Iterable[str]) -> list[str]:
    alphabetical = sorted(set(names))
    numerals = sorted(filter(str.isdecimal, alphabetical), key=len)
    return numerals + [name for name in alphabetical if not name.isdecimal()]


def _as_system(sheet: Sheet) -> Listed:
    """Count a repeated member once. A self-loop names its spin, and is no group."""
    cells = sheet.cells
    names = _numbers_first([*cells.distinct(), *sheet.declared])
    site = {name: i for i, name in enumerate(names)}
    site_of_label = np.array([site.get(label, 0) for label in cells.labels], np.int32)
    seats = cells.sizes
    table = Table.of_sizes(seats, site_of_label[cells.code]).distinct()
    is_group = (table.sizes > 1) | (seats == 1)
    if not is_group.any():
        raise UnreadableError("there are no groups in it")
    rates = np.where(is_group, 1.0 if sheet.weights is None else sheet.weights[cells.lines], 0)
    if not rates.any():
        raise UnreadableError("all its weights are 0")
    return Listed(names, table.weighted(rates))


def read_groups(
    path: Any,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comment: str | None = "#",
    merge_numbers: bool | None = None,
    layout: str | None = None,
    columns: Iterable[Column] | slice | None = None,
    weights: Column | None = None,
    padding: bool | list[str] | None = None,
    transpose: bool | None = None,
    skip: Sequence[int] = (),
    check: bool = True,
) -> System:
    """Read a system from a table, or from a file of a graph or hypergraph, packed or not.

    The options are found from the file. Where it leaves one open, an error or a
    `DoubtfulFileWarning` says which. docs/reading.md describes the formats.

    Args:
        path: a file of at most 50 MB; or a DataFrame of pandas or polars, an array, or a list of
            rows.
        header: whether the first row holds column names.
        delimiter: the character between members; a space stands for any white space.
        encoding: the encoding of a file that has no byte-order mark.
        comment: the text that opens a comment, or None for no comments. "#" stands for "%" too.
        merge_numbers: whether "3.0" is the same member as "3".
        layout: "rows" has one group to a row, "memberships" a group and one member to a row,
            "incidence" a row of 0 and 1 for each group, with a column for each spin, and
            "adjacency" a symmetric matrix with the rate at which each pair meets.
        columns: the columns that hold members, by name or by position from 0, or a slice.
        weights: the column, or the attribute, that gives the rate at which each group meets.
            False says that any weights in the file are to be ignored.
        padding: whether words such as NA stand for no member, or a list of the words that do.
        transpose: whether members come first, in "memberships", or are the rows of an "incidence",
            or are the second mode of a graph.
        skip: the lines to leave out, counted from 1.
        check: whether to warn of a doubtful result.

    Returns:
        The system. Labels stay text, so "007" and "7" differ. Spins are sorted by label, numbers
        first.

    Raises:
        ValueError: if the file is ambiguous, damaged or too large, needs a missing library, or
            cannot use an option. The message says what to do.
        TypeError: if an option is of the wrong kind.
        OSError: if the file cannot be opened.

    Example:
        >>> import pandas
        >>> calls = pandas.DataFrame({"from": ["ann", "bo"], "to": ["bo", "cy"], "times": [3, 1]})
        >>> mrlib.read_groups(calls, weights="times")
        <3 spins in 2 weighted groups of 2>
    """
    syntax = checked_syntax(encoding=encoding, delimiter=delimiter, comment=comment, skip=skip)
    options = checked_options(
        header=header,
        layout=layout,
        columns=columns,
        weights=weights,
        padding=padding,
        merge_numbers=merge_numbers,
        transpose=transpose,
    )
    name = os.fspath(path) if isinstance(path, str | os.PathLike) else type(path).__name__
    try:
        sheet = _sheet(path, Request(syntax, options, MAX_BYTES))
        system = _as_system(sheet)
    except UnreadableError as problem:
        raise ValueError(f"{name}: {problem}") from None

    if layout in ("memberships", "incidence") and (doubt := signs.everywhere(sheet.cells)):
        sheet = sheet.doubting(doubt.offering(signs.MEANT))
    sheet = sheet.doubting(signs.near_twins("members", list(map(str, system.nodes))))
    if flag("check", check):
        for doubt in sheet.doubts:
            shown = replace(doubt, rows=sheet.first_rows)
            warn(DoubtfulFileWarning.about(name, shown))
    return system
