"""Signs that a table holds more than members. Each function says what it sees, or nothing."""

import itertools
import re
import unicodedata
from collections.abc import Iterable, Iterator

from mrlib.readers.cells import Row

NUMBER = re.compile(r"[-+]?\d+(\.\d*)?")
HEADING = re.compile(
    r"(node|member|agent|spin|person|name|vertex|site|col(umn)?|source|target|from|to|first|second"
    r"|third|id|group|edge|weight|unnamed:)s?[ _-]*(\d*|[a-z]|id)",
    re.IGNORECASE,
)
_MEMBER = re.compile(r"(node|member|agent|spin|person|vertex|user|author)s?[ _-]*(id|name)?", re.I)
_NOT_MEMBER = re.compile(
    r"(weight|count|rate|t|time|timestamp|date|year|index|type|label|note|remark|comment|group|edge)"
    r"s?([ _-]*id)?",
    re.IGNORECASE,
)
_ENOUGH_ROWS = 8
"""In a shorter table, a column of members may share no label with the others by chance."""
_AS_IT_IS = 'or layout="rows" if all are members'


def header(rows: list[Row]) -> str:
    """Say why the first row might be a header or a title."""
    first, others = set(rows[0][1]) - {""}, {label for _, labels in rows[1:] for label in labels}
    if not others or others & first or all(map(NUMBER.fullmatch, (first | others) - {""})):
        return ""
    if all(map(HEADING.fullmatch, first)):
        return "reads like column names"
    return "shares no member with any other row"


def is_line_of_counts(rows: list[Row]) -> bool:
    """Tell whether the first row counts the rows below it, or their members, or both."""
    first, others = rows[0][1], {label for _, labels in rows[1:] for label in labels}
    if len(rows) < 3 or len(first) > 3 or not all(map(str.isdecimal, [*first, *others])):
        return False
    largest, numbers = max(map(int, others)), list(map(int, first[:2]))
    pairs = [[len(rows) - 1, spins] for spins in (len(others), largest, largest + 1)]
    if len(first) == 1:
        return any(numbers[0] in pair for pair in pairs)
    return numbers in pairs or numbers[::-1] in pairs


def numeric_header(rows: list[Row]) -> Iterator[str]:
    """Yield a doubt about a first row of numbers."""
    (number, first), width = rows[0], max(len(labels) for _, labels in rows)
    numbered = first == list(map(str, range(width))) and len(rows) > 2
    advice = "pass header=True to skip it, or header=False to keep it as a group"
    if numbered and not any(set(first) & set(labels) for _, labels in rows[1:]):
        yield f"line {number} reads like numbered columns; {advice}"
    elif is_line_of_counts(rows):
        yield f"line {number} reads like a count of the groups or their members; {advice}"


def has_member_first(names: list[str]) -> bool:
    """Tell whether the header of a table of memberships has its two columns the other way round."""
    named = [name for name in names if name]
    return len(named) == 2 and bool(_MEMBER.fullmatch(named[0])) and not _MEMBER.fullmatch(named[1])


def by_name(names: list[str]) -> Iterator[str]:
    """Yield a doubt about columns whose heading names something other than a member."""
    if odd := [name for name in names if _NOT_MEMBER.fullmatch(name)]:
        rest = [name for name in names if name and name not in odd]
        advice = f"pass columns={rest}, with weights= for a weight"
        if len(names) == 2:
            advice = 'pass layout="memberships"'
        yield f"column {odd[0]!r} was read as members; {advice}, {_AS_IT_IS}"


def near_twins(groups: Iterable[str]) -> Iterator[str]:
    """Yield a doubt if the names of two groups differ only as one name typed twice would."""
    seen: dict[str, str] = {}
    for name in groups:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if len(plain) > 2 and (other := seen.setdefault(plain, name)) != name:
            yield f"{other!r} and {name!r} were read as two groups; is that meant?"
            return


def _kind(labels: set[str]) -> str:
    if all(re.fullmatch(r"\d+", label) for label in labels):
        return "whole"
    return "real" if all(re.fullmatch(r"[-+.,\deE]+", label) for label in labels) else "text"


def _stands_out(column: list[str], members: set[str], at_edge: bool) -> bool:
    """Tell whether a column's lack of members is more than chance."""
    kind = _kind(set(column))
    if len(column) >= _ENOUGH_ROWS or kind != _kind(members):
        return True
    steps = itertools.pairwise(map(int, column)) if kind == "whole" else [(1, 0)]
    return at_edge and len(column) > 2 and all(a <= b for a, b in steps)


def _pairs(groups: list[str], members: list[str]) -> Iterator[str]:
    repeats = len(set(groups)) < len(groups) or len(set(members)) < len(members)
    if repeats and len(groups) > 3 and not set(groups) & set(members):
        yield (
            "the two columns share no label, as in a table of groups and their members; "
            f'pass layout="memberships", {_AS_IT_IS}'
        )


def _grid(columns: list[list[str]]) -> Iterator[str]:
    """Members turn up in several columns, so those columns have many labels in common."""
    sets = list(map(set, columns))
    alike = [[j for j, b in enumerate(sets) if 3 * len(a & b) >= max(len(a), len(b))] for a in sets]
    family = max(alike, key=lambda found: (len(found), len(sets[found[0]])))
    family = sorted({j for i in family for j in alike[i]})
    if len(family) < 2:  # Then take those of the most common kind for the members.
        kinds = list(map(_kind, sets))
        family = [i for i, kind in enumerate(kinds) if kind == max(kinds, key=kinds.count)]
        if len(family) == len(columns) and len(columns[0]) >= _ENOUGH_ROWS:
            yield f"no two columns share many labels; choose some with columns=, {_AS_IT_IS}"
    members, edges = set().union(*(sets[i] for i in family)), (0, len(columns) - 1)
    odd = [
        i
        for i in range(len(columns))
        if i not in family and _stands_out(columns[i], members, i in edges)
    ]
    if odd:
        named = " and ".join(f"column {i} ({columns[i][0][:20]!r}, ...)" for i in odd)
        rest = [i for i in range(len(columns)) if i not in odd]
        yield (
            f"{named} may hold times, weights, an index or remarks, since the other columns "
            f"share few of these labels; pass columns={rest}, "
            f"with weights= for a weight, {_AS_IT_IS}"
        )


def _ragged(groups: list[list[str]]) -> Iterator[str]:
    for end, name, rest, option in (
        (0, "first", slice(1, None), "slice(1, None)"),
        (-1, "last", slice(-1), "slice(-1)"),
    ):
        column, others = [g[end] for g in groups], {label for g in groups for label in g[rest]}
        apart = 10 * len(set(column) & others) < len(set(column))
        if apart and others and _stands_out(column, others, False):
            yield (
                f"the {name} column ({column[0][:20]!r}, ...) has few labels in common with the "
                f"others; pass columns={option} to leave it out, {_AS_IT_IS}"
            )


def _strays(rows: list[Row]) -> Iterator[str]:
    """Find brackets, and words after rows of numbers."""
    numbered = all(len(labels) > 1 and all(map(str.isdecimal, labels[:2])) for _, labels in rows)
    for number, labels in rows:
        for label in labels:
            if re.match(r"[\[{(]", label) or (numbered and not NUMBER.fullmatch(label)):
                yield (
                    f"line {number}: {label[:30]!r} does not look like the other labels; "
                    f"leave it out with columns= or comment=, {_AS_IT_IS}"
                )
                return


def non_members(rows: list[Row]) -> Iterator[str]:
    """Yield doubts about rows in which every cell was taken for a member, the gravest first."""
    groups = [labels for _, labels in rows]
    if len(set(map(len, groups))) > 1:
        yield from _ragged(groups)
    elif len(columns := list(map(list, zip(*groups, strict=True)))) == 2:
        yield from _pairs(*columns)
    elif 2 < len(columns) <= 100:
        yield from _grid(columns)
    yield from _strays(rows)
