"""Read groups from a file or a table: rightly, or not at all.

`sources` goes by a file's ending. Text and other tables become cells (`text`, `frames`), which
`table` turns into groups once they pass the `checks`. `graphs` and `hypergraphs` read the rest.
"""

import os
from collections.abc import Iterable, Sequence
from typing import Any

from mrlib.reading.options import Column, Options, UnclearError
from mrlib.systems import System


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

    A plain list of groups needs no options, nor does an edge list headed "source, target" or
    "from, to". Where a file could mean several things, the error gives the call for each.
    docs/reading.md describes the formats.

    Args:
        path: a file of at most 50 MB; or a DataFrame of pandas or polars, an array, or a list of
            rows.
        header: whether the first row holds column names.
        delimiter: the character between members; a space stands for any white space.
        encoding: the encoding of the text, if it is not UTF-8.
        comment: the text that opens a comment, or None for no comments. "#" stands for "%" too.
        merge_numbers: whether "3.0" is the same member as "3".
        layout: "rows" has one group to a row, "memberships" a group and one member to a row,
            "incidence" a row of 0 and 1 for each group, with a column for each spin, and
            "adjacency" a symmetric matrix with the rate at which each pair meets.
        columns: the columns that hold members, by name or by position from 0, or a slice.
        weights: the column, or the attribute, that gives the rate at which each group meets; by
            default one that is called "weight". False ignores any weights.
        padding: whether words such as NA stand for no member, or a list of the words that do.
        transpose: whether members come first, in "memberships", or are the rows of an "incidence",
            or are the second mode of a graph.
        skip: the lines to leave out, counted from 1.
        check: whether to stop at members that look like a mistake.

    Returns:
        The system. Labels stay text, so "007" and "7" differ. Spins are sorted by label, numbers
        first.

    Raises:
        ValueError: if the file is unclear, damaged or too large, needs a missing library, or
            cannot use an option. The message says what to do.
        TypeError: if an option is of the wrong kind.
        OSError: if the file cannot be opened.

    Example:
        >>> import pandas
        >>> calls = pandas.DataFrame({"from": ["ann", "bo"], "to": ["bo", "cy"], "times": [3, 1]})
        >>> mrlib.read_groups(calls, weights="times")
        <3 spins in 2 weighted groups of 2>
    """
    from mrlib.reading import sources  # pandas is slow to import.

    options = Options(
        header=header,
        delimiter=delimiter,
        encoding=encoding,
        comment=comment,
        merge_numbers=merge_numbers,
        layout=layout,
        columns=columns,
        weights=weights,
        padding=padding,
        transpose=transpose,
        skip=skip,
        check=check,
    )
    try:
        return sources.read(path, options)
    except UnclearError as unclear:
        is_file = isinstance(path, str | os.PathLike)
        name = os.fspath(path) if is_file else "table"
        advice = unclear.advice(repr(name) if is_file else name, options)
        raise ValueError(f"{name}: {advice}") from None
