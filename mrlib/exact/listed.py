"""A chain whose changes are all written out in a sparse matrix."""

from functools import cached_property

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact.markov import Chain
from mrlib.exact.visits import Visits, require_in_range
from mrlib.model import Model


class ListedChain(Chain):
    """The states of a `model`, with their `count` of free plus spins and their `changes`.

    Attributes:
        has_won: marks the states in which a run has ended plus, or at its upper bound.
    """

    def __init__(self, model: Model, count: Array, changes: sparse.csr_array) -> None:
        low, high = model.ends
        self.model = model
        self.count = count
        self.has_won = count >= high
        self.is_end = self.has_won | (count <= low)
        self.changes = changes
        if model.bounds:
            self.changes = (sparse.diags_array(1.0 - self.is_end) @ changes).tocsr()
            self.changes.eliminate_zeros()

    def _by_count(self, values: Array) -> Array:
        """Average over the states that have each count."""
        return np.bincount(self.count, values) / np.bincount(self.count)

    @cached_property
    def _while_undecided(self) -> Visits:
        return Visits(self.changes, self.can_reach(self.is_end) & ~self.is_end)

    def total(self, gain: Array) -> Array:
        """Return from each state the mean sum of `gain` over the attempts to come."""
        return self._while_undecided.total(gain)

    @cached_property
    def _exit_probability(self) -> Array:
        ends_at_once = self.changes @ self.has_won
        return self.total(ends_at_once) + self.has_won

    def solve(self) -> tuple[Array, Array]:
        """Return the log of the exit probability and the mean attempts, for each count."""
        may_never_agree = self.may_never_agree()
        attempts = self.total(~may_never_agree & ~self.is_end)
        attempts[may_never_agree] = np.inf
        exit_probability = self._by_count(self._exit_probability)
        can_end_plus = self._by_count(self.can_reach(self.has_won)) > 0
        require_in_range(exit_probability[can_end_plus], "an exit probability")
        with np.errstate(divide="ignore"):
            log_exit = np.log(np.minimum(1, exit_probability))
        return log_exit, self._by_count(attempts)

    def attempts_if_plus(self, log_exit: Array) -> Array:
        """Count each attempt with the chance that its run goes on to end plus."""
        weighted = self.total(self._exit_probability)
        with np.errstate(invalid="ignore"):
            return self._by_count(weighted) / np.exp(log_exit)

    def stationary(self) -> Array:
        """Count the visits to each state for each one to the state that is hardest to leave."""
        leaving = self.changes.sum(axis=1)
        final = self.final_class()
        home = np.arange(len(final)) == np.where(final, leaving, np.inf).argmin()
        from_home = self.changes.T @ home
        return Visits(self.changes, final & ~home).of(from_home) + home
