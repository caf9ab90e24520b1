"""The filled cells of a table, as a DataFrame with their `line`, `column` and `label`.

They are in the order of reading. Rows may be of any lengths, and each label is stored once.
"""

import itertools
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from mrlib.arrays import Array

Cells: TypeAlias = pd.DataFrame


class Groups(NamedTuple):
    """What a source holds.

    Attributes:
        cells: the members. Each line is a group.
        weights: the rate of each group, by its line.
        declared: spins that may be in no group.
    """

    cells: Cells
    weights: pd.Series | None = None
    declared: Sequence[str] = ()


def clean(label: str) -> str:
    """Trim a label, and compose its accents in one way."""
    return unicodedata.normalize("NFC", label.replace("\xa0", " ").strip().strip("\u200b\ufeff"))


def of_codes(line: Array, column: Array, code: Array, labels: Iterable[str]) -> Cells:
    """Make cells whose labels are `labels[code]`. Those with an empty one are left out."""
    merged, distinct = pd.factorize(np.array(list(labels), object))
    label = pd.Categorical.from_codes(merged[code], pd.Index(distinct, dtype=object))
    cells = pd.DataFrame({"line": line, "column": column, "label": label})
    return cells[cells.label != ""]


def of_rows(rows: Iterable[tuple[int, Sequence[str]]]) -> Cells:
    """Make cells of rows of text, each with the number of its line."""
    code_of: dict[str, int] = defaultdict(itertools.count().__next__)
    lines, sizes = array("i"), array("i")

    def noted_rows() -> Iterator[Sequence[str]]:
        for line, row in rows:
            lines.append(line)
            sizes.append(len(row))
            yield row

    texts = itertools.chain.from_iterable(noted_rows())
    codes = np.fromiter(map(code_of.__getitem__, texts), np.int32)
    first_of_row = np.cumsum(sizes, dtype=np.int32) - sizes
    column = np.arange(len(codes), dtype=np.int32) - np.repeat(first_of_row, sizes)
    return of_codes(np.repeat(lines, sizes), column, codes, map(clean, code_of))


def codes(cells: Cells) -> Array:
    """Return the number of each cell's label."""
    return cells.label.cat.codes.to_numpy()


def labels(cells: Cells) -> list[str]:
    """Return the labels that occur, each once."""
    return cells.label.cat.categories[pd.unique(codes(cells))].tolist()


def by_label(cells: Cells, function: Callable[[str], Any]) -> Array:
    """Return a `function` of each cell's label."""
    return np.array(list(map(function, cells.label.cat.categories)))[codes(cells)]


def row(cells: Cells, line: int) -> dict[int, str]:
    """Return the labels in one line, by column."""
    own = cells[cells.line == line]
    return dict(zip(own.column.tolist(), own.label, strict=True))


def number(text: str) -> float:
    """Read a number such as 2.5, 2,5 or 1.250,5. Anything else is NaN."""
    if text.rfind(",") > text.rfind("."):
        text = text.replace(".", "").replace(",", ".")
    try:
        return float(text.replace(",", ""))
    except ValueError:
        return np.nan


def top(cells: Cells) -> str:
    """Lay out the first rows, with the numbers of their lines and columns."""
    shown = cells[cells.line.isin(cells.line.unique()[:4]) & (cells.column < 8)]
    shown = shown.assign(label=[label[:20] for label in shown.label])
    grid = shown.pivot(index="line", columns="column", values="label").fillna("")
    return str(grid.rename(index="  line {}".format).rename_axis(None).to_string())
