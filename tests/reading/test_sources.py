"""Files in the forms that public data takes."""

import json
import warnings

import pytest

import mrlib
from tests.oracle import DATA, MESSY
from tests.reading.advice import advice, followed

HEADER = "it is a header"
CASES = {
    # name: the answers that settle it, and what it then holds
    "from_to_weight.csv": ([], "5 spins in 7 weighted groups of 2"),
    "edges_with_header.csv": ([], "3 spins in 3 groups of 2"),
    "commented_header.csv": ([], "4 spins in 4 weighted groups of 2"),
    "decimal_comma.csv": ([], "3 spins in 3 weighted groups of 2"),
    "gephi_extra_column.csv": ([], "4 spins in 4 weighted groups of 2"),
    "two_header_rows.csv": ([], "4 spins in 4 weighted groups of 2"),
    "bowtie.csv": ([], "9 spins in 2 groups of 5"),
    "networkx_default.edgelist": ([], "4 spins in 3 groups of 2"),
    "percent_comments.txt": ([], "4 spins in 5 groups of 2"),
    "self_loop.edgelist": ([], "3 spins in 3 groups of 2"),
    "couples.gml": ([], "4 spins in 3 groups of 2"),
    "no_labels.gml": ([], "3 spins in 3 groups of 2"),
    "pair.graphml": ([], "2 spins in 1 groups of 2"),
    "edgeslist.net": ([], "5 spins in 10 groups of 2"),
    "two_mode.net": ([], "3 spins in 2 groups of 2"),
    "weighted.lgl": ([], "6 spins in 9 weighted groups of 2"),
    "path.mtx": ([], "4 spins in 3 groups of 2"),
    "fractions.mtx": ([], "4 spins in 3 weighted groups of 2"),
    "weighted.hif": ([], "3 spins in 2 weighted groups of 2"),
    "isolated_nodes.json": ([], "10 spins in 5 groups of 3"),
    "hypergraphx.json": ([], "5 spins in 3 groups of 2 to 3"),
    "xgi_legacy.json": ([], "4 spins in 2 groups of 3"),
    "list_of_lists.json": ([], "5 spins in 2 groups of 3"),
    "three.hgr": ([], "6 spins in 3 groups of 3"),
    "tiny-nverts.txt": ([], "4 spins in 2 groups of 2 to 3"),
    "tiny-simplices.txt": ([], "4 spins in 2 groups of 2 to 3"),
    "trips.csv": ([HEADER, "column 2 gives"], "20 spins in 40 weighted groups of 2"),
    "bare_counts.edges": (["column 2 gives"], "30 spins in 70 weighted groups of 2"),
    "weighted_edges.txt": (["column 2 gives"], "10 spins in 20 weighted groups of 2"),
    "contacts_tij.dat": (["left out"], "4 spins in 4 groups of 2"),
    "bipartite_comment.txt": (["a member and one"], "12 spins in 5 groups"),
    "title.txt": (["a title"], "4 spins in 4 groups of 3"),
    "countries.csv": (["it is a member"], "5 spins in 6 groups of 3"),
    "padded_NA.csv": (["it is a gap"], "6 spins in 3 groups of 3 to 4"),
    "czech.csv": (["Central Europe"], "3 spins in 3 groups of 2"),
    "nominations.csv": ([HEADER, "every cell"], "20 spins in 20 groups"),
    "value.gml": (["'value' is the rate"], "4 spins in 4 weighted groups of 2"),
    "lone_node.dl": (["below line 4"], "3 spins in 2 groups of 2"),
    "bipartite_section.net": (
        ["below line 10", "left out", "a member and one"],
        "4 spins in 3 groups",
    ),
    "pandas_default.csv": ([HEADER, "left out"], "5 spins in 3 groups of 3"),
    "long_form.csv": ([HEADER, "a group and one"], "4 spins in 2 groups of 3"),
    "person_class.csv": ([HEADER, "a member and one"], "4 spins in 2 groups of 3"),
    "person_then_meeting.csv": (["a member and one"], "5 spins in 3 groups of 3"),
    "adjacency_plain.txt": (["matrix of links"], "4 spins in 4 groups of 2"),
    "incidence.csv": (["marks the members"], "4 spins in 2 groups of 3"),
    "hashtags.txt": (["labels can begin"], "5 spins in 5 groups of 2"),
    "letter_case.csv": (["they are two"], "6 spins in 4 groups of 2 to 3"),
    "long_ids.csv": (["they are one"], "6 spins in 9 groups of 2 to 3"),
    "total_row.csv": (["no groups"], "3 spins in 3 weighted groups of 2"),
    "repeated_member.txt": (["every cell"], "6 spins in 3 groups of 3"),
}
WITH_OPTIONS = {
    "adjacency_labelled.csv": ({"layout": "adjacency"}, "4 spins in 4 groups of 2"),
    "adjacency_weighted.csv": ({"layout": "adjacency"}, "4 spins in 4 weighted groups of 2"),
    "incidence_weighted.csv": ({"layout": "incidence"}, "4 spins in 2 weighted groups of 3"),
    "people_by_meetings.csv": ({"layout": "incidence", "transpose": True}, "5 spins in 3 groups"),
    "hash_header.tsv": ({"columns": ["node1", "node2"], "weights": "score"}, "4 spins in 4 w"),
    "calls.csv": ({"columns": ["Caller", "callee"], "weights": "duration"}, "weighted groups of 2"),
    "mixed_separators.txt": ({"delimiter": " "}, "5 spins in 5 groups of 3"),
    "hubs.sif": ({"columns": [0, 2], "layout": "rows"}, "groups of 2"),
    "authors_lines.txt": ({"delimiter": ";"}, "5 spins in 3 groups of 2 to 3"),
    "groups.csv.gz": ({"header": False}, "spins in"),
}
RELEASED = json.loads((DATA / "release_1_1" / "files.json").read_text("utf-8"))
"""The digest of each system that release 1.1 read rightly. Stores are keyed on it."""


def check(name, system, summary):
    assert isinstance(system, mrlib.System), system
    assert summary in repr(system)
    assert system.identity == RELEASED.get(name, system.identity)


@pytest.mark.parametrize("name", CASES)
def test_a_file_is_read_at_once_or_by_following_its_advice(name):
    answers, summary = CASES[name]
    with warnings.catch_warnings(action="error"):
        check(name, followed(MESSY / name, *answers), summary)


@pytest.mark.parametrize("name", WITH_OPTIONS)
def test_options_say_what_the_cells_mean(name):
    options, summary = WITH_OPTIONS[name]
    check(name, followed(MESSY / name, **options), summary)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("cover_sheet.xlsx", r"sheets \['About', 'Data'\]"),
        ("default_weight.graphml", 'default of a key for="all"'),
        ("truncated.col", "declares 5 edges, and has 3"),
        ("thousands_point.csv", "1.250 has two readings"),
        ("printed_lists.txt", "begins with a bracket"),
        ("ahorn.txt", "begins with a bracket"),
        ("czech.csv", "encoding="),
        ("last_weight_missing.csv", "last cell of each row"),
    ],
)
def test_a_refusal_names_its_cause(name, cause):
    with pytest.raises(ValueError, match=cause):
        mrlib.read_groups(MESSY / name)


def test_a_refusal_shows_the_first_rows_and_whole_calls():
    path = MESSY / "trips.csv"
    with pytest.raises(ValueError, match=r"line 1 +origin +dest +trips") as refusal:
        mrlib.read_groups(path, header=True)
    for call in advice(refusal.value).values():
        assert call.startswith(f"mrlib.read_groups({str(path)!r}, header=True, ")
    assert "line 1 is unlike" in followed(path, layout="rows")


@pytest.mark.parametrize("who", ["person", "student"])
def test_no_orientation_is_taken_from_a_header(who, tmp_path):
    path = tmp_path / "classes.csv"
    path.write_text((MESSY / "person_class.csv").read_text().replace("person", who))
    with pytest.raises(ValueError, match="more groups than members"):
        mrlib.read_groups(path, layout="memberships", header=True)


def test_weights_are_the_rates():
    for name, rates in {"weighted.hif": [9, 1], "fractions.mtx": [2.9, 0.5, 1.2]}.items():
        chances = mrlib.read_groups(MESSY / name).group_table().chances
        assert sorted(chances) == pytest.approx(sorted(rate / sum(rates) for rate in rates))
