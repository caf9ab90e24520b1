"""The plain checks that cells must pass to be taken for members."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from mrlib.arrays import Array
from mrlib.reading.cells import Cells, by_label, codes, labels, number, of_codes, row
from mrlib.reading.options import AS_IT_IS, MEMBERSHIPS, Options, UnclearError, Way

_NOBODY = ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "#REF!", "#VALUE!"]
_DECORATED = re.compile(r"-?\d{1,30}(\.\d*|(\.\d+)?[eE]\+\d\d)|[\uff10-\uff19]{1,15}")
"""A number with a point or an exponent, or in the full-width digits of East Asian text."""

_MOST_COLUMNS = 10
_LONGEST_SKIP = 20
_MOST_NOTES = 10
_FEWEST_FOR_A_COUNT = 3
_FEWEST_FOR_A_PATTERN = 7
_LARGEST_COUNT = 20
_WORD, _NUMBER, _WITH_DIGITS = range(3)
_DIGIT = re.compile(r"\d")
_LAST = -1
"""In place of a column, the last cells of rows of unequal length."""


def without_padding(cells: Cells, options: Options) -> Cells:
    """Drop the words that stand for no member, if the caller has said that they do."""
    words = options.padding if isinstance(options.padding, list) else _NOBODY
    is_blank = cells.label.isin(words)
    if options.padding is None and is_blank.any():
        word, line = cells.label[is_blank].iloc[0], cells.line[is_blank].iloc[0]
        raise UnclearError(
            f"{word!r} in line {line} could be a member or a gap",
            Way("it is a gap", {"padding": True}),
            Way("it is a member", {"padding": False}),
        )
    if options.layout == "memberships":  # Half a membership says nothing.
        is_blank = cells.line.isin(cells.line[is_blank])
    return cells[~is_blank] if options.padding else cells


def _plain_number(label: str) -> str:
    """Spell "3.0" or "3E+00" as "3". Other labels, "007" among them, stay as they are."""
    value = Fraction(label.removesuffix(".")) if _DECORATED.fullmatch(label) else None
    if value is None or value.denominator > 1:
        return label
    if abs(value) >= 2**53:
        raise UnclearError(f"{label} was written as a float, and may have lost digits")
    return str(value)


def with_one_spelling(cells: Cells, options: Options) -> Cells:
    """Merge 3.0 with 3 if that was asked for. If nothing was said, refuse to have both."""
    used = labels(cells)
    plain = {label: _plain_number(label) for label in used if _DECORATED.fullmatch(label)}
    if options.merge_numbers and plain:
        respelt = (plain.get(label, label) for label in cells.label.cat.categories)
        return of_codes(cells.line.to_numpy(), cells.column.to_numpy(), codes(cells), respelt)
    if options.merge_numbers is None and plain:
        refuse_twins(
            used,
            [plain.get(label, label) for label in used],
            Way("they are one", {"merge_numbers": True}),
            Way("they are two", {"merge_numbers": False}),
        )
    return cells


def refuse_twins(names: Sequence[str], plain_forms: Sequence[str], *ways: Way) -> None:
    """Refuse two `names` that have the same plain form."""
    if len(set(plain_forms)) < len(names):
        forms = pd.Series(plain_forms, names)
        one, other, *_ = forms.index[forms == forms[forms.duplicated()].iloc[0]]
        raise UnclearError(f"{one!r} and {other!r} could be one label or two", *ways)


def refuse_case_twins(names: Sequence[str]) -> None:
    """Refuse two `names` that differ only in their capitals, or in the width of their letters."""
    folded = [unicodedata.normalize("NFKC", name).casefold() for name in names]
    refuse_twins(names, folded, Way("they are two", AS_IT_IS.options))


def is_foreign(cells: Cells, line: int) -> bool:
    """Tell whether a row has mostly labels that no other has, and more so than any other row."""
    code = codes(cells)
    alone = np.bincount(code[cells.line != line], minlength=code.max() + 1) == 0
    own = alone[code[cells.line == line]].mean()
    if own <= 1 / 2 or cells.line.iloc[0] == cells.line.iloc[-1]:
        return False
    once = pd.Series(np.bincount(code)[code] == 1).groupby(cells.line.to_numpy()).mean()
    return bool(own == 1 or own > once.drop(line).max())


def refuse_header(cells: Cells, options: Options) -> None:
    """Refuse a first row that could be a title, a header, or a count of the other rows."""
    line = int(cells.line.iloc[0])
    first = row(cells, line)
    n_others = cells.line.nunique() - 1
    is_count = all(map(str.isdecimal, first.values())) and str(n_others) in first.values()
    is_count = is_count and max(map(int, first.values())) >= cells.label.nunique() - len(first) + 1
    is_count &= n_others > _FEWEST_FOR_A_COUNT
    lacks_corner = min(first) > cells.column.min()
    if is_foreign(cells, line) or lacks_corner or (is_count and options.layout != "memberships"):
        raise UnclearError(
            f"line {line} is unlike the rows below it",
            Way("it is a header", {"header": True}),
            Way("it is a title", {"skip": [line]}),
            Way("it is a row like the others", {"header": False}),
        )


def _kind(label: str) -> int:
    if label.isdecimal():
        return _NUMBER
    return _WITH_DIGITS if _DIGIT.search(label) else _WORD


def _rise_along_rows(values: Array, line: Array) -> bool:
    return bool(((np.diff(values) > 0) | (np.diff(line) > 0)).all())


def _shared(code: Array, own: Array) -> float:
    """Return the share of the labels in the `own` cells that other cells have too."""
    here, elsewhere = (
        np.bincount(code[part], minlength=code.max() + 1) > 0 for part in (own, ~own)
    )
    return float((here & elsewhere).sum() / here.sum())


def _odd_numbers(values: Array, line: Array, parts: dict[int, Array]) -> tuple[int, str] | None:
    """Counts and indices fall among the members' numbers by chance, and show in other ways."""
    long = {name: own for name, own in parts.items() if own.sum() >= _FEWEST_FOR_A_PATTERN}
    if not long or _rise_along_rows(values, line):
        return None
    for name, own in long.items():
        if (np.diff(values[own]) == 1).all():
            return name, "it counts the rows"
        if np.median(values[own]) > 4 * (np.median(values[~own]) + 1):
            return name, "it has far larger numbers"
    name = min(long, key=lambda name: values[long[name]].max())
    if (
        np.ptp(values[long[name]]) < np.ptp(values) / 3
        and values[long[name]].max() <= _LARGEST_COUNT
    ):
        return name, "it has only small numbers"
    for name, own in long.items():
        n_steps = np.count_nonzero(np.diff(line[~own]) == 0)
        if n_steps >= 2 * _FEWEST_FOR_A_PATTERN and _rise_along_rows(values[~own], line[~own]):
            return name, "it breaks the order that each row has"
    return None


def _ends_of_unequal_rows(cells: Cells) -> Array | None:
    """Mark the last cell of each row, unless all rows end in the same column."""
    ends_row = np.diff(cells.line, append=-1) != 0
    return ends_row if np.ptp(cells.column.to_numpy()[ends_row]) > 0 else None


def _parts(cells: Cells) -> dict[int, Array]:
    """Mark the cells of each column, from the right, and before those the ends of unequal rows."""
    column = cells.column.to_numpy()
    ends_row = _ends_of_unequal_rows(cells)
    parts = {} if ends_row is None else {_LAST: ends_row}
    return parts | {int(each): column == each for each in np.unique(column)[:_MOST_COLUMNS][::-1]}


def _oddest(cells: Cells, parts: dict[int, Array]) -> tuple[int, str] | None:
    """Return the part of the cells that is least like the rest, and why; if any is unlike it."""
    code = codes(cells)
    n_rows = cells.line.nunique()
    # Among few rows, two cells with labels of their own are nothing odd.
    fewest = 2 if n_rows >= _FEWEST_FOR_A_PATTERN else 3
    filled = {name: own for name, own in parts.items() if own.sum() >= fewest}
    for name, own in filled.items():
        if own.sum() == n_rows and np.ptp(code[own]) == 0:
            return name, "it is the same in every row"
    shares = {name: _shared(code, own) for name, own in filled.items()}
    if min(shares.values(), default=1) < 1 / 3:
        return min(shares, key=shares.__getitem__), "few of its labels are in other columns"
    kind = by_label(cells, _kind)
    is_number = kind == _NUMBER
    for name, own in parts.items():
        is_the_exception = np.ptp(kind[~own]) == 0 and np.ptp(kind) > 0
        if is_the_exception or (is_number[own].all() and is_number.mean() < 2 / 3):
            return name, "it has labels of another kind"
    first_kinds = np.unique(kind[parts[min(set(parts) - {_LAST})]])
    if _LAST in parts and cells.line[~np.isin(kind, first_kinds)].nunique() == n_rows:
        return _LAST, "each row has a kind of label that none begins with"
    if not is_number.all() or len(parts) < 3:
        return None
    return _odd_numbers(by_label(cells, number), cells.line.to_numpy(), parts)


def _ways_without(cells: Cells, parts: dict[int, Array], name: int) -> Iterator[Way]:
    """Yield the ways to read the cells, if the part of this `name` holds no members.

    Each case says all that its call assumes, since a table may have more than one odd part.
    """
    columns = np.unique(cells.column).tolist()
    rest = [column for column in columns if column != name]
    if len(columns) == 2:
        yield from MEMBERSHIPS
    elif _LAST in parts and (parts[name] & parts[_LAST]).any():
        yield Way("each row has its members, and then their rate", {"weights": _LAST})
        yield Way(
            "each row has its members, and then one other cell",
            {"columns": slice(columns[0], _LAST)},
        )
    else:
        if np.isfinite(list(map(number, labels(cells[parts[name]])))).all():
            case = f"column {name} gives the rate of each group, and all others hold members"
            yield Way(case, {"columns": rest, "weights": name})
        yield Way(f"only column {name} is to be left out", {"columns": rest})


def _repeated(cells: Cells) -> Cells:
    """Return the cells that repeat a label of their row. Sorting first spares memory."""
    seats = np.sort(cells.line.to_numpy(np.int64) << 32 | codes(cells))
    lines = seats[1:][seats[1:] == seats[:-1]] >> 32
    suspects = cells[cells.line.isin(lines)]
    return suspects[suspects.duplicated(["line", "label"])]


def _has_two_sides(cells: Cells) -> bool:
    sides = [set(labels(side)) for _, side in cells.groupby("column")]
    return len(sides) == 2 and min(map(len, sides)) > 1 and sides[0].isdisjoint(sides[1])


def refuse_odd_cells(cells: Cells, are_named: bool) -> None:
    """Refuse rows in which some cells may be no members. The message has all that is odd.

    If the columns `are_named`, by the caller or as the ends of edges, they hold members.
    """
    problems = []
    ways: list[Way] = []
    sizes = cells.line.value_counts(sort=False)
    parts = _parts(cells)
    odd = _oddest(cells, parts) if len(parts) > 1 and not are_named else None
    if odd:
        name, why = odd
        where = "the last cell of each row" if name == _LAST else f"column {name}"
        problems.append(f"{where} may hold no members, since {why}")
        ways += _ways_without(cells, parts, name)
    if are_named and _has_two_sides(cells):
        problems.append("its two columns have no label in common")
        ways += MEMBERSHIPS
    twice = _repeated(cells)
    if len(twice) and sizes.max() > 2:  # In a pair that is a self-loop.
        problems.append(f"line {twice.line.iloc[0]} has {twice.label.iloc[0]!r} twice")
        if len(twice) >= len(sizes):
            ways.append(Way("it is a matrix of links", {"layout": "adjacency"}))
            ways.append(Way("each row marks the members of a group", {"layout": "incidence"}))
        for name in [] if odd else [_LAST] if _LAST in parts else parts:
            ways += _ways_without(cells, parts, name)
    if len(lone := sizes.index[sizes == 1].tolist()):
        problems.append(f"line {lone[0]} has only one member, so it may lack a delimiter=")
        if len(lone) < _LONGEST_SKIP:
            ways.append(Way("such lines are no groups", {"skip": lone}))
    if problems:
        ways.append(Way("every cell is a member", {"layout": "rows"}))
        raise UnclearError("; ".join(problems), *ways)


def _are_alphabetical(cells: Cells) -> bool:
    rank = cells.label.cat.categories.argsort().argsort()
    return _rise_along_rows(rank[codes(cells)], cells.line.to_numpy())


def refuse_notes(cells: Cells, options: Options) -> None:
    """Refuse words that end many rows of unequal length and stand nowhere else, as notes do.

    Rows in alphabetical order pass, since there the names that come last do the same.
    """
    ends_row = _ends_of_unequal_rows(cells)
    if ends_row is None or (by_label(cells, _kind) != _WORD).any() or _are_alphabetical(cells):
        return
    code = codes(cells)
    words = cells.label.cat.categories
    seats = np.bincount(code, minlength=len(words))
    only_ends_rows = np.bincount(code[~ends_row], minlength=len(words)) == 0
    rows_so_ended = seats[only_ends_rows & (seats > 2)].sum()
    if rows_so_ended <= ends_row.sum() / 10:
        return
    is_note = only_ends_rows & (seats > 1)
    n_named = min(is_note.sum(), _MOST_NOTES)
    commonest = np.argsort(-seats * is_note)[:n_named]
    notes = words[commonest].tolist()
    gaps = _NOBODY if options.padding is True else options.padding or []
    raise UnclearError(
        f"{notes[0]!r} ends {seats[commonest[0]]} rows and stands nowhere else",
        Way(f"just {notes} are no members", {"padding": [*gaps, *notes]}),
        Way("every cell is a member", {"layout": "rows"}),
    )


def refuse_odd_ends(cells: Cells, has_header: bool) -> None:
    """Refuse a second header below the first, and a last row such as a total."""
    first, last = cells.line.iloc[[0, -1]].tolist()
    for line in (first, last) if has_header else (last,):
        inner = cells[cells.line != line]
        is_alone = not inner.label.isin(row(cells, line).values()).any()
        if is_alone and len(inner) and not is_foreign(inner, inner.line.iloc[-1]):
            raise UnclearError(
                f"line {line} shares no member with any other",
                Way("it is no group", {"skip": [line]}),
                Way("every row is a group, and every cell a member", {"layout": "rows"}),
            )
