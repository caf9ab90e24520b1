"""Formats with a specification, as their own libraries write them."""

import gzip
import json
import random
import sys

import igraph
import networkx as nx
import pytest
import scipy.io

import mrlib
from tests.oracle import MESSY


def rates(system):
    pairs = (frozenset(system.labels[i] for i in group) for group in system.groups)
    return dict(zip(pairs, system.group_table().chances, strict=True))


WRITERS = {
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "net": nx.write_pajek,
    "ncol": lambda graph, path: as_igraph(graph).write_ncol(path),
    "lgl": lambda graph, path: as_igraph(graph).write_lgl(path),
    "igraph.gml": lambda graph, path: as_igraph(graph).write_gml(path),
    "igraph.graphml": lambda graph, path: as_igraph(graph).write_graphml(path),
    "mtx": lambda graph, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph)),
}


def as_igraph(graph):
    return igraph.Graph.TupleList(graph.edges(data="weight"), weights=True)


@pytest.mark.parametrize("ending", WRITERS)
def test_a_weighted_graph_comes_back_packed_or_not(ending, tmp_path):
    graph = nx.relabel_nodes(nx.gnm_random_graph(12, 30, seed=1), lambda node: str(node + 1))
    draw = random.Random(1)
    nx.set_edge_attributes(graph, {edge: draw.randint(1, 9) / 2 for edge in graph.edges}, "weight")
    path, packed = tmp_path / f"g.{ending}", tmp_path / f"g.{ending}.gz"
    WRITERS[ending](graph, str(path))
    packed.write_bytes(gzip.compress(path.read_bytes()))
    total = graph.size("weight")
    expected = {frozenset((a, b)): weight / total for a, b, weight in graph.edges(data="weight")}
    assert rates(mrlib.read_groups(path)) == pytest.approx(expected)
    assert mrlib.read_groups(packed) == mrlib.read_groups(path)
    assert not mrlib.read_groups(path, weights=False).is_weighted
    with pytest.raises(ValueError, match="columns= cannot be used"):
        mrlib.read_groups(path, columns=[0, 1])


def hif(*incidences, **more):
    return json.dumps({"incidences": [{"edge": 0} | each for each in incidences]} | more)


PAIR = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]\n"
ARC = "*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n"
NESTED = '<graphml><graph><node id="a"><graph id="inner"></graph></node></graph></graphml>'


@pytest.mark.parametrize(
    ("ending", "text", "cause"),
    [
        ("gml", PAIR * 2, "several networks"),
        ("net", ARC * 2, "several networks"),
        ("graphml", NESTED, "several networks"),
        ("net", ARC, "edges have directions"),
        ("net", "*Vertices 900000000\n*Edges\n1 2\n", "over the limit"),
        ("mtx", "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n", "not square"),
        ("gml", PAIR.replace("id 0", "id 0 bipartite 1"), "marked as bipartite"),
        ("gr", "p sp 3 4\na 1 2 7\na 2 1 7\na 2 3 4\na 3 2 4\n", "'length' may be a weight"),
        ("graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
        ("hif", hif({"node": 1}, {"node": "1"}), 'as 1 and "1" do'),
        ("hif", hif({"node": 1, "direction": "head"}, {"node": 2}), "directed"),
        ("hif", hif({"node": 1, "weight": 2}, {"node": 2}), "incidences have weights"),
        ("hif", '{"incidences": 3}', "cannot be read"),
        ("json", '{"nodes": [], "links": []}', 'no "incidences"'),
        ("hgr", "3 3\n1 2\n2 3\n", "declares 3 groups, and has 2"),
    ],
)
def test_nothing_is_dropped_unasked(ending, text, cause, tmp_path):
    (tmp_path / f"g.{ending}").write_text(text)
    with pytest.raises(ValueError, match=cause):
        mrlib.read_groups(tmp_path / f"g.{ending}")


@pytest.mark.parametrize(
    ("ending", "text"),
    [("ncol", "1 2 3\n2 3\n"), ("lgl", "# 1\n2 3\n# 2\n3\n"), ("hgr", "2 3 1\n3 1 2\n1 2 3\n")],
)
def test_a_weight_is_a_rate_and_a_missing_one_is_1(ending, text, tmp_path):
    (tmp_path / f"g.{ending}").write_text(text)
    system = mrlib.read_groups(tmp_path / f"g.{ending}")
    assert rates(system) == {frozenset("12"): 0.75, frozenset("23"): 0.25}


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(ValueError, match="pip install igraph"):
        mrlib.read_groups(MESSY / "pair.gml")
