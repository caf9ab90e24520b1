"""A small system, with a state for each configuration. Bit i of a configuration is spin i."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact.markov import Chain
from mrlib.exact.visits import Visits, require_in_range
from mrlib.machine import require_memory
from mrlib.process import Model

MAX_SPINS = 18
_BYTES_FOR_A_CHANGE = 40
_MOST_CHANGES = 1000
"""Many groups lead a state to the same few others, so it has at most about this many."""


def _as_bits(sites: Iterable[int]) -> int:
    return sum(1 << int(site) for site in sites)


def _count_bits(configurations: Array) -> Array:
    return np.bitwise_count(configurations).astype(int)


class ConfigurationChain(Chain):
    """A state is a configuration that respects the zealots."""

    def __init__(self, model: Model) -> None:
        if model.n_spins > MAX_SPINS:
            limit = f"enumeration stops at {MAX_SPINS}"
            raise ValueError(f"system has {model.n_spins} spins, and {limit}; use simulate")
        n_changes = 2**model.n_free * min(len(model.table), _MOST_CHANGES)
        require_memory(_BYTES_FOR_A_CHANGE * n_changes, "enumerating system")

        plus_zealots = _as_bits(model.zealots.plus)
        zealots = plus_zealots | _as_bits(model.zealots.minus)
        every = np.arange(2**model.n_spins)
        states = every[(every & zealots) == plus_zealots]
        self.model = model
        self.all_plus = states == every[-1]
        self.is_consensus = self.all_plus | (states == 0)
        self.count = _count_bits(states & ~zealots)
        self.changes = self._changes(states)

    def _changes(self, states: Array) -> sparse.csr_array:
        """Add up, move by move, the chance of each change in one attempt."""
        moves = self.model.moves()
        table = self.model.table
        changes = sparse.csr_array((len(states), len(states)))
        for sites, picked in zip(table.lists(), table.chances, strict=True):
            voters = sites[moves.listeners :]
            targets = sites[: moves.listeners] if moves.listeners else sites
            turned = _as_bits(site for site in targets if moves.free[site])
            entry = moves.row[len(voters)] + _count_bits(states & _as_bits(voters))
            outcomes = [(states | turned, moves.to_plus), (states & ~turned, moves.to_minus)]
            for after, odds in outcomes:
                rows = np.flatnonzero((after != states) & (odds[entry] > 0))
                columns = np.searchsorted(states, after[rows])
                chances = odds[entry[rows]] * picked
                changes += sparse.csr_array((chances, (rows, columns)), changes.shape)
        return changes

    def _by_count(self, values: Array) -> Array:
        """Average over the states that have each count."""
        return np.bincount(self.count, values) / np.bincount(self.count)

    @cached_property
    def _while_undecided(self) -> Visits:
        return Visits(self.changes, self.can_reach(self.is_consensus) & ~self.is_consensus)

    def total(self, gain: Array) -> Array:
        """Return from each state the mean sum of `gain` over the attempts to come."""
        return self._while_undecided.total(gain)

    @cached_property
    def _exit_probability(self) -> Array:
        ends_at_once = self.changes @ self.all_plus
        return self.total(ends_at_once) + self.all_plus

    def solve(self) -> tuple[Array, Array]:
        """Return the log of the exit probability and the mean attempts, for each count."""
        may_never_agree = self.may_never_agree()
        attempts = self.total(~may_never_agree & ~self.is_consensus)
        attempts[may_never_agree] = np.inf
        exit_probability = self._by_count(self._exit_probability)
        can_end_plus = self._by_count(self.can_reach(self.all_plus)) > 0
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
