"""Make a system of a user's groups or graph."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arguments import flag
from mrlib.arrays import Array
from mrlib.systems import adapting, numbering
from mrlib.systems.base import System
from mrlib.systems.listed import Listed
from mrlib.systems.table import Table

_EACH_ONCE = "and a spin meets each neighbour once; pass `check=False` if that is meant"


def _rates(weights: ArrayLike | None, count: int) -> Array:
    if weights is None:
        return np.ones(count)
    try:
        rates = np.array(list(weights) if isinstance(weights, Iterable) else weights, float)
    except (TypeError, ValueError):
        raise TypeError("weights must be a list of numbers, one for each group") from None
    if rates.shape != (count,):
        raise ValueError(f"weights must have one number for each of the {count} groups")
    if not (np.isfinite(rates).all() and rates.min() >= 0 and rates.max() > 0):
        raise ValueError("weights must be finite and at least 0, and not all 0")
    return rates


def _groups_and_rates(given: adapting.Adapted, weights: Any) -> tuple[Any, Array]:
    """Return the groups as a list or an integer matrix, with the rate of each."""
    weights = adapting.lined_up(given.weights if weights is None else weights, given.keys)
    groups = given.groups if numbering.is_integer_matrix(given.groups) else list(given.groups)
    if not len(groups):
        raise ValueError("groups is empty")
    rates = _rates(weights, len(groups))
    if given.may_have_empty_groups:
        is_filled = [len(group) > 0 for group in groups]
        return list(filter(len, groups)), rates[is_filled]
    is_set = isinstance(given.groups, set | frozenset)
    if is_set and not numbering.has_stable_hash(tuple(groups)):
        order = sorted(range(len(groups)), key=lambda i: str(numbering.in_order(groups[i])))
        return [groups[i] for i in order], rates[order]
    return groups, rates


def from_groups(
    groups: Any, *, nodes: Iterable[Hashable] | None = None, weights: Any = None, check: bool = True
) -> System:
    """Make a system of your own groups. A group listed twice is picked twice as often.

    Args:
        groups: lists of members, which are taken as given. A large system is best given as an
            integer array with one group to a row. The edges of a networkx graph will do, and so
            will a hypergraph of XGI, HyperNetX or hypergraphx.
        nodes: the order of the spins, which may add some that are in no group. Without it,
            integer members are put in increasing order, and others in order of appearance.
        weights: the relative rates at which the groups meet: in their order, or by their keys if
            both come from a Series or a dictionary.
        check: whether to refuse an object that has lone nodes or weights which would be left out.

    Returns:
        The system.

    Raises:
        TypeError: if `groups` is something else. The message gives the call that converts it.
        ValueError: if a group is empty or repeats a member, or `nodes` or `weights` do not fit.

    Example:
        >>> club = mrlib.from_groups([["ann", "bo", "cy"], ["bo", "cy", "di", "ed"]])
        >>> club, club.groups
        (<5 spins in 2 groups of 3 to 4>, [(0, 1, 2), (1, 2, 3, 4)])
    """
    given = adapting.adapt(groups)
    nodes = given.nodes if nodes is None else nodes
    if flag("check", check) and nodes is None and given.lone_node is not None:
        lone = f"groups leaves out node {given.lone_node!r}, which has no edge"
        raise ValueError(f"{lone}; pass `nodes=graph` to keep it, or `check=False`")
    if check and weights is None and given.has_unused_weights:
        raise ValueError(f"groups has weights; pass {adapting.XGI_WEIGHTS}")
    groups, rates = _groups_and_rates(given, weights)
    numbered = numbering.number(groups)
    if nodes is not None:
        numbered = numbering.renumber(numbered, numbering.in_order(nodes))
    numbering.require_distinct_labels("groups", numbered.nodes)

    table = numbered.table.distinct()
    with_repeats = np.flatnonzero(table.sizes < numbered.table.sizes)
    if len(with_repeats) and not given.are_edges:
        group = [str(numbered.nodes[site]) for site in numbered.table.take(with_repeats[:1]).sites]
        raise ValueError(
            f"groups[{with_repeats[0]}] must have members, all distinct, not {group!r}"
        )
    rates[with_repeats] = 0  # As in a file, a self-loop names its spin and is no group.
    if not rates.any():
        raise ValueError("groups has no edge between two nodes")
    return Listed(numbered.nodes, table.weighted(rates))


def _require_undirected_graph(graph: Any) -> None:
    if hasattr(graph, "to_networkx"):
        raise TypeError(f"graph is from igraph; pass `graph.{adapting.FROM_IGRAPH}`")
    if not hasattr(graph, "adj") or not hasattr(graph, "is_directed"):
        raise TypeError(f"graph must be a networkx graph, not {type(graph).__name__}")
    if graph.is_directed():
        raise ValueError("graph is directed; pass `graph.to_undirected()`")
    if len(graph) == 0:
        raise ValueError("graph has no nodes")


def from_networkx(graph: Any, *, check: bool = True) -> System:
    """Make a system in which each node meets its neighbours, as on the paper's cubic lattices.

    Args:
        graph: an undirected networkx graph. Attributes such as weights play no part, nor do
            self-loops.
        check: whether to refuse repeated edges, which count once.

    Returns:
        The system, with its spins in the order of the nodes.

    Raises:
        TypeError, ValueError: if `graph` is no such graph, or is empty.

    Example:
        >>> import networkx
        >>> mrlib.from_networkx(networkx.path_graph(3)).groups
        [(0, 1), (1, 0, 2), (2, 1)]
    """
    _require_undirected_graph(graph)
    if flag("check", check) and graph.is_multigraph() and len(set(graph.edges())) < graph.size():
        raise ValueError(f"graph repeats some edges, {_EACH_ONCE}")
    nodes = list(graph)
    numbering.require_distinct_labels("graph", nodes)
    site = {node: i for i, node in enumerate(nodes)}
    groups = []
    for node in nodes:
        neighbours = sorted(site[other] for other in graph.adj[node] if other != node)
        groups.append([site[node], *neighbours])
    return Listed(nodes, Table.of_lists(groups), centred=True)


def neighbourhoods(system: System, *, check: bool = True) -> System:
    """Turn pairs into the paper's groups, in which each spin meets all its neighbours at once.

    Args:
        system: any system that is not complete. Spins that share a group are neighbours.
        check: whether to refuse weights and repeated groups, which play no part.

    Returns:
        A system of the same spins, with a group for each.

    Raises:
        TypeError, ValueError: if `system` is no system, or is complete.

    Example:
        >>> mrlib.neighbourhoods(mrlib.from_groups([[0, 1], [1, 2]])).groups
        [(0, 1), (1, 0, 2), (2, 1)]
    """
    if not isinstance(system, System):
        raise TypeError(f"system must come from mrlib.read_groups or the like, not {system!r}")
    table = system.neighbourhood_table().written_out()
    if flag("check", check) and system.has_uneven_rates:
        raise ValueError(f"system has weights or repeated groups, {_EACH_ONCE}")
    owner = table.owner
    in_order = np.lexsort((table.sites, table.sites != owner, owner))
    return Listed(system.nodes, Table(table.start, table.sites[in_order]), centred=True)
