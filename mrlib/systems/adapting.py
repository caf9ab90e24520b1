"""What people hold in a notebook, as groups; or the code that makes it so, where we cannot tell."""

import re
import warnings
from collections.abc import ItemsView, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse

from mrlib.systems import doubts
from mrlib.systems.cells import Cells

FROM_IGRAPH = 'to_networkx(vertex_attr_hashable="name")'
GRAPH_ADVICE = (
    "`mrlib.from_networkx({0})` for each node to meet its neighbours, or "
    "`mrlib.from_groups({0}.edges)` for pairs to meet"
)
_FRAME = "groups is a DataFrame; `mrlib.read_groups(groups)` reads it, with the options of a file"
_MATRIX = (
    "groups is a matrix. With a group to a row, pass `scipy.sparse.lil_array(groups).rows`, and "
    "with a group to a column `scipy.sparse.lil_array(groups.T).rows`"
)
_EDGE_DATA = (
    "groups holds edges with their data. Pass `graph.edges`, or for weights call "
    '`mrlib.from_groups(graph.edges, weights=[w for *_, w in graph.edges(data="weight")])`'
)


def warn(message: str) -> None:
    """Doubt the groups, pointing at the line that called `from_groups`."""
    warnings.warn(f"groups: {message}", doubts.DoubtfulFileWarning, stacklevel=4)


def _is_matrix(groups: Any) -> bool:
    if not isinstance(groups, np.ndarray) or groups.ndim != 2:
        return sparse.issparse(groups)
    if groups.dtype.kind not in "biuf" or groups.shape[1] < 3 or not groups.size:
        return False
    return bool(groups.min() >= 0 and groups.max() <= 1)


def _refusal(groups: Any, package: str) -> str:
    """Say how to convert an object that is no list of groups, or nothing."""
    if type(groups).__name__ == "DataFrame":
        return _FRAME
    if _is_matrix(groups):
        is_square = groups.shape[0] == groups.shape[1] and not (groups != groups.T).sum()
        links = f"groups is symmetric. If it links nodes, call {GRAPH_ADVICE}. Otherwise "
        return links.format("networkx.Graph(groups)") * is_square + _MATRIX
    if hasattr(groups, "adj") or package == "igraph":
        graph = f"groups.{FROM_IGRAPH}" if package == "igraph" else "groups"
        return f"groups is a graph. Call {GRAPH_ADVICE.format(graph)}"
    if isinstance(groups, ItemsView):
        return "groups holds the items of a dictionary; pass `dict(groups).values()`"
    if isinstance(groups, Mapping):
        return (
            "groups is a dictionary. If it lists each group's members, pass `groups.values()`. If "
            f"it lists each node's neighbours, call {GRAPH_ADVICE.format('networkx.Graph(groups)')}"
        )
    if isinstance(groups, str | bytes) or not isinstance(groups, Iterable):
        return f"groups must be a list of lists of members, not {type(groups).__name__}"
    return ""


def adapt(groups: Any, nodes: Any) -> tuple[Any, Any, Any]:
    """Return an iterable of groups, and if these are known their nodes and their own names."""
    package, kind = type(groups).__module__.partition(".")[0], type(groups).__name__
    if package == "networkx" and kind.endswith(("EdgeView", "EdgeDataView")):
        edges = list(groups() if kind.endswith("EdgeView") else groups)
        if any(len(edge) > 2 for edge in edges):
            raise TypeError(_EDGE_DATA)
        alone = [node for node, links in getattr(groups, "_adjdict", {}).items() if not links]
        if nodes is None and (alone := set(alone).difference(*edges)):
            warn(
                f"node {min(alone, key=str)!r} has no edge, and is left out; `nodes=graph` keeps such nodes"
            )
        return edges, nodes, edges
    if package == "xgi" and hasattr(groups, "edges") and not kind.startswith("Di"):
        return groups.edges.members(), list(groups.nodes) if nodes is None else nodes, groups.edges
    # An XGI view of edges is a mapping too, but to their attributes.
    if package == "xgi" and kind == "EdgeView":
        return groups.members(), nodes, groups
    if package == "hypernetx":  # It keeps the members of a group in no fixed order.
        return list(map(set, groups.incidence_dict.values())), nodes, groups.incidence_dict
    if refusal := _refusal(groups, package):
        raise TypeError(refusal)
    names = (
        groups.index
        if package == "pandas" and kind == "Series"
        else getattr(groups, "mapping", None)
    )
    return groups, nodes, names


def in_order_of(names: Any, weights: Any) -> Any:
    """Line up a dictionary or a Series of weights with the groups' own `names`, if any."""
    is_series = type(weights).__name__ == "Series" and hasattr(weights, "index")
    if not (is_series or isinstance(weights, Mapping)):
        return weights
    keys = list(weights.keys())
    if names is not None and keys != (names := list(names)) and set(keys) >= set(names):
        return [weights[name] for name in names]
    if keys == names or (is_series and (names is None or keys == list(range(len(keys))))):
        return [weight for _, weight in weights.items()]
    raise ValueError("weights must be a list in the order of the groups, or have the groups' keys")


def has_stable_hash(member: Any) -> bool:
    """Tell whether a set holds this in the same place in every process. Text has no such place."""
    if isinstance(member, tuple | frozenset):
        return all(map(has_stable_hash, member))
    return isinstance(member, Real)


def _are_neighbours(rows: list[Any], names: Any) -> bool:
    """Tell whether row i lists j just if row j lists i, and never i itself."""
    keys = list(range(len(rows)) if names is None else names)
    if len(rows) < 3 or not set(rows[0]) <= set(keys) - {keys[0]}:
        return False
    links = {(key, other) for key, row in zip(keys, rows, strict=True) for other in row}
    return all(a != b and (b, a) in links for a, b in links)


def question(rows: list[Any], names: Any) -> None:
    """Put lists of members to the checks that a file gets."""
    if _are_neighbours(rows, names):
        graph = "networkx.Graph(dict(zip(keys, groups)))"
        advice = f"With the nodes as `keys`, call {GRAPH_ADVICE.format(graph)}"
        warn(f"these look like each node's neighbours. {advice}; or pass `check=False`")
    elif names is None and all(isinstance(row, tuple | list) for row in rows):
        cells = Cells.of((i, list(map(str, row))) for i, row in enumerate(rows, 1)).respelt(str)
        if len(cells) and (sign := next(doubts.non_members(cells, {}), "")):
            frame = "pandas.DataFrame(dict(enumerate(group)) for group in groups)"
            sign = re.sub("`(.*?)`", rf"`mrlib.read_groups({frame}, \1)`", sign)
            warn(f"{sign.replace('pass `', 'call `')}. If all are members, pass `check=False`")
