"""What people hold in a notebook, as groups; or the line that makes it so, where we cannot tell."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

_FRAME = (
    "groups is a DataFrame, whose columns could mean several things. With a group to a row, pass "
    "[row.dropna() for _, row in frame[member_columns].iterrows()]; with a group and one member "
    'to a row, pass frame.groupby("group")["member"].unique()'
)
_MATRIX = (
    "groups is an incidence matrix, which could be either way round. With a group to a row, pass "
    "scipy.sparse.lil_array(matrix).rows; with a group to a column, as in XGI, transpose it first"
)
_GRAPH = (
    "groups is a graph. Pass graph.edges to let pairs meet, or call from_networkx(graph) to let "
    "each node meet its neighbours"
)
_EDGE_DATA = (
    "groups holds edges with their data. Pass graph.edges, and for weights "
    'weights=[w for *_, w in graph.edges(data="weight")]'
)


def _is_incidence(groups: Any) -> bool:
    if not isinstance(groups, np.ndarray):
        return sparse.issparse(groups)
    wide = groups.ndim == 2 and groups.shape[1] > 2 and groups.size > 0
    return wide and groups.dtype.kind in "biuf" and groups.min() >= 0 and groups.max() <= 1


def adapt(groups: Any, nodes: Any) -> tuple[Any, Any]:
    """Return an iterable of groups, and their nodes if these are known."""
    package, kind = type(groups).__module__.partition(".")[0], type(groups).__name__
    if package == "networkx" and kind.endswith(("EdgeView", "EdgeDataView")):
        edges = list(groups() if kind.endswith("EdgeView") else groups)
        if any(len(edge) > 2 for edge in edges):
            raise TypeError(_EDGE_DATA)
        return [list(dict.fromkeys(edge)) for edge in edges], nodes  # A self-loop has one member.
    if package == "xgi" and hasattr(groups, "edges") and not kind.startswith("Di"):
        return groups.edges.members(), list(groups.nodes) if nodes is None else nodes
    # An XGI view of edges is a mapping too, but to their attributes.
    if package == "xgi" and kind == "EdgeView":
        return groups.members(), nodes
    refusals = {
        _FRAME: kind == "DataFrame",
        _MATRIX: _is_incidence(groups),
        _GRAPH: hasattr(groups, "adj"),
        "groups is a dictionary; pass groups.values()": isinstance(groups, Mapping),
    }
    for message, applies in refusals.items():
        if applies:
            raise TypeError(message)
    if isinstance(groups, str | bytes) or not isinstance(groups, Iterable):
        raise TypeError(f"groups must be a list of lists of members, not {kind}")
    return groups, nodes
