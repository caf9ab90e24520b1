"""Any process, followed through its spins."""

from collections.abc import Iterator

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import ahead, literal, stuck, tuning
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.counts import CountedRuns
from mrlib.samplers.independent import IndependentRuns


def _as_signs(spins: Array) -> Array:
    return 2 * spins.view(np.int8) - 1


def _count_plus(spins: Array) -> Array:
    return spins.sum(axis=1, dtype=np.int64)


def could_win(moves: literal.Moves, packed: Array, opinion: int, stop: Array) -> Array:
    """Tell in which `packed` rows `opinion` takes all, if granted every move that it could win."""
    n_spins = len(moves.free)
    search = stuck.scratch(n_spins)
    at_once = 8 * search.best.itemsize
    found = np.zeros(len(packed), bool)
    for first in range(0, len(packed), at_once):
        rows = slice(first, first + at_once)
        spins = np.unpackbits(packed[rows], axis=1, count=n_spins)
        lanes = int(stuck.could_win(moves, spins, opinion, search, stop))
        found[rows] = [(lanes >> lane) & 1 for lane in range(len(spins))]
    return found


class Plain(Method):
    """One attempt at a time, with one spin to a byte."""

    name = "plain"

    def prepare(self) -> None:
        """Lay out the moves, and tune them for the look-ahead kernel."""
        self.moves = self.model.moves()
        self.tuned = None if self.model.is_complete else tuning.specialize(self.moves)

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        if self.model.is_complete:
            return _MixingRuns(self, seeds, stop)
        return PlainRuns(self, seeds, stop)


class PlainRuns(IndependentRuns):
    """Runs that pick their moves from a table."""

    def __init__(self, method: Plain, seeds: Array, stop: Array) -> None:
        model = method.model
        self.moves = method.moves
        self.tuned = method.tuned
        if model.zealots.is_scattered:  # There is one run then.
            model = model.with_places(int(seeds[0]))
            self._free_only(model.free_mask())
        self.spins = method.start.spins(model, seeds)
        super().__init__(model, seeds, _count_plus(self.spins), stop)

    def _free_only(self, free: Array) -> None:
        self.moves = self.moves._replace(free=free)
        if self.tuned is not None:
            self.tuned = self.tuned._replace(moves=self.tuned.moves._replace(free=free))

    def step(self, runs: Array, until: int) -> None:
        """Make the attempts with the look-ahead kernel."""
        leg = literal.Leg(runs, self.done, until, self.stop)
        ahead.advance(self.tuned, ahead.scratch(), self.spins, self.state, leg)

    def frozen(self, runs: Array) -> Array:
        """Tell in which of `runs` no move can change a spin."""
        frozen = np.empty(len(runs), bool)
        stuck.find_frozen(self.moves, self.spins, runs, frozen)
        return frozen

    def snapshot(self) -> Array:
        """Copy the spins, eight to a byte."""
        return np.packbits(self.spins, axis=1)

    def _could_win(self, opinion: int, snapshot: Array) -> Array:
        return could_win(self.moves, snapshot, opinion, self.stop)

    def hopeless(self, snapshot: Array) -> Array:
        """Tell where neither opinion could win."""
        plus_leads = 2 * np.bitwise_count(snapshot).sum(axis=1) > self.model.n_spins
        # The leading opinion goes first, since it nearly always settles the question.
        has_hope = np.zeros(len(snapshot), bool)
        has_hope[plus_leads] = self._could_win(1, snapshot[plus_leads])
        undecided = ~has_hope
        has_hope[undecided] = self._could_win(0, snapshot[undecided])
        undecided = ~has_hope & ~plus_leads
        has_hope[undecided] = self._could_win(1, snapshot[undecided])
        return ~has_hope

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs."""
        yield _as_signs(self.spins)


class _MixingRuns(CountedRuns):
    """Runs of a complete system that keep track of who was drawn."""

    def __init__(self, method: Plain, seeds: Array, stop: Array) -> None:
        # The kernel writes each attempt's groups into the seats, so workers cannot share them.
        self.moves = method.moves._replace(sites=np.empty(len(method.moves.sites), np.int64))
        self.spins = method.start.spins(method.model, seeds)
        super().__init__(method.model, seeds, _count_plus(self.spins), stop)

    def step(self, runs: Array, until: int) -> None:
        literal.advance(self.moves, self.spins, self.state, runs, self.done, until, self.stop)

    def configurations(self) -> Iterator[Array]:
        yield _as_signs(self.spins)
