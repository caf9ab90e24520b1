"""Take the weights out of a table, and keep the columns that hold members."""

import ast
import contextlib
import json
import re
from dataclasses import replace

import numpy as np

from mrlib.arrays import Array
from mrlib.readers import weighing
from mrlib.readers.labels import refuse_thousands_points
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet, weight_from
from mrlib.readers.splitting import Split
from mrlib.tabular.cells import Cells, numbers


def _no_weights(cells: Cells) -> Array:
    return np.full(cells.line.max(initial=0) + 1, np.nan)


def _attributes(dictionary: str) -> object:
    """Read a printed dictionary, in which NumPy may have written np.float64(2.5)."""
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(dictionary)
    try:
        return ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", dictionary))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None


def _weights_in_attributes(sheet: Sheet, printed: dict[int, str], options: Options) -> Sheet:
    lines = sheet.cells.lines
    parsed = {text: _attributes(text) for text in set(printed.values())}
    attributes = weighing.by_name(parsed[printed[line]] for line in lines)
    rates, doubt = weighing.weigh(attributes, options, by_default=False)
    if rates is None:
        return sheet.doubting(doubt)
    weights = _no_weights(sheet.cells)
    weights[lines] = rates
    return replace(sheet, weights=weights)


def _weights_in_cells(cells: Cells, marked: Array) -> Array:
    given = cells[marked]
    refuse_thousands_points(given, cells)
    value_of_label = np.full(len(cells.labels), np.nan)
    value_of_label[given.used()] = numbers(given.distinct())
    weights = _no_weights(cells)
    weights[given.line] = value_of_label[given.code]
    lines = cells.lines
    is_sound = (weights[lines] >= 0) & (weights[lines] < np.inf)
    for line in lines[~is_sound]:  # Reading it alone gives the message.
        weight_from("".join(given[given.line == line].texts()), f"line {line}")
    return weights


def _refuse_missing_weight(cells: Cells, marked: Array, short: Cells) -> None:
    """A few rows that end in a member, and then an empty cell, have probably lost their weight."""
    are_few = 2 * len(short) < marked.sum()
    if are_few and cells[~marked].used()[short.code].all():
        line = short.line[0]
        raise UnreadableError(
            f"line {line}: the weight '' is not a number; fill it in, or pass "
            f"`skip=[{line}]`, or `padding=True` if the weight is {short.texts()[0]!r}"
        )


def _take_from_the_end(sheet: Sheet, offset: int, may_have_gaps: bool) -> Sheet:
    """Take one cell of each row, counted from the row's own end."""
    cells = sheet.cells
    lengths = cells.row_lengths
    width = max(sheet.places) + 1
    marked = cells.column == lengths + offset
    in_short_rows = cells[marked & (lengths < width)]
    if not len(in_short_rows):
        sheet = sheet.without_place(width + offset)
    elif may_have_gaps and lengths.min() == width - 1:
        _refuse_missing_weight(cells, marked, in_short_rows)
    return replace(sheet, cells=cells[~marked], weights=_weights_in_cells(cells, marked))


def take_weights(sheet: Sheet, split: Split, options: Options) -> Sheet:
    """Read the weights, from a column or from the attributes that end each row."""
    column = options.weights
    if split.attributes and not isinstance(column, int):
        return _weights_in_attributes(sheet, split.attributes, options)
    if column is None:
        return sheet
    if isinstance(column, int) and column < 0:
        return _take_from_the_end(sheet, column, may_have_gaps=split.padded and not options.padding)
    place = sheet.place_of(column)
    weights = _weights_in_cells(sheet.cells, sheet.cells.column == place)
    return replace(sheet.without_place(place), weights=weights)


def _slice_each_row(sheet: Sheet, columns: slice) -> Sheet:
    lengths = sheet.cells.row_lengths
    inside = np.zeros(len(sheet.cells), bool)
    for length in np.unique(lengths):
        inside |= (lengths == length) & np.isin(sheet.cells.column, range(length)[columns])
    cells = sheet.cells[inside]
    backwards = (columns.step or 1) < 0
    places = sorted(set(sheet.places) & set(cells.columns), reverse=backwards)
    return replace(sheet, cells=cells, places=places)


def choose_columns(sheet: Sheet, options: Options) -> Sheet:
    """Keep the cells of the columns that were asked for, or else of all that are in play."""
    if isinstance(options.columns, slice):
        sheet = _slice_each_row(sheet, options.columns)
    elif options.columns is not None:
        chosen = [sheet.place_of(column) for column in options.columns]
        if sheet.weights is not None and not set(chosen) <= set(sheet.places):
            raise UnreadableError("columns includes the weights or the index")
        sheet = replace(sheet, places=chosen)
    return replace(sheet, cells=sheet.cells[np.isin(sheet.cells.column, sheet.places)])
