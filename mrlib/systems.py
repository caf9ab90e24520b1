"""Who meets whom. A system is a description; its tables are built only when needed."""

import hashlib
import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from mrlib._arguments import flag, whole
from mrlib.kernels.jit import Array
from mrlib.machine import require_memory


class Rows(NamedTuple):
    """Lists of sites of any lengths: row i is `sites[start[i]:start[i + 1]]`."""

    start: Array
    sites: Array

    @classmethod
    def of_table(cls, table: Array) -> "Rows":
        """Take the rows of a matrix, leaving out entries of -1."""
        present = table >= 0
        return cls(np.append(0, present.sum(axis=1).cumsum()), table[present])

    @classmethod
    def of_lists(cls, lists: Sequence[Sequence[int]]) -> "Rows":
        """Take the rows of a list of lists."""
        sites = np.fromiter(itertools.chain.from_iterable(lists), np.int64)
        return cls(np.cumsum([0, *map(len, lists)]), sites)

    @property
    def sizes(self) -> Array:
        """The length of each row."""
        return np.diff(self.start)

    def keeping(self, keep: Array) -> "Rows":
        """Drop the entries of `sites` at which `keep` is false."""
        return Rows(np.append(0, keep.cumsum())[self.start], self.sites[keep])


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
    def groups(self) -> list[tuple[int, ...]]:
        """Every group, as positions in a flattened configuration."""
        require_memory(100 * self._entries(), f"listing the groups of {self}")
        rows = self._groups()
        return [tuple(group.tolist()) for group in np.split(rows.sites, rows.start[1:-1])]

    def _groups(self) -> Rows:
        raise ValueError(f"system {self} draws its groups afresh, and has no list of them")

    def _neighbours(self) -> Rows:
        raise ValueError(f"system {self} has no fixed neighbours")

    def _entries(self) -> int:
        """Bound the length of the table of groups, without building it."""
        return 0

    def _neighbour_entries(self) -> int:
        """Bound the length of the table of neighbours, without building it."""
        return self._entries()

    def _span(self) -> int:
        """Bound the number of steps between two connected spins."""
        return 1

    def _identity(self) -> str:
        """Return text that determines the dynamics. Seeds and stored samples depend on it."""
        return repr(self)


@dataclass(frozen=True, repr=False)
class Complete(System):
    """Mean field: any `group_size` distinct spins can meet."""

    n_spins: int
    group_size: int

    def __repr__(self) -> str:
        return f"complete({self.n_spins}, group_size={self.group_size})"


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

    def _displaced(self, steps: Array) -> Array:
        """Tabulate where each step leads from each site; -1 is beyond an open edge."""
        grid = np.arange(self.n_spins).reshape(self.shape)
        table = np.empty((len(steps), *self.shape), np.int64)
        for column, step in zip(table, steps, strict=True):
            column[...] = np.roll(grid, -step, axis=tuple(range(self.dim)))
            for axis in () if self.periodic else np.flatnonzero(step):
                edge = slice(-step[axis], None) if step[axis] > 0 else slice(-step[axis])
                np.moveaxis(column, axis, 0)[edge] = -1
        return table.reshape(len(steps), -1).T

    def _groups(self) -> Rows:
        table = self._displaced(self._patterns.reshape(-1, self.dim))
        table = table.reshape(-1, self._patterns.shape[1])
        return Rows.of_table(table[(table >= 0).all(axis=1)] if self.group_size else table)

    def _neighbours(self) -> Rows:
        return Rows.of_table(self._displaced(self.steps))

    def _entries(self) -> int:
        return self.n_spins * self._patterns.shape[0] * self._patterns.shape[1]

    def _span(self) -> int:
        return self.side * self.dim

    def _stencil(self) -> tuple[int, Array, Array]:
        """Describe the groups of a periodic lattice as in `kernels.sliced.Stencil`.

        Sites far from the seam all see their groups at the same offsets in memory, so along
        each axis only the coordinates near the two ends need to be told apart.
        """
        reach, position = int(np.abs(self._patterns).max()), np.arange(self.side)
        inner = (position >= reach) & (position < self.side - reach)
        typical, kind = np.unique(np.where(inner, reach, position), return_inverse=True)
        shape = np.zeros(1, np.uint16)
        for _ in range(self.dim):
            shape = np.add.outer(shape * len(typical), kind.astype(np.uint16)).ravel()
        per_site = len(self._patterns)
        shape = np.add.outer(shape * per_site, np.arange(per_site, dtype=np.uint16)).ravel()
        sites = np.array(list(itertools.product(typical, repeat=self.dim)))[:, None, None]
        strides = self.side ** np.arange(self.dim - 1, -1, -1)
        offsets = ((sites + self._patterns) % self.side - sites) @ strides
        return per_site - 1, shape, offsets.reshape(-1, self._patterns.shape[1])


@dataclass(frozen=True, repr=False)
class Listed(System):
    """A user's own groups. If `centred`, group i is spin i followed by its neighbours."""

    names: tuple[str, ...]
    members: tuple[tuple[int, ...], ...]
    centred: bool = False
    n_spins: int = field(init=False)
    group_size: int | None = field(init=False)

    def __post_init__(self) -> None:
        sizes = set(map(len, self.members))
        object.__setattr__(self, "n_spins", len(self.names))
        object.__setattr__(self, "group_size", sizes.pop() if len(sizes) == 1 else None)

    def __repr__(self) -> str:
        sizes = list(map(len, self.members))
        span = self.group_size or f"{min(sizes)} to {max(sizes)}"
        return f"<{self.n_spins} spins in {len(sizes)} groups of {span}>"

    @property
    def labels(self) -> Sequence[str]:
        """The name of each spin, as text."""
        return list(self.names)

    def _groups(self) -> Rows:
        return Rows.of_lists(self.members)

    def _incidence(self) -> sparse.csr_array:
        start, sites = self._groups()
        shape = (len(self.members), self.n_spins)
        return sparse.csr_array((np.ones(len(sites)), sites, start), shape=shape)

    def _span(self) -> int:
        # Spin to group to spin counts each step twice, which turns a radius into a diameter.
        incidence = self._incidence()
        graph = sparse.block_array([[None, incidence.T], [incidence, None]])
        roots = np.unique(csgraph.connected_components(graph)[1], return_index=True)[1]
        return int(csgraph.dijkstra(graph, indices=roots, min_only=True).max())

    def _neighbours(self) -> Rows:
        if self.centred:
            return Rows.of_lists([group[1:] for group in self.members])
        incidence = self._incidence()
        shared = (incidence.T @ incidence).tocsr()
        shared.sort_indices()
        rows = Rows(shared.indptr.astype(np.int64), shared.indices.astype(np.int64))
        return rows.keeping(rows.sites != np.repeat(np.arange(self.n_spins), rows.sizes))

    def _entries(self) -> int:
        return sum(map(len, self.members)) + self.n_spins

    def _neighbour_entries(self) -> int:
        return self._entries() if self.centred else sum(len(g) ** 2 for g in self.members)

    def _identity(self) -> str:
        digest = hashlib.sha256(repr((self.centred, self.n_spins, self.members)).encode())
        return f"listed({digest.hexdigest()})"


def complete(n_spins: int, group_size: int = 3) -> System:
    """Mean field: a group is any `group_size` distinct spins."""
    group_size = whole("group_size", group_size, 2)
    return Complete(whole("n_spins", n_spins, group_size, 2**53), group_size)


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
    patterns = np.concatenate([np.zeros((1, dim), int), steps])[None]
    name = f"{side}, dim={dim}"
    return Lattice("hypercubic", name, side, patterns, steps, flag("periodic", periodic))


def triangular(side: int, *, periodic: bool = True) -> System:
    """A rhombus of `side ** 2` sites; a group is an elementary triangle, of either orientation."""
    side = _side(side)
    patterns = np.array([[[0, 0], [1, 0], [0, 1]], [[1, 1], [1, 0], [0, 1]]])
    steps = np.array([[1, 0], [0, 1], [1, -1], [-1, 0], [0, -1], [-1, 1]])
    return Lattice("triangular", str(side), side, patterns, steps, flag("periodic", periodic))


def _names(argument: str, nodes: Iterable[Hashable]) -> tuple[str, ...]:
    seen: dict[str, Hashable] = {}
    for node in nodes:
        if str(node) in seen:
            raise ValueError(
                f"{argument}: {seen[str(node)]!r} and {node!r} would have the same label"
            )
        seen[str(node)] = node
    return tuple(seen)


def from_groups(
    groups: Iterable[Iterable[Hashable]], *, nodes: Iterable[Hashable] | None = None
) -> System:
    """Build a system from its groups. A group listed twice is picked twice as often.

    `nodes` fixes the order of the spins and may add some that are in no group. Without it,
    integer members are put in increasing order, and others in order of appearance.
    """
    if isinstance(groups, str | bytes | Mapping) or not isinstance(groups, Iterable):
        raise TypeError(f"groups must be a list of lists of members, not {type(groups).__name__}")
    listed = []
    for i, group in enumerate(groups):
        if isinstance(group, str | bytes) or not isinstance(group, Iterable):
            raise TypeError(f"groups[{i}] must be a list of members, not {group!r}")
        # A set of text iterates in an order that changes from process to process.
        members = sorted(group, key=str) if isinstance(group, set | frozenset) else list(group)
        if not all(isinstance(m, Hashable) and m is not None and m == m for m in members):
            raise TypeError(f"groups[{i}] has a member that cannot be a label: {members!r}")
        if not members or len(set(members)) < len(members):
            raise ValueError(f"groups[{i}] must have members, all distinct, not {members!r}")
        listed.append(members)
    if not listed:
        raise ValueError("groups is empty")
    order: list[Any] = list(dict.fromkeys(itertools.chain.from_iterable(listed)))
    if nodes is not None:
        given = sorted(nodes, key=str) if isinstance(nodes, set | frozenset) else list(nodes)
        if missing := set(order) - set(given):
            raise ValueError(f"nodes lacks {min(missing, key=str)!r}, which is in a group")
        order = given
    elif all(isinstance(node, Integral) for node in order):
        order.sort()
    position = {node: i for i, node in enumerate(order)}
    rows = tuple(tuple(sorted(position[node] for node in group)) for group in listed)
    return Listed(_names("groups", order), rows)


def from_networkx(graph: Any) -> System:
    """Let each node of an undirected graph form a group with its neighbours.

    Weights, self-loops and repeated edges play no part.
    """
    if not hasattr(graph, "adj") or not hasattr(graph, "is_directed"):
        raise TypeError(f"graph must be a networkx graph, not {type(graph).__name__}")
    if graph.is_directed():
        raise ValueError("graph is directed; pass graph.to_undirected()")
    if len(graph) == 0:
        raise ValueError("graph has no nodes")
    position = {node: i for i, node in enumerate(graph)}
    rows = tuple(
        (i, *sorted(position[other] for other in graph.adj[node] if other != node))
        for node, i in position.items()
    )
    return Listed(_names("graph", graph), rows, centred=True)
