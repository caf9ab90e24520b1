"""Decide whether the first row of a table names its columns, and take it off if it does."""

import re
from dataclasses import replace

import numpy as np

from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet
from mrlib.readers.splitting import Split
from mrlib.tabular import members, signs
from mrlib.tabular.cells import Cells, numbers
from mrlib.tabular.doubts import Choice, Doubt

_HEADING = re.compile(
    r"(?i)(node|member|agent|spin|person|name|vertex|site|col(umn)?|source|target|from|to|first"
    r"|second|third|id|group|edge|weight|unnamed:)s?[ _-]*(\d*|[a-z]|id)"
)
_SKIP_OR_KEEP = (
    Choice({"header": True}, "to skip it"),
    Choice({"header": False}, "to keep it as a group"),
)


def _has_index(first: list[str], rest: Cells) -> bool:
    """pandas and R leave the corner empty, and number the rows below it from 0 or 1."""
    n_rows = len(rest.lines)
    if first[0] not in ("", "Unnamed: 0") or n_rows < 2:
        return False
    index = rest[rest.column == 0].texts()
    return any(index == list(map(str, range(start, start + n_rows))) for start in (0, 1))


def _asks_by_name(split: Split, options: Options) -> bool:
    if split.attributes:  # Then the weights are among those.
        options = replace(options, weights=None)
    return bool(options.names_asked)


def _is_evident(first: list[str], rest: Cells, width: int, options: Options) -> bool:
    """Tell whether the first row cannot be data, in the layout that was asked for."""
    if _has_index(first, rest):
        return True
    if options.layout == "incidence":
        bits = first[1:-1] if options.weights == -1 else first[1:]
        return not np.isin(numbers(bits), (0, 1)).all()
    if options.layout == "adjacency":
        has_spare_row = len(rest.lines) == width
        return has_spare_row or not first[0] or bool(np.isnan(numbers(first[1:])).any())
    return options.layout == "memberships" and all(map(_HEADING.fullmatch, first))


def _refuse_doubtful_header(sheet: Sheet, first: list[str], rest: Cells, options: Options) -> None:
    named = all(_HEADING.fullmatch(cell) for cell in first if cell)
    why = "reads like column names" if named else "shares no member with any other row"
    problem = (
        f"line {sheet.cells.line[0]}: {', '.join(first)[:60]!r} {why}, so it could be a header"
    )
    doubt = Doubt(problem, _SKIP_OR_KEEP, sheet.first_rows)
    has_two_sides = len(first) == 2 and members.doubt(rest, dict(enumerate(first)))
    if has_two_sides and options.layout is None:
        below = (replace(way, options={"header": True, **way.options}) for way in signs.MEMBERSHIPS)
        doubt = doubt.offering(*below)
    raise UnreadableError(doubt)


def _question(sheet: Sheet, first: list[str], rest: Cells, options: Options) -> Doubt | None:
    """Refuse a first row that could well be a header. Return a doubt about one that just might."""
    line = sheet.cells.line[0]
    if signs.has_foreign_top(sheet.cells):
        _refuse_doubtful_header(sheet, first, rest, options)
    numerals = [str(place) for place in sheet.places]
    is_numbered = first == numerals and set(first).isdisjoint(rest.distinct())
    is_numbered_after_corner = first == ["", *numerals[:-1]]
    if len(rest.lines) > 1 and (is_numbered or is_numbered_after_corner):
        return Doubt(f"line {line} reads like numbered columns", _SKIP_OR_KEEP)
    if signs.is_line_of_counts(sheet.cells):
        return Doubt(f"line {line} reads like a count of the rest", _SKIP_OR_KEEP)
    return None


def _is_in_comment(cells: Cells, first: list[str], remark: list[str]) -> bool:
    """A header may be written as a comment, and the first row is then a row like the others."""
    first_is_data = not signs.has_foreign_top(cells) and not any(map(_HEADING.fullmatch, first))
    return first_is_data and len(remark) == len(first) and any(map(_HEADING.fullmatch, remark))


def _refuse_title(sheet: Sheet, first: list[str], rest: Cells) -> None:
    is_lone = len(first) == 1 and len(sheet.places) > 1
    if is_lone and len(rest.lines) > 1 and signs.has_foreign_top(rest):
        title = f"skip=[{sheet.cells.line[0]}]"
        raise UnreadableError(
            f"line {rest.line[0]}: this could be a header below a title; pass "
            f"`{title}, header=True`, or if it is a group `{title}, header=False`"
        )


def take_header(sheet: Sheet, split: Split, options: Options) -> Sheet:
    """Move the header, if there is one, from the cells to the names; and likewise an index."""
    if options.header is False:
        return sheet
    first, rest = sheet.cells.top()
    has_header = (
        options.header
        or _asks_by_name(split, options)
        or _is_evident(first, rest, len(sheet.places), options)
    )
    if not has_header:
        if options.is_matrix:
            return sheet
        return sheet.doubting(_question(sheet, first, rest, options))
    if _is_in_comment(sheet.cells, first, split.remark):
        return replace(sheet, names=split.remark)
    _refuse_title(sheet, first, rest)
    if _has_index(first, rest):
        sheet = replace(sheet.without_place(0), row_names=rest[rest.column == 0].texts())
    return replace(sheet, names=first, cells=rest)
