"""Advice is code. Each refusal and warning of the readers is followed here, to the right system."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import mrlib
from tests.oracle import DATA
from tests.readers.advice import attempt

SCOPE = {"mrlib": mrlib, "networkx": nx, "numpy": np, "pandas": pd, "scipy": scipy}
FOUR, RING, TRIANGLE = "ann-bo ann-cy bo-cy cy-di", "0-1 0-3 1-2 2-3", "ann-bo ann-cy bo-cy"
MEETINGS = "ann-bo-cy ann-di-ed bo-cy-di"
AUTHORS = "Fox, Di-Kim, Bo Fox, Di-Lee, Ann-Poe, Ed Kim, Bo-Lee, Ann-Ray, Cy"
PATH, CHAIN = "a-b b-c c-d", " ".join(f"{i}-{i + 1}" for i in range(8))


def text(system):
    """Write the groups in order, each with its share of the largest weight if they have any."""
    weights = system.group_table().weights
    names = ["-".join(sorted(system.labels[i] for i in group)) for group in system.groups]
    if weights is not None:
        names = [f"{name}*{w:.2g}" for name, w in zip(names, weights, strict=True)]
    return " ".join(sorted(names))


def follow(function, subject, options, choices, scope):
    """At each complaint take the suggestion with the next of these words. Return all that came."""
    outcomes = [attempt(lambda: function(subject, **options))]
    for word in choices:
        assert isinstance(outcomes[-1], str), f"no complaint suggests {word}"
        suggested = re.findall("`(.*?)`", outcomes[-1])
        code = next((code for code in suggested if word in code), None)
        assert code, outcomes[-1]
        if re.match(r"\w+=", code):
            options = options | eval(f"dict({code})", SCOPE | scope)
        elif code.startswith("mrlib.read_groups(frame.iloc"):  # Further options go to this frame.
            subject = eval(code.removeprefix("mrlib.read_groups"), SCOPE | scope)
            options = {}
        elif code.startswith("mrlib."):
            outcomes.append(attempt(lambda code=code: eval(code, SCOPE | scope)))
            continue
        else:
            subject = eval(code, SCOPE | scope)
        outcomes.append(attempt(lambda s=subject, o=options: function(s, **o)))
    return outcomes


# The file or its content, the options, the suggestions to take, and the system that they lead to.
FILES = [
    ("adjacency_labelled.csv", {}, ["adjacency"], FOUR),
    ("adjacency_weighted.csv", {}, ["adjacency"], "ann-bo*0.4 ann-cy*1 bo-cy*0.2 cy-di*0.6"),
    ("adjacency_labelled.csv", {"layout": "incidence"}, ["adjacency"], FOUR),
    ("adjacency_plain.txt", {}, ["adjacency"], RING),
    ("adjacency_plain.txt", {"layout": "incidence"}, ["adjacency"], RING),
    ("adjacency_plain.txt", {}, ["transpose=False"], "0-2 0-2 1-3 1-3"),
    ("0 2 0\n2 0 4\n0 4 0", {}, ["adjacency"], "0-1*0.5 1-2*1"),
    (",a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0", {}, ["adjacency", "frame.T"], "a-b b-c"),
    ("people_by_meetings.csv", {"layout": "incidence"}, ["transpose=True"], MEETINGS),
    ("people_by_meetings.csv", {}, ["header=True", "transpose=True"], MEETINGS),
    ("people_by_meetings.csv", {"layout": "adjacency"}, ["transpose=True"], MEETINGS),
    ("incidence.csv", {}, ["transpose=False"], "0-1-2 1-2-3"),
    ("person_then_meeting.csv", {}, ["transpose=True"], MEETINGS),
    ("person_then_meeting.csv", {"layout": "memberships"}, ["transpose=True"], MEETINGS),
    ("long_form.csv", {}, ["transpose=False"], "ann-bo-cy bo-cy-di"),
    (
        "person_meeting_weight.csv",
        {"layout": "memberships", "columns": [1, 0]},
        [],
        "ann-bo-cy bo-cy-di",
    ),
    (
        "gephi_extra_column.csv",
        {},
        ["header=True", "weights"],
        "ann-bo*0.33 ann-di*1 bo-cy*0.67 cy-di*0.44",
    ),
    (
        "gephi_extra_column.csv",
        {"columns": ["Source", "Target", "season"]},
        ["columns"],
        "ann-bo ann-di bo-cy cy-di",
    ),
    ("commented_header.csv", {"columns": ["source", "target"]}, [], RING),
    ("commented_header.csv", {"header": True}, ["columns"], RING),
    ("authors_in_one_cell.csv", {"columns": ["Authors"]}, ["split", "rows"], AUTHORS),
    ("authors_lines.txt", {}, ["delimiter", "rows"], AUTHORS),
    (
        "decimal_comma.csv",
        {"columns": [0, 1], "weights": "Weight"},
        [],
        "ann-bo*0.83 ann-cy*1 bo-cy*0.5",
    ),
    (
        "total_row.csv",
        {"columns": [0, 1], "weights": "Weight"},
        ["skip=[5]"],
        "ann-bo*0.67 ann-cy*1 bo-cy*0.33",
    ),
    ("last_weight_missing.csv", {"weights": -1}, ["skip=[2]", "rows"], "1-2-3*0.25 1-3-4*1"),
    ("last_weight_missing.csv", {"weights": -1}, ["padding"], "1-2-3*0.12 1-3-4*0.5 2-3*1"),
    (
        "incidence_weighted.csv",
        {"layout": "incidence", "weights": -1},
        [],
        "ann-bo-cy*0.4 bo-cy-di*1",
    ),
    ("mixed_separators.txt", {}, ["delimiter"], "1-2-3 1-2-5 1-4-5 2-3-4 3-4-5"),
    ("edges_with_header.csv", {}, ["header=True"], TRIANGLE),
    ("contacts_tij.dat", {}, ["columns"], "1-2 1-3 2-3 3-4"),
    ("weighted.edgelist", {}, ["columns"], "a-b a-c b-c"),
    ("pandas_no_index.csv", {}, ["header=True"], "10-11-12 10-13-14 11-12-13"),
    ("3 4\n1 2\n2 3\n3 4", {}, ["header=True"], "1-2 2-3 3-4"),
    (",0,1\n0,a,b\n1,b,c\nn/a,c,a\n5,a,d", {"columns": [1, 2]}, ["header=True"], "a-b a-c a-d b-c"),
    (",0,1\n0,a,b\n1,b,c\n,c,d", {"layout": "rows"}, ["header=True"], "0-a-b 1-b-c c-d"),
    ("a,b\nc,d", {}, ["header=False"], "a-b c-d"),
    ("Friends\nfrom,to\na,b\nb,c", {}, ["header=True", "header=True"], "a-b b-c"),
    ("#from,to\na,b\nb,c", {}, ["skip"], "a-b b-c"),
    ("#a,b\nb,c", {}, ["comment"], "#a-b b-c"),
    ("a:b\nb:c", {"header": False}, ["delimiter"], "a-b b-c"),
    ("1,2,3.0\n3,4", {}, ["merge_numbers=True"], "1-2-3 3-4"),
    ("a,NA,b\nb,c,d\nc,a,d", {}, ["padding=True"], "a-b a-c-d b-c-d"),
    ("a,b\nb,Paweł".encode("cp1250"), {}, ["cp1250"], "Paweł-b a-b"),
    ("% bip\n1 1\n1 2\n2 2\n2 3", {}, ["transpose=False"], "1-2 2-3"),
    ("chess 1 2 3\nchoir 2 3\ngolf 3 4 1", {}, ["slice"], "1-2-3 1-3-4 2-3"),
    ("1 2 3 0.5\n2 3 2\n3 4 1 1.5", {}, ["weights"], "1-2-3*0.25 1-3-4*0.75 2-3*1"),
    ("1 2 3\n2 3 4 (no)\n1 4", {}, ["skip", "rows"], "1-2-3 1-4"),
    ("u,v,w,time\n1,2,3,4\n2,,3,1\n3,4,1,2", {"header": True}, ["columns"], "1-2-3 1-3-4 2-3"),
    (
        "a x p\nb y q\n" * 4 + "a y q",
        {"columns": [0, 1]},
        [],
        " ".join(["a-x"] * 4 + ["a-y"] + ["b-y"] * 4),
    ),
    (
        "".join(f"{i} all {i + 1}\n{i + 1} {i + 2} all\n" for i in (1, 3, 5, 7)),
        {},
        ["padding"],
        " ".join(f"{i}-{i + 1}" for i in range(1, 9)),
    ),
    (
        "".join(f"{g},{m}\n" for g in range(8) for m in (g, g + 1, "all")),
        {"layout": "memberships"},
        ["padding"],
        CHAIN,
    ),
    (
        "\n".join(
            ["all,0,1,2,3,4,5,6,7,8", *("1" + ",0" * g + ",1,1" + ",0" * (7 - g) for g in range(8))]
        ),
        {"layout": "incidence", "header": True},
        ["padding"],
        CHAIN,
    ),
    ("x,a,0\nx,b,0\ny,b,1", {"layout": "memberships"}, ["columns"], "a-b b"),
    ("x,a\nx,b\nx\ny,b\ny,c", {"layout": "memberships"}, ["skip"], "a-b b-c"),
    (
        "a,x,1\nb,x,1\nb,y,2\nc,y,2",
        {"layout": "memberships", "weights": 2},
        ["transpose"],
        "a-b*0.5 b-c*1",
    ),
    ("x,a,1\nx,b,2\ny,b,2\ny,c,2", {"layout": "memberships", "weights": 2}, ["weights"], "a-b b-c"),
    ("a b {'weight': 1}\nb c {'weight': 2}", {}, ["weights='"], "a-b*0.5 b-c*1"),
    ("a b {'weight': 1}\nb c {'weight': 2}", {}, ["weights=False"], "a-b b-c"),
    (nx.to_graph6_bytes(nx.path_graph(3)), {}, ["from_networkx"], "0-1 0-1-2 1-2"),
    ("LEDA.GRAPH\nstring\nint\n-2\n2\n|{a}|\n|{b}|\n1\n1 2 0 |{1}|", {}, ["edges"], "a-b"),
    (nx.to_graph6_bytes(nx.cycle_graph(4)), {}, ["edges"], RING),
    (nx.to_sparse6_bytes(nx.cycle_graph(4)), {}, ["edges"], RING),
    ("ucinet.dl", {}, ["check"], "1-2 1-4 2-3 3-4"),
    ("ucinet_embedded.dl", {}, ["check"], "ann-bo ann-di bo-cy cy-di"),
    ("ucinet.dl", {"skip": [1, 2, 3, 4]}, [], "1-2 1-4 2-3 3-4"),
    (json.dumps(nx.node_link_data(nx.path_graph("abcd"))), {}, ["node_link"], PATH),
    ('[["a", "b", 1], ["b", "c", 2], ["c", "d", 2]]', {}, ["weights"], "a-b*0.5 b-c*1 c-d*1"),
    (json.dumps({"x": ["a", "b"], "y": ["b", "c"]}), {}, ["values"], "a-b b-c"),
]


def follow_file(source, options, choices, folder):
    path = folder / "groups.txt"
    if isinstance(source, str) and re.fullmatch(r"\w+\.\w+", source):
        path = DATA / "messy" / source
    else:
        path.write_bytes(source.encode() if isinstance(source, str) else source)
    scope = {"path": path}
    if {"split", "frame.T"} & set(choices):
        scope["frame"] = pd.read_csv(path, index_col=0 if "frame.T" in choices else None)
    if {"node_link", "values"} & set(choices):
        scope["data"] = json.loads(source)
    return follow(mrlib.read_groups, path, options, choices, scope)


CYCLE, WEIGHTED = (
    nx.cycle_graph(4),
    nx.Graph([("a", "b", {"weight": 5}), ("b", "c", {"weight": 10})]),
)
MATRIX, CLUBS = np.array([[1, 1, 1, 0], [0, 0, 1, 1]]), {"p": ("a", "b", "c"), "q": ("c", "d")}
LONELY = nx.Graph({0: [1], 1: [2], 9: []})
IGRAPH = type(
    "Graph", (), {"__module__": "igraph", "to_networkx": lambda self, vertex_attr_hashable: CYCLE}
)()
GAPS = pd.DataFrame({"a": [1, 2], "b": [2, 3], "c": [3, None]}).convert_dtypes()
GROUPS, NETWORK, FRAME = mrlib.from_groups, mrlib.from_networkx, mrlib.read_groups


# As above, with the names that the advice speaks of.
OBJECTS = [
    (GROUPS, GAPS, {}, ["read_groups"], "1-2-3 2-3"),
    (GROUPS, GAPS.values, {}, ["read_groups"], "1-2-3 2-3"),
    (GROUPS, MATRIX, {}, ["(groups).rows"], "0-1-2 2-3"),
    (GROUPS, sparse.csr_array(MATRIX.T), {}, ["groups.T"], "0-1-2 2-3"),
    (GROUPS, MATRIX.tolist(), {}, ["transpose=False"], "0-1-2 2-3"),
    (GROUPS, nx.to_scipy_sparse_array(CYCLE), {}, ["edges"], RING),
    (GROUPS, nx.to_numpy_array(CYCLE), {}, ["from_networkx"], "0-1-2 0-1-3 0-2-3 1-2-3"),
    (
        GROUPS,
        sparse.lil_array(nx.to_scipy_sparse_array(CYCLE)).rows,
        {"keys": range(4)},
        ["edges"],
        RING,
    ),
    (GROUPS, nx.to_dict_of_lists(CYCLE), {}, ["edges"], RING),
    (
        GROUPS,
        nx.to_dict_of_lists(nx.path_graph("abcd")).values(),
        {"keys": "abcd"},
        ["edges"],
        PATH,
    ),
    (GROUPS, nx.to_dict_of_lists(CYCLE).values(), {}, ["check"], "0-2 0-2 1-3 1-3"),
    (GROUPS, np.array([[20, 1, 2], [40, 2, 3], [60, 3, 1]]), {}, ["columns"], "1-2 1-3 2-3"),
    (GROUPS, CLUBS, {}, ["values"], "a-b-c c-d"),
    (GROUPS, CLUBS.items(), {}, ["values"], "a-b-c c-d"),
    (GROUPS, CYCLE, {}, ["edges"], RING),
    (GROUPS, IGRAPH, {}, ["edges"], RING),
    (GROUPS, WEIGHTED.edges(data="weight"), {"graph": WEIGHTED}, ["weights"], "a-b*0.5 b-c*1"),
    (GROUPS, list(WEIGHTED.edges(data="weight")), {}, ["weights"], "a-b*0.5 b-c*1"),
    (
        GROUPS,
        list(nx.MultiGraph([("a", "b"), ("a", "b"), ("b", "c")]).edges),
        {},
        ["columns"],
        "a-b a-b b-c",
    ),
    (GROUPS, LONELY.edges, {"graph": LONELY}, ["nodes"], "0-1 1-2"),
    (NETWORK, WEIGHTED, {"graph": WEIGHTED}, ["weights"], "a-b*0.5 b-c*1"),
    (NETWORK, WEIGHTED, {}, ["check"], "a-b a-b-c b-c"),
    (NETWORK, IGRAPH, {"graph": IGRAPH}, ["to_networkx"], "0-1-2 0-1-3 0-2-3 1-2-3"),
    (NETWORK, nx.DiGraph(["ab"]), {"graph": nx.DiGraph(["ab"])}, ["undirected"], "a-b a-b"),
    (FRAME, pd.DataFrame([["b", "c"], ["c", "d"]], columns=["a", "b"]), {}, ["header=False"], PATH),
    (FRAME, nx.to_pandas_adjacency(nx.path_graph("abcd")), {}, ["adjacency"], PATH),
]


# These need libraries that we do not depend on, so their readers are stand-ins.
FOREIGN = [
    (b"PK\x03\x04" + b"PK\x05\x06" + bytes(18), "read_excel"),
    (b"\x89HDF", "read_hdf"),
    (b"<?xml version='1.0'?>", "read_xml"),
    (b"\x93NUMPY", "load"),
    (b"graph { a -- b }", "read_dot"),
]


@pytest.mark.parametrize(("source", "options", "choices", "right"), FILES, ids=range(len(FILES)))
def test_advice_on_a_file_leads_to_the_right_system(source, options, choices, right, tmp_path):
    *_, system = follow_file(source, options, choices, tmp_path)
    assert not isinstance(system, str), system
    assert text(system) == right and len(set().union(*system.groups)) == system.n_spins


@pytest.mark.parametrize(
    ("function", "held", "names", "choices", "right"), OBJECTS, ids=range(len(OBJECTS))
)
def test_advice_on_an_object_leads_to_the_right_system(function, held, names, choices, right):
    *_, system = follow(function, held, {}, choices, {"groups": held, **names})
    assert not isinstance(system, str), system
    assert text(system) == right


@pytest.mark.parametrize(("source", "reader"), FOREIGN, ids=range(len(FOREIGN)))
def test_advice_on_a_foreign_format_calls_its_reader(source, reader, tmp_path, monkeypatch):
    frame = nx.to_pandas_edgelist(CYCLE)
    monkeypatch.setattr(pd, reader, lambda path: frame, raising=False)
    monkeypatch.setattr(np, "load", lambda path: frame.values)
    monkeypatch.setattr(nx.nx_pydot, "read_dot", lambda path: CYCLE)
    choice = "edges" if reader == "read_dot" else reader
    complaint, system = follow_file(source, {}, [choice], tmp_path)
    assert reader in complaint and text(system) == RING


def test_a_doubt_is_an_object_that_shows_the_table_and_has_options():
    path = DATA / "messy" / "calls.csv"
    warning = attempt(lambda: mrlib.read_groups(path, header=True), as_text=False)
    assert re.search(r"name +timestamp +caller +callee +duration\n +line 2 +1000 +4 ", str(warning))
    options = warning.doubt.choices[0].options
    assert options == {"columns": ["caller", "callee"]}
    assert repr(mrlib.read_groups(path, **options)) == "<19 spins in 40 groups of 2>"


def test_check_turns_every_warning_off(tmp_path):
    (path := tmp_path / "clubs.csv").write_text("Chess,a\nChess,b\nchess,c\nchess,a", "utf-8")
    assert "two groups" in attempt(lambda: mrlib.read_groups(path, layout="memberships"))
    assert attempt(lambda: mrlib.read_groups(path, layout="memberships", check=False)).n_spins == 3
