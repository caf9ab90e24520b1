"""Methods that follow less than the spins: in mean field their count, and on a ring the walls."""

import numpy as np

from mrlib.arguments import Array
from mrlib.kernels import counts, walls
from mrlib.methods.base import Driver, IndependentRuns, Method
from mrlib.process import CUT, Model, Start


class Counts(Method):
    """Groups are drawn from an urn, so no spin needs a place."""

    name, needs = "counts", "a complete system"
    traces, bytes_per_spin = False, 0

    def applies(self) -> bool:
        """Tell whether any spins can meet."""
        return self.model.is_complete

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting counts."""
        plus = self.start.counts(seeds) + self.model.chain.plus_zealots
        return CountedRuns(self.model, seeds, plus, stop)


class CountedRuns(IndependentRuns):
    """Runs of a complete system, where the count tells whether a run is stuck."""

    def step(self, runs: Array, until: int) -> None:
        """Move the counts."""
        counts.advance(self.model.chain, self.state, (runs, self.done, until, self.stop))

    def frozen(self, runs: Array) -> Array:
        """Tell at which counts no group that can be drawn changes anything."""
        chain, (plus, place) = self.model.chain, np.unique_inverse(self.state.plus[runs])
        z, k = np.nonzero(chain.chance.sum(axis=0))  # the groups that can change
        free_plus = plus[:, None] - chain.plus_zealots
        drawable = (k <= free_plus) & (chain.size - z - k <= self.model.n_free - free_plus)
        return ~drawable.any(axis=1)[place]

    def hopeless(self, snapshot: Array) -> Array:
        """All runs are hopeless if both opinions have zealots."""
        return np.full(len(snapshot), len(set(self.model.zealots.values())) == 2)


class Walls(Method):
    """Walls leap many hops at a time, straight to the end of the run."""

    name, needs = "walls", "plain majority rule on a periodic ring with groups of 3"
    traces, bytes_per_spin = False, 24

    def applies(self) -> bool:
        """Tell whether this is the paper's one-dimensional model."""
        system = self.model.system
        return system.torus_dim == 1 and system.group_size == 3 and self.model.is_plain_majority

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        return _LeapingRuns(self.model, self.start, seeds, stop)


class _LeapingRuns(Driver):
    def __init__(self, model: Model, start: Start, seeds: Array, stop: Array) -> None:
        super().__init__(model, len(seeds), stop)
        self.seeds, self.spins = seeds, start.spins(model, seeds)

    def finish(self, limit: int) -> None:
        ends, work = np.empty((2, len(self.ending)), np.int64), walls.scratch(self.model.n_spins)
        walls.run(self.spins, self.seeds, limit, work, self.stop, ends)
        self.raise_if_stopped()
        opinion, self.last_change = ends
        self.ending[:] = np.where(self.last_change > limit, CUT, 2 * opinion - 1)
