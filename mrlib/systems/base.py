"""What every system offers, and the complete system."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from mrlib.arguments import whole
from mrlib.systems.table import Table


class System:
    """A set of spins and the groups that they form. Make one with `ring`, `from_groups`, ..."""

    n_spins: int
    group_size: int | None
    """The size of every group, or None if sizes differ."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a configuration."""
        return (self.n_spins,)

    @property
    def labels(self) -> Sequence[str]:
        """The name of each spin, as text."""
        return [str(site) for site in range(self.n_spins)]

    @property
    def nodes(self) -> Sequence[Hashable]:
        """What each spin was before it got its label, such as a node of networkx."""
        return range(self.n_spins)

    @property
    def groups(self) -> list[tuple[int, ...]]:
        """Every group, as positions in a flattened configuration."""
        return self.group_table().lists()

    def components(self) -> list["System"]:
        """Return the parts that share no group, as systems, with the largest first."""
        return [self]

    def draw(self, spins: Any, ax: Any = None, pos: Any = None) -> Any:
        """Draw one configuration, and return the matplotlib axes. `pos` places the nodes."""
        from mrlib import plotting

        return plotting.configuration(self, spins, ax, pos)

    @property
    def caveat(self) -> str:
        """What a reader of any result must know about the system, or nothing."""
        return ""

    @property
    def is_weighted(self) -> bool:
        """Whether some groups meet more often than others."""
        return False

    def group_table(self) -> Table:
        """Tabulate the groups."""
        raise ValueError(f"system {self} draws its groups afresh, and has no list of them")

    def neighbourhood_table(self) -> Table:
        """Tabulate each spin, followed by its neighbours."""
        raise ValueError(f"system {self} has no fixed neighbours")

    @property
    def degree(self) -> int | None:
        """The number of neighbours, if it is the same for all spins by construction."""
        return None

    @property
    def torus_dim(self) -> int:
        """The dimension of a periodic lattice, and 0 for any other system."""
        return 0

    @property
    def span(self) -> int:
        """A bound on the number of steps between two connected spins."""
        return 1

    @property
    def identity(self) -> str:
        """Text that determines the dynamics. Seeds and stored samples depend on it."""
        return repr(self)


@dataclass(frozen=True, repr=False)
class Complete(System):
    """Mean field: any `group_size` distinct spins can meet."""

    n_spins: int
    group_size: int

    def __repr__(self) -> str:
        return f"complete({self.n_spins}, group_size={self.group_size})"

    @property
    def degree(self) -> int:
        """A spin's neighbours are the other members of a group drawn afresh."""
        return self.group_size - 1


def complete(n_spins: int, group_size: int = 3) -> System:
    """Mean field: a group is any `group_size` distinct spins."""
    group_size = whole("group_size", group_size, 2)
    return Complete(whole("n_spins", n_spins, group_size, 2**53), group_size)
