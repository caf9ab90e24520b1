"""Labels that are not what they seem: words for an empty cell, and numbers in two spellings."""

import re
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mrlib.arrays import Array
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt

_PADDING = {"NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None"}
_DECORATED = re.compile(r"-?\d{1,30}(\.\d*|(\.\d+)?[eE]\+\d\d)|[\uff10-\uff19]{1,15}")
"""A number with a point or an exponent, or in the full-width digits of East Asian text."""
_EXACT_IN_A_FLOAT = 2**53
_WITH_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_WITH_DECIMAL_COMMA = re.compile(r"-?[\d.]+,\d+")


def _only_fill_up_rows(cells: Cells, is_blank: Array) -> bool:
    """Tell whether all that these cells ever do is to make the rows equally long."""
    members_in_line = np.bincount(cells.line[~is_blank], minlength=cells.line[-1] + 1)
    position_in_row = np.searchsorted(cells.columns, cells.column[is_blank])
    are_at_ends = (position_in_row >= members_in_line[cells.line[is_blank]]).all()
    are_equally_long = np.ptp(cells.row_lengths) == 0
    some_row_is_full = members_in_line.max() == len(cells.columns)
    return bool(are_at_ends and are_equally_long and some_row_is_full and len(cells.columns) > 2)


def _words_for_nobody(options: Options) -> Collection[str]:
    if isinstance(options.padding, list):
        return set(options.padding)
    if options.padding is False or options.layout == "incidence":  # Its names are all meant.
        return ()
    return _PADDING


def drop_padding(sheet: Sheet, options: Options) -> Sheet:
    """Drop the words that stand for no member: if asked to, or if they only fill up rows."""
    words = _words_for_nobody(options)
    sheet = replace(sheet, declared=[name for name in sheet.declared if name not in words])
    cells = sheet.cells
    is_blank = cells.have(lambda label: label in words)
    if not is_blank.any():
        return sheet
    if options.padding or _only_fill_up_rows(cells, is_blank):
        if options.layout == "memberships":  # Half a membership says nothing.
            is_blank = np.isin(cells.line, cells.line[is_blank])
        return replace(sheet, cells=cells[~is_blank])
    if options.layout == "rows":
        return sheet
    ways = [Choice({"padding": True}, "if it means that there is none"), Choice({"padding": False})]
    word = min(cells[is_blank].distinct())
    return sheet.doubting(Doubt(f"{word!r} was taken for a member", ways))


def refuse_thousands_points(given: Cells, table: Cells) -> None:
    """Among the `given` numbers, 1.250 may be 1250 if the `table` has decimal commas."""
    if not any("," in label and _WITH_DECIMAL_COMMA.fullmatch(label) for label in table.labels):
        return
    if len(odd := given[given.have(_WITH_THOUSANDS.fullmatch)]):
        raise UnreadableError(
            f"line {odd.line[0]}: beside decimal commas, the point in {odd.example} may mark "
            'thousands; if so, read the file with pandas, and thousands=".", decimal=","'
        )


def plain_number(label: str) -> str:
    """Spell "3.0" or "3E+00" as "3". Other labels, "007" among them, stay as they are."""
    number = Fraction(label.removesuffix(".")) if _DECORATED.fullmatch(label) else None
    return label if number is None or number.denominator > 1 else str(number)


def lost_digits(label: str) -> str:
    """Say that a `label` is too long to have been a float."""
    return (
        f"{label!r} is too long for a float, and may have lost digits, as when a gap turns ids "
        'into floats; read them as text, or with dtype="Int64"'
    )


def _refuse_rounded(cells: Cells) -> None:
    for label in cells.distinct():
        plain = plain_number(label)
        if plain != label and abs(int(plain)) >= _EXACT_IN_A_FLOAT:
            raise UnreadableError(lost_digits(label))


def _refuse_two_spellings(cells: Cells) -> None:
    text = "".join(cells.labels)
    if text.isascii() and "." not in text and "+" not in text:
        return
    first_spelling: dict[str, str] = {}
    for label in cells.distinct():
        other = first_spelling.setdefault(plain_number(label), label)
        if other != label:
            line = cells.line[cells.code == cells.labels.index(label)][0]
            raise UnreadableError(
                f"line {line}: {label!r} and {other!r} could be one member or two; "
                "pass `merge_numbers=True` or `merge_numbers=False`"
            )


def merge_numbers(sheet: Sheet, options: Options) -> Sheet:
    """Deal with one number in two spellings, as when a table pads short rows and writes 3.0."""
    if options.merge_numbers:
        _refuse_rounded(sheet.cells)
        return replace(sheet, cells=sheet.cells.respelt(plain_number))
    if options.merge_numbers is None:
        _refuse_two_spellings(sheet.cells)
    return sheet
