import gc
import warnings

import networkx as nx
import pandas as pd
import pytest

import mrlib


def test_edge_views_are_pairs():
    pairs = mrlib.from_groups([[0, 1], [0, 2], [1, 2]])
    graph = nx.cycle_graph(3)
    for edges in (graph.edges, graph.edges(), nx.MultiGraph(graph).edges):
        assert mrlib.from_groups(edges) == pairs


def test_an_edge_view_outlives_its_graph():
    edges = nx.DiGraph([(0, 1), (1, 2)]).edges
    gc.collect()
    with warnings.catch_warnings(action="error"):
        assert mrlib.from_groups(edges) == mrlib.from_groups([[0, 1], [1, 2]])


def test_xgi_hypergraphs_and_their_edge_views():
    """These stand-ins have the parts of XGI's interface that we use, which spares installing it."""
    rows, in_xgi = [{0, 1, 2}, {2, 3}], {"__module__": "xgi.core"}
    edges = type("EdgeView", (dict,), in_xgi | {"members": lambda self: rows})({0: {}, 1: {}})
    hypergraph = type("Hypergraph", (), in_xgi | {"edges": edges, "nodes": range(5)})()
    assert mrlib.from_groups(edges) == mrlib.from_groups(rows)
    assert mrlib.from_groups(hypergraph) == mrlib.from_groups(rows, nodes=range(5))


def test_hypernetx_and_polars_objects():
    """These stand-ins too have the parts of their interfaces that we use."""
    edges = {
        "incidence_dict": {"x": ["b", "a"], "y": ["b", "c"]},
        "__module__": "hypernetx.classes",
    }
    frame = {"columns": ["u", "v"], "write_csv": lambda self: "u,v\na,b\nb,c\n"}
    expected = mrlib.from_groups([["a", "b"], ["b", "c"]])
    assert mrlib.from_groups(type("Hypergraph", (), edges)()) == expected
    assert mrlib.read_groups(type("DataFrame", (), frame)()) == expected


def test_weights_go_by_the_names_of_the_groups():
    clubs, rates = {"chess": ["ann", "bo"], "rowing": ["bo", "cy", "di"]}, {"rowing": 1, "chess": 4}
    expected = mrlib.from_groups(list(clubs.values()), weights=[4, 1], check=False)
    for groups in (pd.Series(clubs), clubs.values()):
        for weights in (rates, pd.Series(rates), [4, 1]):
            assert mrlib.from_groups(groups, weights=weights) == expected
        with pytest.raises(ValueError, match="the groups' keys"):
            mrlib.from_groups(groups, weights=pd.Series({"rowing": 1, "golf": 4}))


def test_an_empty_edge_of_xgi_is_dropped_and_weights_are_mentioned():
    rows, in_xgi = [{0, 1}, set(), {1, 2}], {"__module__": "xgi.core"}
    kind = type("EdgeView", (dict,), in_xgi | {"members": lambda self: rows})
    edges = kind({0: {}, 1: {}, 2: {"weight": 3}})
    expected = mrlib.from_groups([[0, 1], [1, 2]], weights=[1, 3])
    assert mrlib.from_groups(edges, weights=[1, 9, 3]) == expected
    with pytest.raises(ValueError, match="groups has weights"):
        mrlib.from_groups(edges)


@pytest.mark.parametrize(
    ("kind", "edges"),
    [("Hypergraph", [(0, 1), (1, 2)]), ("TemporalHypergraph", [(5, (0, 1)), (6, (1, 2))])],
)
def test_hypergraphx_objects(kind, edges):
    """This stand-in has the parts of its interface that we use."""
    answers = {
        "get_edges": edges,
        "get_nodes": range(4),
        "get_weights": [1, 3],
        "is_weighted": True,
    }
    methods = {name: lambda self, answer=answer: answer for name, answer in answers.items()}
    hypergraph = type(kind, (), methods | {"__module__": "hypergraphx.core"})()
    expected = mrlib.from_groups([[0, 1], [1, 2]], nodes=range(4), weights=[1, 3])
    assert mrlib.from_groups(hypergraph) == expected


def test_objects_are_taken_as_given():
    graph = nx.karate_club_graph()
    cliques = list(nx.find_cliques(graph))
    with warnings.catch_warnings(action="error"):
        assert len(mrlib.from_groups(cliques).groups) == len(cliques)
        assert not mrlib.from_networkx(graph).is_weighted
    with pytest.raises(TypeError, match="edges with their data"):
        mrlib.from_groups(graph.edges(data="weight"))


def test_what_would_be_left_out_is_refused_until_it_is_meant():
    lonely = nx.path_graph(3)
    lonely.add_node(9)
    weighted = mrlib.from_groups([[0, 1], [1, 2]], weights=[1, 2])
    for make, source in [
        (mrlib.from_groups, lonely.edges),
        (mrlib.from_networkx, nx.MultiGraph([(0, 1), (1, 0), (1, 2)])),
        (mrlib.neighbourhoods, weighted),
    ]:
        with pytest.raises(ValueError, match="check=False"):
            make(source)
        assert make(source, check=False).n_spins == 3
