"""From cells to groups: the steps in their order, and the two layouts that are lists."""

import re
from dataclasses import replace

import numpy as np

from mrlib.readers import columns, headers, labels, matrices
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import Sheet
from mrlib.readers.splitting import Split
from mrlib.tabular import members, signs
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt, first_rows

_MEMBER = re.compile(r"(node|member|agent|spin|person|vertex|user|author)s?[ _-]*(id|name)?", re.I)


def _refuse_lone_members(sheet: Sheet, options: Options) -> None:
    cells = sheet.cells
    if len(cells) > len(cells.lines):
        return
    text = "".join(cells.distinct())
    mark = next((mark for mark in ";|,:/" if mark in text), " ")
    if options.columns is not None or sheet.names:
        cut = f"frame.iloc[:, {cells.column[0]}].str.split({mark!r}, expand=True)"
        advice = f"more columns, or split a DataFrame `frame`: `mrlib.read_groups({cut})`"
    else:
        advice = f"`delimiter={mark!r}`, or whatever parts them"
    raise UnreadableError(f"line {cells.line[0]}: each row has one member; pass {advice}")


def _read_rows(sheet: Sheet, options: Options) -> Sheet:
    """Each line is a group already. It remains to see whether that is believable."""
    if not len(sheet.cells):
        return sheet
    _refuse_lone_members(sheet, options)
    if options.layout == "rows":
        return sheet
    are_chosen = isinstance(options.columns, list)
    doubt = members.doubt(sheet.cells, sheet.named_places, are_chosen=are_chosen)
    if not doubt:
        return sheet
    if options.columns is None and signs.are_bits(sheet.cells):
        # Nobody lists groups of the members 0 and 1.
        raise UnreadableError(replace(doubt, rows=sheet.first_rows))
    return sheet.doubting(doubt.offering(Choice({"layout": "rows"}, "if all are members")))


def _two_places(sheet: Sheet) -> list[int]:
    cells = sheet.cells
    filled = cells.columns
    places = [place for place in sheet.places if place in filled]
    if len(places) < 2:
        raise UnreadableError("a membership is a group and a member, in two columns")
    if len(places) > 2 or len(cells) < 2 * len(cells.lines):
        line = cells.lines[np.argmax(cells.sizes != 2)]
        row = cells[cells.line == line].texts()
        problem = f"a membership is a group and a member, not {row}"
        advice = f"two, as in `columns={places[:2]}`" if len(places) > 2 else f"`skip=[{line}]`"
        raise UnreadableError(f"line {line}: {problem}; pass {advice}")
    return places


def _members_come_first(sheet: Sheet, options: Options) -> bool | None:
    """Go by what was asked, or else by the header. None means that neither says."""
    if options.transpose is not None or options.columns is not None:
        return options.transpose
    name_members = [bool(_MEMBER.fullmatch(name)) for name in sheet.named_places.values()]
    return True if name_members == [True, False] else None


def _read_memberships(sheet: Sheet, options: Options) -> Sheet:
    """Read a group and one member from each line. Groups are in order of first appearance."""
    transpose = _members_come_first(sheet, options)
    places = _two_places(sheet)
    group_place, member_place = reversed(places) if transpose else places
    groups = sheet.cells[sheet.cells.column == group_place]
    people = sheet.cells[sheet.cells.column == member_place]

    _, first_mention, group_of = np.unique(groups.code, return_index=True, return_inverse=True)
    home_line = groups.line[first_mention][group_of]
    if sheet.weights is not None:
        odd = groups[sheet.weights[home_line] != sheet.weights[groups.line]]
        if len(odd):
            other_way = "" if transpose else ", or `transpose=True` if it is a member"
            raise UnreadableError(
                f"line {odd.line[0]}: group {odd.texts()[0]!r} had another weight before; "
                f"pass `weights=None, columns={places}`{other_way}"
            )
    membership = (home_line.astype(np.int64) << 32) | people.code
    _, in_order_once = np.unique(membership, return_index=True)
    cells: Cells = replace(people, line=home_line)[in_order_once]

    sheet = replace(sheet, cells=cells)
    sheet = sheet.doubting(signs.near_twins("groups", groups.distinct()))
    if transpose is None:
        sheet = sheet.doubting(signs.wrong_way_round(groups.distinct(), people.distinct()))
    return sheet


def _beheaded(split: Split, options: Options, width: int) -> Sheet:
    """Start a sheet, and part its header from its rows."""
    sheet = Sheet(split.cells, places=range(width), first_rows=first_rows(split.cells, {}))
    if options.layout is None and signs.repeats_its_header(split.cells):
        problem = "its header is repeated down its side"
        raise UnreadableError(Doubt(problem, [signs.ADJACENCY], sheet.first_rows))
    sheet = replace(sheet, row_names=list(split.row_names.values()))
    sheet = headers.take_header(sheet, split, options)
    if not sheet.names:
        return sheet
    return replace(sheet, first_rows=first_rows(sheet.cells, dict(enumerate(sheet.names))))


def interpret(split: Split, options: Options) -> Sheet:
    """Take from a table all that is not a member, and leave a group in each line."""
    if options.transpose and options.layout not in ("memberships", "incidence"):
        raise UnreadableError('transpose goes with layout="memberships" or layout="incidence"')
    width = max(split.cells.columns) + 1
    sheet = _beheaded(split, options, width)
    # A matrix keeps a row even if none of its cells is left.
    lines = (
        np.union1d(sheet.cells.lines, list(split.row_names)).astype(int)
        if split.row_names
        else sheet.cells.lines
    )
    sheet = columns.take_weights(sheet, split, options)
    sheet = columns.choose_columns(sheet, options)
    if options.layout == "adjacency":
        return matrices.read_adjacency(sheet, lines, width)
    if options.layout == "incidence":
        sheet = matrices.read_incidence(sheet, lines, width, options)
        return labels.drop_padding(sheet, options)
    sheet = labels.drop_padding(sheet, options)
    sheet = labels.merge_numbers(sheet, options)
    if options.layout == "memberships":
        return _read_memberships(sheet, options)
    return _read_rows(sheet, options)
