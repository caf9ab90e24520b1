"""From delimited text to cells. `csv` splits it, once comments and brackets are out of its way.

Lines are blanked and never removed, so that they keep their numbers.
"""

import csv
import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from mrlib.readers.options import Syntax
from mrlib.readers.problems import UnreadableError
from mrlib.tabular.cells import Cells

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_BRACKETED = re.compile(r"\s*[\[({]+(?P<inside>[^\[\](){}]*)[\])}]+,?\s*")
_WITH_ATTRIBUTES = re.compile(r"\s*(?P<row>\S.*?)[ \t,;|]+(?P<attributes>\{(?:\s*['\"].*)?\})\s*")
_EXCEL_SEPARATOR = re.compile(r'"?sep=(?P<mark>.)"?[,;\t ]*')


@dataclass(frozen=True)
class Split:
    """A table's cells, and what stood around them.

    Attributes:
        cells: the cells.
        attributes: by line, the printed dictionary that ended each row, if all had one.
        remark: the words of the comment above the first row.
        padded: whether some row ends in an empty cell.
        row_names: by line, the names that the rows have apart from their cells.
    """

    cells: Cells
    attributes: dict[int, str] = field(default_factory=dict)
    remark: list[str] = field(default_factory=list)
    padded: bool = False
    row_names: dict[int, str] = field(default_factory=dict)


def clean_label(cell: str) -> str:
    """Trim a label, and compose its accents in one way."""
    return unicodedata.normalize("NFC", cell.strip().strip("\u200b"))


def _delimiter(text: str) -> str:
    """Choose the one separator that the file uses outside quotes, else white space."""
    bare = _QUOTED.sub("x", text)
    marks = [mark for mark in ";\t|," if mark in bare]
    if "\t" in marks and not re.search(r"[^,;|\s] *\t[ \t]*[^,;|\s]", bare):
        marks.remove("\t")  # These tabs only pad other separators.
    top = bare.lstrip().partition("\n")[0]
    if marks[1:] == [","] and "," not in top and not re.search(r"\D,|,\D|,\d+,", bare):
        marks.remove(",")  # These commas are decimal.
    if len(marks) > 1:
        line = bare.count("\n", 0, max(map(bare.index, marks))) + 1
        advice = " or ".join(f"`delimiter={mark!r}`" for mark in marks)
        raise UnreadableError(f"line {line}: several signs could part the members; pass {advice}")
    return marks[0] if marks else " "


def _inner_words(lines: list[str], mark: str) -> set[str]:
    """Collect the words that begin with `mark` further along a line, where no comment opens."""
    rows = (line for line in lines if mark in line and not line.lstrip().startswith(mark))
    return {word for row in rows for word in re.split(r"[\s,;|]+", row) if word.startswith(mark)}


def _blank_percent_comments(lines: list[str]) -> None:
    """KONECT, hMETIS and MATLAB open theirs with "% ", or at the top of a file with "%word"."""
    labels = _inner_words(lines, "%")
    at_top = True
    for i, line in enumerate(lines):
        opening = re.match(r"\s*(%+(?P<word>\w*))(?:\s|$)", line) if "%" in line else None
        if opening and (not opening["word"] or (at_top and opening[1] not in labels)):
            lines[i] = ""
        at_top = at_top and not lines[i].strip()


def _could_be_group(line: str, mark: str, labels: set[str]) -> bool:
    first = re.match(rf"\s*({mark}\w[^,;|\s]*)", line)
    if not first:
        return False
    rest = line[first.end() :]
    separated = re.match(r"\s*[,;\t|]", rest)
    all_marked = re.fullmatch(rf"(\s+{mark}\w\S*)+\s*", rest)
    return bool(separated or all_marked or first[1] in labels)


def _blank_comments(lines: list[str], comment: str) -> None:
    mark = re.escape(comment)
    labels = _inner_words(lines, comment)
    whole_line = rf"^\s*{mark}.*"
    quoted_by_a_spreadsheet = rf'^"{mark} [^"]*"[,;\t ]*$'
    at_end = rf"\s{mark}(?:\s.*)?$"  # Only between spaces, since "C#" and "#1" are labels.
    pattern = re.compile(
        f"{whole_line}|{quoted_by_a_spreadsheet}|(?P<label>{_QUOTED.pattern})|{at_end}"
    )
    for i, line in enumerate(lines):
        if comment not in line:
            continue
        if _could_be_group(line, mark, labels):
            raise UnreadableError(
                f"line {i + 1}: {line.strip()[:40]!r} could be a comment or a group; pass "
                f"`comment=None` if labels start with {comment!r}, or else `skip=[{i + 1}]`. "
                "If it is a header, give columns= by its names"
            )
        lines[i] = pattern.sub(lambda match: match["label"] or "", line)


def _with_double_quotes(row: str) -> str:
    """Python prints its text in single quotes, which `csv` does not know."""
    return re.sub(r"""("[^"]*")|'([^'"]*)'""", lambda match: match[1] or f'"{match[2]}"', row)


def _without_brackets(lines: list[str]) -> list[str]:
    """If every line is a printed list, tuple or set, keep what is inside."""
    if not all(_BRACKETED.fullmatch(line) for line in lines if line.strip("[] \t")):
        return lines
    matches = map(_BRACKETED.fullmatch, lines)
    return [_with_double_quotes(match["inside"]) if match else "" for match in matches]


def _split_attributes(lines: list[str]) -> tuple[list[str], dict[int, str]]:
    """If every line ends in a dictionary, as networkx writes its edges, set those aside."""
    if not all("}" in line and _WITH_ATTRIBUTES.fullmatch(line) for line in lines if line.strip()):
        return lines, {}
    matches = list(map(_WITH_ATTRIBUTES.fullmatch, lines))
    attributes = {number: match["attributes"] for number, match in enumerate(matches, 1) if match}
    return [match["row"] if match else "" for match in matches], attributes


def _words_above(lines: list[str], original: list[str]) -> list[str]:
    """Return the words that stood in the line above the first row, before it was blanked."""
    top = next((i for i, line in enumerate(lines) if line.strip()), 0)
    return re.findall(r"[^\s,;|#%]+", original[top - 1]) if top else []


def rows_of(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its line."""
    lines = (line[0] for line in re.finditer(r".*\n?", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        problem = f"a quote is unbalanced or a cell too long ({error})"
        raise UnreadableError(f"line {number}: {problem}") from None


def _uncover_header(lines: list[str], comment: str, names: Collection[str]) -> None:
    """A line such as "#node1,node2" above the rows is their header, if it has the `names`."""
    wanted = {name.removeprefix(comment).casefold() for name in names}
    for i, line in enumerate(lines):
        if line.strip() and not line.lstrip().startswith(comment):
            return
        bare = line.lstrip().removeprefix(comment)
        words = {word.strip('" ') for word in re.split(r"[,;|\t]", bare.casefold())}
        if wanted <= words and _could_be_group(line, re.escape(comment), set()):
            lines[i] = bare
            return


def split(text: str, syntax: Syntax, names: Collection[str] = ()) -> Split:
    """Split a file's text, in which columns of these `names` are expected."""
    lines = text.replace("\xa0", " ").split("\n")
    for number in syntax.skip:
        if number <= len(lines):
            lines[number - 1] = ""
    if names and syntax.comment:
        _uncover_header(lines, syntax.comment, names)
    original = lines.copy()
    if syntax.comment == "#" and "%" in text:
        _blank_percent_comments(lines)
    if syntax.comment and syntax.comment in text:
        _blank_comments(lines, syntax.comment)
    lines, attributes = _split_attributes(_without_brackets(lines))

    delimiter = syntax.delimiter
    if declared := _EXCEL_SEPARATOR.fullmatch(lines[0]):
        lines[0] = ""
        delimiter = delimiter or declared["mark"]
    remark = _words_above(lines, original)
    text = "\n".join(lines)
    del lines, original  # They take several times the room of the text.

    if delimiter == " ":
        text = text.replace("\t", " ")
    delimiter = delimiter or _delimiter(text)
    # csv allows padding before an opening quote, but not after a closing one.
    text = re.sub(rf"({_QUOTED.pattern}) *", r"\1 " if delimiter == " " else r"\1", text)
    return Split(
        cells=Cells.of(rows_of(text, delimiter)).respelt(clean_label),
        attributes=attributes,
        remark=remark,
        padded=delimiter != " " and f"{delimiter}\n" in text + "\n",
    )
