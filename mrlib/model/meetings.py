"""Who votes in an attempt, and who takes the outcome. Each rule names its `Meeting`."""

import numpy as np

from mrlib.systems import Complete, Lattice, System, Table


class Meeting:
    """One group of the system meets: all its members vote, and all take the outcome.

    Attributes:
        name: what stored samples call this meeting, so it never changes.
        listeners: in other meetings, so many spins come first in each list of `table`, do not
            vote, and alone take the outcome.
        in_rounds: whether all the whole groups that the spins can form meet in one attempt.
    """

    name = "group"
    listeners = 0
    in_rounds = False

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Return in words what `system` lacks for this meeting if it `has_zealots`, or nothing."""
        return ""

    def table(self, system: System) -> Table:
        """Return all that an attempt can pick in `system`."""
        return system.group_table()

    def voters(self, system: System) -> int | None:
        """Return the number of voters in `system`, or None if it must be read from the table."""
        return None if self.listeners else system.group_size

    def hears_all(self, system: System) -> bool:
        """Return whether one spin listens to all others in `system`, so that none are drawn."""
        return False

    def at_once(self, system: System) -> int:
        """Return the number of groups of `system` that meet in one attempt."""
        if self.in_rounds and system.group_size:
            return system.n_spins // system.group_size
        return 1


class Round(Meeting):
    """All spins of a complete system split into groups."""

    name = "rounds"
    in_rounds = True

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Return a complaint if `system` is not complete, or `has_zealots`."""
        suits = isinstance(system, Complete) and not has_zealots
        return "" if suits else "a complete system without zealots"


class OneSpin(Meeting):
    """One spin listens to its neighbours. Set it as the `meeting` of a `Rule` of your own.

    Args:
        polled: how many others the spin draws in a complete system. By default it hears them all.
    """

    name = "neighbours"
    listeners = 1

    def __init__(self, polled: int | None = None) -> None:
        self.polled = polled

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Return a complaint if `system` has uneven rates, whether or not it `has_zealots`."""
        if not system.has_uneven_rates:
            return ""
        return (
            "a system without weights or repeated groups, since it counts each neighbour once. "
            "If that is meant, pass system.unweighted()"
        )

    def table(self, system: System) -> Table:
        """Return each spin of `system` with its neighbours."""
        return system.neighbourhood_table()

    def voters(self, system: System) -> int | None:
        """Return the number of neighbours in `system`, where it is fixed."""
        if isinstance(system, Complete):
            return min(self.polled or system.n_spins, system.n_spins - 1)
        return system.degree

    def hears_all(self, system: System) -> bool:
        """Return whether `system` is complete, and the spin draws no poll from it."""
        return isinstance(system, Complete) and not self.polled


class WithinGroup(OneSpin):
    """In a complete system the spin hears only the rest of a group.

    That makes no difference to a voter, who copies one of those that it hears.
    """

    def voters(self, system: System) -> int | None:
        """Return the number of neighbours in `system`, where it is fixed."""
        return system.degree

    def hears_all(self, system: System) -> bool:
        """Return False, on any `system`."""
        return False


class Pair(Meeting):
    """On a ring, the spins on either side of an adjacent pair listen to it."""

    name = "pair"
    listeners = 2

    def lacks(self, system: System, has_zealots: bool) -> str:
        """Return a complaint if `system` is no ring of four, whether or not it `has_zealots`."""
        suits = system.torus_dim == 1 and system.n_spins >= 4
        return "" if suits else "a ring of at least 4 spins"

    def table(self, system: System) -> Table:
        """Return the outer spins of each pair of `system`, and then the pair."""
        assert isinstance(system, Lattice)
        outer = [[-1], [2]]
        pair = [[0], [1]]
        return system.stencil(np.array([outer + pair]))
