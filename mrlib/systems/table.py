"""Lists of sites, stored compactly."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.machine import require_memory

MOST_SITES = 2**31 - 1
"""Sites are 32-bit, so that twice as many of them fit in a cache."""
_BYTES_TO_WRITE_OUT = 40


@dataclass(frozen=True, eq=False)
class Table:
    """Lists of sites of any lengths, such as the groups of a system.

    Written out, list i is stored row i. In a *stencil*, list i is row `shape[i]` displaced by
    `i >> shift`, so that a lattice of any size needs only a few rows.

    Attributes:
        start, sites: stored row r is `sites[start[r]:start[r + 1]]`.
        shape: the row of each list of a stencil. It is empty in a table that is written out.
        shift: a stencil has 2**shift lists for each site.
        weights: lists are picked in proportion to these, or all alike.
    """

    start: Array
    sites: Array
    shape: Array = field(default_factory=lambda: np.zeros(0, np.uint16))
    shift: int = 0
    weights: Array | None = None

    @classmethod
    def of_sizes(cls, sizes: Array, sites: Array) -> "Table":
        """Cut `sites` into rows of these sizes."""
        start = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, out=start[1:])
        return cls(start, np.ascontiguousarray(sites, np.int32))

    @classmethod
    def of_lists(cls, lists: Sequence[Sequence[int]]) -> "Table":
        """Take the rows of a list of lists."""
        sizes = np.fromiter(map(len, lists), np.int64)
        sites = np.fromiter(itertools.chain.from_iterable(lists), np.int32)
        return cls.of_sizes(sizes, sites)

    @property
    def is_stencil(self) -> bool:
        """Whether the stored rows are offsets, which many lists share."""
        return len(self.shape) > 0

    def __len__(self) -> int:
        return len(self.shape) if self.is_stencil else len(self.start) - 1

    @property
    def sizes(self) -> Array:
        """The length of each stored row."""
        return np.diff(self.start)

    @property
    def owner(self) -> Array:
        """The stored row of each entry of `sites`."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    @property
    def seats(self) -> int:
        """The lengths of all lists together."""
        if self.is_stencil:  # Its rows are short and its lists many, so save room.
            return int(self.sizes.astype(np.uint16)[self.shape].sum())
        return int(self.sizes.sum())

    @property
    def chances(self) -> Array:
        """The probability that each list is picked."""
        weights = np.ones(len(self)) if self.weights is None else self.weights
        return weights / math.fsum(weights)

    def take(self, rows: Array) -> "Table":
        """Return some of the stored rows. Equal weights are as good as none."""
        old_start = self.start[rows]
        sizes = self.start[1:][rows] - old_start
        new_start = sizes.cumsum() - sizes
        entries = np.repeat(old_start - new_start, sizes)
        entries += np.arange(len(entries))
        taken = Table.of_sizes(sizes, self.sites[entries])
        if self.weights is None or len(np.unique(self.weights[rows])) < 2:
            return taken
        return replace(taken, weights=self.weights[rows])

    def as_matrix(self, n_sites: int) -> sparse.csr_array:
        """Return the stored rows as a matrix, which is true where a row has a site."""
        entries = np.ones(len(self.sites), bool)
        start = self.start.astype(sparse.get_index_dtype(maxval=len(self.sites)))
        return sparse.csr_array((entries, self.sites, start), shape=(len(start) - 1, n_sites))

    def distinct(self) -> "Table":
        """Sort each stored row, and count a site that it repeats once."""
        rows = self.as_matrix(MOST_SITES).copy()
        rows.sum_duplicates()
        return Table.of_sizes(np.diff(rows.indptr), rows.indices)

    def weighted(self, weights: Array) -> "Table":
        """Attach weights. A list of weight 0 is never picked, and is left out."""
        if (weights == 1).all():
            return self
        return replace(self, weights=weights / weights.max()).take(np.flatnonzero(weights))

    def written_out(self) -> "Table":
        """Return the same lists, with a row for each."""
        if not self.is_stencil:
            return self
        require_memory(_BYTES_TO_WRITE_OUT * self.seats, f"writing out {len(self)} groups")
        offsets = self.take(self.shape)
        anchors = offsets.owner >> self.shift
        return Table.of_sizes(offsets.sizes, anchors + offsets.sites)

    def lists(self) -> list[tuple[int, ...]]:
        """Return the lists as Python tuples."""
        table = self.written_out()
        sites = table.sites.tolist()
        return [tuple(sites[a:b]) for a, b in itertools.pairwise(table.start.tolist())]
