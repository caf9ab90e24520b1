"""Whether all the cells of a table are plainly members, and if not, what to ask."""

import re
from functools import cached_property

import numpy as np

from mrlib.arrays import Array
from mrlib.tabular import signs
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt, Names
from mrlib.tabular.evidence import FRACTION, REMARK, WHOLE, Evidence
from mrlib.tabular.trial import LAST, Trial

_WEIGHT = re.compile(r"(weight|count|rate)s?", re.I)
_OTHERS = "t|time|timestamp|duration|date|year|index|type|label|note|remark|comment|score"
_NOT_MEMBER = re.compile(rf"({_WEIGHT.pattern}|{_OTHERS}|group|edge)s?([ _-]*id)?", re.I)
_NUMBERS = {WHOLE, FRACTION}
_MOST_NAMED = 4
_FEWEST_ROWS = 4
_YOURS = Choice({"columns": ...}, "with the columns that hold members")
_LONG_FORM = Choice({"layout": "memberships", "columns": ...}, "with the group and the member")


class _Table:
    """Cells under their `names`, with the `evidence` about them."""

    def __init__(self, cells: Cells, names: Names) -> None:
        self.cells = cells
        self.names = {place: name for place, name in names.items() if place in cells.columns}
        self.evidence = Evidence(cells)

    def at(self, place: int) -> Array:
        """Mark the cells of a column."""
        return self.cells.ends_row if place == LAST else self.cells.column == place

    def called(self, place: int) -> str | int:
        """Return a column's name if that is unique, or else its position."""
        name = self.names.get(place, "")
        return name if list(self.names.values()).count(name) == 1 else place

    def forms(self, marked: Array) -> set[str]:
        """Return the forms of the labels in the `marked` cells."""
        return self.evidence.forms_in(self.evidence.occurs_in(marked))

    def is_named_otherwise(self, place: int) -> bool:
        """Tell whether the header says that a column holds no members."""
        return bool(_NOT_MEMBER.fullmatch(self.names.get(place, "")))

    def is_of_another_kind(self, place: int, members: Array) -> bool:
        """Tell whether it has numbers among words, words among numbers, or the only fractions."""
        own = self.forms(self.at(place))
        theirs = self.forms(members)
        only_one_has_numbers = bool(own & _NUMBERS) != bool(theirs & _NUMBERS)
        has_the_fractions = FRACTION in own - theirs and own <= _NUMBERS
        return (only_one_has_numbers and not own & theirs) or has_the_fractions

    def is_a_clock(self, place: int) -> bool:
        """Tell whether its numbers rise all the way down, and are mostly no members."""
        own = self.evidence.occurs_in(self.at(place))
        is_apart = (own & self.evidence.is_in_several).sum() < own.sum() / 10
        if place == LAST or not is_apart or self.forms(self.at(place)) != {WHOLE}:
            return False
        values = self.evidence.values[self.evidence.sample.column == place]
        return bool((np.diff(values) >= 0).all() and 4 * len(np.unique(values)) > len(values) > 2)

    @cached_property
    def is_odd(self) -> Array:
        """Marks the cells of a form that no shared label has, and a lone one among equal rows."""
        cells = self.cells
        evidence = self.evidence
        forms = evidence.forms_in(evidence.seats > 0)
        usual = evidence.forms_in(evidence.is_shared) or forms
        unusual = forms - (usual - {FRACTION, REMARK}) if len(forms) > 1 else set()
        is_odd = np.isin(evidence.forms, list(unusual))[cells.code]
        sizes = cells.sizes
        has_lone_cell = np.count_nonzero(sizes == 1) == 1 and len(np.unique(sizes)) == 2
        if has_lone_cell and len(sizes) >= _FEWEST_ROWS:
            is_odd |= cells.line == cells.lines[sizes.argmin()]
        return is_odd

    @cached_property
    def objections(self) -> dict[int, str]:
        """What speaks against each column that has not earned silence, by its place."""
        is_trailing = self.evidence.is_ragged and self.cells.ends_row[self.is_odd].all()
        odd = [LAST] if is_trailing and self.is_odd.any() else self.cells[self.is_odd].columns
        named = filter(self.is_named_otherwise, self.names)
        return (
            dict.fromkeys(odd, "has labels unlike the rest")
            | dict.fromkeys(named, "is named like no member")
            | Trial(self.evidence).objections()
        )

    def surely_extra(self) -> list[int]:
        """Return the columns under objection that cannot hold members."""
        suspects = [LAST] if LAST in self.objections else list(self.objections)
        members = ~np.any([self.at(place) for place in suspects], axis=0)

        def is_extra(place: int) -> bool:
            others = members if members.any() else ~self.at(place)
            by_content = self.is_of_another_kind(place, others) or self.is_a_clock(place)
            is_in_every_row = np.count_nonzero(self.at(place)) == len(self.cells.lines)
            return (by_content and is_in_every_row) or self.is_named_otherwise(place)

        return list(filter(is_extra, suspects))

    def without(self, places: list[int]) -> "_Table":
        """Return the table that is left without some columns."""
        kept = ~np.any([self.at(place) for place in places], axis=0)
        return _Table(self.cells[kept], self.names)


def _certain_extras(table: _Table) -> dict[int, str]:
    """Return the columns that surely hold no members, if all the others then surely do."""
    n_rows = len(table.cells.lines)
    extras: dict[int, str] = {}
    while table.objections:
        more = table.surely_extra()
        if not more or len(extras) > _MOST_NAMED or LAST in extras:
            return {}
        extras |= {place: table.objections[place] for place in more}
        table = table.without(more)
        if not len(table.cells.lines) == n_rows < len(table.cells):
            return {}
    return extras


def _proposals(table: _Table, extras: list[int]) -> list[Choice]:
    """Offer to leave the `extras` out, or to take one of them for the weights."""
    if extras == [LAST]:
        has_numbers = table.forms(table.at(LAST)) <= _NUMBERS
        weighing = [Choice({"weights": -1}, "if they are weights")] if has_numbers else []
        return [Choice({"columns": slice(-1)}), *weighing]
    if not extras or LAST in extras:
        return [_YOURS]
    places = table.cells.columns
    kept = [place for place in places if place not in extras]
    columns: object = [table.called(place) for place in kept]
    if (
        table.evidence.is_ragged
        and not table.names
        and kept == list(range(kept[0], places[-1] + 1))
    ):
        columns = slice(kept[0], None)
    numeric = [place for place in extras if table.forms(table.at(place)) <= _NUMBERS]
    named = [place for place in numeric if _WEIGHT.fullmatch(table.names.get(place, ""))]
    choices = [Choice({"columns": columns})]
    for place in (named or numeric[-1:])[:1]:
        options = {"columns": columns, "weights": table.called(place)}
        choices.append(Choice(options, "if those are weights"))
    return choices


def _about_columns(table: _Table) -> Doubt:
    if len(table.cells.columns) == 2:
        place, objection = next(iter(table.objections.items()))
        return Doubt(f"column {table.called(place)!r} {objection}", signs.MEMBERSHIPS)
    extras = _certain_extras(table)
    complaints = []
    for place, objection in list((extras or table.objections).items())[:_MOST_NAMED]:
        column = "the last column" if place == LAST else f"column {table.called(place)!r}"
        complaints.append(f"{column} ({table.cells[table.at(place)].example}, ...) {objection}")
    doubt = Doubt(", and ".join(complaints), _proposals(table, sorted(extras)))
    are_all_odd = not extras and len(table.objections) >= len(table.cells.columns)
    return doubt.offering(_LONG_FORM) if are_all_odd else doubt


def _about_a_row(table: _Table) -> Doubt | None:
    """Doubt a single row that is unlike the others, such as a total or a remark."""
    odd = table.cells[table.is_odd]
    if not len(odd.lines) == 1 < len(table.cells.lines):
        return None
    line = int(odd.line[0])
    choices = [Choice({"skip": [line]})]
    if len(odd.labels[odd.code[0]].split()) > 1:
        choices.append(Choice({"delimiter": " "}, "if spaces part its members"))
    return Doubt(f"line {line}: {odd.example} is unlike the other rows", choices)


def doubt(cells: Cells, names: Names, *, are_chosen: bool = False) -> Doubt | None:
    """Return the gravest doubt about `cells` under `names` that were all taken for members.

    If their columns `are_chosen` by the user, one is doubted only if it is of another kind.
    """
    if len(cells.columns) < 2:
        return None
    table = _Table(cells, names)
    if found := signs.matrix(cells) or _about_a_row(table):
        return found
    if are_chosen:
        is_a_slip = len(cells.columns) > 2 and any(
            table.is_of_another_kind(place, ~table.at(place)) for place in table.objections
        )
        return _about_columns(table) if is_a_slip else None
    return _about_columns(table) if table.objections else signs.everywhere(cells)
