"""A user's own groups. Whatever takes a pass over them is computed once."""

import hashlib
import html
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.kernels.graph import explore
from mrlib.machine import require_memory
from mrlib.systems.base import System
from mrlib.systems.table import Table

_BLOCK = 2**16


def _as_tuples(table: Table, n_spins: int) -> Iterator[bytes]:
    """Yield the text of `repr(tuple(table.lists()))` in blocks, without making the tuples."""
    digits = np.arange(n_spins).astype(f"S{len(str(n_spins))}")
    after = np.array([b", ", b"), (", b",), ("])
    yield b"(("
    for first in range(0, len(table), _BLOCK):
        start = table.start[first : first + _BLOCK + 1]
        text = np.empty(start[-1] - start[0], [("site", digits.dtype), ("after", after.dtype)])
        text["site"], text["after"] = digits[table.sites[start[0] : start[-1]]], after[0]
        text["after"][start[1:] - start[0] - 1] = after[1 + (np.diff(start) == 1)]
        block = text.tobytes().translate(None, b"\0")
        yield block if first + _BLOCK < len(table) else block.removesuffix(b", (")
    yield b",)" if len(table) == 1 else b")"


class Listed(System):
    """Groups in a table. If `centred`, group i is spin i followed by its neighbours."""

    def __init__(
        self, nodes: Sequence[Hashable] | Array, table: Table, centred: bool = False
    ) -> None:
        self._nodes, self._table, self.centred = nodes, table, centred
        self.n_spins, sizes = len(nodes), table.sizes
        self._size_range = smallest, largest = (
            int(sizes.min(initial=len(nodes))),
            int(sizes.max(initial=0)),
        )
        self.group_size = largest if smallest == largest else None

    def __repr__(self) -> str:
        sizes = self.group_size or "{} to {}".format(*self._size_range)
        kind = "weighted groups" if self.is_weighted else "groups"
        groups = f"{len(self._table)} {kind} of {sizes}" if len(self._table) else "no group"
        apart = ", disconnected: see components()" if self.caveat else ""
        return f"<{self.n_spins} spins in {groups}{apart}>"

    def _repr_html_(self) -> str:
        """Let a notebook show what was read: a wrong column soon shows among the busiest spins."""

        def quoted(text: str) -> str:
            return f"<code>{html.escape(text)}</code>"

        def listed(group: tuple[int, ...]) -> str:
            return " ".join(quoted(str(self._nodes[i])) for i in group[:12]) + " …" * (
                len(group) > 12
            )

        first = self._table.take(np.arange(min(5, len(self._table)))).lists()
        seats = np.bincount(self._table.sites, minlength=self.n_spins)
        busiest = (f"{listed((i,))} in {seats[i]}" for i in np.argsort(-seats, kind="stable")[:5])
        items = "".join(f"<li>{listed(group)}</li>" for group in first)
        return (
            f"<p>{html.escape(repr(self)[1:-1])}. The first groups:</p><ul>{items}</ul>"
            f"<p>The spins in most groups: {', '.join(busiest)}.</p>"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Listed):
            return False
        return self.identity == other.identity and self.names == other.names

    def __hash__(self) -> int:
        return hash(self.identity)

    def __getstate__(self) -> dict[str, Any]:
        bulky = ("names", "_neighbourhoods", "_search")
        return {name: value for name, value in vars(self).items() if name not in bulky}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The label of each spin."""
        return tuple(map(str, self._nodes))

    @property
    def labels(self) -> Sequence[str]:
        """The name of each spin, as text."""
        return list(self.names)

    @property
    def nodes(self) -> Sequence[Hashable]:
        """What each spin was before it got its label, such as a node of networkx."""
        return self._nodes.tolist() if isinstance(self._nodes, np.ndarray) else list(self._nodes)

    def group_table(self) -> Table:
        """Return the groups."""
        return self._table

    def neighbourhood_table(self) -> Table:
        """Tabulate each spin, followed by those that share a group with it."""
        return self._table if self.centred else self._neighbourhoods

    def _incidence(self) -> sparse.csr_array:
        table = self._table
        entries = np.ones(len(table.sites), bool), table.sites, table.start
        return sparse.csr_array(entries, shape=(len(table), self.n_spins))

    @cached_property
    def _neighbourhoods(self) -> Table:
        pairs = np.sum(self._table.sizes**2.0) + self.n_spins
        require_memory(40 * pairs, f"the neighbours in system {self}")
        incidence, spins = self._incidence(), np.arange(self.n_spins)
        shared = (incidence.T @ incidence).tocsr()
        shared.setdiag(False)
        shared.eliminate_zeros()
        sites = np.insert(shared.indices, shared.indptr[:-1], spins)
        return Table.of_sizes(np.diff(shared.indptr) + 1, sites)

    @cached_property
    def _search(self) -> tuple[int, Array, Array]:
        """The depth of a breadth-first search, each spin's part, and the parts' sizes."""
        by_spin, table = self._incidence().tocsc(), self._table
        seats = Table.of_sizes(np.diff(by_spin.indptr), by_spin.indices)
        queue = np.empty(self.n_spins + len(table) + 1, np.int64)
        seen, part = np.zeros(len(queue), bool), np.empty(self.n_spins, np.int32)
        depth = explore(seats.start, seats.sites, table.start, table.sites, seen, queue, part)
        return depth, part, np.bincount(part)

    @property
    def span(self) -> int:
        """The most steps from spin to group to spin that lead away from a part's first spin.

        Counting both kinds of step turns this radius into a bound on the diameter.
        """
        return self._search[0]

    def components(self) -> list[System]:
        """Return the parts that share no group, as systems, with the largest first."""
        (_, part, sizes), table = self._search, self._table
        if sizes[0] == self.n_spins:
            return [self]
        of_group = part[table.sites[table.start[:-1]]]
        spins, groups = (
            np.split(
                np.argsort(owner, kind="stable"), np.bincount(owner, minlength=len(sizes)).cumsum()
            )
            for owner in (part, of_group)
        )
        parts: list[System] = []
        nodes = self.nodes
        for first in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]:
            own = table.take(groups[first])
            own = replace(own, sites=np.searchsorted(spins[first], own.sites).astype(np.int32))
            parts.append(Listed([nodes[spin] for spin in spins[first]], own, self.centred))
        return parts

    @property
    def caveat(self) -> str:
        """Say that the system is disconnected, if it is."""
        if (sizes := self._search[2])[0] == self.n_spins:
            return ""
        return (
            f"the system is disconnected, and its {np.count_nonzero(sizes)} parts agree only by "
            f"chance; system.components()[0] is the largest, with {sizes.max()} spins"
        )

    @property
    def is_weighted(self) -> bool:
        """Whether some groups meet more often than others."""
        return self._table.weights is not None

    @cached_property
    def identity(self) -> str:
        """A digest of `repr((centred, n_spins, tuple(groups)))`, and of any weights."""
        digest = hashlib.sha256(f"({self.centred}, {self.n_spins}, ".encode())
        for text in _as_tuples(self._table, self.n_spins):
            digest.update(text)
        digest.update(b")")
        if self.is_weighted:
            digest.update(self._table.chances.astype("<f8").tobytes())
        return f"listed({digest.hexdigest()})"
