"""From delimited text to rows of cells: comments, separators, quotes and brackets."""

import csv
import io
import re
import unicodedata

from mrlib.readers.problems import UnreadableError

Row = tuple[int, list[str]]
"""The number of a line, and its cells."""

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_BRACKETED = re.compile(r"\s*[\[({]+([^\[\](){}]*)[\])}]+,?\s*")
_ATTRIBUTES = re.compile(r"(\S.*?)[ \t,;|]+(\{(?:\s*['\"].*)?\})\s*")


def clean_label(cell: str) -> str:
    """Trim a label, and compose its accents in one way."""
    return unicodedata.normalize("NFC", cell.strip().strip("\u200b"))


def _delimiter(lines: list[str]) -> str:
    """Choose the one separator that the file uses outside quotes, else white space."""
    bare = [_QUOTED.sub("x", line).strip() for line in lines]
    used = {mark: sum(mark in line for line in bare) for mark in ",;\t|"}
    if used["\t"] and not any(re.search(r"[^,;|\s] *\t\s*[^,;|\s]", line) for line in bare):
        used["\t"] = 0  # These tabs only pad other separators.
    marks = [mark for mark, count in used.items() if count]
    if len(marks) > 1:
        rare = min(marks, key=used.__getitem__)
        line = next(i for i, text in enumerate(bare, 1) if rare in text)
        raise UnreadableError(
            f"line {line}: {' and '.join(map(repr, marks))} could each separate the members; "
            f"pass delimiter={max(marks, key=used.__getitem__)!r} or another"
        )
    return marks[0] if marks else " "


def _inner_words(lines: list[str], mark: str) -> set[str]:
    """Collect the words that begin with `mark` further along a line, where no comment opens."""
    rows = (line for line in lines if mark in line and not line.lstrip().startswith(mark))
    return {word for row in rows for word in re.split(r"[\s,;|]+", row) if word.startswith(mark)}


def _without_percent_comments(lines: list[str]) -> list[str]:
    """KONECT, hMETIS and MATLAB open theirs with "% ", or at the top of a file with "%word"."""
    labels, kept, at_top = _inner_words(lines, "%"), [], True
    for line in lines:
        word = re.match(r"\s*(%+)(\w*)(?:\s|$)", line)
        is_comment = word and (not word[2] or (at_top and word[1] + word[2] not in labels))
        kept.append("" if is_comment else line)
        at_top = at_top and not kept[-1].strip()
    return kept


def _could_be_group(line: str, mark: str, labels: set[str]) -> bool:
    if not (first := re.match(rf"\s*({mark}\w[^,;|\s]*)", line)):
        return False
    separated = re.match(r"\s*[,;\t|]", line[first.end() :])
    all_marked = re.fullmatch(rf"(\s+{mark}\w\S*)+\s*", line[first.end() :])
    return bool(separated or all_marked or first[1] in labels)


def _without_comments(text: str, comment: str | None) -> list[str]:
    """Blank out comments, keeping the numbering of the lines."""
    lines = text.replace("\xa0", " ").split("\n")
    if comment is None:
        return lines
    lines = _without_percent_comments(lines) if comment == "#" else lines
    mark, labels = re.escape(comment), _inner_words(lines, comment)
    for number, line in enumerate(lines, 1):
        if _could_be_group(line, mark, labels):
            raise UnreadableError(
                f"line {number}: {line.strip()[:40]!r} could be a comment or a group; pass "
                f"comment=None if labels start with {comment!r}, or put a space after it"
            )
    # Further along a line, only a mark between spaces opens a comment: "C#" and "#1" are labels.
    remark = re.compile(
        rf'^\s*{mark}.*|^"{mark} [^"]*"[,;\t ]*$|({_QUOTED.pattern})|\s{mark}(?:\s.*)?$'
    )
    return [remark.sub(lambda match: match[1] or "", line) for line in lines]


def _without_brackets(lines: list[str]) -> list[str]:
    """If every line is a printed list, tuple or set, keep what is inside."""
    matches = [_BRACKETED.fullmatch(line) for line in lines if line.strip("[] \t")]
    if not all(matches):
        return lines
    inside = (match[1] if (match := _BRACKETED.fullmatch(line)) else "" for line in lines)
    return [re.sub(r"""("[^"]*")|'([^'"]*)'""", lambda m: m[1] or f'"{m[2]}"', s) for s in inside]


def _split_attributes(lines: list[str]) -> tuple[list[str], dict[int, str]]:
    """If every line ends in a dictionary, as networkx writes its edges, set those aside."""
    filled = {number: line for number, line in enumerate(lines, 1) if line.strip()}
    if not all(line.rstrip().endswith("}") for line in filled.values()):
        return lines, {}
    matches = {
        n: match for n, line in filled.items() if (match := _ATTRIBUTES.fullmatch(line.strip()))
    }
    if len(matches) < len(filled):
        return lines, {}
    kept = [matches[n][1] if n in matches else "" for n in range(1, len(lines) + 1)]
    return kept, {number: match[2] for number, match in matches.items()}


def rows_of(
    text: str, delimiter: str | None, comment: str | None
) -> tuple[list[Row], dict[int, str]]:
    """Return the rows that are not empty, and by line the dictionaries that ended them.

    Empty cells keep their place, except at the end of a row.
    """
    lines, attributes = _split_attributes(_without_brackets(_without_comments(text, comment)))
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0]):  # as Excel writes it
        lines[0], delimiter = "", delimiter or declared[1]
    delimiter = delimiter or _delimiter(lines)
    # csv allows padding before an opening quote, but not after a closing one.
    lines = [
        re.sub(rf"({_QUOTED.pattern}) *", r"\1 " if delimiter == " " else r"\1", line)
        for line in lines
    ]
    reader = csv.reader(
        io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows, number = [], 1
    try:
        for cells in reader:
            labels = list(map(clean_label, cells))
            while labels and not labels[-1]:
                labels.pop()
            if labels:
                rows.append((number, labels))
            number = reader.line_num + 1
    except csv.Error as error:
        raise UnreadableError(
            f"line {number}: a quote is unbalanced or a cell too long ({error})"
        ) from None
    return rows, attributes
