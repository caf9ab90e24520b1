"""Tables that are split into cells already: DataFrames, lists, arrays, workbooks and Parquet."""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mrlib.readers import labels, splitting
from mrlib.readers.layouts import interpret
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError, by_library, imported
from mrlib.readers.request import SYNTAX, TABLE, Request
from mrlib.readers.sheet import Sheet
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt

MOST_CELLS = 10**7
"""A small workbook or Parquet file can stand for any number of cells."""
_EXACT_IN_SINGLE = 2**24


def is_frame(source: object) -> bool:
    """Tell a DataFrame of pandas or polars, without importing either."""
    can_write = hasattr(source, "to_csv") or hasattr(source, "write_csv")
    return can_write and hasattr(source, "columns")


def _cells(rows: Iterable[tuple[int, list[str]]], skip: Sequence[int]) -> Cells:
    cells = Cells.of(rows)
    cells = cells[~np.isin(cells.line, skip)].respelt(splitting.clean_label)
    if not (cells.line > 0).any():
        raise UnreadableError("there are no groups in it")
    return cells


def _with_one_header(frame: Any) -> Any:
    """Join the levels of a header, but for those that say the same of every column."""
    header = frame.columns
    if header.nlevels == 1:
        return frame
    telling = [level for level in range(header.nlevels) if len(header.unique(level)) > 1]
    names = [" ".join(str(name[level]) for level in telling or [-1]).strip() for name in header]
    return frame.set_axis(names, axis=1)


def _row_names(frame: Any, options: Options) -> dict[int, str]:
    """Name the rows of a matrix, by line. An index that merely counts them gives no names."""
    index = frame.index
    names = [labels.plain_number(str(name)) for name in index] if options.is_matrix else []
    if type(index).__name__ == "RangeIndex":
        merely_counts = (index.start, index.step) == (0, 1) and index.name is None
        is_a_slice = options.layout == "adjacency" and set(names) != set(map(str, frame.columns))
        if merely_counts or is_a_slice:
            return {}
    return dict(enumerate(names, 1))


def _refuse_single_precision(frame: Any, sheet: Sheet) -> None:
    """Its text does not show that a number in single precision has lost digits."""
    for place in sheet.places:
        column = frame.iloc[:, place]
        is_single = str(column.dtype).lower() == "float32"
        if is_single and column.abs().max() >= _EXACT_IN_SINGLE:
            raise UnreadableError(labels.lost_digits(str(column.abs().max())))


def from_frame(frame: Any, request: Request) -> Sheet:
    """Read a DataFrame as its CSV would be, with the header in line 0 and the rows from 1."""
    options = request.options
    is_polars = hasattr(frame, "write_csv")
    frame = frame if is_polars else _with_one_header(frame)
    text = frame.write_csv() if is_polars else frame.to_csv(index=False, lineterminator="\n")
    skip = request.syntax.skip
    cells = _cells(enumerate(row for _, row in splitting.rows_of(text, ",")), skip)
    row_names = {} if is_polars else _row_names(frame, options)
    row_names = {line: name for line, name in row_names.items() if line not in skip}

    # A DataFrame has a header, and writes 3.0 for 3 in a column with gaps.
    settled = replace(
        options,
        header=options.header is not False,
        merge_numbers=options.merge_numbers is not False,
    )
    sheet = interpret(splitting.Split(cells, row_names=row_names), settled)
    if not (is_polars or options.is_matrix):
        _refuse_single_precision(frame, sheet)
    names = {name for name in frame.columns if isinstance(name, str)}
    if options.header is None and not sheet.declared and names & set(sheet.cells.distinct()):
        kept = Choice({"header": False}, "if pandas took the first group for a header")
        ways = [kept, Choice({"header": True})]
        sheet = sheet.doubting(Doubt("its columns are named after members", ways))
    return sheet.doubting(request.idle(SYNTAX))


def _as_text(cell: object) -> str:
    """A gap is None, or NaN or pandas' NA, which do not equal themselves."""
    return "" if cell is None or str(cell == cell) != "True" else str(cell)


def from_rows(rows: Iterable[Any], request: Request) -> Sheet:
    """Read lists of cells, counted from 1. They have no header unless that is asked for."""
    texts = []
    for number, row in enumerate(rows, 1):
        if isinstance(row, str | bytes) or not isinstance(row, Iterable):
            raise UnreadableError(f"row {number} must be a list of members, not {row!r}")
        cells = list(map(_as_text, row))
        texts.append((number, sorted(cells) if isinstance(row, set | frozenset) else cells))
    options = request.options
    settled = replace(
        options,
        header=options.header or bool(options.names_asked),
        merge_numbers=options.merge_numbers is not False,
    )
    return interpret(splitting.Split(_cells(texts, request.syntax.skip)), settled)


def _refuse_too_many(cells: int) -> None:
    if cells > MOST_CELLS:
        raise UnreadableError(f"it has {cells:,} cells, over the limit of {MOST_CELLS:,}")


def _refuse_large_workbook(data: bytes, most_bytes: int) -> None:
    """A sheet is read as a full rectangle, even if all that it has is one cell in a far corner."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > most_bytes:
            raise UnreadableError(f"it unpacks to over the limit of {most_bytes / 1e6:g} MB")
        for name in archive.namelist():
            places = re.findall(rb"""\br=["']([A-Z]+)(\d+)""", archive.read(name))
            letters = max((column.rjust(3, b"@") for column, _ in places), default=b"")
            width = sum(26**i * (letter - ord("@")) for i, letter in enumerate(letters[::-1]))
            _refuse_too_many(width * max((int(row) for _, row in places), default=0))


def from_workbook(data: bytes, request: Request) -> Sheet:
    """Read the first sheet that has any cells, as its CSV would be."""
    import pandas as pd

    request.allow("an Excel workbook", TABLE)
    imported("python_calamine", "an Excel workbook")
    with by_library("Excel"):
        if zipfile.is_zipfile(io.BytesIO(data)):
            _refuse_large_workbook(data, request.most_bytes)
        verbatim = {"header": None, "dtype": object, "na_filter": False}
        sheets = pd.read_excel(io.BytesIO(data), None, engine="calamine", **verbatim)
    names = [name for name, frame in sheets.items() if frame.size] or list(sheets)
    rows = (list(map(_as_text, row)) for row in sheets[names[0]].to_numpy().tolist())
    cells = _cells(enumerate(rows, 1), request.syntax.skip)
    sheet = interpret(splitting.Split(cells), request.options)
    if len(names) == 1:
        return sheet
    other = f"`mrlib.read_groups(pandas.read_excel(path, {names[1]!r}))`"
    return sheet.doubting(Doubt(f"only its sheet {names[0]!r} was read; for another, call {other}"))


def from_parquet(data: bytes, request: Request) -> Sheet:
    """Read Parquet as its DataFrame. Text stays in dictionaries until its size is known."""
    request.allow("Parquet", TABLE)
    parquet = imported("pyarrow.parquet", "Parquet")
    with by_library("Parquet"):
        about = parquet.read_metadata(io.BytesIO(data))
        parts = [about.row_group(i) for i in range(about.num_row_groups)]
        if any(about.schema.column(i).max_repetition_level for i in range(about.num_columns)):
            call = "`mrlib.from_groups(pandas.read_parquet(path)[column])`"
            raise UnreadableError(f"it has a column of lists; with that as `column`, call {call}")
        _refuse_too_many(about.num_rows * about.num_columns)
        size = sum(part.total_byte_size for part in parts)
        if size <= request.most_bytes:
            table = parquet.read_table(io.BytesIO(data), read_dictionary=about.schema.names)
            frame = table.to_pandas(integer_object_nulls=True)
            for _, column in frame.select_dtypes("category").items():
                counts = column.value_counts()
                size += sum(len(str(label)) * count for label, count in counts.items())
    if size > request.most_bytes:
        raise UnreadableError(f"it unpacks to over the limit of {request.most_bytes / 1e6:g} MB")
    return from_frame(frame, request)
