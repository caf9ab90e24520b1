"""Tables of numbers that say who is in which group, or who is linked to whom."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from mrlib.arrays import Array
from mrlib.readers.labels import refuse_thousands_points
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet
from mrlib.tabular import signs
from mrlib.tabular.cells import Cells, numbers
from mrlib.tabular.doubts import Choice, Doubt


def _column_names(sheet: Sheet, width: int) -> list[str]:
    if not sheet.names:
        return []
    corner = [""] * (width - len(sheet.names))  # R leaves it out.
    header = [*corner, *sheet.names]
    return [header[place] for place in sheet.places]


def _spins(names: Sequence[str], count: int) -> list[str]:
    if not names:
        return [str(number) for number in range(count)]
    if len(set(names) - {""}) != count:
        raise UnreadableError(f"the table must name each of the {count} spins once")
    return list(names)


def _refuse_weights(sheet: Sheet) -> None:
    if sheet.weights is not None:
        raise UnreadableError("weights= gives one weight to a row, and these rows are members")


def _orientation_doubt(matrix: Array, row_names: Sequence[str], spins: list[str]) -> Doubt | None:
    if signs.is_adjacency(matrix):
        return Doubt("the matrix is symmetric", [signs.ADJACENCY, Choice({"transpose": False})])
    return signs.wrong_way_round(row_names, spins) if row_names else None


def read_incidence(sheet: Sheet, lines: Array, width: int, options: Options) -> Sheet:
    """Read these `lines` of a table `width` wide as 0 and 1.

    A column that has other things, and never these, names the rows.
    """
    if options.transpose:
        _refuse_weights(sheet)
    grid = sheet.cells.grid(lines, sheet.places)
    values = numbers(grid)
    is_bit = np.isin(values, (0, 1))
    is_filled = grid != ""
    has_words = is_filled.any(axis=0) & ~(is_bit & is_filled).any(axis=0)
    wrong = np.argwhere(~is_bit & ~has_words)
    if len(wrong):
        row, column = wrong[0]
        raise UnreadableError(
            f"line {lines[row]}: an incidence is 0 or 1, not {grid[row, column]!r}"
        )

    row_names = sheet.row_names
    if not row_names and has_words.any():
        row_names = grid[:, has_words.argmax()].tolist()
    matrix = values[:, ~has_words] > 0
    if options.transpose:
        matrix = matrix.T
        lines = np.arange(len(matrix))
        spins = _spins(row_names, matrix.shape[1])
    else:
        spins = _spins(list(compress(_column_names(sheet, width), ~has_words)), matrix.shape[1])
    group, member = np.nonzero(matrix)
    cells = Cells(line=lines[group], column=member, code=member, labels=spins)
    sheet = replace(sheet, cells=cells, declared=spins)
    if options.transpose is None:
        return sheet.doubting(_orientation_doubt(matrix, row_names, spins))
    return sheet


def _require_square(grid: Array, names: Sequence[str], row_names: Sequence[str]) -> None:
    names_differ = names and row_names and sorted(names) != sorted(row_names)
    if grid.shape[0] != grid.shape[1] or names_differ:
        odd = set(names) ^ set(row_names)
        example = f", such as {min(odd)!r}" if odd else ""
        raise UnreadableError(Doubt(f"rows and columns differ{example}", signs.INCIDENCE))


def read_adjacency(sheet: Sheet, lines: Array, width: int) -> Sheet:
    """Read each link of a symmetric matrix as a pair, which meets at the rate that it gives."""
    _refuse_weights(sheet)
    grid = sheet.cells.grid(lines, sheet.places)
    names = _column_names(sheet, width)
    row_names = sheet.row_names
    if grid.shape[1] == len(grid) + 1:
        row_names = grid[:, 0].tolist()
        grid = grid[:, 1:]
        names = names[1:]
    _require_square(grid, names, row_names)
    spins = _spins(row_names or names, len(grid))
    if names:
        grid = grid[:, [names.index(spin) for spin in spins]]

    refuse_thousands_points(
        sheet.cells[np.isin(sheet.cells.column, sheet.places[-len(grid) :])], sheet.cells
    )
    rates = numbers(grid)
    is_sound = (np.isfinite(rates) & (rates >= 0)).all(axis=1)
    if not is_sound.all():
        raise UnreadableError(f"line {lines[is_sound.argmin()]}: a link is a number from 0 up")
    if not np.array_equal(rates, rates.T):
        raise UnreadableError(
            "the links have a direction, and a group has none. With the matrix as a DataFrame "
            '`frame`, add both ways by `mrlib.read_groups(frame + frame.T, layout="adjacency")`'
        )
    pairs = np.argwhere(np.triu(rates, 1))
    line, column = np.divmod(np.arange(pairs.size), 2)
    cells = Cells(line=line, column=column, code=pairs.ravel(), labels=spins)
    return replace(sheet, cells=cells, declared=spins, weights=rates[pairs[:, 0], pairs[:, 1]])
