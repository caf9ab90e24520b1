import numpy as np
import openpyxl
import pandas as pd
import pytest

import mrlib

ROWS = [[1, 2, 3], [2, 3, None], [3, 4, 1], [4, 1, 2]]
EXPECTED = mrlib.read_groups([["1", "2", "3"], ["2", "3"], ["3", "4", "1"], ["4", "1", "2"]])


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_every_kind_of_table_gives_the_same_system(tmp_path):
    frame = pd.DataFrame(ROWS, columns=["a", "b", "c"])
    frame.to_parquet(tmp_path / "t.parquet")
    sources = [frame, frame.to_numpy(), tmp_path / "t.parquet", workbook(tmp_path / "t.xlsx", ROWS)]
    assert [mrlib.read_groups(source) for source in sources] == [EXPECTED] * 4


def test_a_named_index_is_not_dropped(tmp_path):
    frame = pd.DataFrame(ROWS, columns=["a", "b", "c"]).set_index("a")
    frame.to_parquet(tmp_path / "t.parquet")
    for source in (frame, tmp_path / "t.parquet"):
        with pytest.raises(ValueError, match=r"index may hold members.*reset_index"):
            mrlib.read_groups(source)
    assert mrlib.read_groups(frame.reset_index()) == EXPECTED


def test_the_index_names_the_rows_of_a_matrix():
    links = pd.DataFrame([[2, 0, 1], [0, 2, 0], [0, 1, 0]], list("abc"), list("bac"))
    system = mrlib.read_groups(links, layout="adjacency")
    assert (system.labels, system.groups) == (["a", "b", "c"], [(0, 1), (0, 2)])
    assert system.group_table().chances == pytest.approx([2 / 3, 1 / 3])


def test_a_header_that_pandas_made_of_a_group_is_noticed():
    frame = pd.DataFrame([["b", "c"], ["c", "a"]], columns=["a", "b"])
    with pytest.raises(ValueError, match="named after members"):
        mrlib.read_groups(frame)
    assert len(mrlib.read_groups(frame, header=False).groups) == 3


@pytest.mark.parametrize(("number", "kind"), [(2**53, float), (2**24, np.float32)])
def test_ids_that_floats_may_have_rounded_are_refused(number, kind):
    with pytest.raises(ValueError, match="may have lost digits"):
        mrlib.read_groups(pd.DataFrame([[1, number], [2, 1]], dtype=kind))


@pytest.mark.parametrize(
    ("cell", "cause"), [("#REF!", "C2 has #REF!"), ("=A1", "C2 has a formula")]
)
def test_a_cell_with_an_error_is_no_empty_cell(cell, cause, tmp_path):
    path = workbook(tmp_path / "t.xlsx", [ROWS[0], [2, 3, cell], *ROWS[2:]])
    with pytest.raises(ValueError, match=cause):
        mrlib.read_groups(path)
    assert len(mrlib.read_groups(path, skip=[2]).groups) == 3


def test_a_small_file_cannot_stand_for_too_many_cells(tmp_path, monkeypatch):
    monkeypatch.setattr("mrlib.reading.frames.MOST_CELLS", 10)
    pd.DataFrame(ROWS, columns=["a", "b", "c"]).to_parquet(tmp_path / "t.parquet")
    for path in (tmp_path / "t.parquet", workbook(tmp_path / "t.xlsx", ROWS)):
        with pytest.raises(ValueError, match="over the limit"):
            mrlib.read_groups(path)
