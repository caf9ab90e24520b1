"""Signs that a table is no list of groups, or that its top or a label is not what it seems."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from mrlib.arrays import Array
from mrlib.tabular.cells import Cells, number, numbers
from mrlib.tabular.doubts import Choice, Doubt

_NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
_ENOUGH_ROWS = 8
"""With fewer, a member may well be in all."""

ADJACENCY = Choice({"layout": "adjacency"}, "if it says who is linked to whom")
INCIDENCE = (
    Choice({"layout": "incidence", "transpose": False}, "if its rows are groups"),
    Choice({"layout": "incidence", "transpose": True}, "if its rows are members"),
)
MEMBERSHIPS = (
    Choice({"layout": "memberships", "transpose": False}, "if a row has a group and its member"),
    Choice({"layout": "memberships", "transpose": True}, "if the member comes first"),
)
MEANT = Choice({"check": False}, "if that is meant")


def is_adjacency(values: Array) -> bool:
    """Tell whether a matrix is symmetric, and links nobody to themselves."""
    return len(values) > 2 and np.array_equal(values, values.T) and not values.diagonal().any()


def are_bits(cells: Cells) -> bool:
    """Tell whether rows of three or more are all 0 and 1, but for a first column of names."""
    if cells.sizes.min() < 3:
        return False
    inner = np.bincount(cells.code[cells.column > cells.columns[0]]).nonzero()[0]
    return all(number(cells.labels[code]) in (0, 1) for code in inner)


def matrix(cells: Cells) -> Doubt | None:
    """Doubt a table that is symmetric, or that holds only 0 and 1."""
    lines = cells.lines
    columns = cells.columns
    if len(lines) == len(columns) and is_adjacency(numbers(cells.grid(lines, columns))):
        return Doubt("the table is symmetric", [ADJACENCY, *(INCIDENCE if are_bits(cells) else ())])
    return Doubt("the cells are all 0 or 1", INCIDENCE) if are_bits(cells) else None


def repeats_its_header(cells: Cells) -> bool:
    """Tell whether this is a square of numbers with the same names along its top and its side."""
    lines = cells.lines
    if len(lines) != len(cells.columns) or len(lines) < 3:
        return False
    grid = cells.grid(lines, cells.columns)
    if sorted(grid[0, 1:]) != sorted(grid[1:, 0]) or len(set(grid[0, 1:])) < len(lines) - 1:
        return False
    body = numbers(grid[1:, 1:])
    return bool(not np.isnan(body).any() and not body.diagonal().any())


def everywhere(cells: Cells) -> Doubt | None:
    """Find a label that is in nearly every group, while most labels are in fewer than half."""
    seats = np.bincount(cells.code)
    rows = len(cells.lines)
    if rows < _ENOUGH_ROWS or seats.max() < 0.95 * rows or np.median(seats[seats > 0]) >= rows / 2:
        return None
    label = cells.labels[seats.argmax()]
    dropping = Choice({"padding": [label]}, "to drop it")
    return Doubt(f"{label[:30]!r} is in nearly every group", [dropping])


def wrong_way_round(groups: Iterable[str], members: Iterable[str]) -> Doubt | None:
    """People have names, and meetings numbers. It is suspect if it is the other way round."""
    stem = "".join({re.sub(r"\d+$", "#", name) for name in members})
    if not re.fullmatch(r"[^#]+#", stem) or re.search(r"\d", "".join(groups)):
        return None
    ways = [Choice({"transpose": True}, "to swap them"), Choice({"transpose": False})]
    return Doubt(f"the members are numbered like {stem!r}, and the groups have names", ways)


def near_twins(kind: str, labels: list[str]) -> Doubt | None:
    """Find two labels that differ only as one typed twice would: in case, or by a last point."""
    text = "\0".join(labels) + "\0"
    plain = unicodedata.normalize("NFKC", text).casefold().replace(".\0", "\0")
    if plain == text:
        return None
    seen: dict[str, str] = {}
    for label, spelling in zip(labels, plain.split("\0"), strict=False):
        other = seen.setdefault(spelling, label)
        if other != label:
            return Doubt(f"{other!r} and {label!r} were read as two {kind}", [MEANT])
    return None


def has_foreign_top(cells: Cells) -> bool:
    """Tell whether the first row has words, and shares no label with the others."""
    on_top = cells.line == cells.line[0]
    if on_top.all() or np.isin(cells.code[~on_top], cells.code[on_top]).any():
        return False
    return not all(map(_NUMBER.fullmatch, cells.distinct()))


def is_line_of_counts(cells: Cells) -> bool:
    """Tell whether the first row counts the rows below it, or their members, or both."""
    first, rest = cells.top()
    if len(rest.lines) < 2 or len(first) > 3 or not all(map(str.isdecimal, first + cells.labels)):
        return False
    members = rest.distinct()
    counts = list(map(int, first[:2]))
    largest = max(map(int, members))
    pairs = [[len(rest.lines), spins] for spins in (len(members), largest, largest + 1)]
    if len(first) == 1:
        return any(counts[0] in pair for pair in pairs)
    return counts in pairs or counts[::-1] in pairs
