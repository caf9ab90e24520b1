"""From a parsed graph to groups: a pair for each edge, or a group for each node of one mode."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from mrlib.arrays import Array
from mrlib.readers import weighing
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet
from mrlib.readers.splitting import clean_label
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt
from mrlib.tabular.signs import MEANT

Attributes = Mapping[str, Sequence[Any]]
"""By name, a value for each node or for each edge, with None where it has none."""


@dataclass(frozen=True)
class Graph:
    """What a parser found.

    Attributes:
        ids: what the file calls each node in its edges.
        edges: a row of two positions in `ids` for each edge.
        is_directed: whether any edge has a direction.
        of_nodes, of_edges: their attributes.
        doubts: what the parser could not place.
    """

    ids: Sequence[str]
    edges: Array
    is_directed: bool
    of_nodes: Attributes = field(default_factory=dict)
    of_edges: Attributes = field(default_factory=dict)
    doubts: Sequence[Doubt] = ()


def _labels(graph: Graph, nodes: Array) -> tuple[list[str], Doubt | None]:
    """Call the `nodes` by their names if these tell them apart, and else by their ids."""
    ids = [clean_label(graph.ids[node]) for node in nodes]
    given = graph.of_nodes.get("name") or graph.of_nodes.get("label")
    if not given:
        return ids, None
    names = ["" if given[node] is None else clean_label(str(given[node])) for node in nodes]
    names = [name or own for name, own in zip(names, ids, strict=True)]
    if len(set(names)) == len(names):
        return names, None
    ((name, count),) = Counter(names).most_common(1)
    return ids, Doubt(f"{count} nodes are called {name!r}, so all go by their ids", [MEANT])


def _second_mode(graph: Graph) -> Array | None:
    """Mark the nodes that stand for groups, if the file sorts them into two modes."""
    for name in ("bipartite", "type"):
        modes = graph.of_nodes.get(name, [])
        if set(map(str, modes)) in ({"0", "1"}, {"False", "True"}, {"0.0", "1.0"}):
            is_second = np.array([str(mode) in ("1", "True", "1.0") for mode in modes])
            if (is_second[graph.edges].sum(axis=1) == 1).all():
                return is_second
    return None


def _two_modes(graph: Graph, is_group: Array, options: Options) -> Sheet:
    if options.weights is not None:
        raise UnreadableError("weights= is the rate of a group, and these edges are memberships")
    members = np.flatnonzero(~is_group)
    labels, about_labels = _labels(graph, members)
    leads_to_group = is_group[graph.edges[:, 1]]
    seats = np.where(leads_to_group[:, None], graph.edges[:, ::-1], graph.edges)
    group, member = np.unique(seats, axis=0).T
    column = np.arange(len(group)) - np.searchsorted(group, group)
    cells = Cells(line=group, column=column, code=np.cumsum(~is_group)[member] - 1, labels=labels)
    sheet = Sheet(cells, declared=labels).doubting(about_labels)
    if graph.is_directed and leads_to_group.any() and not leads_to_group.all():
        sheet = sheet.doubting(Doubt("its memberships have directions, which are dropped", [MEANT]))
    if weighing.varying(graph.of_edges) and not options.unweighted:
        ways = [Choice({"weights": False}, "if that is meant")]
        sheet = sheet.doubting(Doubt("its memberships have weights, which are dropped", ways))
    return sheet


def _is_symmetric(edges: Array, weights: Array | None) -> bool:
    """Tell whether each arc has its reverse, of the same weight."""
    rates = np.ones(len(edges)) if weights is None else weights
    forth = np.column_stack([edges, rates])
    back = np.column_stack([edges[:, ::-1], rates])
    return np.array_equal(forth[np.lexsort(forth.T)], back[np.lexsort(back.T)])


def _pairs(graph: Graph, options: Options) -> Sheet:
    if options.transpose:
        raise UnreadableError("transpose= is for a graph of two modes, and this has one")
    labels, about_labels = _labels(graph, np.arange(len(graph.ids)))
    edges = graph.edges
    weights, about_weights = weighing.weigh(graph.of_edges, options, by_default=True)
    about_arcs = None
    if graph.is_directed and _is_symmetric(edges, weights):
        is_kept = edges[:, 0] <= edges[:, 1]
        edges = edges[is_kept]
        weights = None if weights is None else weights[is_kept]
    elif graph.is_directed:
        about_arcs = Doubt("its edges have directions, and each was read as a pair", [MEANT])
    cells = Cells.in_rows(np.arange(len(edges)), np.full(len(edges), 2), edges.ravel(), labels)
    sheet = Sheet(cells, declared=labels, weights=weights)
    return sheet.doubting(about_labels).doubting(about_weights).doubting(about_arcs)


def as_sheet(graph: Graph, options: Options) -> Sheet:
    """Make the groups of a `graph`. With `transpose`, the first of two modes are the groups."""
    if not len(graph.edges):
        raise UnreadableError("there are no groups in it")
    is_second = _second_mode(graph)
    if is_second is None:
        sheet = _pairs(graph, options)
    else:
        sheet = _two_modes(graph, ~is_second if options.transpose else is_second, options)
    return replace(sheet, doubts=[*graph.doubts, *sheet.doubts])
