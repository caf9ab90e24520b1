"""What a table's own cells say about whether all of them are members."""

import itertools
import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mrlib.arrays import Array
from mrlib.tabular.cells import Cells, numbers

WHOLE, FRACTION, WORD, REMARK = "whole numbers", "fractions", "words", "remarks"
_MOST_CELLS = 50_000
"""A larger table is judged on some of its rows, though against the labels of all."""
_FEWEST_ROWS = 40
_WHOLE = re.compile(r"[-+]?\d+(\.0*)?")
_FRACTION = re.compile(r"[-+]?\d*[.,]?\d+([eE][-+]\d+)?")
_ORDERS: tuple[Callable[[str], Any], ...] = (str, str.casefold, lambda label: (len(label), label))
"""Rows may be sorted as text, or as numbers."""


def _form(label: str) -> str:
    """Return the kind of a label, or for one such as "p17" its stem and a "#"."""
    if label[0].isalpha():
        stem = label.rstrip("0123456789")
        return WORD if stem == label else f"{stem}#"
    if label.isdecimal() or _WHOLE.fullmatch(label):
        return WHOLE
    if label[0] in "[{(":
        return REMARK
    return FRACTION if _FRACTION.fullmatch(label) else WORD


def _some_rows(cells: Cells) -> Cells:
    lines = cells.lines
    wanted = max(_FEWEST_ROWS, len(lines) * _MOST_CELLS // len(cells))
    if wanted >= len(lines):
        return cells
    is_taken = np.zeros(lines[-1] + 1, bool)
    is_taken[np.random.RandomState(0).choice(lines, wanted)] = True  # A stride could find a period.
    return cells[is_taken[cells.line]]


class Evidence:
    """The `cells` of a table, and a `sample` of its rows. Arrays run over all the labels."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.sample = _some_rows(cells)
        self.is_ragged = len(cells) < len(cells.columns) * len(cells.lines)
        self.seats = np.bincount(cells.code, minlength=len(cells.labels))

    @cached_property
    def forms(self) -> Array:
        """The form of each label. Stems count only if most labels have the same one."""
        labels = self.cells.labels
        if "".join(labels).isdecimal():
            return np.full(len(labels), WHOLE, object)
        forms = np.array(list(map(_form, labels)), object)
        ((commonest, count),) = Counter(forms[self.seats > 0].tolist()).most_common(1)
        if not commonest.endswith("#") or 2 * count < np.count_nonzero(self.seats):
            return np.array([WORD if form.endswith("#") else form for form in forms], object)
        return forms

    def forms_in(self, codes: Array) -> set[str]:
        """Return the forms that these labels have."""
        return set(self.forms[codes].tolist())

    @cached_property
    def leftmost(self) -> Array:
        """The first column in which each label occurs."""
        leftmost = np.full(len(self.seats), self.cells.column.max(), self.cells.column.dtype)
        np.minimum.at(leftmost, self.cells.code, self.cells.column)
        return leftmost

    def occurs_in(self, marked: Array) -> Array:
        """Mark the labels that some of the `marked` cells have."""
        return np.bincount(self.cells.code[marked], minlength=len(self.seats)) > 0

    @cached_property
    def is_in_several(self) -> Array:
        """Marks the labels that occur in several columns."""
        return self.occurs_in(self.cells.column > self.leftmost[self.cells.code])

    @cached_property
    def is_shared(self) -> Array:
        """Marks those of them that do not just end rows of several lengths."""
        if not self.is_ragged:
            return self.is_in_several
        return self.is_in_several & self.occurs_in(~self.cells.ends_row)

    @cached_property
    def values(self) -> Array:
        """The number in each cell of the sample, or infinity."""
        codes, place = np.unique_inverse(self.sample.code)
        values = numbers([self.cells.labels[code] for code in codes])
        return np.where(np.isnan(values), np.inf, values)[place]

    def is_sorted(self, without: Array | None = None) -> bool:
        """Tell whether all rows of the sample, `without` some cells, are sorted in one way."""
        kept = self.sample if without is None else self.sample[~without]
        cells = list(zip(kept.line.tolist(), kept.texts(), strict=True))
        pairs = [(a, b) for (one, a), (other, b) in itertools.pairwise(cells) if one == other]
        for key in _ORDERS:
            if all(key(a) <= key(b) for a, b in pairs) or all(key(a) >= key(b) for a, b in pairs):
                return bool(pairs)
        return False

    @cached_property
    def has_an_order(self) -> bool:
        """Whether the labels can be ranked so that all rows of the sample are sorted."""
        sample = self.sample
        before = sample.code[~sample.ends_row]
        after = sample.code[~sample.starts_row]
        size = (len(self.seats), len(self.seats))
        precedes = sparse.coo_array((np.ones(len(before), bool), (before, after)), size)
        circles, _ = csgraph.connected_components(precedes, connection="strong")
        return circles == len(self.seats) and not (before == after).any()

    @cached_property
    def is_mutual(self) -> bool:
        """Whether each row's first label is also listed in turn by those that it lists."""
        cells = self.cells
        heads = np.repeat(cells.code[cells.starts_row], cells.sizes)
        if not np.array_equal(np.bincount(heads, minlength=len(self.seats)) > 0, self.seats > 0):
            return False
        size = (len(self.seats), len(self.seats))
        links = sparse.csr_array((np.ones(len(cells), bool), (heads, cells.code)), size)
        return (links != links.T).nnz == 0

    @cached_property
    def repeats_in_row(self) -> Array:
        """Marks the cells of the sample whose label occurs again in their own row."""
        seat = self.sample.line.astype(np.int64) * len(self.seats) + self.sample.code
        _, place, counts = np.unique(seat, return_inverse=True, return_counts=True)
        return counts[place] > 1
