"""A Markov chain with a step for each attempt."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mrlib.arrays import Array
from mrlib.model import Model


def _reached(changes: sparse.sparray, start: Array) -> Array:
    steps = csgraph.dijkstra(changes, indices=np.flatnonzero(start), min_only=True, unweighted=True)
    return np.isfinite(steps)


class Chain:
    """The states of a model, and how an attempt leads from one to another.

    Attributes:
        model: the process.
        count: the number of free plus spins in each state.
        is_end: marks the states in which all agree for good, or a bound is reached.
        changes: the chance that an attempt leads from each state to each other.
    """

    model: Model
    count: Array
    is_end: Array
    changes: sparse.csr_array

    def solve(self) -> tuple[Array, Array]:
        """Return the log of the exit probability and the mean attempts, for each count."""
        raise NotImplementedError

    def attempts_if_plus(self, log_exit: Array) -> Array:
        """Return the mean attempts of the runs that end plus, for each count."""
        raise NotImplementedError

    def stationary(self) -> Array:
        """Return the weight of each state in the long run, up to a factor."""
        raise NotImplementedError

    def total(self, gain: Array) -> Array:
        """Return from each state the mean sum of `gain` over the attempts to come.

        There must be no gain at a consensus, nor where none can be reached.
        """
        raise NotImplementedError

    def can_reach(self, goal: Array) -> Array:
        """Mark the states from which some history leads to a state of the `goal`."""
        return _reached(self.changes.T, goal)

    def reached_from(self, start: Array) -> Array:
        """Mark the states to which some history leads from a state of the `start`."""
        return _reached(self.changes, start)

    def may_never_agree(self) -> Array:
        """Mark the states from which some history leads where no consensus can be reached."""
        return self.can_reach(~self.can_reach(self.is_end))

    def final_class(self) -> Array:
        """Mark the states that the chain keeps returning to, if it has only one such class."""
        _, class_of = csgraph.connected_components(self.changes, connection="strong")
        before, after = self.changes.nonzero()
        leads_out = class_of[before] != class_of[after]
        closed = np.setdiff1d(class_of, class_of[before[leads_out]])
        if len(closed) > 1:
            raise ValueError(
                f"under rule {self.model.rule_name}, {self.model.system} can end up in "
                f"{len(closed)} places, so its fate depends on its start; use solve, or add noise"
            )
        return class_of == closed[0]
