"""Formats with a specification, as their own libraries write them."""

import gzip
import json
import random
import re
import sys

import igraph
import networkx as nx
import pytest
import scipy.io

import mrlib
from tests.oracle import DATA
from tests.readers.advice import attempt

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    def read(text, name="graph.txt", **options):
        (tmp_path / name).write_text(text, "utf-8")
        return attempt(lambda: mrlib.read_groups(tmp_path / name, **options))

    return read


def groups(system):
    return sorted("".join(sorted(system.labels[i] for i in group)) for group in system.groups)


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
    if ending != "ncol":  # That is a table too.
        assert not mrlib.read_groups(path, weights=False).is_weighted
        assert "cannot use columns=" in attempt(lambda: mrlib.read_groups(path, columns=[0, 1]))


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("weighted.lgl", "6 spins in 9 weighted groups of 2"),
        ("edgeslist.net", "5 spins in 10 groups of 2"),
        ("two_mode.net", "3 spins in 2 groups of 2"),
        ("no_labels.gml", "3 spins in 3 groups of 2"),
        ("path.mtx", "4 spins in 3 groups of 2"),
        ("hypergraphx.json", "5 spins in 3 groups of 2 to 3"),
        ("ahorn.txt", "5 spins in 3 weighted groups of 2 to 3"),
    ],
)
def test_small_files(name, summary, read):
    path = DATA / "messy" / name
    assert repr(mrlib.read_groups(path)) == f"<{summary}>"
    assert read(path.read_text("utf-8")) == mrlib.read_groups(path)  # The name plays no part.


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c a path\np edge 4 2\ne 1 2\ne 2 3", ["12", "23"]),
        ("p sp 3 4\na 1 2 5\na 2 1 5\na 2 3 5\na 3 2 5", ["12", "23"]),
        ("dl n=3, format=fullmatrix\nlabels:\na,b,c\ndata:\n0 1 0\n1 0 1\n0 1 0", ["ab", "bc"]),
        ("% c\n*Vertices 3\n\n*Edges\n1 2\n\n2 3\n*Arcs\n", ["12", "23"]),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0", ["12", "23"]),
        ("\n".join(nx.generate_gml(nx.Graph([("ë", "&")]))), ["&ë"]),
        ("\n".join(nx.generate_graphml(nx.complete_bipartite_graph(3, 2))), ["012", "012"]),
    ],
)
def test_forms_of_the_formats(read, text, expected):
    assert groups(read(text)) == expected


def test_either_mode_can_be_the_groups():
    clubs = mrlib.read_groups(DATA / "messy" / "two_mode.net", transpose=True)
    assert groups(clubs) == ["club1", "club1club2", "club2"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3", "directions"),
        ("*Vertices 3 2\n*Edges\n1 3 1\n2 3 5", "memberships have weights"),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2', "2 nodes are called 'a'"),
        ("*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n*Edges\n1 2", "ignoring rest"),
        ("*Vertices 2\n*Edges\n1 2 -1", "'?-1.0'? is not a number from 0 up.*weights=False"),
        ("*Vertices 2\n*Edges\n1 7", "cannot be read as Pajek: Invalid vertex"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1", "cannot be read as GML"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 2\n1 1\n1 2", "not square"),
        ("p edge 3 5\ne 1 2", "declares 5 edges"),
        ("dl n=3\nformat=nodelist1\ndata:\n1 2 3", "cannot be read as UCINET DL"),
        ('{"_format-version": "0.2"}\n{"id": 1}\n1,2\n{"id": 2}\n1,2', "second network"),
        ("*Vertices 2000000000\n*Edges\n1 2", "over the limit"),
        ("p edge 2000000000 1\ne 1 2", "over the limit"),
        ("dl n=2000000000\ndata:\n1", "over the limit"),
        ("%%MatrixMarket matrix array real general\n90000 90000\n1", "too short"),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
    ],
)
def test_nothing_is_dropped_in_silence(read, text, complaint):
    assert re.search(complaint, str(read(text)))


def test_weights_under_another_name_are_offered(read):
    graph = nx.Graph([("a", "b", {"value": 1}), ("b", "c", {"value": 3})])
    text = "\n".join(nx.generate_gml(graph))
    assert "`weights='value'`" in read(text)
    assert read(text, weights="value") == mrlib.from_groups(
        [["a", "b"], ["b", "c"]], weights=[1, 3]
    )


def test_a_missing_library_is_named_with_its_line(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    assert "python -m pip install igraph" in read("*Vertices 2\n*Edges\n1 2")


def test_pairs_become_the_papers_groups(read):
    graph = nx.relabel_nodes(nx.gnm_random_graph(20, 50, seed=2), str)
    pairs = read("\n".join(nx.generate_graphml(graph)))
    assert mrlib.neighbourhoods(pairs) == mrlib.from_networkx(graph)
    weighted = mrlib.read_groups(DATA / "messy" / "weighted.lgl")
    assert "weights are ignored" in attempt(lambda: mrlib.neighbourhoods(weighted))


def test_an_option_that_a_format_cannot_use_is_refused(read):
    for option in ({"weights": 0}, {"header": True}, {"skip": [1]}, {"layout": "rows"}):
        said = attempt(lambda o=option: mrlib.read_groups(DATA / "messy" / "tiny-nverts.txt", **o))
        assert f"cannot use {next(iter(option))}=" in said
    assert "cannot use padding=" in read('{"edge-dict": {"0": [1, 2]}}', padding=True)


def test_an_empty_edge_of_xgi_is_dropped(read):
    data = {"edge-dict": {"0": [1, 2], "1": [], "2": [2, 3]}}
    data["edge-data"] = {"0": {"weight": 1}, "2": {"weight": 3}}
    assert "weights were not used" in read(json.dumps(data))
    expected = mrlib.from_groups([[1, 2], [2, 3]], weights=[1, 3])
    assert read(json.dumps(data), weights="weight") == expected
