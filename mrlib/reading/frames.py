"""Tables that are split into cells already: DataFrames, lists, workbooks and Parquet."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from mrlib.reading.cells import Cells, of_rows
from mrlib.reading.options import Options, UnclearError, Way
from mrlib.reading.text import MOST_BYTES

MOST_CELLS = 10**7
"""A small workbook or Parquet file can stand for any number of cells."""


def _as_text(cell: object) -> str:
    if isinstance(cell, float | np.floating) and abs(cell) >= 2 ** (np.finfo(cell).nmant + 1):
        raise UnclearError(
            f"{cell} is too long for a float, and may have lost digits, as when a gap turns ids "
            'into floats; read them as text, or with dtype="Int64"'
        )
    if not pd.api.types.is_scalar(cell):
        raise UnclearError(f"a cell holds {cell!r}; pass a column of lists to mrlib.from_groups")
    return "" if pd.isna(cell) else str(cell)


def of_lists(rows: Iterable[Any], first_line: int = 1) -> Cells:
    """Return the cells of some rows of anything."""

    def as_text(row: Any) -> list[str]:
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise UnclearError(f"each row must be a list of members, not {row!r}")
        texts = list(map(_as_text, row))
        return sorted(texts) if isinstance(row, set | frozenset) else texts

    return of_rows(enumerate(map(as_text, rows), first_line))


def _column_names(header: pd.Index) -> list[str]:
    """Join the levels of a header, but for those that say the same of every column."""
    if header.nlevels == 1:
        return list(map(str, header))
    telling = [level for level in range(header.nlevels) if len(header.unique(level)) > 1]
    return [" ".join(str(name[level]) for level in telling or [-1]) for name in header]


def of_frame(frame: pd.DataFrame, options: Options) -> Cells:
    """Return a DataFrame's cells, with its header in line 0. An index names a matrix's rows."""
    names = _column_names(frame.columns)
    columns = [
        np.asarray(column, object if column.dtype != np.float32 else None)
        for _, column in frame.items()
    ]
    is_unnamed = frame.index.names == [None]
    if options.layout in ("incidence", "adjacency"):
        if not (is_unnamed and frame.index.equals(pd.RangeIndex(len(frame)))):
            names.insert(0, "")
            columns.insert(0, frame.index.to_numpy())
    elif options.columns is None and not (is_unnamed and frame.index.dtype.kind in "iu"):
        raise UnclearError(
            "its index may hold members. Pass the DataFrame after .reset_index() if it does, "
            "and after .reset_index(drop=True) if it does not"
        )
    return of_lists([names, *zip(*columns, strict=True)], first_line=0)


def _refuse_large(cells: int, size: int) -> None:
    if cells > MOST_CELLS or size > MOST_BYTES:
        raise UnclearError(
            f"it unpacks to over the limit of {MOST_CELLS:,} cells or {MOST_BYTES / 1e6:g} MB"
        )


def _rows_of_sheet(values: Any, formulas: Any, options: Options) -> Iterator[list[Any]]:
    n_cells = 0
    for line, (row, as_typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        n_cells += len(row)
        _refuse_large(n_cells, 0)
        for cell, typed in zip(row, as_typed, strict=True):
            is_unsaved = typed.data_type == "f" and cell.value is None and cell.data_type == "n"
            if (cell.data_type == "e" or is_unsaved) and line not in options.skip:
                raise UnclearError(
                    f"cell {cell.coordinate} has {cell.value or 'a formula without a value'}",
                    Way("its row is to be left out", {"skip": [line]}),
                )
        yield [cell.value for cell in row]


def of_workbook(data: bytes, options: Options) -> Cells:
    """Return the cells of an Excel workbook that has one sheet with any."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _refuse_large(0, sum(entry.file_size for entry in archive.infolist()))
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
        for computed in (True, False)
    )
    for sheet in (*values.worksheets, *formulas.worksheets):
        sheet.reset_dimensions()  # Some programs write wrong ones.
    filled = [sheet.title for sheet in formulas.worksheets if any(map(any, sheet.values))]
    if len(filled) > 1:
        raise UnclearError(
            f"it has the sheets {filled}. Choose one, as in "
            f"mrlib.read_groups(pandas.read_excel(path, {filled[-1]!r}, keep_default_na=False))"
        )
    name = filled[0] if filled else values.sheetnames[0]
    return of_lists(_rows_of_sheet(values[name], formulas[name], options))


def parquet_frame(data: bytes) -> pd.DataFrame:
    """Return the DataFrame in a Parquet file. Text stays in dictionaries, which cannot swell."""
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(data))
    parts = [about.row_group(i) for i in range(about.num_row_groups)]
    n_cells = sum(part.column(i).num_values for part in parts for i in range(about.num_columns))
    _refuse_large(n_cells, sum(part.total_byte_size for part in parts))
    table = parquet.read_table(io.BytesIO(data), read_dictionary=about.schema.names)
    return table.to_pandas(integer_object_nulls=True)
