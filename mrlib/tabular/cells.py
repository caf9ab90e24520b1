"""A user's table as its filled cells, with each distinct label stored once."""

import itertools
import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arrays import Array

_WORDS = {"": 0, "false": 0, "true": 1}


def number(cell: str) -> float:
    """Read a number, or give NaN. A decimal comma counts, unless it could mark thousands."""
    if "," in cell and re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", cell):
        cell = cell.replace(".", "").replace(",", ".")
    if (
        "," in cell
        and re.fullmatch(r"\d+,\d+", cell)
        and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", cell)
    ):
        cell = cell.replace(",", ".")
    try:
        return float(_WORDS.get(cell.lower(), cell))
    except ValueError:
        return np.nan


numbers = np.vectorize(number, otypes=[float])


@dataclass(frozen=True, eq=False)
class Cells:
    """Cell i is `labels[code[i]]`, and stands in `line[i]` and `column[i]`. Lines are in order.

    Whatever is done to a label is done once, so a million rows need no loop in Python.
    """

    line: Array
    column: Array
    code: Array
    labels: list[str]

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Collection[str]]]) -> "Cells":
        """Take numbered rows."""
        known: dict[str, int] = defaultdict(itertools.count().__next__)
        lines = array("i")
        sizes = array("i")
        codes = array("i")
        for line, row in rows:
            lines.append(line)
            sizes.append(len(row))
            codes.extend(map(known.__getitem__, row))
        return cls.in_rows(lines, sizes, codes, list(known))

    @classmethod
    def in_rows(
        cls, lines: ArrayLike, sizes: ArrayLike, codes: ArrayLike, labels: list[str]
    ) -> "Cells":
        """Cut `codes` into rows of these sizes."""
        code = np.asarray(codes)
        lengths = np.asarray(sizes)
        row_start = (lengths.cumsum() - lengths).astype(np.int32)
        column = np.arange(len(code), dtype=np.int32) - np.repeat(row_start, lengths)
        return cls(np.repeat(np.asarray(lines, np.int32), lengths), column, code, labels)

    def __len__(self) -> int:
        return len(self.code)

    def __getitem__(self, which: Array) -> "Cells":
        return Cells(self.line[which], self.column[which], self.code[which], self.labels)

    def respelt(self, spelling: Callable[[str], str]) -> "Cells":
        """Rewrite each label. Equal results become one label, and empty cells are dropped."""
        respelt = list(map(spelling, self.labels))
        if respelt == self.labels and "" not in respelt:
            return self
        labels = [label for label in dict.fromkeys(respelt) if label]
        code_of = {label: code for code, label in enumerate(labels)}
        new_code = np.array([code_of.get(label, -1) for label in respelt], np.int32)[self.code]
        return replace(self, code=new_code, labels=labels)[new_code >= 0]

    def have(self, test: Callable[[str], object]) -> Array:
        """Mark the cells whose label passes `test`."""
        return np.array(list(map(test, self.labels)), bool)[self.code]

    def texts(self) -> list[str]:
        """List the label of each cell."""
        return [self.labels[code] for code in self.code.tolist()]

    def used(self) -> Array:
        """Mark the labels that some cell has."""
        return np.bincount(self.code, minlength=len(self.labels)) > 0

    def distinct(self) -> list[str]:
        """List the labels that some cell has."""
        return list(itertools.compress(self.labels, self.used().tolist()))

    @property
    def example(self) -> str:
        """The first cell, quoted and cut short for a message."""
        return repr(self.labels[self.code[0]][:30])

    @cached_property
    def lines(self) -> Array:
        """The numbers of the lines that have a cell."""
        return np.flatnonzero(np.bincount(self.line))

    @cached_property
    def sizes(self) -> Array:
        """The number of cells in each of `lines`."""
        return np.bincount(self.line)[self.lines]

    @cached_property
    def columns(self) -> list[int]:
        """The columns that have a cell."""
        return np.flatnonzero(np.bincount(self.column)).tolist()

    @cached_property
    def starts_row(self) -> Array:
        """Marks the first cell of each row."""
        return np.diff(self.line, prepend=-1) > 0

    @property
    def ends_row(self) -> Array:
        """Marks the last cell of each row."""
        return np.roll(self.starts_row, -1)

    @property
    def row_lengths(self) -> Array:
        """For each cell, the length of its row up to the last filled cell."""
        lengths = np.zeros(self.line.max(initial=0) + 1, np.int32)
        np.maximum.at(lengths, self.line, self.column + 1)
        return lengths[self.line]

    def top(self) -> tuple[list[str], "Cells"]:
        """Part the first row from the others."""
        on_top = self.line == self.line[0]
        width = self.column[on_top][-1] + 1
        (row,) = self[on_top].grid(self.line[:1], range(width))
        return row.tolist(), self[~on_top]

    def grid(self, lines: Array, columns: Sequence[int]) -> Array:
        """Lay out these lines and columns as a matrix of text."""
        width = max([*self.columns, *columns], default=0) + 1
        grid = np.full((len(lines), width), "", object)
        inside = self[np.isin(self.line, lines)]
        grid[np.searchsorted(lines, inside.line), inside.column] = inside.texts()
        return grid[:, list(columns)]
