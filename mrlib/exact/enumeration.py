"""A small system, with a state for each configuration. Bit i of a configuration is spin i."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact.listed import ListedChain
from mrlib.machine import require_memory
from mrlib.model import Model

MAX_SPINS = 18
_BYTES_FOR_A_CHANGE = 40
_MOST_CHANGES = 1000
"""Many groups lead a state to the same few others, so it has at most about this many."""


def _as_bits(sites: Iterable[int]) -> int:
    return sum(1 << int(site) for site in sites)


def _count_bits(configurations: Array) -> Array:
    return np.bitwise_count(configurations).astype(int)


class ConfigurationChain(ListedChain):
    """A state is a configuration that respects the zealots."""

    def __init__(self, model: Model) -> None:
        if model.n_spins > MAX_SPINS:
            limit = f"enumeration stops at {MAX_SPINS}"
            raise ValueError(f"system has {model.n_spins} spins, and {limit}; use simulate")
        n_changes = 2**model.n_free * min(len(model.table), _MOST_CHANGES)
        require_memory(_BYTES_FOR_A_CHANGE * n_changes, "enumerating system")

        minus_zealots, plus_zealots = map(_as_bits, model.zealots.sites)
        zealots = plus_zealots | minus_zealots
        every = np.arange(2**model.n_spins)
        states = every[(every & zealots) == plus_zealots]
        self.model = model
        super().__init__(model, _count_bits(states & ~zealots), self._changes(states))

    def _changes(self, states: Array) -> sparse.csr_array:
        """Add up, move by move, the chance of each change in one attempt."""
        listeners = self.model.meeting.listeners
        is_free = self.model.free_mask()
        table = self.model.table
        changes = sparse.csr_array((len(states), len(states)))
        for sites, picked in zip(table.lists(), table.chances, strict=True):
            voters = sites[listeners:]
            targets = sites[:listeners] if listeners else sites
            turned = _as_bits(site for site in targets if is_free[site])
            to_plus, to_minus = self.model.odds[len(voters)]
            entry = _count_bits(states & _as_bits(voters))
            outcomes = [(states | turned, to_plus), (states & ~turned, to_minus)]
            for after, odds in outcomes:
                rows = np.flatnonzero((after != states) & (odds[entry] > 0))
                columns = np.searchsorted(states, after[rows])
                chances = odds[entry[rows]] * picked
                changes += sparse.csr_array((chances, (rows, columns)), changes.shape)
        return changes
