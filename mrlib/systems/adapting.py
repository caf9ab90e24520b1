"""Take the groups out of other libraries' objects, or give the code that converts them.

Objects are known by the names of their types, so that none of those libraries need be imported.
"""

from collections.abc import Hashable, ItemsView, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

FROM_IGRAPH = 'to_networkx(vertex_attr_hashable="name")'
WEIGHTED_PAIRS = (
    "`mrlib.from_groups(graph.edges, "
    'weights=[w for *_, w in graph.edges(data="weight", default=1)])`'
)
XGI_WEIGHTS = '`weights=groups.edges.attrs("weight", missing=1).aslist()`, or `check=False`'
_FRAME = "groups is a DataFrame; `mrlib.read_groups(groups)` reads it, with the options of a file"
_MATRIX = (
    "groups is a matrix. With a group to a row, pass `scipy.sparse.lil_array(groups).rows`, and "
    "with a group to a column `scipy.sparse.lil_array(groups.T).rows`"
)


@dataclass(frozen=True)
class Adapted:
    """What an object holds.

    Attributes:
        groups: an iterable of groups, or an array with one to a row.
        nodes: all its nodes, if it knows of some that may be in no group.
        keys: the groups' own names, if they have any.
        lone_node: a node that has no edge, and that the groups leave out.
        are_edges: whether the groups are the edges of a graph.
        weights: the rates of the groups, if it has some that count by default.
        has_unused_weights: whether it has some that do not.
        may_have_empty_groups: whether those are to be dropped, and not refused.
    """

    groups: Any
    nodes: Iterable[Hashable] | None = None
    keys: Iterable[Hashable] | None = None
    lone_node: Hashable | None = None
    are_edges: bool = False
    weights: Any = None
    has_unused_weights: bool = False
    may_have_empty_groups: bool = False


def graph_advice(graph: str) -> str:
    """Give the two calls that make a system of the graph that the code `graph` makes."""
    return (
        f"`mrlib.from_networkx({graph})` for each node to meet its neighbours, or "
        f"`mrlib.from_groups({graph}.edges)` for pairs to meet"
    )


def _is_incidence_matrix(groups: Any) -> bool:
    if not isinstance(groups, np.ndarray) or groups.ndim != 2:
        return sparse.issparse(groups)
    if groups.dtype.kind not in "biuf" or groups.shape[1] < 3 or not groups.size:
        return False
    return bool(groups.min() >= 0 and groups.max() <= 1)


def _matrix_advice(matrix: Any) -> str:
    is_symmetric = matrix.shape[0] == matrix.shape[1] and not (matrix != matrix.T).sum()
    if not is_symmetric:
        return _MATRIX
    as_graph = graph_advice("networkx.Graph(groups)")
    return f"groups is symmetric. If it links nodes, call {as_graph}. Otherwise {_MATRIX}"


def _refuse(groups: Any, package: str) -> None:
    """Stop at an object that is no list of groups, and say how to convert it."""
    if type(groups).__name__ == "DataFrame":
        raise TypeError(_FRAME)
    if _is_incidence_matrix(groups):
        raise TypeError(_matrix_advice(groups))
    if hasattr(groups, "adj") or package == "igraph":
        graph = f"groups.{FROM_IGRAPH}" if package == "igraph" else "groups"
        raise TypeError(f"groups is a graph. Call {graph_advice(graph)}")
    if isinstance(groups, ItemsView):
        raise TypeError("groups holds the items of a dictionary; pass `dict(groups).values()`")
    if isinstance(groups, Mapping):
        raise TypeError(
            "groups is a dictionary. If it lists each group's members, pass `groups.values()`. If "
            f"it lists each node's neighbours, call {graph_advice('networkx.Graph(groups)')}"
        )
    if isinstance(groups, str | bytes) or not isinstance(groups, Iterable):
        raise TypeError(f"groups must be a list of lists of members, not {type(groups).__name__}")


def _edges_of_networkx(view: Any) -> Adapted:
    edges = list(view() if callable(view) else view)  # Calling drops the keys of a multigraph.
    if any(len(edge) > 2 for edge in edges):
        advice = f"Pass `graph.edges`, or for weights call {WEIGHTED_PAIRS}"
        raise TypeError(f"groups holds edges with their data. {advice}")
    without_links = {node for node, links in getattr(view, "_adjdict", {}).items() if not links}
    lone_node = min(without_links.difference(*edges), key=str, default=None)
    return Adapted(edges, keys=edges, lone_node=lone_node, are_edges=True)


def _edges_of_xgi(view: Any) -> Adapted:
    weights = {str(view[edge].get("weight", 1)) for edge in view}
    return Adapted(
        view.members(), keys=view, has_unused_weights=len(weights) > 1, may_have_empty_groups=True
    )


def _hypergraphx(hypergraph: Any, kind: str) -> Adapted:
    """Where edges have times or layers, each is a pair of that and its members."""
    if kind.startswith("Directed"):
        raise ValueError("groups is a directed hypergraph, and a group has no direction")
    edges = list(hypergraph.get_edges())
    groups = edges
    if kind.startswith(("Temporal", "Multiplex")):
        groups = [next(part for part in edge if isinstance(part, tuple)) for edge in edges]
    weights = hypergraph.get_weights() if hypergraph.is_weighted() else None
    nodes = list(hypergraph.get_nodes())
    return Adapted(list(map(set, groups)), nodes=nodes, keys=edges, weights=weights)


def adapt(groups: Any) -> Adapted:
    """Find the groups in whatever was passed to `from_groups`."""
    package = type(groups).__module__.partition(".")[0]
    kind = type(groups).__name__
    if package == "networkx" and kind.endswith(("EdgeView", "EdgeDataView")):
        return _edges_of_networkx(groups)
    if package == "xgi" and hasattr(groups, "edges") and not kind.startswith("Di"):
        return replace(_edges_of_xgi(groups.edges), nodes=list(groups.nodes))
    if package == "xgi" and kind == "EdgeView":  # It is a mapping too, but to attributes.
        return _edges_of_xgi(groups)
    if package == "hypergraphx" and hasattr(groups, "get_edges"):
        return _hypergraphx(groups, kind)
    if package == "hypernetx":  # It keeps the members of a group in no fixed order.
        members = groups.incidence_dict
        return Adapted([set(group) for group in members.values()], keys=members)
    _refuse(groups, package)
    if package == "pandas" and kind == "Series":
        return Adapted(groups, keys=groups.index)
    keys = getattr(groups, "mapping", None)  # The values of a dictionary know it.
    return Adapted(groups, keys=keys, are_edges=package == "networkx")


def lined_up(weights: Any, group_keys: Iterable[Hashable] | None) -> Any:
    """Put a dictionary or a Series of weights in the order of the groups. Leave a list as it is."""
    is_series = type(weights).__name__ == "Series" and hasattr(weights, "index")
    if not (is_series or isinstance(weights, Mapping)):
        return weights
    own_keys = list(weights.keys())
    keys = None if group_keys is None else list(group_keys)
    if keys is not None and own_keys != keys and set(own_keys) >= set(keys):
        return [weights[key] for key in keys]
    if own_keys == keys or (is_series and keys is None):
        return [weight for _, weight in weights.items()]
    raise ValueError("weights must be a list in the order of the groups, or have the groups' keys")
