"""From cells to groups: find the header, the weights and the members."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from mrlib.reading import checks, matrices
from mrlib.reading.cells import Cells, Groups, by_label, codes, labels, number, row, top
from mrlib.reading.options import MEMBERSHIPS, UNWEIGHTED, Column, Options, UnclearError, Way

LONGEST_PREAMBLE = 30
"""A header is looked for in so many lines."""

Header = dict[int, str]


def _edge_names(names: Collection[str]) -> list[str]:
    folded = {name.casefold() for name in names}
    return next((pair for pair in (["source", "target"], ["from", "to"]) if folded >= {*pair}), [])


def is_header(words: Collection[str], options: Options) -> bool:
    """Tell whether a row has all the names that were asked for, or else those of an edge list."""
    if options.header is False:
        return False
    asked = {name.casefold().lstrip("#% ") for name in options.names}
    return asked <= {word.casefold() for word in words} if asked else bool(_edge_names(words))


def _take_header(cells: Cells, options: Options) -> tuple[Header, Cells]:
    lines = cells.line.unique()[:LONGEST_PREAMBLE].tolist()
    opening = cells[cells.line <= lines[-1]]
    for line in lines:
        header = row(opening, line)
        if is_header(header.values(), options):
            below = cells[cells.line > line]
            # Among rows of words, "from" and "to" may be two more members.
            if options.names or not below.label.isin(header.values()).any():
                return header, below
    first = row(opening, lines[0])
    if options.names:
        raise UnclearError(f"no row has the names {options.names}")
    if options.header or (options.header is None and matrices.is_header(cells, options)):
        return first, cells[cells.line > lines[0]]
    if options.header is None and options.layout not in ("incidence", "adjacency"):
        checks.refuse_header(cells, options)
    return {}, cells


def _position(column: Column, header: Header, cells: Cells) -> int:
    if isinstance(column, str):
        exact = [place for place, name in header.items() if name == column]
        wanted = column.casefold().lstrip("#% ")
        places = exact or [place for place, name in header.items() if name.casefold() == wanted]
        if len(places) > 1:
            raise UnclearError(f"{len(places)} columns are called {column!r}; give a position")
        return places[0]
    width = max([*header, cells.column.max()]) + 1
    if not -width <= column < width:
        raise UnclearError(f"there is no column {column}; they count from 0 to {width - 1}")
    return int(column % width)


def _row_lengths(cells: Cells) -> pd.Series:
    return cells.groupby("line").column.transform("max") + 1


def _take_weights(cells: Cells, header: Header, options: Options) -> tuple[pd.Series | None, Cells]:
    """A negative position counts from the end of each row."""
    column = options.weights
    if column is None or column is False:
        named = [place for place, name in header.items() if name.casefold() == "weight"]
        if not named:
            return None, cells
        if column is False:
            return None, cells[cells.column != named[0]]
        column = "weight"
    if isinstance(column, int) and column < 0:
        is_weight = cells.column == _row_lengths(cells) + column
    else:
        is_weight = cells.column == _position(column, header, cells)
    given = cells[is_weight]
    weights = pd.Series(rates(given), given.line.to_numpy()).reindex(cells.line.unique())
    if len(bad := weights.index[~weights.between(0, np.inf, "left")].tolist()):
        ways = [Way("such lines are no groups", {"skip": bad})] * (len(bad) < LONGEST_PREAMBLE)
        raise UnclearError(f"line {bad[0]} has no weight that is a number from 0 up", *ways)
    return weights, cells[~is_weight]


def rates(cells: Cells) -> np.ndarray:
    """Read cells as numbers, unless a mark in one could be decimal or could mark thousands."""
    used = labels(cells)
    decimal = {
        mark
        for mark in ".,"
        for label in used
        if re.fullmatch(rf"[\d.,]*[{mark}](\d\d?|\d{{4,}})|0[{mark}]\d+", label)
    }
    for label in used:
        found = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", label)
        if found and found[1] not in decimal and (decimal or found[1] == ","):
            raise UnclearError(
                f"{label} has two readings; pass a DataFrame from pandas.read_csv, "
                "with its options decimal= and thousands="
            )
    return by_label(cells, number).astype(float)


def _refuse_spare_columns(cells: Cells, header: Header, ends: list[int], options: Options) -> None:
    """Beside the two ends of an edge, a column may hold weights, or more members."""
    members = set(labels(cells[cells.column.isin(ends)]))
    for place, spare in cells[~cells.column.isin(ends)].groupby("column"):
        used = labels(spare)
        name = header.get(place, place)
        are_numbers = np.isfinite(list(map(number, used))).mean() > 1 / 2
        if are_numbers and len(used) > 1 and options.weights is None:
            as_rates = Way("it gives the rate of each pair", {"weights": name})
            raise UnclearError(f"column {name!r} may hold weights", as_rates, UNWEIGHTED)
        if not are_numbers and members.intersection(used):
            raise UnclearError(
                f"column {name!r} may hold members too",
                Way("it does", {"columns": [*ends, place]}),
                Way("it does not", {"columns": ends}),
            )


def _chosen(cells: Cells, header: Header, options: Options) -> Cells:
    """Keep the cells of the columns that were asked for."""
    if isinstance(options.columns, slice):
        lengths = _row_lengths(cells)
        inside = pd.Series(False, cells.index)
        for length, rows in cells.groupby(lengths):
            inside[rows.index] = rows.column.isin(range(length)[options.columns])
        return cells[inside]
    if options.columns is None:
        return cells
    return cells[cells.column.isin([_position(each, header, cells) for each in options.columns])]


def _memberships(
    cells: Cells, weights: pd.Series | None, order: list[int], options: Options
) -> Groups:
    """Read a group and one member from each line. Groups are in order of first appearance."""
    sizes = cells.line.value_counts(sort=False)
    if len(order) != 2:
        raise UnclearError(f"a membership takes two columns, not {len(order)}; pass columns=")
    if len(short := sizes.index[sizes < 2].tolist()):
        skip = Way("such lines are to be left out", {"skip": short})
        raise UnclearError(f"line {short[0]} lacks a group or a member", skip)
    order = order[::-1] if options.transpose else order
    groups, people = (cells[cells.column == column] for column in order)
    if options.check:
        checks.refuse_case_twins(labels(groups))
    is_settled = options.transpose is not None or options.columns is not None
    if not is_settled and len(labels(groups)) > len(labels(people)):
        raise UnclearError("it would have more groups than members", *MEMBERSHIPS)
    home = groups.line.groupby(codes(groups)).transform("first").to_numpy()
    if weights is not None and len(
        odd := groups[weights[home].to_numpy() != weights[groups.line].to_numpy()]
    ):
        problem = f"line {odd.line.iloc[0]} gives the group {odd.label.iloc[0]!r} a second weight"
        raise UnclearError(
            problem, Way(UNWEIGHTED.case, {"weights": False, "columns": sorted(order)})
        )
    members = people.assign(line=home).drop_duplicates(["line", "label"])
    return Groups(members.sort_values("line", kind="stable"), weights)


def _groups(cells: Cells, options: Options) -> Groups:
    header, cells = _take_header(cells, options)
    if cells.empty:
        return Groups(cells)
    members = _chosen(cells, header, options)
    weights, unweighted = _take_weights(cells, header, options)
    members = members[members.index.isin(unweighted.index)] if options.columns else unweighted
    if options.layout in ("incidence", "adjacency"):
        values = rates(members)
        return matrices.groups(members.assign(value=values), header, weights, options)

    order = options.columns if isinstance(options.columns, list) else []
    if options.columns is None and options.layout != "rows":
        order = _edge_names(header.values())
    places = [_position(each, header, cells) for each in order]
    if places and options.columns is None:
        settled = replace(options, weights=False) if weights is not None else options
        _refuse_spare_columns(members, header, places, settled)
        members = members[members.column.isin(places)]
    members = checks.without_padding(members, options)
    members = checks.with_one_spelling(members, options)
    if options.layout == "memberships":
        return _memberships(members, weights, places or np.unique(members.column).tolist(), options)
    if options.check and options.layout is None and not members.empty:
        checks.refuse_odd_cells(members, are_named=any(isinstance(each, str) for each in order))
        checks.refuse_notes(members, options)
        checks.refuse_odd_ends(members, has_header=bool(header))
    return Groups(members, weights)


def groups(cells: Cells, options: Options) -> Groups:
    """Take from a table all that is no member, and leave a group in each line."""
    if options.transpose and options.layout not in ("memberships", "incidence"):
        raise UnclearError('transpose= goes with layout="memberships" or layout="incidence"')
    cells = cells[~cells.line.isin(options.skip)]
    if cells.empty:
        return Groups(cells)
    try:
        return _groups(cells, options)
    except UnclearError as unclear:
        unclear.top = top(cells)
        raise
