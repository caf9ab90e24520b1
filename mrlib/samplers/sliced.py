"""Lattices, 512 runs to a word."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled import stream
from mrlib.samplers import lanes, sliced_kernel
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.starts import count_law
from mrlib.samplers.tuning import constant
from mrlib.store.endings import CUT
from mrlib.systems import Lattice
from mrlib.systems.table import MOST_SITES, Table

_WIDTHS = (2, 4, lanes.WIDEST)
"""In 64-bit integers. A single one is slower than two: it gets no vector instructions."""
_LARGEST_GROUP = 31
_LONGEST_OPEN_SIDE = 2**15 - 1
"""Beyond this the shapes of an open lattice would not fit in 16 bits."""
_FEWEST_SPINS = 1000
"""On a smaller lattice the runs of a batch are strongly correlated, and plain runs are cheap."""
_EARLY = 0.05
"""In units of (length / group size)², the time until which a ring has several walls."""

_SHORTEST_CALL = 2**15
"""With fewer attempts in a call of the kernel, the time would go to Python."""
_REPACKING_COST = 4
"""Moving to narrower words pays only if this many attempts for each site are still to come."""


class _Pattern(NamedTuple):
    """Group g is the sites at `offsets[shape[g]]` from site `g >> shift`."""

    shift: int
    shape: Array
    offsets: Array


def _torus(table: Table) -> _Pattern:
    return _Pattern(table.shift, table.shape, table.sites.reshape(len(table.sizes), -1))


def _open_triangles(table: Table) -> _Pattern:
    """Anchor triangle g at site g // 2. Its offsets from there change only from row to row."""
    offsets = table.sites.reshape(-1, 3) - np.arange(len(table))[:, None] // 2
    distinct, shape = np.unique(offsets, axis=0, return_inverse=True)
    return _Pattern(shift=1, shape=shape.ravel().astype(np.uint16), offsets=distinct)


def _open_square(table: Table) -> _Pattern:
    """Give every group five votes, in four equally likely variants, by counting members twice.

    In a group of four, each variant doubles one member. That changes no clear majority, and at a
    tie the doubled member is a fair coin. In a group of three, doubling two changes nothing.
    """
    groups = np.split(table.sites, table.start[1:-1])
    variants = [np.resize(np.roll(group, -first), 5) for group in groups for first in range(4)]
    shape = np.add.outer(4 * table.shape, np.arange(4, dtype=np.uint16)).ravel()
    return _Pattern(shift=2, shape=shape, offsets=np.array(variants))


class Sliced(Method):
    """The runs of a batch share their sequence of groups, and differ by their starts."""

    name = "sliced"
    needs = (
        "plain majority rule, random starts, and either a periodic lattice with odd groups "
        f"up to {_LARGEST_GROUP} or a two-dimensional lattice"
    )
    batch = lanes.LANES
    bytes_per_spin = 112  # a full word, a half one while repacking, and the stencil

    def _has_pattern(self) -> bool:
        system = self.model.system
        if not isinstance(system, Lattice):
            return False
        if system.periodic:
            odd_sizes = range(1, _LARGEST_GROUP + 1, 2)
            return system.n_spins <= MOST_SITES and system.group_size in odd_sizes
        return system.dim == 2 and system.side <= _LONGEST_OPEN_SIDE

    def applies(self) -> bool:
        """Tell whether a bitwise majority does the job. A given start would make all runs one."""
        return self._has_pattern() and self.model.is_plain_majority and self.start.given is None

    def pays(self, horizon: float) -> bool:
        """Tell whether a batch is worth many runs, up to the time `horizon`.

        On a ring or a thin box the last few walls move in step in all runs of a batch, which then
        end together. Open lattices are sliced only on request.
        """
        system = self.model.system
        if system.n_spins < _FEWEST_SPINS or not system.torus_dim:
            return False
        has_many_walls = horizon * (system.group_size or 1) ** 2 <= _EARLY * max(system.shape) ** 2
        return has_many_walls or not system.is_thin

    def _pattern(self) -> _Pattern:
        if self.model.system.torus_dim:
            return _torus(self.model.table)
        if self.model.system.group_size:
            return _open_triangles(self.model.table)
        return _open_square(self.model.table)

    def prepare(self) -> None:
        """Build a stencil for each width of word."""
        pattern = self._pattern()
        self.stencils = {
            width: sliced_kernel.Stencil(
                shift=pattern.shift,
                shape=pattern.shape,
                offsets=width * pattern.offsets.astype(np.int64),
                size=constant(pattern.offsets.shape[1]),
                width=constant(width),
            )
            for width in _WIDTHS
        }

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starts of one batch."""
        return SlicedRuns(self, seeds, runs, stop)


class SlicedRuns(Driver):
    """One batch. As its runs end, the rest move to narrower, faster words.

    Attributes:
        seed: what the sequence of groups is drawn from.
        words: the spins, with a row for each site and a lane for each run that is still there.
        run_in_lane: the number of the run in each lane.
    """

    def __init__(self, method: Sliced, seed: Array, runs: int, stop: Array) -> None:
        super().__init__(method.model, runs, stop)
        self.stencils = method.stencils
        self.seed = np.uint64(stream.bits(seed))
        self.words = lanes.start(self.model.n_spins, count_law(method.start), runs, seed)
        self.work = sliced_kernel.scratch(lanes.WIDEST)
        self.run_in_lane = np.arange(runs)
        self._narrow(alive=np.arange(runs))
        self._find_winners()

    def _find_winners(self) -> None:
        sliced_kernel.find_winners(self.words, self.work, self.run_in_lane, self.ending)

    def _narrow(self, alive: Array) -> None:
        """Move the lanes that are `alive` to the narrowest words that hold them."""
        width = next(width for width in _WIDTHS if 64 * width >= len(alive))
        if width < self.words.shape[1]:
            self.words = lanes.repack(self.words, alive, width)
            self.work = sliced_kernel.scratch(width)
            self.run_in_lane = self.run_in_lane[alive]

    def _step(self, until: int) -> None:
        stencil = self.stencils[self.words.shape[1]]
        last_change = self.last_change[self.run_in_lane]
        sliced_kernel.advance(
            self.words, stencil, self.seed, self.done, until, self.work, last_change
        )
        self.last_change[self.run_in_lane] = last_change
        self.done = until

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`, in calls short enough to notice an interrupt."""
        n_spins = self.model.n_spins
        while self.done < until:
            alive = np.flatnonzero(self.ending[self.run_in_lane] == CUT)
            if not len(alive):
                break
            if until - self.done > _REPACKING_COST * n_spins:
                self._narrow(alive)
            # A look for winners takes a pass over the lattice, and a late one wastes a sixteenth.
            stretch = max(_SHORTEST_CALL, n_spins, self.done // 16)
            self._step(min(until, self.done + min(stretch, sliced_kernel.LONGEST_CALL)))
            self._find_winners()
            self.raise_if_stopped()
        self.done = until

    def _spins_in_lanes(self, first: int, last: int) -> Array:
        """Return the spins of the lanes from `first` up to `last`, with one lane to a row."""
        spins = np.empty((last - first, self.model.n_spins), np.int8)
        for column in range(first // 64, math.ceil(last / 64)):
            lowest = max(first, 64 * column)
            rows = spins[lowest - first : 64 * (column + 1) - first]
            lanes.unpack(self.words[:, column].copy(), lowest % 64, rows)
        return spins

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs in order, at most 64 runs at a time."""
        for first in range(0, len(self.ending), 64):
            endings = self.ending[first : first + 64]
            first_lane, last_lane = self.run_in_lane.searchsorted([first, first + 64]).tolist()
            in_lanes = self._spins_in_lanes(first_lane, last_lane)
            if len(in_lanes) == len(endings):
                yield in_lanes
                continue
            # A run that has lost its lane is in consensus, and the code of that is its spin.
            spins = np.repeat(endings[:, None], self.model.n_spins, axis=1)
            spins[self.run_in_lane[first_lane:last_lane] - first] = in_lanes
            yield spins
