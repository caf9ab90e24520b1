"""Mean field, followed through its number of plus spins."""

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import counts
from mrlib.methods.base import Driver, Method
from mrlib.methods.independent import IndependentRuns, draw_counts
from mrlib.process import Model
from mrlib.process.chain import mean_field_chain


class Counts(Method):
    """Groups are drawn from an urn, so no spin needs a place."""

    name, needs = "counts", "a complete system"
    traces, bytes_per_spin = False, 0

    def applies(self) -> bool:
        """Tell whether any spins can meet."""
        return self.model.is_complete

    def prepare(self) -> None:
        """Tabulate the jumps of the count."""
        self.chain = mean_field_chain(self.model)

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting counts."""
        plus = draw_counts(self.start, seeds) + self.chain.plus_zealots
        return CountedRuns(self.model, self.chain, seeds, plus, stop)


class CountedRuns(IndependentRuns):
    """Runs of a complete system, where the count tells whether a run is stuck."""

    def __init__(
        self, model: Model, chain: counts.Chain, seeds: Array, plus: Array, stop: Array
    ) -> None:
        super().__init__(model, seeds, plus, stop)
        self.chain = chain

    def step(self, runs: Array, until: int) -> None:
        """Move the counts."""
        counts.advance(self.chain, self.state, runs, self.done, until, self.stop)

    def frozen(self, runs: Array) -> Array:
        """Tell at which counts no group that can be drawn changes anything."""
        frozen = np.empty(len(runs), bool)
        counts.find_frozen(self.chain, self.state.plus[runs], frozen)
        return frozen

    def snapshot(self) -> Array:
        """Copy the counts."""
        return self.state.plus.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """All runs are hopeless if both opinions have zealots."""
        return np.full(len(snapshot), self.chain.plus_zealots > 0 and self.chain.minus_zealots > 0)
