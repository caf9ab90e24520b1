"""Make a system of a user's groups or graph."""

from collections.abc import Hashable, Iterable, Set, Sized
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arguments import flag
from mrlib.arrays import Array
from mrlib.systems import adapting, numbering
from mrlib.systems.base import System
from mrlib.systems.listed import Listed
from mrlib.systems.table import Table
from mrlib.tabular import members, signs
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt, DoubtfulFileWarning, first_rows
from mrlib.warning import warn

_AS_A_TABLE = "mrlib.read_groups(list(groups), {})"
"""`from_groups` takes no options for columns, so its advice goes through this call."""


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


def _are_neighbours(groups: list[Any], keys: Iterable[Hashable] | None) -> bool:
    """Tell whether each list is in the lists of all its members, and never in itself."""
    if not all(isinstance(group, Sized) for group in groups):
        return False
    lists = dict(zip(range(len(groups)) if keys is None else keys, groups, strict=False))
    links = ((key, member) for key, listed in lists.items() for member in listed)
    return len(lists) > 2 and all(a != b and a in lists.get(b, ()) for a, b in links)


def _doubt_table(groups: Any, numbered: numbering.Numbered) -> Doubt | None:
    """Put the groups to the checks that a file gets. Only rows with an order have columns."""
    nodes, table = numbered
    labels = list(map(str, nodes.tolist() if isinstance(nodes, np.ndarray) else nodes))
    has_order = isinstance(groups, np.ndarray) or not any(
        isinstance(group, Set) for group in groups
    )
    lines = np.arange(1, len(table) + 1)
    cells = Cells.in_rows(lines, table.sizes, table.sites, labels)
    if not isinstance(nodes, np.ndarray):  # A float such as 3.0 stands for a whole number.
        cells = cells.respelt(lambda label: label.removesuffix(".0"))
    doubt = members.doubt(cells, {}) if has_order and len(cells) else None
    return replace(doubt, rows=first_rows(cells, {})) if doubt else None


def _warning(groups: Any, given: adapting.Adapted, numbered: numbering.Numbered) -> Warning | None:
    if not isinstance(groups, np.ndarray) and _are_neighbours(groups, given.keys):
        call = adapting.graph_advice("networkx.Graph(dict(zip(keys, groups)))")
        advice = f"these look like each node's neighbours. With the nodes as `keys`, call {call}"
        return DoubtfulFileWarning.about("groups", Doubt(advice, [signs.MEANT]))
    if doubt := _doubt_table(groups, numbered):
        all_members = Choice({"check": False}, "if all are members")
        return DoubtfulFileWarning.about("groups", doubt.offering(all_members), _AS_A_TABLE)
    names = (
        [] if isinstance(groups, np.ndarray) else [n for n in numbered.nodes if isinstance(n, str)]
    )
    twins = signs.near_twins("members", names)
    return DoubtfulFileWarning.about("groups", twins) if twins else None


def from_groups(
    groups: Any, *, nodes: Iterable[Hashable] | None = None, weights: Any = None, check: bool = True
) -> System:
    """Make a system of your own groups. A group listed twice is picked twice as often.

    Args:
        groups: lists of members, which may be any labels. A large system is best given as an
            integer array with one group to a row. The edges of a networkx graph will do, and so
            will a hypergraph of XGI, HyperNetX or hypergraphx.
        nodes: the order of the spins, which may add some that are in no group. Without it,
            integer members are put in increasing order, and others in order of appearance.
        weights: the relative rates at which the groups meet: in their order, or by their keys if
            both come from a Series or a dictionary.
        check: whether rows that are not plainly all members draw a `DoubtfulFileWarning`.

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
    if nodes is None and given.lone_node is not None:
        lone = f"node {given.lone_node!r} has no edge, and is left out"
        warn(DoubtfulFileWarning(f"groups: {lone}; `nodes=graph` keeps it"))
    groups, rates = _groups_and_rates(given, weights)
    numbered = numbering.number(groups)
    if flag("check", check) and not given.are_edges:
        warning = _warning(groups, given, numbered)
        if warning:
            warn(warning)
    if check and weights is None and given.has_unused_weights:
        warn(DoubtfulFileWarning(f"groups: its weights were not used; pass {adapting.XGI_WEIGHTS}"))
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
        graph: an undirected networkx graph. Weights, self-loops and repeated edges play no part.
        check: whether weights draw a `DoubtfulFileWarning`, which says how to use them.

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
    if flag("check", check) and len({str(w) for *_, w in graph.edges(data="weight")}) > 1:
        ignored = "graph: its weights are ignored, since a node meets all its neighbours at once"
        pairs = f"For pairs that meet at these rates, call {adapting.WEIGHTED_PAIRS}"
        warn(DoubtfulFileWarning(f"{ignored}. Pass `check=False` if that is meant. {pairs}"))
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
        check: whether weights, which play no part, draw a `DoubtfulFileWarning`.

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
    if flag("check", check) and system.is_weighted:
        ignored = "system: its weights are ignored, since a spin meets all its neighbours at once"
        warn(DoubtfulFileWarning(f"{ignored}. Pass `check=False` if that is meant"))
    owner = table.owner
    in_order = np.lexsort((table.sites, table.sites != owner, owner))
    return Listed(system.nodes, Table(table.start, table.sites[in_order]), centred=True)
