"""The formats of graphs. Each goes to its parser, and then all take the same way to groups.

A parser is imported only when it is needed, so that a plain table does not wait for it.
"""

import html
import io
import re
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrlib.arrays import Array
from mrlib.reading.cells import Groups, clean, of_codes
from mrlib.reading.options import AS_IT_IS, UNWEIGHTED, Options, UnclearError, Way

MOST_NODES = 5 * 10**6
"""One line of a file can declare any number of nodes."""


@dataclass(frozen=True)
class Graph:
    """What a parser found.

    Attributes:
        ids: what the file calls each node in its edges.
        edges: a row of two positions in `ids` for each edge.
        is_directed: whether any edge has a direction.
        of_nodes, of_edges: their attributes, with a row for each.
        is_group: if the format gives the graph two modes, marks the nodes of the second.
    """

    ids: list[str]
    edges: Array
    is_directed: bool
    of_nodes: pd.DataFrame = field(default_factory=pd.DataFrame)
    of_edges: pd.DataFrame = field(default_factory=pd.DataFrame)
    is_group: Array | None = None


def _counted(nodes: int | str) -> list[str]:
    """Number so many nodes from 1."""
    if int(nodes) > MOST_NODES:
        raise UnclearError(f"it declares {int(nodes):,} nodes, over the limit of {MOST_NODES:,}")
    return [str(node) for node in range(1, int(nodes) + 1)]


def _by_igraph(reader: str, text: str, **options: Any) -> Graph:
    """igraph stops at an empty line, and only warns of what it leaves out."""
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        path = Path(folder) / "graph"
        path.write_bytes(re.sub(r"\s*\n\s*", "\n", text.strip() + "\n").encode())
        graph = getattr(igraph.Graph, reader)(str(path), **options)
    for warning in heard:
        if not re.search("(?i)entities|attribute", str(warning.message)):
            raise ValueError(str(warning.message).partition(" Location:")[0])
    of_nodes, of_edges = (
        pd.DataFrame({name: each[name] for name in each.attributes()})
        for each in (graph.vs, graph.es)
    )
    edges = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    return Graph(_counted(graph.vcount()), edges, graph.is_directed(), of_nodes, of_edges)


def _pajek(text: str) -> Graph:
    """igraph takes the direction of all edges from the last section."""
    for declared in re.findall(r"(?im)^\s*\*vertices\s+(\d+)", text):
        _counted(declared)
    graph = _by_igraph("Read_Pajek", text)
    has_arcs = re.search(r"(?im)^\s*\*(?:arcs|matrix).*\n(?:\s*%.*\n)*\s*[^*%\s]", text)
    is_group = graph.of_nodes["type"].to_numpy(bool) if "type" in graph.of_nodes else None
    return replace(graph, is_directed=bool(has_arcs), is_group=is_group)


def _gml(text: str) -> Graph:
    """networkx writes any letter outside ASCII as an entity."""
    graph = _by_igraph("Read_GML", text)
    of_nodes = graph.of_nodes.map(
        lambda value: html.unescape(value) if isinstance(value, str) else f"{value:.15g}", "ignore"
    )
    return replace(graph, ids=list(of_nodes.get("id", graph.ids)), of_nodes=of_nodes)


def _by_networkx(reader: str, text: str) -> Graph:
    import networkx as nx

    if "<!ENTITY" in text:
        raise ValueError("it defines entities, which could expand without limit")
    graph = getattr(nx, reader)(io.BytesIO(re.sub(r"^\s*<\?xml.*?\?>", "", text).encode()))
    place = {node: i for i, node in enumerate(graph)}
    edges = np.array([(place[a], place[b]) for a, b in graph.edges()], np.int64).reshape(-1, 2)
    defaults = graph.graph.get("edge_default", {})
    of_edges = pd.DataFrame([defaults | data for *_, data in graph.edges(data=True)])
    if re.search(r"""for=["']all["'][^>]*>\s*<default""", text) and of_edges.isna().any(axis=None):
        raise ValueError('networkx overlooks the default of a key for="all"; write for="edge"')
    of_nodes = pd.DataFrame([data for _, data in graph.nodes(data=True)], dtype=object)
    return Graph(list(map(str, graph)), edges, graph.is_directed(), of_nodes, of_edges)


def _dimacs(text: str) -> Graph:
    """A number after an edge is its weight, and one after an arc its length."""
    names = ["kind", "a", "b", "number"]
    lines = re.sub(r"(?m)^[cn].*", "", text)
    table = pd.read_csv(io.StringIO(lines), sep=r"\s+", names=names, index_col=False, dtype=str)
    (kind, _, n_nodes, n_edges), table = table.iloc[0], table[1:].reset_index()
    ids = _counted(n_nodes)
    edges = table[["a", "b"]].to_numpy(np.int64) - 1
    if (
        kind != "p"
        or not table.kind.isin(["e", "a"]).all()
        or not np.isin(edges, range(len(ids))).all()
    ):
        raise ValueError(f"it must have a line p, and then edges between nodes 1 to {len(ids)}")
    if int(n_edges) not in (len(edges), 2 * len(edges), len(edges) / 2):  # Some count each way.
        raise ValueError(f"it declares {n_edges} edges, and has {len(edges)}")
    has_arcs = bool((table.kind == "a").any())
    of_edges = pd.DataFrame({"length" if has_arcs else "weight": table.number})
    return Graph(ids, edges, has_arcs, of_edges=of_edges)


def _matrix_market(text: str) -> Graph:
    """A square matrix links nodes, and any other has two modes. SciPy would cut 0.5 down to 0."""
    import scipy.io
    from scipy import sparse

    banner, _, rest = text.strip().partition("\n")
    data = f"%%{re.sub('(?i)integer', 'real', banner.lstrip('%'))}\n{rest}\n".encode()
    n_rows, n_columns, n_entries, *_ = scipy.io.mminfo(io.BytesIO(data))
    rows, columns = _counted(n_rows), _counted(n_columns)
    if n_entries > 2 * len(data):
        raise ValueError(f"it is too short for the {n_entries:,} entries that it declares")
    matrix = sparse.coo_array(scipy.io.mmread(io.BytesIO(data)))
    matrix.eliminate_zeros()
    edges = np.column_stack([matrix.row, matrix.col]).astype(np.int64)
    of_edges = pd.DataFrame({"weight": matrix.data})
    if n_rows == n_columns:
        return Graph(rows, edges, True, of_edges=of_edges)
    is_row = np.arange(n_rows + n_columns) < n_rows
    return Graph(
        rows + columns, edges + np.array([0, n_rows]), False, of_edges=of_edges, is_group=is_row
    )


def _ucinet(text: str) -> Graph:
    raise ValueError("UCINET DL has no parser that is safe")


PARSERS: dict[str, Callable[[str], Graph]] = {
    ".graphml": lambda text: _by_networkx("read_graphml", text),
    ".gexf": lambda text: _by_networkx("read_gexf", text),
    ".gml": _gml,
    ".lgl": lambda text: _by_igraph("Read_Lgl", text, directed=False),
    ".ncol": lambda text: _by_igraph("Read_Ncol", text, directed=False),
    ".dl": _ucinet,
    ".mtx": _matrix_market,
    **dict.fromkeys([".net", ".paj", ".pajek"], _pajek),
    **dict.fromkeys([".col", ".clq", ".dimacs", ".gr"], _dimacs),
}
_OPENS_A_NETWORK = re.compile(r"(?im)<graph[\s>]|^[ \t]*\*vertices\b|(?:^|\])[ \t]*graph\s*\[")


def _parsed(text: str, ending: str) -> Graph:
    """What a parser refuses may still be a table, below a keyword such as *Edges or data:."""
    try:
        return PARSERS[ending](text)
    except ValueError as error:
        keywords = [
            n for n, line in enumerate(text.split("\n"), 1) if re.match(r"\*|.*:\s*$", line)
        ]
        ways = [
            Way(f"all its groups stand in a table below line {line}", {"skip": range(1, line + 1)})
            for line in keywords[-1:]
        ]
        raise UnclearError(f"it cannot be read ({error})", *ways) from None


def weights_in(attributes: pd.DataFrame, options: Options) -> pd.Series | None:
    """Return the rates among some `attributes` of groups. A missing "weight" is 1."""
    if options.weights is False:
        return None
    name = options.weights
    if name is None:
        name = next((name for name in attributes if str(name).lower() == "weight"), None)
    numbers = attributes.map(str).apply(pd.to_numeric, errors="coerce")
    if name is None:
        varying = [name for name in numbers if name != "id" and numbers[name].nunique() > 1]
        if not varying:
            return None
        ways = (Way(f"{name!r} is the rate of each group", {"weights": name}) for name in varying)
        raise UnclearError(f"its attribute {varying[0]!r} may be a weight", *ways, UNWEIGHTED)
    if name not in attributes:
        raise UnclearError(f"there is no attribute {name!r}; its groups have {list(attributes)}")
    weights = numbers[name].mask(attributes[name].isna() & (str(name).lower() == "weight"), 1)
    if len(bad := weights.index[~weights.between(0, np.inf, "left")]):
        problem = f"group {bad[0] + 1} has the weight {attributes[name][bad[0]]}, which is no rate"
        raise UnclearError(problem, UNWEIGHTED)
    return weights


def _labels(graph: Graph, nodes: Array, doubts: list[str]) -> list[str]:
    """Call the `nodes` by their names if these tell them apart, and else by their ids."""
    ids = [clean(graph.ids[node]) for node in nodes]
    given = graph.of_nodes.get("name", graph.of_nodes.get("label"))
    if given is None:
        return ids
    names = [
        clean(str(name)) or own for name, own in zip(given[nodes].fillna(""), ids, strict=True)
    ]
    if len(set(names)) == len(names):
        return names
    doubts.append("two nodes have one name, so all would go by their ids")
    return ids


def _two_modes(graph: Graph, is_group: Array, options: Options, doubts: list[str]) -> Groups:
    weights = weights_in(graph.of_edges, options)
    if weights is not None and weights.nunique() > 1:
        raise UnclearError("its memberships have weights, and only a group has a rate", UNWEIGHTED)
    leads_to_group = is_group[graph.edges[:, 1]]
    if (leads_to_group == is_group[graph.edges[:, 0]]).any():
        raise UnclearError("an edge joins two nodes of one mode")
    spins = _labels(graph, np.flatnonzero(~is_group), doubts)
    seats = np.where(leads_to_group[:, None], graph.edges[:, ::-1], graph.edges)
    group, member = np.unique(seats, axis=0).T
    return Groups(of_codes(group, member, np.cumsum(~is_group)[member] - 1, spins), None, spins)


def _is_symmetric(edges: Array, weights: pd.Series | None) -> bool:
    """Tell whether each arc has its reverse, of the same weight."""
    rates = np.ones(len(edges)) if weights is None else weights
    forth = np.column_stack([edges, rates])
    back = np.column_stack([edges[:, ::-1], rates])
    return np.array_equal(forth[np.lexsort(forth.T)], back[np.lexsort(back.T)])


def _pairs(graph: Graph, options: Options, doubts: list[str]) -> Groups:
    options.allow(("encoding", "weights"))
    spins = _labels(graph, np.arange(len(graph.ids)), doubts)
    weights = weights_in(graph.of_edges, options)
    kept = np.arange(len(graph.edges))
    if graph.is_directed and _is_symmetric(graph.edges, weights):
        kept = kept[graph.edges[:, 0] <= graph.edges[:, 1]]
    elif graph.is_directed:
        doubts.append("its edges have directions, and each would be read as a pair")
    if "bipartite" in graph.of_nodes:
        doubts.append("its nodes are marked as bipartite, and each edge would be read as a pair")
    ends = graph.edges[kept].ravel()
    return Groups(of_codes(kept.repeat(2), np.arange(len(ends)) % 2, ends, spins), weights, spins)


def groups(text: str, ending: str, options: Options) -> Groups:
    """Return a pair for each edge; or in a graph of two modes, a group for each of the second."""
    options.allow(("encoding", "weights", "transpose"))
    if len(_OPENS_A_NETWORK.findall(text)) > 1:
        raise UnclearError("it holds several networks; keep one in a file")
    graph = _parsed(text, ending)
    doubts: list[str] = []
    if graph.is_group is None:
        found = _pairs(graph, options, doubts)
    elif options.transpose is None and ending == ".mtx":
        raise UnclearError(
            "the matrix is not square",
            Way("each row is a group", {"transpose": False}),
            Way("each column is a group", {"transpose": True}),
        )
    else:
        found = _two_modes(graph, graph.is_group ^ bool(options.transpose), options, doubts)
    if doubts and options.check:
        raise UnclearError("; ".join(doubts), AS_IT_IS)
    return found
