"""The ring with groups of three, followed through its domain walls."""

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import walls
from mrlib.samplers.base import Driver, Method
from mrlib.store.endings import CUT, MINUS, PLUS


class Walls(Method):
    """Walls leap many hops at a time, straight to the end of the run."""

    name = "walls"
    needs = "plain majority rule on a periodic ring with groups of 3"
    traces = False
    bytes_per_spin = 24

    def applies(self) -> bool:
        """Tell whether this is the paper's one-dimensional model."""
        system = self.model.system
        return system.torus_dim == 1 and system.group_size == 3 and self.model.is_plain_majority

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        return _LeapingRuns(self, seeds, stop)


class _LeapingRuns(Driver):
    def __init__(self, method: Walls, seeds: Array, stop: Array) -> None:
        super().__init__(method.model, len(seeds), stop)
        self.streams = seeds
        self.spins = method.start.spins(method.model, seeds)

    def finish(self, limit: int) -> None:
        ends = np.empty((2, len(self.ending)), np.int64)
        work = walls.scratch(self.model.n_spins)
        walls.run(self.spins, self.streams, limit, work, self.stop, ends)
        self.raise_if_stopped()
        plus_won, attempts = ends
        self.last_change[:] = attempts
        self.ending[:] = np.where(plus_won, PLUS, MINUS)
        self.ending[attempts > limit] = CUT
