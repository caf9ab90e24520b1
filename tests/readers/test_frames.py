"""DataFrames as pandas makes them, and the files that it writes."""

import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mrlib
from tests.oracle import DATA
from tests.readers.advice import attempt

pytestmark = pytest.mark.filterwarnings("error::mrlib.DoubtfulFileWarning")
BY_PERSON = {"layout": "incidence", "transpose": True}
CALLS = pd.DataFrame({"a": ["007", "NA", "bo"], "b": ["NA", "bo", "007"], "w": [1, 2.5, 4]})


def frame(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


@pytest.mark.parametrize("index", [pd.RangeIndex(101, 107, 2), [101, 103, 105], [101.0, 103, 105]])
def test_evenly_spaced_ids_stay_the_labels(index):
    table = pd.DataFrame([[1, 1], [1, 0], [0, 1]], index, ["x", "y"])
    assert mrlib.read_groups(table, **BY_PERSON).labels == ["101", "103", "105"]


def test_two_header_rows_are_one_header():
    who = ["ann", "bo", "cy", "ann", "cy", "di", "bo", "cy", "di"]
    long = pd.DataFrame({"meeting": list("aaabbbccc"), "seat": [0, 1, 2] * 3, "who": who})
    expected = mrlib.read_groups(long, layout="memberships", columns=["meeting", "who"])
    assert mrlib.read_groups(long.pivot(index="meeting", columns="seat")) == expected
    marks = long.assign(seat=1).pivot(index="meeting", columns="who")
    assert mrlib.read_groups(marks, layout="incidence") == expected


def test_ids_that_a_gap_made_floats_are_whole_again_or_refused():
    text = "a,b,c\n-1,2,3\n2,3,\n3,4,-1\n4,-1,2\n1,2,4\n"
    assert sorted(map(int, mrlib.read_groups(frame(text)).labels)) == [-1, 1, 2, 3, 4]
    assert mrlib.read_groups(DATA / "messy" / "long_ids.csv", merge_numbers=True).n_spins == 6
    for long, kind in ((2**53 + 1, float), (10**18 + 1, float), (2**24 + 1, np.float32)):
        rounded = frame(text.replace("-1", str(long))).astype({"c": kind})
        assert "lost digits" in attempt(lambda table=rounded: mrlib.read_groups(table))


def test_a_skipped_row_takes_its_label_along():
    rows = [[1, 0, 1], [1, 1, 0], [2, 2, 2], [0, 1, 1], [None] * 3]
    table = pd.DataFrame(rows, ["ann", "bo", "all", "cy", "di"], list("xyz"))
    assert mrlib.read_groups(table, **BY_PERSON, skip=[3]).labels == ["ann", "bo", "cy", "di"]


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
def test_workbooks_and_parquet_read_as_their_frame(writer, tmp_path):
    path = tmp_path / ("calls.xlsx" if writer == "to_excel" else "calls.parquet")
    getattr(CALLS, writer)(path, index=False)
    (packed := tmp_path / "calls.gz").write_bytes(gzip.compress(path.read_bytes()))
    options = {"weights": "w", "padding": False}
    expected = mrlib.read_groups(CALLS, **options)
    assert mrlib.read_groups(path, **options) == mrlib.read_groups(packed, **options) == expected
    assert "cannot use delimiter=" in attempt(lambda: mrlib.read_groups(path, delimiter=";"))


def test_a_further_sheet_is_mentioned(tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as book:
        for name in ("May", "June"):
            CALLS.to_excel(book, sheet_name=name, index=False)
    said = attempt(lambda: mrlib.read_groups(tmp_path / "two.xlsx", weights="w", padding=False))
    assert "only its sheet 'May'" in said


def test_small_files_that_would_expand_are_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "corner.xlsx")
    long = pd.Categorical.from_codes(np.zeros(10**5, int), ["x" * 10**5])
    pd.DataFrame({"a": long}).to_parquet(tmp_path / "long.parquet")
    pd.DataFrame(np.zeros((10**6, 11), bool)).to_parquet(tmp_path / "many.parquet")
    for path in tmp_path.iterdir():
        assert "over the limit" in attempt(lambda path=path: mrlib.read_groups(path))


def test_a_thousands_point_beside_decimal_commas(tmp_path):
    path = DATA / "messy" / "thousands_point.csv"
    said = attempt(lambda: mrlib.read_groups(path, weights="weight"))
    assert "line 3" in said and "'1.250'" in said
    (tmp_path / "full.csv").write_text("a;b;w\nx;y;2,5\ny;z;1.250,0", "utf-8")
    weights = mrlib.read_groups(tmp_path / "full.csv", weights="w").group_table().weights
    assert weights.tolist() == [2.5 / 1250, 1]


@pytest.mark.parametrize("first", ["node1", "#node1"])
@pytest.mark.parametrize("comment", ["#", None])
def test_a_header_behind_a_hash_can_be_named(first, comment):
    options = {"columns": [first, "node2"], "weights": "score", "comment": comment}
    system = mrlib.read_groups(DATA / "messy" / "hash_header.tsv", **options)
    assert repr(system) == "<4 spins in 4 weighted groups of 2>"
