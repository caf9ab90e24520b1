"""Who votes in an attempt, and who takes the outcome. Each rule names its `Meeting`."""

import numpy as np

from mrlib.systems import Complete, Lattice, System, Table


class Meeting:
    """One group of the system meets: all its members vote, and all take the outcome.

    Other meetings have *listeners*. These come first in each list of `table`, do not vote, and
    alone take the outcome.
    """

    name = "group"
    """Stored samples are keyed on this, so it never changes."""
    listeners = 0
    in_rounds = False
    """Whether all the whole groups that the spins can form meet in one attempt."""

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Say what this meeting needs and does not have, or nothing."""
        return ""

    def table(self, system: System) -> Table:
        """Tabulate all that an attempt can pick."""
        return system.group_table()

    def voters(self, system: System) -> int | None:
        """Return the number of voters, or None if it must be read from the table."""
        return None if self.listeners else system.group_size


class Round(Meeting):
    """All spins of a complete system split into groups."""

    name, in_rounds = "rounds", True

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Ask for a complete system without zealots."""
        suits = isinstance(system, Complete) and not has_zealots
        return "" if suits else "a complete system without zealots"


class OneSpin(Meeting):
    """One spin listens to its neighbours. In mean field it draws `polled` of them, if given."""

    name, listeners = "neighbours", 1

    def __init__(self, polled: int | None = None) -> None:
        self.polled = polled

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Ask for a system without weights, which are the rates at which whole groups meet."""
        return "a system without weights" if system.is_weighted else ""

    def table(self, system: System) -> Table:
        """Tabulate each spin with its neighbours."""
        return system.neighbourhood_table()

    def voters(self, system: System) -> int | None:
        """Return the number of neighbours, where it is fixed."""
        if self.polled and isinstance(system, Complete):
            return min(self.polled, system.n_spins - 1)
        return system.degree


class Pair(Meeting):
    """On a ring, the spins on either side of an adjacent pair listen to it."""

    name, listeners = "pair", 2

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Ask for a ring on which the four spins are distinct."""
        suits = system.torus_dim == 1 and system.n_spins >= 4
        return "" if suits else "a ring of at least 4 spins"

    def table(self, system: System) -> Table:
        """Tabulate the outer spins of each pair, then the pair."""
        assert isinstance(system, Lattice)
        return system.stencil(np.reshape([-1, 2, 0, 1], (1, 4, 1)))
