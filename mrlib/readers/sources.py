"""Find out what a file is, and hand it to its reader."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from mrlib.readers import decoding, foreign, frames, graphs, parsers, splitting, structured
from mrlib.readers.layouts import interpret
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError, by_library
from mrlib.readers.request import Request
from mrlib.readers.sheet import Sheet
from mrlib.readers.weighing import UNWEIGHTED
from mrlib.tabular import signs
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Choice, Doubt

_OPENS_LIKE_JSON = re.compile(r'\s*(\{\s*"|\[\s*\{\s*"|\[\s*\[[^\]]*\]\s*,)')
_KONECT_BIPARTITE = re.compile(r"% *bip\b")
_HEAD = 40_000
_Parser = Callable[[str], graphs.Graph]


def _ending(path: Path) -> str:
    """Return the ending that the file's name would have if it were unpacked."""
    endings = [ending for ending in path.suffixes if ending not in decoding.PACKED]
    return endings[-1].lower() if endings else ""


def _looks_like_lgl(head: str) -> bool:
    """It has no opening of its own. But what looks like its comments are nodes that recur."""
    if not re.fullmatch(r"# \S+\n(?:(?:# \S+|[^#\s,;|]+(?: \S+)?) *\n)+.*", head):
        return False
    above = re.findall(r"(?m)^# (\S+)", head)
    return len(above) > 1 and not set(above).isdisjoint(re.findall(r"(?m)^[^#\s]+", head))


def _graph_format(head: str, ending: str, request: Request) -> tuple[str, _Parser] | None:
    for name, (pattern, parser) in parsers.BY_OPENING.items():
        if re.match(pattern, head, re.IGNORECASE):
            return name, parser
    if (ending == ".lgl" and head.startswith("#")) or _looks_like_lgl(head):
        return "LGL", parsers.lgl
    # NCOL is a table too, and needs its parser only for weights that the call says nothing of.
    is_plain_call = set(request.given) <= {"encoding"} or request.options.weights == "weight"
    if ending == ".ncol" and is_plain_call and re.search(r"(?m)^[^#\s]+\s[^\n]*?\S[ \t]+\S", head):
        return "NCOL", parsers.ncol
    return None


def _from_graph(text: str, name: str, parser: _Parser, request: Request) -> Sheet:
    request.allow(name, ("encoding", "weights", "transpose"))
    with by_library(name):
        graph = parser(text)
    sheet = graphs.as_sheet(graph, request.options)
    is_oblong = parser is parsers.matrix_market and graph.of_nodes
    if is_oblong and request.options.transpose is None:
        return sheet.doubting(parsers.ROWS_OR_COLUMNS)
    return sheet


def _as_hmetis(cells: Cells, options: Options) -> tuple[Options, Doubt | None]:
    """Its first line counts groups and spins, and a third number says which have weights."""
    which_have_weights = cells[cells.line == cells.line[0]].texts()[2:]
    if which_have_weights not in ([], ["0"], ["1"]):
        raise UnreadableError("this hMETIS file has weights for nodes; remove those lines")
    options = replace(options, header=True, layout="rows")
    if which_have_weights != ["1"]:
        return options, None
    ways = [Choice({"weights": 0}, "to use them as rates"), UNWEIGHTED]
    is_settled = options.weights is not None or options.unweighted
    doubt = None if is_settled else Doubt("its weights were not used", ways)
    return replace(options, columns=slice(1, None)), doubt


def _from_table(split: splitting.Split, ending: str, is_bipartite: bool, options: Options) -> Sheet:
    if not len(split.cells):
        return Sheet(split.cells)
    about_weights = None
    if ending == ".hgr" and options.header is None and signs.is_line_of_counts(split.cells):
        options, about_weights = _as_hmetis(split.cells, options)
    sheet = interpret(split, options).doubting(about_weights)
    if is_bipartite and options.layout is None:
        return replace(sheet, doubts=[Doubt("it calls itself bipartite", signs.MEMBERSHIPS)])
    return sheet


def from_file(path: Path, request: Request) -> Sheet:
    """Read a file of any kind. With `skip`, the user has said that text is a table."""
    data = decoding.bytes_of(path, request.most_bytes)
    if decoding.is_workbook(data):
        return frames.from_workbook(data, request)
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return frames.from_parquet(data, request)
    foreign.refuse_bytes(data)
    text = decoding.as_text(data, request.syntax.encoding)
    del data  # A large table needs the room.

    ending = _ending(path)
    if sheet := structured.bensons_pair(path, text, request):
        return sheet
    if not request.syntax.skip:
        head = re.sub(r"\n\s+", "\n", text[:_HEAD].lstrip())  # No pattern may retry runs of space.
        if found := _graph_format(head, ending, request):
            return _from_graph(text, *found, request)
        foreign.refuse_text(head)
        if structured.is_ahorn(head):
            return structured.from_ahorn(text, request)
    if ending in (".json", ".hif") or _OPENS_LIKE_JSON.match(text):
        return structured.from_json(text, request)
    split = splitting.split(text, request.syntax, request.options.names_asked)
    return _from_table(split, ending, bool(_KONECT_BIPARTITE.match(text)), request.options)
