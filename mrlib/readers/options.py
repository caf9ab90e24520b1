"""The options of `read_groups`, checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from mrlib.arguments import choice, flag, whole

MATRICES = ("incidence", "adjacency")
LAYOUTS = ("rows", "memberships", *MATRICES)
Column = int | str


@dataclass(frozen=True)
class Syntax:
    """How a file's bytes become cells. None leaves it to the file, but for `comment`."""

    encoding: str | None
    delimiter: str | None
    comment: str | None
    skip: list[int]


@dataclass(frozen=True)
class Options:
    """What the cells mean. None leaves it to the file. `unweighted` is `weights=False`."""

    header: bool | None
    layout: str | None
    columns: Sequence[Column] | slice | None
    weights: Column | None
    padding: bool | list[str] | None
    merge_numbers: bool | None
    transpose: bool | None
    unweighted: bool = False

    @property
    def is_matrix(self) -> bool:
        """Whether the cells are numbers, and the spins are named along the sides."""
        return self.layout in MATRICES

    @property
    def names_asked(self) -> list[str]:
        """The columns and the weights that were asked for by name."""
        columns = self.columns if isinstance(self.columns, Sequence) else []
        return [name for name in (*columns, self.weights) if isinstance(name, str)]


def _column(name: str, value: object) -> Column:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise TypeError(f"{name} takes a column's name or its position from 0, not {value!r}")
    return value if isinstance(value, str) else int(value)


def _columns(columns: object) -> list[Column] | slice | None:
    if columns is None or isinstance(columns, slice):
        return columns
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list such as [1, 2], or a slice, not {columns!r}")
    return [_column("columns", column) for column in columns]


def _switch(name: str, value: object) -> bool | None:
    return None if value is None else flag(name, value)


def checked_syntax(
    *, encoding: str | None, delimiter: str | None, comment: str | None, skip: Sequence[int]
) -> Syntax:
    """Check these arguments of `read_groups`."""
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1):
        raise ValueError(f"delimiter must be one character, not {delimiter!r}")
    if comment is not None and (not isinstance(comment, str) or not comment.strip()):
        raise ValueError(f"comment must be some text or None, not {comment!r}")
    lines = [whole("a line in skip", line, 1) for line in np.ravel(skip).tolist()]
    return Syntax(encoding=encoding, delimiter=delimiter, comment=comment, skip=lines)


def checked_options(
    *,
    header: bool | None,
    layout: str | None,
    columns: Iterable[Column] | slice | None,
    weights: Column | None,
    padding: bool | list[str] | None,
    merge_numbers: bool | None,
    transpose: bool | None,
) -> Options:
    """Check these arguments of `read_groups`."""
    return Options(
        header=_switch("header", header),
        layout=None if layout is None else choice("layout", layout, LAYOUTS),
        columns=_columns(columns),
        unweighted=weights is False,
        weights=None if weights is None or weights is False else _column("weights", weights),
        padding=padding if isinstance(padding, list) else _switch("padding", padding),
        merge_numbers=_switch("merge_numbers", merge_numbers),
        transpose=_switch("transpose", transpose),
    )
