"""Rings, hypercubic and triangular lattices."""

import itertools
from dataclasses import replace

import numpy as np

from mrlib.arguments import flag, whole
from mrlib.arrays import Array
from mrlib.machine import TooLargeError, require_memory
from mrlib.systems.base import System
from mrlib.systems.table import MOST_SITES, Table


class Lattice(System):
    """Sites on a grid, with the same pattern of groups at every site.

    `patterns` and `steps` give the groups and the neighbours of the origin as displacements.
    """

    def __init__(
        self, kind: str, name: str, side: int, patterns: Array, steps: Array, periodic: bool
    ) -> None:
        self.kind, self.side, self.dim, self.periodic = kind, side, steps.shape[1], periodic
        self.steps, self._patterns = steps, patterns
        self._name = f"{kind}({name}{'' if periodic else ', periodic=False'})"
        self.n_spins = side**self.dim
        self.group_size = patterns.shape[1] if periodic or kind != "hypercubic" else None

    def __repr__(self) -> str:
        return self._name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lattice) and self._name == other._name

    def __hash__(self) -> int:
        return hash(self._name)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of a configuration: one axis for each dimension."""
        return (self.side,) * self.dim

    @property
    def degree(self) -> int | None:
        """The number of neighbours, unless an open edge takes some away."""
        return len(self.steps) if self.periodic else None

    @property
    def torus_dim(self) -> int:
        """The dimension if the lattice is periodic, and otherwise 0."""
        return self.dim if self.periodic else 0

    @property
    def span(self) -> int:
        """A bound on the number of steps between two spins."""
        return self.side * self.dim

    def stencil(self, patterns: Array) -> Table:
        """Lay one or two `patterns` of displacements on each site, dropping what an edge cuts off.

        Sites far from the edges all see a pattern at the same offsets in memory, so along each
        axis only the coordinates near the two ends need to be told apart.
        """
        reach, per_site = int(np.abs(patterns).max()), len(patterns)
        n_shapes = min(self.side, 2 * reach + 1) ** self.dim
        needed = 6 * per_site * self.n_spins + 32 * (self.side + n_shapes * patterns.size)
        require_memory(needed, f"system {self}")
        if self.n_spins > MOST_SITES:
            raise TooLargeError(f"system {self} has more than {MOST_SITES:,} spins")

        position = np.arange(self.side)
        inner = (position >= reach) & (position < self.side - reach)
        typical, kind = np.unique(np.where(inner, reach, position), return_inverse=True)
        shape = np.zeros(1, np.uint16)
        for _ in range(self.dim):
            shape = np.add.outer(shape * len(typical), kind.astype(np.uint16)).ravel()
        shape = np.add.outer(shape * per_site, np.arange(per_site, dtype=np.uint16)).ravel()

        sites = np.array(list(itertools.product(typical, repeat=self.dim)))[:, None, None]
        wrapped = (sites + patterns) % self.side
        present = self.periodic | (wrapped == sites + patterns).all(axis=-1)
        offsets = (wrapped - sites) @ self.side ** np.arange(self.dim - 1, -1, -1)
        rows = Table.of_sizes(present.sum(axis=-1).ravel(), offsets[present])
        return replace(rows, shape=shape, shift=per_site - 1)

    def group_table(self) -> Table:
        """Tabulate the groups. An open ring or triangular lattice keeps only the whole ones."""
        table = self.stencil(self._patterns)
        if self.periodic or self.group_size is None:
            return table
        table = table.written_out()
        return table.take(np.flatnonzero(table.sizes == self.group_size))

    def neighbourhood_table(self) -> Table:
        """Tabulate each site, followed by its nearest neighbours."""
        return self.stencil(_with_origin(self.steps))


def _with_origin(steps: Array) -> Array:
    return np.insert(steps, 0, 0, axis=0)[None]


def ring(n_spins: int, group_size: int = 3, *, periodic: bool = True) -> System:
    """One dimension: a group is `group_size` consecutive spins."""
    group_size = whole("group_size", group_size, 2, 10_000)
    n_spins = whole("n_spins", n_spins, max(3, group_size))
    name, patterns = f"{n_spins}, group_size={group_size}", np.arange(group_size).reshape(1, -1, 1)
    return Lattice(
        "ring", name, n_spins, patterns, np.array([[-1], [1]]), flag("periodic", periodic)
    )


def _side(side: int) -> int:
    side = whole("side", side)
    if side < 3:
        raise ValueError(f"side must be at least 3 for neighbours to be distinct, not {side}")
    return side


def hypercubic(side: int, dim: int = 2, *, periodic: bool = True) -> System:
    """`side ** dim` sites; a group is a site and its 2 dim neighbours, fewer at an open edge."""
    side, dim = _side(side), whole("dim", dim, 1, 6)
    steps = np.concatenate([np.eye(dim, dtype=int), -np.eye(dim, dtype=int)])
    patterns = _with_origin(steps)
    name = f"{side}, dim={dim}"
    return Lattice("hypercubic", name, side, patterns, steps, flag("periodic", periodic))


def triangular(side: int, *, periodic: bool = True) -> System:
    """A rhombus of `side ** 2` sites; a group is an elementary triangle, of either orientation."""
    side = _side(side)
    patterns = np.array([[[0, 0], [1, 0], [0, 1]], [[1, 1], [1, 0], [0, 1]]])
    steps = np.array([[1, 0], [0, 1], [1, -1], [-1, 0], [0, -1], [-1, 1]])
    return Lattice("triangular", str(side), side, patterns, steps, flag("periodic", periodic))
