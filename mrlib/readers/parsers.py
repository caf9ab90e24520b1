"""The graph formats, each parsed by a library. A parser takes text and returns a `Graph`."""

import html
import io
import re
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from mrlib.readers import weighing
from mrlib.readers.graphs import Graph
from mrlib.readers.problems import UnreadableError, imported
from mrlib.tabular.doubts import Choice, Doubt
from mrlib.tabular.signs import MEANT

MOST_NODES = 5 * 10**6
"""One line of a file can declare any number of nodes."""
_COMMENTS = r"(?:\s*(?:[#%]|//).*\n)*\s*"


def _counted(nodes: int | str) -> list[str]:
    """Number so many nodes from 1."""
    if int(nodes) > MOST_NODES:
        raise UnreadableError(f"it declares {int(nodes):,} nodes, over the limit of {MOST_NODES:,}")
    return [str(number) for number in range(1, int(nodes) + 1)]


def _attributes(sequence: Any) -> dict[str, list[Any]]:
    """igraph has NaN or empty text where there is no value."""
    return {
        name: [None if value == "" or value != value else value for value in sequence[name]]
        for name in sequence.attributes()
    }


def _by_igraph(reader: str, text: str, **options: Any) -> Graph:
    igraph = imported("igraph", f"read by igraph's {reader}")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        path = Path(folder) / "graph"
        path.write_text(text.strip() + "\n", encoding="utf-8", newline="\n")
        graph = getattr(igraph.Graph, reader)(str(path), **options)
    said = [str(warning.message).partition(" Location:")[0] for warning in heard]
    return Graph(
        ids=_counted(graph.vcount()),
        edges=np.array(graph.get_edgelist(), np.int64).reshape(-1, 2),
        is_directed=graph.is_directed(),
        of_nodes=_attributes(graph.vs),
        of_edges=_attributes(graph.es),
        doubts=[Doubt(f"igraph says: {words}", [MEANT]) for words in said if _is_a_loss(words)],
    )


def _is_a_loss(warning: str) -> bool:
    """Entities are decoded here, and attributes such as a node's colour play no part."""
    return not re.search("entities|attribute", warning, re.IGNORECASE)


def pajek(text: str) -> Graph:
    """igraph stops at an empty line, and takes the direction of all edges from the last section."""
    for declared in re.findall(r"(?im)^\s*\*vertices\s+(\d+)", text)[:1]:
        _counted(declared)
    text = "\n".join(line.strip() for line in text.split("\n") if line.strip())
    has_arcs = re.search(r"(?im)^\*(?:arcs|matrix).*\n(?:%.*\n)*[^*%]", text)
    graph = _by_igraph("Read_Pajek", text)
    names = graph.of_nodes.get("name") or graph.of_nodes.get("id") or []  # by igraph's version
    return replace(graph, is_directed=bool(has_arcs), of_nodes={**graph.of_nodes, "name": names})


def gml(text: str) -> Graph:
    """networkx writes any letter outside ASCII as an entity."""
    graph = _by_igraph("Read_GML", text)
    of_nodes = dict(graph.of_nodes)
    for name in {"name", "label"} & set(of_nodes):
        of_nodes[name] = [
            html.unescape(label) if isinstance(label, str) else label and f"{label:.15g}"
            for label in of_nodes[name]
        ]
    ids = [f"{number:.0f}" for number in of_nodes.get("id", [])]
    return replace(graph, ids=ids or graph.ids, of_nodes=of_nodes)


def lgl(text: str) -> Graph:
    """Each node stands after a "#", above a line for each of its neighbours."""
    return _by_igraph("Read_Lgl", re.sub(r"\n\s+", "\n", text), directed=False)


def ncol(text: str) -> Graph:
    """Each line has two names, and perhaps a weight."""
    return _by_igraph("Read_Ncol", re.sub(r"\n\s+", "\n", text), directed=False)


def ucinet(text: str) -> Graph:
    """igraph wants "DL n=" and the number in one line, with nothing between or after them."""
    opening = re.match(r"(?i)\s*dl[\s,]+n\s*=\s*(\d+)[\s,]*", text)
    if opening:
        text = f"DL n={len(_counted(opening[1]))}\n{text[opening.end() :]}"
    return _by_igraph("Read_DL", text)


def dimacs(text: str) -> Graph:
    """igraph reads only its flow problems, so pandas takes the lines of the edges or arcs."""
    import pandas as pd

    n_nodes, n_edges = re.findall(r"(?m)^p\s+\w+\s+(\d+)\s+(\d+)", text)[0]
    ids = _counted(n_nodes)
    if odd := re.search(r"(?m)^(?![cpnea]\b|c|\s*$).+|^[ea](?:[ \t]+\S+){4}", text):
        raise ValueError(f"{odd[0][:40]!r} is no line of it")
    lines = "\n".join(re.findall(r"(?m)^[ea]\s.*", text))
    table = pd.read_csv(io.StringIO(lines), sep=r"\s+", names=["kind", "a", "b", "weight"])
    edges = table[["a", "b"]].astype(np.int64).to_numpy() - 1
    if len(edges) and not 0 <= edges.min() <= edges.max() < len(ids):
        raise ValueError(f"its edges must join nodes from 1 to {len(ids)}")
    of_edges = {"weight": table.weight.fillna(1).tolist()}
    graph = Graph(ids, edges, is_directed=bool((table.kind == "a").any()), of_edges=of_edges)
    if int(n_edges) in (len(edges), 2 * len(edges), len(edges) / 2):  # Some count each way.
        return graph
    miscount = Doubt(f"it declares {n_edges} edges, and has {len(edges)}", [MEANT])
    return replace(graph, doubts=[miscount])


def matrix_market(text: str) -> Graph:
    """A square matrix links nodes. Any other has a group in each row, as an incidence does."""
    from scipy import io as scipy_io

    data = (re.sub(r"^\s*%+", "%%", text).rstrip() + "\n").encode()
    n_rows, n_columns, n_entries, *_ = scipy_io.mminfo(io.BytesIO(data))
    rows = _counted(n_rows)
    columns = _counted(n_columns)
    if n_entries > 2 * len(data):
        raise ValueError(f"it is too short for the {n_entries:,} entries that it declares")
    matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data)))
    matrix.eliminate_zeros()
    edges = np.column_stack([matrix.row, matrix.col]).astype(np.int64)
    of_edges = {"weight": matrix.data.tolist()}
    if n_rows == n_columns:
        return Graph(rows, edges, is_directed=True, of_edges=of_edges)
    of_nodes = {"bipartite": [1] * n_rows + [0] * n_columns}
    return Graph(rows + columns, edges + np.array([0, n_rows]), False, of_nodes, of_edges)


ROWS_OR_COLUMNS = Doubt(
    "it is not square, and each row was read as a group",
    [Choice({"transpose": False}, "if that is meant"), Choice({"transpose": True})],
)


def _by_networkx(reader: str, text: str) -> Graph:
    import networkx as nx

    if "<!ENTITY" in text:
        raise ValueError("it defines entities, which could expand without limit")
    text = re.sub(r"^\s*<\?xml.*?\?>", "", text)  # It is decoded already.
    graph = getattr(nx, reader)(io.BytesIO(text.encode()))
    place = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    defaults = graph.graph.get("edge_default", {})
    several = Doubt("it has several graphs, and only the first was read", [MEANT])
    return Graph(
        ids=list(map(str, graph)),
        edges=np.array([(place[a], place[b]) for a, b, _ in edges], np.int64).reshape(-1, 2),
        is_directed=graph.is_directed(),
        of_nodes=weighing.by_name(data for _, data in graph.nodes(data=True)),
        of_edges=weighing.by_name(defaults | data for *_, data in edges),
        doubts=[several] if len(re.findall(r"<graph[\s>]", text)) > 1 else [],
    )


def graphml(text: str) -> Graph:
    """Unlike igraph, networkx refuses the hyperedges and mixed directions that it cannot keep."""
    return _by_networkx("read_graphml", text)


def gexf(text: str) -> Graph:
    """networkx knows the versions 1.1 to 1.3."""
    return _by_networkx("read_gexf", text)


BY_OPENING: dict[str, tuple[str, Callable[[str], Graph]]] = {
    "GraphML": (r"\s*<(?s:.*)<?graphml", graphml),
    "GEXF": (r"\s*<(?s:.*)<?gexf", gexf),
    "GML": (_COMMENTS + r"(?:(?:creator|version)\b.*\n\s*)*graph\s*\[", gml),
    "Pajek": (_COMMENTS + r"\*(?:vertices|network)\b", pajek),
    "DIMACS": (r"(?:c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\s*\n(?:c\b.*\n)*[nea]\s+\d", dimacs),
    "Matrix Market": (r"%%?matrixmarket", matrix_market),
    "UCINET DL": (r"dl[\s,]+n[rcm]?\s*=", ucinet),
}
"""For each format, the pattern that its text opens with, and its parser."""
