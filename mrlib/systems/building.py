"""Check a user's groups or graph, and number the spins."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arrays import Array
from mrlib.systems.adapting import adapt
from mrlib.systems.base import System
from mrlib.systems.listed import Listed
from mrlib.systems.table import Table


def _names(argument: str, nodes: Iterable[Hashable]) -> tuple[str, ...]:
    seen: dict[str, Hashable] = {}
    for node in nodes:
        if str(node) in seen:
            raise ValueError(
                f"{argument}: {seen[str(node)]!r} and {node!r} would have the same label"
            )
        seen[str(node)] = node
    return tuple(seen)


def _in_order(items: Iterable[Hashable]) -> list[Any]:
    """List `items`. A set of text iterates in an order that changes from process to process."""
    return sorted(items, key=str) if isinstance(items, set | frozenset) else list(items)


def _number_lists(groups: Iterable[Iterable[Hashable]]) -> tuple[list[Any], Table]:
    """Return the distinct members in their default order, and the groups as positions in it."""
    listed = []
    for i, group in enumerate(groups):
        if isinstance(group, str | bytes) or not isinstance(group, Iterable):
            raise TypeError(f"groups[{i}] must be a list of members, not {group!r}")
        members = _in_order(group)
        if not all(isinstance(m, Hashable) and m is not None and m == m for m in members):
            raise TypeError(f"groups[{i}] has a member that cannot be a label: {members!r}")
        if not members:
            raise ValueError(f"groups[{i}] must have members, all distinct, not []")
        listed.append(members)
    order = list(dict.fromkeys(itertools.chain.from_iterable(listed)))
    if all(isinstance(node, Integral) for node in order):
        order.sort()
    position = {node: i for i, node in enumerate(order)}
    return order, Table.of_lists([[position[node] for node in group] for group in listed])


def _is_integer_matrix(groups: object) -> bool:
    if not isinstance(groups, np.ndarray) or np.ma.isMaskedArray(groups):
        return False
    return groups.ndim == 2 and groups.dtype.kind in "iu" and groups.size > 0


def _number_array(groups: Array) -> tuple[Array, Table]:
    """Do the same for a matrix of integers, without a Python loop."""
    members = groups.ravel()
    if members.min() >= 0 and members.max() < 2 * members.size:  # A table beats sorting.
        present = np.zeros(int(members.max()) + 1, bool)
        present[members] = True
        order, sites = np.flatnonzero(present), (present.cumsum(dtype=np.int32) - 1)[members]
    else:
        order, sites = np.unique(members, return_inverse=True)
    return order, Table.of_sizes(np.full(len(groups), groups.shape[1]), sites)


def _renumbered(table: Table, members: Sequence[Any] | Array, nodes: list[Any]) -> Table:
    known = members.tolist() if isinstance(members, np.ndarray) else members
    position = {node: i for i, node in enumerate(nodes)}
    if missing := set(known) - set(position):
        raise ValueError(f"nodes lacks {min(missing, key=str)!r}, which is in a group")
    return Table(table.start, np.array([position[node] for node in known], np.int32)[table.sites])


def _sorted_within_rows(table: Table, nodes: Sequence[Any] | Array) -> Table:
    """Sort each group, and refuse one that holds a member twice."""
    keys = table.owner << 32 | table.sites
    keys.sort(kind="stable")  # It is quick on keys that are nearly in order.
    if len(repeats := keys[1:][keys[1:] == keys[:-1]]):
        i = repeats[0] >> 32
        group = [str(nodes[site]) for site in table.sites[table.start[i] : table.start[i + 1]]]
        raise ValueError(f"groups[{i}] must have members, all distinct, not {group!r}")
    return Table(table.start, keys.astype(np.int32))


def _weighted(table: Table, weights: ArrayLike) -> Table:
    """Attach the weights. A group of weight 0 never meets, and is left out."""
    try:
        rates = np.array(list(weights) if isinstance(weights, Iterable) else weights, float)
    except (TypeError, ValueError):
        raise TypeError("weights must be a list of numbers, one for each group") from None
    if rates.shape != (len(table),):
        raise ValueError(f"weights must have one number for each of the {len(table)} groups")
    if not (np.isfinite(rates).all() and rates.min() >= 0 < rates.max()):
        raise ValueError("weights must be finite and at least 0, and not all 0")
    return replace(table, weights=rates / rates.max()).take(np.flatnonzero(rates))


def from_groups(
    groups: Iterable[Iterable[Hashable]],
    *,
    nodes: Iterable[Hashable] | None = None,
    weights: ArrayLike | None = None,
) -> System:
    """Build a system from its groups. A group listed twice is picked twice as often.

    `groups` may also be a networkx edge view or an XGI hypergraph. A large system is best given
    as an integer array with one group to a row. `weights` are the relative rates at which the
    groups meet.

    `nodes` fixes the order of the spins and may add some that are in no group. Without it,
    integer members are put in increasing order, and others in order of appearance.
    """
    if isinstance(weights, Mapping):
        raise TypeError("weights must be a list in the order of the groups; pass its values()")
    groups, nodes = adapt(groups, nodes)
    order: list[Any] | Array
    if _is_integer_matrix(groups):
        order, table = _number_array(np.asarray(groups))
    else:
        order, table = _number_lists(groups)
    if not len(table):
        raise ValueError("groups is empty")
    if nodes is not None:
        members, order = order, _in_order(nodes)
        table = _renumbered(table, members, order)
    labels = order if isinstance(order, np.ndarray) else _names("groups", order)
    table = _sorted_within_rows(table, order)
    return Listed(labels, table if weights is None else _weighted(table, weights))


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
    rows = [
        (i, *sorted(position[other] for other in graph.adj[node] if other != node))
        for node, i in position.items()
    ]
    return Listed(_names("graph", graph), Table.of_lists(rows), centred=True)
