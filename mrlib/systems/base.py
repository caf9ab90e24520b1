"""What every system offers, and the complete system, which offers no more."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib import drawing
from mrlib.arguments import real, whole
from mrlib.arrays import Array
from mrlib.systems.table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Spins = ArrayLike | Mapping[Any, int]
"""A configuration of +1 and -1: an array, or a dictionary or pandas Series by label."""
_MOST_COUNTABLE = 2**53
"""Beyond this a float cannot tell one count from the next."""
SIGNS = (-1, 1)
"""What users call the opinions 0 and 1, unless they number them."""


def _are_all(array: Array, allowed: Sequence[int]) -> bool:
    if allowed == SIGNS:  # `isin` would take several times the room of a large lattice.
        return bool(((array == 1) | (array == -1)).all())
    return bool(np.isin(array, allowed).all())


def _in_words(allowed: Sequence[int], joint: str) -> str:
    return f"+1 {joint} -1" if allowed == SIGNS else f"0 to {allowed[-1]}"


class System:
    """A set of spins, and the groups that they form.

    Make one with `complete`, `ring`, `hypercubic`, `triangular`, `from_groups`, `from_networkx` or
    `read_groups`. A *site* is the position of a spin in a flattened configuration.

    Attributes:
        n_spins: the number of spins.
        shape: the shape of a configuration.
        group_size: the size of every group, or None if sizes differ.
        identity: text that determines the dynamics. Seeds and stored samples depend on it.
        names: the label of each spin, if a user gave them.
        degree: the number of neighbours, if it is the same for all spins by construction.
        torus_dim: the dimension of a periodic lattice, and 0 for any other system.
        span: a bound on the number of steps between two connected spins.
        is_weighted: whether weights make some groups meet more often than others.
        has_uneven_rates: whether some do so by weights, or by being listed more often.
        caveat: what a reader of any result must know about the system, or nothing.
    """

    n_spins: int
    shape: tuple[int, ...]
    group_size: int | None
    identity: str
    names: tuple[str, ...] = ()
    degree: int | None = None
    torus_dim: int = 0
    span: int = 1
    is_weighted: bool = False
    has_uneven_rates: bool = False
    caveat: str = ""

    def __repr__(self) -> str:
        return self.identity

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, System):
            return False
        return self.identity == other.identity and self.names == other.names

    def __hash__(self) -> int:
        return hash(self.identity)

    @property
    def labels(self) -> Sequence[str]:
        """The name of each spin, as text."""
        return list(self.names or map(str, self.nodes))

    @property
    def nodes(self) -> Sequence[Hashable]:
        """What each spin was before it got its label, such as a node of networkx."""
        return range(self.n_spins)

    @property
    def groups(self) -> list[tuple[int, ...]]:
        """Every group, as its sites."""
        return self.group_table().lists()

    def components(self) -> list["System"]:
        """Return the parts that share no group, as systems, with the largest first."""
        return [self]

    def unweighted(self) -> "System":
        """Return the system with each group once, and no weights."""
        return self

    @property
    def neighbours_identity(self) -> str:
        """The `identity` under a rule for one spin, which sees only who is whose neighbour."""
        return self.identity

    def group_table(self) -> Table:
        """Return the groups.

        Raises:
            ValueError: for a complete system, which has no list of them.
        """
        raise ValueError(f"system {self} draws its groups afresh, and has no list of them")

    def neighbourhood_table(self) -> Table:
        """Return a table of each spin, followed by its neighbours.

        Raises:
            ValueError: for a complete system, which has none that are fixed.
        """
        raise ValueError(f"system {self} has no fixed neighbours")

    def _site(self, argument: str, key: Hashable) -> int:
        if isinstance(key, tuple) and len(key) == len(self.shape):
            coordinates = [
                whole(f"a coordinate in {argument}", coordinate, 0, side - 1)
                for coordinate, side in zip(key, self.shape, strict=True)
            ]
            return int(np.ravel_multi_index(coordinates, self.shape))
        position = int(key) if isinstance(key, str) and key.isdecimal() else key
        return whole(f"a position in {argument}", position, 0, self.n_spins - 1)

    def _sites(self, argument: str, keys: Iterable[Hashable]) -> list[int]:
        """Find spins by position or by coordinates. A system with labels goes by those."""
        return [self._site(argument, key) for key in keys]

    def by_site(
        self, argument: str, opinions: Any, allowed: Sequence[int] = SIGNS
    ) -> dict[int, int]:
        """Check the opinions of some spins, and find their sites.

        Args:
            argument: what to call them in an error.
            opinions: by label, position or coordinates, as a dictionary or a Series.
            allowed: the opinions that there are; by default +1 and -1.

        Returns:
            The opinions by site, in the order of the sites.

        Raises:
            ValueError: if an opinion is not allowed, or a spin is unknown or named twice.
        """
        given = list(opinions.items())
        for key, opinion in given:
            if isinstance(opinion, bool) or not isinstance(opinion, Real) or opinion not in allowed:
                wanted = _in_words(allowed, "or")
                raise ValueError(f"{argument}[{key!r}] must be {wanted}, not {opinion!r}")
        sites = self._sites(argument, [key for key, _ in given])
        if len(set(sites)) < len(sites):
            raise ValueError(f"{argument} names one spin twice")
        signs = [int(opinion) for _, opinion in given]
        return dict(sorted(zip(sites, signs, strict=True)))

    def configuration(
        self, argument: str, spins: Spins, known: Mapping[int, int], allowed: Sequence[int]
    ) -> Array:
        """Check a whole configuration.

        Args:
            argument: what to call it in an error.
            spins: an array, or a dictionary or a Series by label.
            known: opinions by site, which a dictionary or a Series may leave out.
            allowed: the opinions that there are.

        Returns:
            A flat array of bytes, with the place of each opinion among those `allowed`.

        Raises:
            ValueError: if a spin is missing, or its opinion is not allowed.
        """
        if hasattr(spins, "items"):
            opinions = {**known, **self.by_site(argument, spins, allowed)}
            if missing := [site for site in range(self.n_spins) if site not in opinions]:
                first = self.labels[missing[0]]
                raise ValueError(f"{argument} lacks {len(missing)} of the spins, such as {first!r}")
            spins = [opinions[site] for site in range(self.n_spins)]
        try:
            array = np.asarray(spins)
        except ValueError as error:
            raise ValueError(f"{argument} must be an array of spins: {error}") from None
        if array.shape not in (self.shape, (self.n_spins,)):
            raise ValueError(f"{argument} must have shape {self.shape}, not {array.shape}")
        if array.dtype.kind not in "iuf" or not _are_all(array, allowed):
            raise ValueError(f"{argument} must hold only {_in_words(allowed, 'and')}")
        return (array > 0 if allowed == SIGNS else array).astype(np.uint8).ravel()

    @property
    def is_thin(self) -> bool:
        """Whether this is a ring, or a lattice whose longest side is over twice the next."""
        length, width, *_ = sorted([*self.shape, 1], reverse=True)
        return length > 2 * width

    def draw(
        self, spins: Spins, ax: "Axes | None" = None, pos: Mapping[Any, Any] | None = None
    ) -> "Axes":
        """Draw one configuration, with the plus spins dark.

        A network is drawn with its links, and a lattice of more than two dimensions as the plane
        through its origin.

        Args:
            spins: +1 and -1, or opinions from 0, as an array, or a dictionary or Series by label.
            ax: the matplotlib axes to draw on; by default new ones.
            pos: the place of each node of a network, as networkx takes it.

        Returns:
            The axes.

        Raises:
            ValueError: if `spins` is no configuration of this system.
        """
        values = list(spins.values()) if isinstance(spins, Mapping) else np.ravel(spins).tolist()
        allowed = SIGNS if -1 in values else range(drawing.N_COLORS)
        return self._draw(self.configuration("spins", spins, {}, allowed), ax, pos)

    def _draw(self, plus: Array, ax: "Axes | None", pos: Mapping[Any, Any] | None) -> "Axes":
        return drawing.network(plus, self.nodes, [], ax, pos)


class Complete(System):
    """Mean field: any `group_size` of the `n_spins` can meet, and are neighbours while they do."""

    def __init__(self, n_spins: int, group_size: int) -> None:
        self.n_spins = n_spins
        self.shape = (n_spins,)
        self.group_size = group_size
        self.degree = group_size - 1
        self.size_chances = {group_size: 1.0}
        self.identity = f"complete({n_spins}, group_size={group_size})"


class MixedComplete(Complete):
    """Mean field of `n_spins`, in which each group draws its size by the `size_chances`."""

    def __init__(self, n_spins: int, size_chances: dict[int, float]) -> None:
        super().__init__(n_spins, max(size_chances))
        self.group_size = None
        self.degree = None
        self.size_chances = size_chances
        self.identity = f"complete({n_spins}, group_size={size_chances})"


def _size_chances(given: Mapping[int, float]) -> dict[int, float]:
    """Check the chances of the sizes. Their digits enter the seed, so rounding errors go."""
    chances = {
        whole("a size in group_size", size, 1): real("a chance in group_size", chance, 0, 1)
        for size, chance in given.items()
    }
    if not math.isclose(total := math.fsum(chances.values()), 1, rel_tol=1e-9):
        raise ValueError(f"the chances in group_size must add up to 1, not {total:g}")
    return {size: float(f"{chances[size]:.14g}") for size in sorted(chances) if chances[size]}


def complete(n_spins: int, group_size: int | Mapping[int, float] = 3) -> System:
    """Make the paper's mean field, in which a group is any distinct spins.

    Args:
        n_spins: the number of spins, at least `group_size`.
        group_size: the number of spins in a group, at least 2. Or the chance of each size for
            a group, as in {2: 0.25, 3: 0.75}; then 1 is a size too.

    Returns:
        The system.

    Raises:
        ValueError, TypeError: if an argument is out of range, or no whole number.

    Example:
        >>> mrlib.complete(1e6)
        complete(1000000, group_size=3)
    """
    if isinstance(group_size, Mapping):
        chances = _size_chances(group_size)
        if len(chances) > 1:
            return MixedComplete(whole("n_spins", n_spins, max(chances), _MOST_COUNTABLE), chances)
        (group_size,) = chances
    group_size = whole("group_size", group_size, 2)
    return Complete(whole("n_spins", n_spins, group_size, _MOST_COUNTABLE), group_size)
