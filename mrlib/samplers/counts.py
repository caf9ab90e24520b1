"""Mean field, followed through the number of plus spins."""

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import counts
from mrlib.kernels.literal import Leg
from mrlib.model import Model
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.independent import IndependentRuns


def are_frozen(model: Model, plus: Array) -> Array:
    """Tell at which counts of `plus` spins no group that can be drawn changes anything."""
    if model.hears_all:
        up, down = model.steps_when_all_are_heard(plus - len(model.zealots.plus))
        return up + down == 0
    distinct_counts, count_of_run = np.unique_inverse(plus)
    free_plus = distinct_counts[:, None] - len(model.zealots.plus)
    free_minus = model.n_free - free_plus
    can_change = np.zeros(len(distinct_counts), bool)
    for size, jumps in model.jumps_by_size.items():
        # The kinds of group that can change: their zealots, free plus and free minus members.
        zealots_needed, plus_needed = np.nonzero(jumps.chance.sum(axis=0))
        minus_needed = size - zealots_needed - plus_needed
        can_change |= ((plus_needed <= free_plus) & (minus_needed <= free_minus)).any(axis=1)
    return ~can_change[count_of_run]


def have_rival_zealots(model: Model) -> bool:
    """Tell whether both opinions have zealots."""
    return len(model.zealots.plus) > 0 and len(model.zealots.minus) > 0


class Counts(Method):
    """Groups are drawn from an urn, so no spin needs a place."""

    name = "counts"
    needs = "a complete system, and a rule that draws its voters"
    traces = False
    bytes_per_spin = 0

    def applies(self) -> bool:
        """Tell whether the voters are drawn from all spins."""
        return self.model.is_complete and not self.model.hears_all

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting counts."""
        plus = self.start.counts(seeds) + self.model.jumps.plus_zealots
        return CountedRuns(self.model, seeds, plus, stop)


class CountedRuns(IndependentRuns):
    """Runs of a complete system, where the count tells whether a run is stuck."""

    def step(self, runs: Array, until: int) -> None:
        """Move the counts."""
        counts.advance(self.model.jumps, self.state, Leg(runs, self.done, until, self.stop))

    def frozen(self, runs: Array) -> Array:
        """Tell at which counts no group that can be drawn changes anything."""
        return are_frozen(self.model, self.state.plus[runs])

    def hopeless(self, snapshot: Array) -> Array:
        """All runs are hopeless if both opinions have zealots."""
        return np.full(len(snapshot), have_rival_zealots(self.model))
