"""The tests that each column must pass, before it is taken for members in silence.

Its labels must be those of the other columns. For words that is proof enough. Numbers coincide by
chance, so these must also behave like the others. Each test returns its objection, or nothing.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from scipy.sparse import csgraph

from mrlib.arrays import Array
from mrlib.tabular.evidence import FRACTION, WHOLE, Evidence

LAST = -1
"""Stands for the last cell of each row, where rows differ in length."""
_SHARED = 1 / 3
"""So many of a column's labels must be in other columns too. Sorted rows leave more than that."""
_FALSE_ALARMS = 0.01
"""The chance that a test of significance objects to some column of a clean table."""
_FALSE_NOTES = 0.05
"""The same for a note, which nothing else can tell from a name."""
_WIDEST_GAP = 0.3
"""Hubs are drawn first, which parts the distributions of clean columns by up to this much."""
_WIDEST_GAP_IN_ORDER = 0.7
"""Rows in an order of their own part them further."""
_FEW = 4
_BEYOND_CHANCE = 10
"""So many rows are not sorted, nor counted, by accident."""


class Column(NamedTuple):
    """A column's `place`, and the positions of its `cells` in the sample."""

    place: int
    cells: Array


class Trial:
    """The columns of one table, with the `evidence` about them."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence = evidence
        self.sample = sample = evidence.sample
        order = np.argsort(sample.column, kind="stable")
        places, firsts = np.unique(sample.column[order], return_index=True)
        self.columns = list(map(Column, places.tolist(), np.split(order, firsts[1:])))
        self.is_pairs = len(self.columns) == 2
        if evidence.is_ragged and not self.is_pairs:
            self.columns.append(Column(LAST, np.flatnonzero(sample.ends_row)))
        self.level = _FALSE_ALARMS / len(self.columns)

    def _labels(self, column: Column) -> Array:
        return np.unique(self.sample.code[column.cells])

    @cached_property
    def _is_sorted(self) -> bool:
        return self.evidence.is_sorted()

    @cached_property
    def _is_one_numbering(self) -> bool:
        """Whether the labels plainly come from one list: p1, p2, ..., or 1, 2, ... dealt out."""
        evidence = self.evidence
        forms = evidence.forms_in(evidence.seats > 0)
        if len(forms) > 1:
            return False
        if len(self.sample.lines) == 1 or forms.pop().endswith("#"):
            return True
        values = evidence.values
        if not (np.isfinite(values).all() and self._is_sorted):
            return False
        has_no_gaps = np.ptp(values) + 1 == len(np.unique(values))
        # Two sides of a network are numbered one after the other, and do not interleave.
        left, right = values[self.columns[0].cells], values[self.sample.ends_row]
        return bool(has_no_gaps and left.max() >= right.min() and right.max() >= left.min())

    def _is_too_short_to_tell(self, column: Column) -> bool:
        """A few cells may all be new: numbers in range, or words where many others are new too."""
        evidence = self.evidence
        if len(column.cells) >= _FEW:
            return False
        own = evidence.values[column.cells]
        others = np.delete(evidence.values, column.cells)
        if np.isfinite(others).all():
            is_in_range = others.min() <= own.min() and own.max() <= others.max() + len(own)
            return bool(is_in_range and len(own) < len(self.sample.lines))
        is_single = evidence.seats == 1
        other_singles = np.count_nonzero(is_single) - len(own)
        are_new = len(own) <= 2 and is_single[self._labels(column)].all()
        return bool(are_new and other_singles >= np.count_nonzero(evidence.seats) / 5)

    def _shares_too_little(self, column: Column) -> str:
        evidence = self.evidence
        # In sorted rows, it is no sign of a note that a label always comes last.
        may_come_last = self._is_sorted and (column.place != LAST or len(column.cells) < _FEW)
        is_shared = evidence.is_in_several if may_come_last else evidence.is_shared
        judged = self.columns if self.is_pairs else [column]  # Leaves are in one column only.
        share = max(is_shared[self._labels(each)].mean() for each in judged)
        if share >= _SHARED or self._is_too_short_to_tell(column):
            return ""
        return f"shares {'few labels' if share else 'no label'} with the rest"

    def _has_the_strangers(self, column: Column) -> str:
        """Labels that occur only once should be spread over all columns."""
        if self.is_pairs or self._is_sorted:
            return ""
        is_single = self.evidence.seats[self.sample.code[column.cells]] == 1
        elsewhere = self._singles - is_single.sum()
        usual = (elsewhere + 1) / (len(self.sample) - len(is_single) + 2)
        chance = special.bdtrc(is_single.sum() - 1, len(is_single), usual)
        is_odd = chance < self.level / 10 and is_single.mean() > max(3 * usual, _SHARED)
        return "has most of the labels that occur only once" if is_odd else ""

    @cached_property
    def _singles(self) -> int:
        return int(np.count_nonzero(self.evidence.seats[self.sample.code] == 1))

    def _stubbornness(self, at_end: Array) -> float:
        """Return the log of the chance that labels would keep to one end of the rows as some do."""
        sample = self.sample
        log_chance = np.bincount(sample.code, -np.log(np.repeat(sample.sizes, sample.sizes)))
        occurs = np.bincount(sample.code) > 0
        keeps_to_it = occurs & (np.bincount(sample.code, ~at_end) == 0)
        chances = np.sort(np.exp(log_chance[occurs]))
        found = np.sort(np.exp(log_chance[keeps_to_it]))
        # The k least likely of them, against the number that are expected to be so unlikely.
        expected = chances.cumsum()[chances.searchsorted(found, "right") - 1]
        tails = special.pdtrc(np.arange(len(found)), expected)
        return math.log(max(tails.min(initial=1), np.finfo(float).tiny))

    def _ends_in_notes(self, column: Column) -> str:
        """A note keeps to the ends of rows. In rows with an order, some keep to the start too."""
        if column.place != LAST or self._is_sorted or np.isfinite(self.evidence.values).all():
            return ""
        limit = math.log(_FALSE_NOTES)
        if self.evidence.has_an_order:
            limit = min(limit, 2 * self._stubbornness(self.sample.starts_row))
        is_odd = self._stubbornness(self.sample.ends_row) < limit
        return "has words that stand nowhere else, as notes do" if is_odd else ""

    @cached_property
    def _all_values(self) -> Array:
        return np.sort(self.evidence.values)

    def _is_spread_otherwise(self, column: Column) -> str:
        """The test of Kolmogorov and Smirnov, of this column's numbers against the others."""
        own = np.sort(self.evidence.values[column.cells])
        n_others = len(self.sample) - len(own)
        gap = 0.0
        for side in ("left", "right"):
            own_below = own.searchsorted(own, side)
            others_below = self._all_values.searchsorted(own, side) - own_below
            gap = max(gap, np.abs(own_below / len(own) - others_below / n_others).max())
        chance = special.kolmogorov(gap * math.sqrt(len(own) * n_others / len(self.sample)))
        widest = _WIDEST_GAP_IN_ORDER if self.evidence.has_an_order else _WIDEST_GAP
        is_odd = gap > widest and chance < self.level
        return "has numbers that are spread unlike the rest" if is_odd else ""

    def _counts_up(self, column: Column) -> str:
        """An index counts up by itself. On a lattice, the other columns follow it.

        So does the first of a sorted list of pairs. But a number of a group soon meets itself.
        """
        own = self.evidence.values[column.cells]
        if len(own) < _BEYOND_CHANCE or not np.isfinite(own).all():
            return ""
        may_pause = self.is_pairs and self.evidence.repeats_in_row.any()
        if np.diff(own).min() < (0 if may_pause else 1):
            return ""
        sample = self.sample
        row = np.searchsorted(sample.line[column.cells], sample.line).clip(max=len(own) - 1)
        distance = np.abs(self.evidence.values - own[row])[sample.column != column.place]
        return "" if np.median(distance) < np.ptp(own) / 5 else "counts up, as an index does"

    def _repeats_a_member(self, column: Column) -> str:
        """Nobody meets themselves, though a list of pairs may have loops."""
        repeats = self.evidence.repeats_in_row[column.cells]
        if self.is_pairs or not repeats.any():
            return ""
        return (
            f"repeats a number of its own row, in line {self.sample.line[column.cells[repeats][0]]}"
        )

    def _breaks_the_order(self, column: Column) -> str:
        """Without the first or the last column, the rows may be sorted after all."""
        is_at_an_end = column is self.columns[0] or column is self.columns[-1]
        if not is_at_an_end or np.count_nonzero(self.sample.sizes > 2) < _BEYOND_CHANCE:
            return ""
        own = np.isin(np.arange(len(self.sample)), column.cells)
        return "is out of the order of the rest" if self.evidence.is_sorted(without=own) else ""

    @cached_property
    def _families(self) -> Array:
        """Number the families of columns that share labels. The one with most labels gets 0."""
        sample = self.sample
        width = int(self.evidence.cells.column.max()) + 1
        links = (np.ones(len(sample), bool), (sample.column, self.evidence.leftmost[sample.code]))
        _, family = csgraph.connected_components(sparse.coo_array(links, (width, width)))
        _, first_seats = np.unique(sample.code, return_index=True)
        largest = np.bincount(family[sample.column[first_seats]]).argmax()
        return np.where(family == largest, 0, family + 1)

    def _is_of_another_family(self, column: Column) -> str:
        """Columns may share labels only among themselves, as the classes of two pupils do."""
        own = self._families[column.place] if column.place != LAST else 0
        is_apart = own and np.count_nonzero(self._families == own) > 1
        return "shares no label with the members" if is_apart else ""

    def objections(self) -> dict[int, str]:
        """Return by their places the columns that fail the first test which any fails, and why."""
        if self._is_one_numbering or self.evidence.is_mutual:
            return {}
        numeric = [
            column
            for column in self.columns
            if self.evidence.forms_in(self._labels(column)) & {WHOLE, FRACTION}
        ]
        unsorted = [] if self._is_sorted else numeric
        tests = [
            (self._shares_too_little, self.columns),
            (self._is_of_another_family, self.columns),
            (self._ends_in_notes, self.columns),
            (self._breaks_the_order, unsorted),
            (self._has_the_strangers, self.columns),
            (self._counts_up, unsorted),
            (self._is_spread_otherwise, unsorted),
            (self._repeats_a_member, numeric),
        ]
        for test, columns in tests:
            found = {column.place: objection for column in columns if (objection := test(column))}
            if found:
                return found
        return {}
