"""Files in the forms of public data sets: read right, or refused or doubted with the remedy."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib import readers
from tests.oracle import DATA

pytestmark = pytest.mark.filterwarnings("error::mrlib.DoubtfulFileWarning")


MESSY, DOUBT = DATA / "messy", mrlib.DoubtfulFileWarning


def groups(system):
    return " ".join(sorted("-".join(system.labels[i] for i in group) for group in system.groups))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("messy")

    def read(content, name="groups.txt", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return mrlib.read_groups(folder / name, **options)

    return read


def contacts():
    """Times, two people, and their classes. Some times are also the numbers of people."""
    people = np.random.RandomState(1).choice(92, (3000, 2)) * 10
    return [[20 * (t // 3), a, b, f"c{a % 3}", f"c{b % 3}"] for t, (a, b) in enumerate(people)]


def as_text(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


KARATE = list(nx.karate_club_graph().edges(data="weight"))


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("groups.csv", data)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("contacts_tij.dat", {"columns": [1, 2]}, "1-2 1-3 2-3 3-4"),
        ("weighted.edgelist", {"weights": 2}, "a-b a-c b-c"),
        ("long_form.csv", {"layout": "memberships"}, "ann-bo-cy bo-cy-di"),
        ("pandas_no_index.csv", {"header": True}, "10-11-12 10-13-14 11-12-13"),
        (
            "hashtags.txt",
            {"comment": None},
            "#cats-#dogs #cats-fish #dogs-#fish #dogs-birds birds-fish",
        ),
        ("incidence.csv", {"layout": "incidence"}, "0-1-2 1-2-3"),
        ("networkx_default.edgelist", {}, "0-1 1-2 2-3"),
        ("pandas_default.csv", {}, "ann-bo-cy ann-di-ed bo-cy-di"),
        ("padded_NA.csv", {}, "ann-bo-cy ann-ed-fay bo-cy-di-ed"),
        ("percent_comments.txt", {}, "1-2 1-3 1-4 2-3 2-4"),
        ("printed_lists.txt", {}, "0-1-2 0-3-4 1-2-3"),
        ("three.hgr", {}, "1-2-3 1-5-6 3-4-5"),
        ("repeated_member.txt", {"layout": "rows"}, "1-2-3 1-5-6 3-4-5"),
        ("self_loop.edgelist", {}, "1-2 1-3 2-3"),
        ("tiny-nverts.txt", {}, "1-2-3 3-4"),
        ("tiny-simplices.txt", {}, "1-2-3 3-4"),
        ("list_of_lists.json", {}, "1-2-3 3-4-5"),
        ("xgi_legacy.json", {}, "1-2-3 2-3-4"),
        ("groups.csv.gz", {}, "1-2-3 2-3-4"),
    ],
)
def test_each_form_reads_right_or_names_its_option(name, options, expected):
    system = mrlib.read_groups(MESSY / name, **options)
    assert groups(system) == expected and set(system.labels) == set(re.split("[ -]", expected))
    for option in options:
        with pytest.raises((ValueError, DOUBT), match=f"{name}: .*{option}="):
            mrlib.read_groups(MESSY / name)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (as_text(row[:3] for row in contacts()), r"column 0 .*columns=\[1, 2\]"),
        (as_text(contacts()), r"column 0 .*column 3 .*column 4 .*columns=\[1, 2\]"),
        (as_text(KARATE), "column 2 .* out of the order of the rest; pass columns= with"),
        (as_text([a, b, 1, 10**9 + 7 * a * b] for a, b, _ in KARATE), "column 3 .*columns="),
        (as_text([a, b, "met"] for a, b, _ in KARATE), r"columns=\[0, 1\]"),
        (as_text([f"club{a}", b] for a, b, _ in KARATE), 'layout="memberships"'),
        ("% bip unweighted\n1 1\n1 2\n2 2\n", 'layout="memberships"'),
        ("34 78\n" + as_text(edge[:2] for edge in KARATE), "count of .*header=True"),
        ("chess 1 2 3\nchoir 2 3\ngolf 3 4 1\n", r"column 0 .*columns=slice\(1, None\)"),
        ("1 2 3 0.5\n2 3 1.5\n3 4 1 0.25\n", r"last column .*columns=slice\(-1\)"),
        ("1 2 3\n2 3 4 (tentative)\n1 4\n", r"line 2: '\(tentative\)'"),
        ("a,NA,b\nb,c,d\nc,a,d\n", "padding=True"),
    ],
    ids=range(12),
)
def test_what_is_probably_no_member_is_kept_with_a_warning(read, content, remedy):
    with pytest.warns(DOUBT, match=remedy):
        doubted = read(content)
    assert doubted == read(content, layout="rows", header=False)


@pytest.mark.parametrize(
    "rows",
    [
        [edge[:2] for edge in KARATE],
        mrlib.from_networkx(nx.karate_club_graph(), check=False).groups,
        mrlib.triangular(6).groups,
        np.sort(np.argsort(np.random.RandomState(1).rand(300, 60))[:, :3]),
        [["ann", "bo", "cy"], ["bo", "cy", "di", "ed"]],
    ],
    ids=range(5),
)
def test_valid_files_raise_no_doubt(read, rows):
    assert len(read(as_text(rows)).groups) == len(rows)


def test_headings_and_spellings_raise_doubts(read):
    with pytest.warns(DOUBT, match=r"column 'Weight' .*columns=\['u', 'v'\]"):
        read("u,v,Weight\n1,2,3\n2,3,1\n3,1,2", header=True)
    with pytest.warns(DOUBT, match="'Chess' and 'chess' were read as two groups"):
        read("Chess,a\nChess,b\nchess,c\nchess,a", layout="memberships")


def test_columns_and_weights_by_name_and_in_each_layout(read):
    expected = mrlib.from_groups([["a", "b"], ["b", "c"]], weights=[1, 3])
    graph = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 3})])
    hif = {"incidences": [{"edge": e, "node": n} for e in ("ab", "bc") for n in e]}
    hif["edges"] = [{"edge": "ab", "weight": 1}, {"edge": "bc", "attrs": {"weight": 3}}]
    for content, options in (
        ("when;u;v;w\n9;a;b;1\n9;b;c;3\n9;a;c;0", {"columns": ["u", "v"], "weights": "w"}),
        ("a b 1\nb c 3\nc c 7", {"weights": -1}),
        ("g,m,w\nx,a,1\nx,b,1\ny,b,3\ny,c,3", {"layout": "memberships", "weights": "w"}),
        (
            "Member,,Club,W\na,,x,1\nb,,x,1\nb,,y,3\nc,,y,3",
            {"layout": "memberships", "weights": "w"},
        ),
        (",a,b,c,w\nx,1,1,0,1\ny,0,1,1,3", {"layout": "incidence", "weights": "w"}),
        ("\n".join(nx.generate_edgelist(graph)), {"weights": "weight"}),
        (json.dumps(hif), {"weights": "weight"}),
    ):
        assert read(content, **options) == expected != mrlib.from_groups([["a", "b"], ["b", "c"]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": 1}, "line 1: the weight 'b' is not a number"),
        ({"weights": 2}, "line 2: the weight '-1'"),
        ({"columns": [0, 5]}, "no column 5"),
        ({"columns": ["x", "y"]}, "no column 'x'"),
        ({"columns": "ab"}, "columns must be a list"),
        ({"layout": "membership"}, "Did you mean 'memberships'"),
        ({"layout": "memberships"}, "line 1: .*columns="),
        ({"layout": "incidence", "header": False}, "line 2: an incidence is 0 or 1, not '-1'"),
    ],
    ids=str,
)
def test_bad_options_are_named(read, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read("a b 1\nb c -1\n", **options)


def test_weights_stay_with_their_rows(read):
    system = read("c c 7\na b 1\nb b 9\n\n# a remark\nb c 4\na c 0\nc d 2", weights=2)
    assert system == mrlib.from_groups([["a", "b"], ["b", "c"], ["c", "d"]], weights=[1, 4, 2])


def test_a_missing_last_weight_is_refused_however_it_is_named():
    for weights in (-1, 3):
        with pytest.raises(ValueError, match="line 2: the weight '' is not a number"):
            mrlib.read_groups(MESSY / "last_weight_missing.csv", weights=weights)


def test_a_dataframe_takes_the_options_of_a_file():
    for name, reading, options in (
        ("decimal_comma.csv", {"sep": ";", "decimal": ","}, {"weights": "Weight"}),
        ("gephi_extra_column.csv", {}, {"columns": [0, 1], "weights": "Weight"}),
        ("person_then_meeting.csv", {}, {"layout": "memberships", "transpose": True}),
        ("people_by_meetings.csv", {"index_col": 0}, {"layout": "incidence", "transpose": True}),
        ("adjacency_weighted.csv", {"index_col": 0}, {"layout": "adjacency"}),
    ):
        frame = pd.read_csv(MESSY / name, **reading)
        assert mrlib.read_groups(frame, **options) == mrlib.read_groups(MESSY / name, **options)
    gaps = pd.DataFrame([[1, 2, 3], [2, 10**14, None], [3, 1, None]], index=[7, 7, 5])
    assert groups(mrlib.read_groups(gaps)) == f"1-2-3 1-3 2-{10**14}"
    assert groups(mrlib.read_groups(gaps, skip=[2])) == "1-2-3 1-3"


def test_an_adjacency_goes_by_its_names(read):
    shuffled = read(",c,a,b\na,0,0,2\nb,1,2,0\nc,0,0,1", layout="adjacency")
    assert shuffled == mrlib.from_groups([["a", "b"], ["b", "c"]], weights=[2, 1])


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_the_limit_applies_to_the_unpacked_text(read, pack, monkeypatch):
    packed = pack(b"1,2,3\n2,3,4\n" * 1000)
    assert len(read(packed).groups) == 2000
    with pytest.raises(ValueError, match="cannot be unpacked"):
        read(packed[:-12])
    monkeypatch.setattr(readers, "MAX_BYTES", 10 * len(packed))
    with pytest.raises(ValueError, match="limit"):
        read(packed)


def test_other_json_names_its_reader(read):
    with pytest.raises(ValueError, match="node_link_graph"):
        read(json.dumps(nx.node_link_data(nx.path_graph(3))))


@given(
    st.lists(st.sets(st.sampled_from("abcdefg"), min_size=2, max_size=4), min_size=2, max_size=9)
)
def test_what_python_and_pandas_print_reads_back(read, sets):
    rows = [*map(sorted, sets), list("abcdefg")]
    expected = mrlib.from_groups(rows, nodes="abcdefg", check=False)
    frame = pd.DataFrame([row + [None] * (7 - len(row)) for row in rows])
    for text in ("\n".join(map(repr, rows)), json.dumps(rows), frame.to_csv(na_rep="NA")):
        assert read(text, layout="rows") == expected
