"""Tables of numbers that say who is in which group, or who is linked to whom."""

import numpy as np
import pandas as pd
from scipy import sparse

from mrlib.reading.cells import Cells, Groups, number, of_codes, row
from mrlib.reading.options import Options, UnclearError, Way


def is_header(cells: Cells, options: Options) -> bool:
    """Tell whether the first row cannot be one of the matrix. Its first cell may name the row."""
    first = row(cells, cells.line.iloc[0])
    values = [number(label) for column, label in first.items() if column > 0]
    if options.layout == "incidence":
        is_weighted = options.weights not in (None, False)
        return not np.isin(values[:-1] if is_weighted else values, (0, 1)).all()
    has_spare_row = cells.line.nunique() == cells.column.max() + 2
    lacks_corner = 0 not in first and cells.line.nunique() == cells.column.max() + 1
    is_words = bool(np.isnan(values).any())
    return options.layout == "adjacency" and (
        has_spare_row or is_words or (lacks_corner and len(first) == cells.column.max())
    )


def _spins(names: list[str], count: int) -> list[str]:
    if not names:
        return [str(spin) for spin in range(count)]
    if len(set(names) - {""}) != count:
        raise UnclearError(f"the table must name each of its {count} spins once")
    return names


def _incidence(
    matrix: sparse.coo_array, row_names: list[str], names: list[str], options: Options
) -> tuple[Cells, list[str]]:
    if not np.isin(matrix.data, (0, 1)).all():
        raise UnclearError(
            f"an incidence is 0 or 1, not {matrix.data[~np.isin(matrix.data, (0, 1))][0]:g}"
        )
    if options.transpose is None and row_names and matrix.shape[0] > matrix.shape[1]:
        raise UnclearError(
            "it would have more groups than members",
            Way("each row is a group", {"transpose": False}),
            Way("each row is a member", {"transpose": True}),
        )
    if options.transpose:
        matrix, names = matrix.T, row_names
    spins = _spins(names, matrix.shape[1])
    group, member = matrix.tocsr().nonzero()
    return of_codes(group, member, member, spins), spins


def _adjacency(matrix: sparse.coo_array, row_names: list[str], names: list[str]) -> Groups:
    if matrix.shape[0] != matrix.shape[1] or (names and row_names and {*names} != {*row_names}):
        as_groups = Way("each row marks the members of a group", {"layout": "incidence"})
        raise UnclearError("its rows and its columns differ", as_groups)
    spins = _spins(row_names or names, matrix.shape[0])
    links = matrix.tocsr()[:, pd.Index(names).get_indexer(spins)] if names else matrix.tocsr()
    if (links != links.T).nnz:
        raise UnclearError(
            "its links have a direction, and a group has none. Add both ways in a DataFrame, as in "
            'mrlib.read_groups(frame + frame.T, layout="adjacency")'
        )
    upper = sparse.triu(links, 1, format="csr")
    upper.eliminate_zeros()
    upper.sort_indices()
    pairs = np.column_stack(upper.nonzero())
    line, column = np.divmod(np.arange(pairs.size), 2)
    return Groups(of_codes(line, column, pairs.ravel(), spins), pd.Series(upper.data), spins)


def groups(
    cells: Cells, header: dict[int, str], weights: pd.Series | None, options: Options
) -> Groups:
    """Read cells that have their `value`. A column without any number names the rows."""
    if weights is not None and (options.transpose or options.layout == "adjacency"):
        raise UnclearError("a weight belongs to a row, and these rows are no groups")
    lines = cells.line.unique()
    if options.layout == "incidence":
        is_entry = cells.value.isin((0, 1)).groupby(cells.column).transform("any")
    else:
        is_entry = cells.column >= cells.column.max() + 1 - len(lines)
    entries, side = cells[is_entry], cells[~is_entry]
    if len(bad := entries[~entries.value.between(0, np.inf, "left")]):
        raise UnclearError(f"line {bad.line.iloc[0]}: {bad.label.iloc[0]!r} is no number from 0 up")
    side = side[side.column == side.column.min()]
    row_names = [
        *map(dict(zip(side.line, side.label, strict=True)).get, lines, [""] * len(lines))
    ] * bool(len(side))

    columns, column = np.unique_inverse(entries.column)
    shift = max(0, cells.column.max() - max(header, default=0))  # R leaves out the corner.
    names = [header.get(place - shift, "") for place in columns.tolist()] if header else []
    places = (np.searchsorted(lines, entries.line), column)
    matrix = sparse.coo_array((entries.value, places), shape=(len(lines), len(columns)))
    if options.layout == "adjacency":
        return _adjacency(matrix, row_names, names)
    members, spins = _incidence(matrix, row_names, names, options)
    return Groups(
        members, None if weights is None else weights[lines].reset_index(drop=True), spins
    )
