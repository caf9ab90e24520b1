"""From rows of cells to groups: the header, the columns, padding, weights and the layout."""

import ast
import contextlib
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from mrlib.readers import doubts
from mrlib.readers.cells import Row
from mrlib.readers.problems import UnreadableError

LAYOUTS = ("rows", "memberships", "incidence")
Column = int | str
_PADDING = {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None"}
_BITS = {"": False, "0": False, "1": True, "false": False, "true": True}


@dataclass
class Found:
    """Groups, spins that are `declared` apart from them, and what seemed doubtful on the way."""

    groups: list[list[str]]
    declared: list[str] = field(default_factory=list)
    weights: list[float] | None = None
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Options:
    """The arguments of `read_groups` that say what the cells mean. None leaves it to the file."""

    header: bool | None
    layout: str | None
    columns: Sequence[Column] | slice | None
    weights: Column | None
    padding: bool | None
    merge_numbers: bool | None


def weight_from(value: Any, where: str) -> float:
    """Read one weight."""
    with contextlib.suppress(TypeError, ValueError):
        if 0 <= (weight := float(value)) < math.inf:
            return weight
    raise UnreadableError(f"{where}: the weight {value!r} is not a number from 0 up, such as 2.5")


def _plain_number(label: str) -> str:
    """Spell "3.0" or "3E+00" as "3". Other labels, "007" among them, stay as they are."""
    decorated = re.fullmatch(r"\d{1,15}(\.\d*|(\.\d+)?[eE]\+\d\d)|[\uff10-\uff19]{1,15}", label)
    return str(int(float(label))) if decorated and float(label).is_integer() else label


def _bit(cell: str) -> bool | None:
    return _BITS.get(_plain_number(cell).lower())


def _merge_numbers(rows: list[Row], merge: bool | None) -> list[Row]:
    """Deal with one number in two spellings, as when a table pads short rows and writes 3.0."""
    if merge:
        return [(number, list(map(_plain_number, labels))) for number, labels in rows]
    spellings: dict[str, str] = {}
    for number, labels in rows if merge is None else ():
        for label in labels:
            if (other := spellings.setdefault(_plain_number(label), label)) != label:
                raise UnreadableError(
                    f"line {number}: {label!r} and {other!r} could be one member or two; "
                    "pass merge_numbers=True or merge_numbers=False"
                )
    return rows


class Reading:
    """One table on its way to groups. Each step takes from `rows` what is not a member."""

    def __init__(self, rows: list[Row], attributes: dict[int, str], options: Options) -> None:
        self.rows, self.attributes, self.options = rows, attributes, options
        self.names: list[str] = []
        self.skipped: set[int] = set()
        self.found = Found([])

    def groups(self) -> Found:
        """Take all the steps."""
        self._take_header()
        self._take_weights()
        self._choose_columns()
        if self.options.layout == "incidence":
            self._from_incidence()
            return self.found
        self._drop_padding()
        self.rows = _merge_numbers(self.rows, self.options.merge_numbers)
        if self.options.layout == "memberships":
            self._from_memberships()
        else:
            self._from_rows()
        return self.found

    def _has_index(self) -> bool:
        """pandas and R leave the corner empty, and number the rows below it from 0 or 1."""
        corner, *index = (cells[0] for _, cells in self.rows)
        counted = (list(map(str, range(first, first + len(index)))) for first in (0, 1))
        return corner in ("", "Unnamed: 0") and len(index) > 1 and index in counted

    def _header_is_evident(self) -> bool:
        options, first = self.options, self.rows[0][1]
        asked = [options.weights] * (not self.attributes)
        asked += options.columns if isinstance(options.columns, Sequence) else []
        if self._has_index() or any(isinstance(column, str) for column in asked):
            return True
        if options.layout == "incidence":
            return any(_bit(cell) is None for cell in first[1:])
        return options.layout == "memberships" and all(map(doubts.HEADING.fullmatch, first))

    def _take_header(self) -> None:
        rows, header = self.rows, self.options.header
        if header is None and (header := self._header_is_evident()) is False:
            self._question_header()
        if not header:
            return
        if len(rows) > 2 and len(rows[0][1]) == 1 and doubts.header(rows[1:]):
            raise UnreadableError(
                f"line {rows[1][0]}: this could be a header below a title; "
                "make the title a comment with '# ', and pass header=True or header=False"
            )
        self.skipped = {0} if self._has_index() else set()
        self.names, self.rows = rows[0][1], rows[1:]

    def _question_header(self) -> None:
        if self.options.layout == "incidence":
            return
        (number, first), advice = self.rows[0], ""
        if len(first) == 2 and self.options.layout is None:
            advice = '. For a table of groups and their members, pass layout="memberships"'
        if doubt := doubts.header(self.rows):
            raise UnreadableError(
                f"line {number}: {', '.join(first)[:60]!r} {doubt}, so it could be a header; "
                f"pass header=True to skip it or header=False to keep it as a group{advice}"
            )
        self.found.doubts += doubts.numeric_header(self.rows)

    def _position(self, column: Column, width: int) -> int:
        if isinstance(column, str):
            for spelling in (str, str.casefold):
                if spelling(column) in (names := list(map(spelling, self.names))):
                    return names.index(spelling(column))
            raise UnreadableError(f"there is no column {column!r}; the header has {self.names}")
        if not -width <= column < width:
            raise UnreadableError(f"there is no column {column}; they count from 0 to {width - 1}")
        return column % width

    def _width(self) -> int:
        return max([len(self.names), *(len(cells) for _, cells in self.rows)])

    def _attribute(self, number: int, name: str) -> Any:
        with contextlib.suppress(ValueError, SyntaxError, AttributeError, RecursionError):
            plain = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", self.attributes[number])
            return ast.literal_eval(plain).get(name)

    def _take_weights(self) -> None:
        if (column := self.options.weights) is None:
            return
        if self.attributes and isinstance(column, str):
            values = {number: self._attribute(number, column) for number, _ in self.rows}
        elif isinstance(column, int) and column < 0:  # It counts from the end of each row.
            values = {
                n: cells.pop(column) if len(cells) >= -column else "" for n, cells in self.rows
            }
        else:
            self.skipped.add(place := self._position(column, self._width()))
            values = {number: "".join(cells[place : place + 1]) for number, cells in self.rows}
        self.found.weights = [weight_from(value, f"line {n}") for n, value in values.items()]

    def _choose_columns(self) -> None:
        columns, width = self.options.columns, self._width()
        if isinstance(columns, Sequence):
            places = [self._position(column, width) for column in columns]
            if self.found.weights and self.skipped & set(places):
                raise UnreadableError("columns includes the weights or the index")

        def chosen(cells: list[str]) -> list[str]:
            if isinstance(columns, Sequence):
                return [cells[place] if place < len(cells) else "" for place in places]
            return [
                cell
                for i, cell in list(enumerate(cells))[columns or slice(None)]
                if i not in self.skipped
            ]

        if columns is not None or self.skipped:
            self.names, self.rows = (
                chosen(self.names),
                [(n, chosen(cells)) for n, cells in self.rows],
            )

    def _drop_padding(self) -> None:
        """Drop a word such as NA if all that it ever does is to fill up the ends of rows."""
        words = {cell for _, cells in self.rows for cell in cells} & _PADDING
        if self.options.padding is None and words:
            tables = [cells for _, cells in self.rows]
            tails = [list(itertools.dropwhile(lambda c: c not in words, cells)) for cells in tables]
            pads = len(set(map(len, tables))) == 1 and all(set(tail) <= words for tail in tails)
            if not (pads and len(tables[0]) > 2 and not all(tails)):
                if self.options.layout != "rows":
                    self.found.doubts.append(
                        f"{min(words)!r} was taken for a member; pass padding=True if it means "
                        "that there is none, or padding=False if it is a label"
                    )
                return
        if self.options.padding is not False:
            self.rows = [(n, ["" if c in words else c for c in cells]) for n, cells in self.rows]

    def _from_rows(self) -> None:
        rows = [(number, list(filter(None, cells))) for number, cells in self.rows]
        if rows and all(len(labels) == 1 for _, labels in rows):
            advice = "delimiter=" if self.options.columns is None else "more columns="
            raise UnreadableError(
                f"line {rows[0][0]}: every row has one member only; pass {advice}"
            )
        self.found.groups = [labels for _, labels in rows]
        if self.options.layout is None and self.options.columns is None and rows:
            # An incidence matrix, with or without a first column of names.
            if all(
                len(g) > 2 and all(_bit(c) is not None for c in g[1:]) for g in self.found.groups
            ):
                raise UnreadableError(
                    f'line {rows[0][0]}: the cells are all 0 or 1; pass layout="incidence" '
                    "for a matrix with a row for each group and a column for each spin"
                )
            signs = itertools.chain(doubts.by_name(self.names), doubts.non_members(rows))
            self.found.doubts += itertools.islice(signs, 1)

    def _from_memberships(self) -> None:
        groups: dict[str, list[str]] = {}
        weights: dict[str, float] = {}
        used = sorted({i for _, cells in self.rows for i, cell in enumerate(cells) if cell})
        if self.options.columns is None and doubts.has_member_first(self.names):
            used.reverse()
        for i, (number, row) in enumerate(self.rows):
            cells = [row[place] for place in used if place < len(row)]
            if len(cells) != 2 or not all(cells):
                raise UnreadableError(
                    f"line {number}: a membership is a group and a member, not {cells}; "
                    "choose those two with columns="
                )
            if cells[1] not in groups.setdefault(cells[0], []):
                groups[cells[0]].append(cells[1])
            weight = self.found.weights[i] if self.found.weights else 1
            if weights.setdefault(cells[0], weight) != weight:
                raise UnreadableError(
                    f"line {number}: group {cells[0]!r} had another weight before"
                )
        self.found.groups = list(groups.values())
        self.found.doubts += doubts.near_twins(groups)
        self.found.weights = self.found.weights and list(weights.values())

    def _from_incidence(self) -> None:
        width = self._width()
        grid = [
            [_bit(cell) for cell in cells + [""] * (width - len(cells))] for _, cells in self.rows
        ]
        # A column with words, and never a 0 or 1, names the groups or holds remarks.
        seen = [
            {_bit(cells[i]) for _, cells in self.rows if any(cells[i : i + 1])}
            for i in range(width)
        ]
        spins = [i for i in range(width) if seen[i] != {None}]
        header = [""] * (width - len(self.names)) + self.names  # R leaves out the corner.
        names = [header[i] if self.names else str(number) for number, i in enumerate(spins)]
        if len(set(names) - {""}) != len(spins):
            raise UnreadableError(f"the header must name each of the {len(spins)} spins once")
        for (number, cells), row in zip(self.rows, grid, strict=True):
            if wrong := [cells[i] for i in spins if row[i] is None]:
                raise UnreadableError(f"line {number}: an incidence is 0 or 1, not {wrong[0]!r}")
            self.found.groups.append([name for name, i in zip(names, spins, strict=True) if row[i]])
        self.found.declared = names
