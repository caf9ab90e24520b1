"""A user's own groups. Whatever takes a pass over them is computed once."""

import hashlib
import html
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mrlib import drawing
from mrlib.arrays import Array
from mrlib.machine import require_memory
from mrlib.systems import graph
from mrlib.systems.base import System
from mrlib.systems.table import Table

_GROUPS_IN_BLOCK = 2**16
_BYTES_FOR_A_PAIR = 40
_GROUPS_SHOWN = 5
_MEMBERS_SHOWN = 12


class _Parts(NamedTuple):
    """The connected part of each spin, and the greatest depth of a search from a part's first."""

    of_spin: Array
    depth: int


def _as_tuples(table: Table, n_spins: int) -> Iterator[bytes]:
    """Yield the text of `repr(tuple(table.lists()))` in blocks, without making the tuples."""
    numerals = np.arange(n_spins).astype(f"S{len(str(n_spins))}")
    yield b"(("
    for first in range(0, len(table), _GROUPS_IN_BLOCK):
        start = table.start[first : first + _GROUPS_IN_BLOCK + 1]
        sites = table.sites[start[0] : start[-1]]
        last_members = start[1:] - start[0] - 1
        text = np.empty(len(sites), [("numeral", numerals.dtype), ("after", "S5")])
        text["numeral"] = numerals[sites]
        text["after"] = b", "
        text["after"][last_members] = np.where(np.diff(start) == 1, b",), (", b"), (")
        block = text.tobytes().translate(None, b"\0")  # NumPy pads short text with zeros.
        is_last = first + _GROUPS_IN_BLOCK >= len(table)
        yield block.removesuffix(b", (") if is_last else block
    yield b",)" if len(table) == 1 else b")"


def _grouped_by(part: Array, n_parts: int) -> list[Array]:
    """Return the positions in `part` that hold 0, those that hold 1, and so on."""
    ends = np.bincount(part, minlength=n_parts).cumsum()
    return np.split(part.argsort(kind="stable"), ends[:-1])


class Listed(System):
    """Groups in a table. Make one with `from_groups`, `from_networkx` or `read_groups`.

    Args:
        nodes: what each spin stands for.
        table: the groups, as their sites.
        centred: whether group i is spin i followed by its neighbours.
    """

    def __init__(
        self,
        nodes: Sequence[Hashable] | Array,
        table: Table,
        centred: bool = False,
    ) -> None:
        self._nodes = nodes
        self._table = table
        self.centred = centred
        self.n_spins = len(nodes)
        self.shape = (self.n_spins,)
        sizes = self._table.sizes
        self._smallest = int(sizes.min(initial=self.n_spins))
        self._largest = int(sizes.max(initial=0))
        self.group_size = self._largest if self._smallest == self._largest else None
        self.is_weighted = self._table.weights is not None

    def _summary(self) -> str:
        sizes = self.group_size or f"{self._smallest} to {self._largest}"
        kind = "weighted groups" if self.is_weighted else "groups"
        groups = f"{len(self._table)} {kind} of {sizes}" if len(self._table) else "no group"
        apart = ", disconnected: see components()" if self.caveat else ""
        return f"{self.n_spins} spins in {groups}{apart}"

    def __repr__(self) -> str:
        return f"<{self._summary()}>"

    def _as_html(self, sites: Sequence[int]) -> str:
        labels = [
            f"<code>{html.escape(str(self._nodes[i]))}</code>" for i in sites[:_MEMBERS_SHOWN]
        ]
        if len(sites) > _MEMBERS_SHOWN:
            labels.append("…")
        return ", ".join(labels)

    def _repr_html_(self) -> str:
        """Let a notebook show what was read: a wrong column soon shows among the busiest spins."""
        first_groups = self._table.take(np.arange(min(_GROUPS_SHOWN, len(self._table)))).lists()
        items = "".join(f"<li>{self._as_html(group)}</li>" for group in first_groups)
        seats = np.bincount(self._table.sites, minlength=self.n_spins)
        busiest = np.argsort(-seats, kind="stable")[:_GROUPS_SHOWN]
        counts = ", ".join(f"{self._as_html([site])} (in {seats[site]})" for site in busiest)
        return (
            f"<p>{html.escape(self._summary())}. The first groups:</p><ul>{items}</ul>"
            f"<p>The spins in most groups: {counts}.</p>"
        )

    def __getstate__(self) -> dict[str, Any]:
        bulky = ("names", "_neighbourhoods", "_parts")  # cheaper to make again than to send
        return {name: value for name, value in vars(self).items() if name not in bulky}

    @cached_property
    def names(self) -> tuple[str, ...]:  # type: ignore[override]
        """The label of each spin."""
        return tuple(map(str, self._nodes))

    @property
    def nodes(self) -> Sequence[Hashable]:
        """What each spin was before it got its label, such as a node of networkx."""
        return self._nodes.tolist() if isinstance(self._nodes, np.ndarray) else list(self._nodes)

    def _sites(self, argument: str, keys: Iterable[Hashable]) -> list[int]:
        by_label = {label: site for site, label in enumerate(self.names)}
        by_node = {node: site for site, node in enumerate(self.nodes)}
        sites = []
        for key in keys:
            site = by_label.get(str(key), by_node.get(key))
            if site is None:
                raise ValueError(f"{argument} names {key!r}, which is not a label of this system")
            sites.append(site)
        return sites

    def _draw(self, plus: Array, ax: Any, pos: Any) -> Any:
        nodes = self.nodes
        links = [
            (nodes[site], nodes[neighbour])
            for site, *neighbours in self.neighbourhood_table().lists()
            for neighbour in neighbours
        ]
        return drawing.network(plus, nodes, links, ax, pos)

    def _distinct_groups(self) -> tuple[Array, Array]:
        """Return where each set of members is first listed, and how often it is.

        A set is known by the sum of 64 random bits for each member.
        """
        bits = np.random.PCG64(0).random_raw(self.n_spins)
        sums = np.add.reduceat(bits[self._table.sites], self._table.start[:-1])
        _, first, times_listed = np.unique(sums, return_index=True, return_counts=True)
        return first, times_listed

    @cached_property
    def has_uneven_rates(self) -> bool:  # type: ignore[override]
        """Whether some spins meet more often than others that meet, by weights or by repeats."""
        if self.is_weighted or self.centred or not len(self._table):
            return self.is_weighted
        first, times_listed = self._distinct_groups()
        return len(np.unique(times_listed[self._table.sizes[first] > 1])) > 1

    def unweighted(self) -> System:
        """Return the system with each group once, and no weights."""
        if not self.has_uneven_rates:
            return self
        first, _ = self._distinct_groups()
        plain = Listed(self._nodes, replace(self._table, weights=None).take(np.sort(first)))
        plain.neighbours_identity = self.identity  # The neighbours are the same, and so the runs.
        return plain

    @cached_property
    def neighbours_identity(self) -> str:
        """The `identity` under a rule for one spin, which sees only who is whose neighbour."""
        return self.identity

    def group_table(self) -> Table:
        """Return the groups."""
        return self._table

    def neighbourhood_table(self) -> Table:
        """Return a table of each spin, followed by those that share a group with it."""
        return self._table if self.centred else self._neighbourhoods

    @cached_property
    def _neighbourhoods(self) -> Table:
        pairs = np.sum(self._table.sizes**2.0) + self.n_spins
        require_memory(_BYTES_FOR_A_PAIR * pairs, f"the neighbours in system {self}")
        incidence = self._table.as_matrix(self.n_spins)
        share_a_group = (incidence.T @ incidence).tocsr()
        share_a_group.setdiag(False)
        share_a_group.eliminate_zeros()
        starts = share_a_group.indptr
        sites = np.insert(share_a_group.indices, starts[:-1], np.arange(self.n_spins))
        return Table.of_sizes(np.diff(starts) + 1, sites)

    @cached_property
    def _parts(self) -> _Parts:
        members = self._table
        by_spin = members.as_matrix(self.n_spins).tocsc()
        seats = Table.of_sizes(np.diff(by_spin.indptr), by_spin.indices)
        spins = graph.Side(seats.start, seats.sites, seen=np.zeros(self.n_spins, bool))
        groups = graph.Side(members.start, members.sites, seen=np.zeros(len(members), bool))
        queue = np.empty(self.n_spins + len(members) + 1, np.int64)
        of_spin = np.empty(self.n_spins, np.int32)
        depth = graph.explore(spins, groups, queue, of_spin)
        return _Parts(of_spin, depth)

    @property
    def span(self) -> int:  # type: ignore[override]
        """The most steps from spin to group to spin that lead away from a part's first spin.

        Counting both kinds of step turns this radius into a bound on the diameter.
        """
        return self._parts.depth

    @cached_property
    def caveat(self) -> str:  # type: ignore[override]
        """That the system is disconnected, if it is."""
        sizes = np.bincount(self._parts.of_spin)
        if len(sizes) == 1:
            return ""
        return (
            f"the system is disconnected, and its {len(sizes)} parts agree only by chance; "
            f"system.components()[0] is the largest, with {sizes.max()} spins"
        )

    def components(self) -> list[System]:
        """Return the parts that share no group, as systems, with the largest first."""
        if not self.caveat:
            return [self]
        of_spin = self._parts.of_spin
        sizes = np.bincount(of_spin)
        first_members = self._table.sites[self._table.start[:-1]]
        sites = _grouped_by(of_spin, len(sizes))
        groups = _grouped_by(of_spin[first_members], len(sizes))
        nodes = self.nodes
        parts: list[System] = []
        for part in np.argsort(-sizes, kind="stable"):
            table = self._table.take(groups[part])
            renumbered = np.searchsorted(sites[part], table.sites).astype(np.int32)
            own_nodes = [nodes[site] for site in sites[part]]
            parts.append(Listed(own_nodes, replace(table, sites=renumbered), self.centred))
        return parts

    @cached_property
    def identity(self) -> str:  # type: ignore[override]
        """A digest of `repr((centred, n_spins, tuple(groups)))`, and of any weights."""
        digest = hashlib.sha256(f"({self.centred}, {self.n_spins}, ".encode())
        for text in _as_tuples(self._table, self.n_spins):
            digest.update(text)
        digest.update(b")")
        if self.is_weighted:
            digest.update(self._table.chances.astype("<f8").tobytes())
        return f"listed({digest.hexdigest()})"
