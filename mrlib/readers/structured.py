"""Files that say themselves what their groups are: hypergraphs as JSON or as text."""

import itertools
import json
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mrlib.readers import frames, weighing
from mrlib.readers.decoding import as_text, bytes_of
from mrlib.readers.options import Column, Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.request import SYNTAX, Request
from mrlib.readers.sheet import Sheet
from mrlib.readers.splitting import clean_label
from mrlib.tabular.cells import Cells
from mrlib.tabular.doubts import Doubt
from mrlib.tabular.signs import MEANT

Json = Any
_SPLITTING = ("delimiter", "comment")
_DIRECTED = "the hypergraph is directed, and a group has no direction"


def _label(value: Json, complaint: str) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise UnreadableError(f"{complaint} that is text or a whole number")
    return clean_label(str(value))


def _get(record: Json, field: Column) -> Json:
    return record.get(field) if isinstance(record, dict) else None


def _members(group: Json, where: str) -> list[str]:
    if not isinstance(group, list):
        raise UnreadableError(f"{where} must be a list of members")
    return [_label(member, f"each member of {where} needs a label") for member in group]


def _hypergraph(
    groups: Sequence[Collection[str]],
    nodes: list[str],
    attributes: Sequence[Json],
    options: Options,
    *,
    weighted_by_default: bool = False,
) -> Sheet:
    """Make a sheet of `groups` with their `attributes`. An empty group is dropped."""
    kept = [i for i, group in enumerate(groups) if group]
    of_groups = weighing.by_name(attributes[i] for i in kept)
    weights, doubt = weighing.weigh(of_groups, options, by_default=weighted_by_default)
    cells = Cells.of(enumerate(groups[i] for i in kept))
    return Sheet(cells, declared=nodes, weights=weights).doubting(doubt)


def _hif_labels(data: dict[str, Json], part: str, field: str) -> list[str]:
    """Read one label from each record of a part of HIF."""
    records = data.get(part) or []
    if not isinstance(records, list):
        raise UnreadableError('HIF needs "incidences", and any "nodes" and "edges", as lists')
    return [
        _label(_get(record, field), f"{part}[{i}] needs a {field!r}")
        for i, record in enumerate(records)
    ]


def _from_hif(data: dict[str, Json], options: Options) -> Sheet:
    edge_of_incidence = _hif_labels(data, "incidences", "edge")
    node_of_incidence = _hif_labels(data, "incidences", "node")
    edges: dict[str, dict[str, None]] = {}  # The inner dictionaries are sets that keep their order.
    for edge, node in zip(edge_of_incidence, node_of_incidence, strict=True):
        edges.setdefault(edge, {})[node] = None
    records = {}
    for name, record in zip(
        _hif_labels(data, "edges", "edge"), data.get("edges") or [], strict=True
    ):
        inner = record.get("attrs")
        records[name] = (inner if isinstance(inner, dict) else {}) | record
    nodes = _hif_labels(data, "nodes", "node")
    sheet = _hypergraph(list(edges.values()), nodes, [records.get(edge) for edge in edges], options)
    if weighing.varying(weighing.by_name(data["incidences"] or [])) and not options.unweighted:
        dropped = "its incidences have weights, which are dropped"
        return sheet.doubting(Doubt(dropped, [MEANT]))
    return sheet


def _from_xgi(data: dict[str, Json], options: Options) -> Sheet:
    edges = data["edge-dict"]
    groups = [_members(group, f"edge {edge!r}") for edge, group in edges.items()]
    nodes = [clean_label(str(node)) for node in data.get("node-data") or []]
    return _hypergraph(
        groups, nodes, [_get(data.get("edge-data"), edge) for edge in edges], options
    )


def _from_hypergraphx(records: list[Json], options: Options) -> Sheet:
    """A group that meets at several times, or in several layers, is listed for each."""
    if any(_get(record, "hypergraph_type") == "DirectedHypergraph" for record in records):
        raise UnreadableError(_DIRECTED)
    nodes = [record for record in records if _get(record, "type") == "node"]
    edges = [record for record in records if _get(record, "type") == "edge"]
    return _hypergraph(
        [_members(edge.get("interaction"), f"edge {i}") for i, edge in enumerate(edges, 1)],
        [_label(node.get("idx"), "each node needs an 'idx'") for node in nodes],
        [edge.get("metadata") for edge in edges],
        options,
        weighted_by_default=True,
    )


def _parsed(text: str, where: str = "this") -> Json:
    try:
        return json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise UnreadableError(f"{where} is not valid JSON: {error}") from None


def _row(item: Json, where: str) -> list[str]:
    """A fraction is no label, but it may be a weight."""
    if isinstance(item, list):
        item = [str(cell) if isinstance(cell, float) and cell % 1 else cell for cell in item]
    return _members(item, where)


def _from_lists(data: list[Json], request: Request) -> Sheet:
    """A list of lists is a table like any other, in which the text "3.0" is not the number 3."""
    rows = [_row(item, f"item {i}") for i, item in enumerate(data)]
    settled = replace(request.options, merge_numbers=bool(request.options.merge_numbers))
    return frames.from_rows(rows, replace(request, options=settled))


def from_json(text: str, request: Request) -> Sheet:
    """Read HIF, the formats of XGI and hypergraphx, or a list of lists."""
    data = _parsed(text)
    is_hypergraphx = isinstance(data, list) and any(_get(x, "hypergraph_type") for x in data[:2])
    if isinstance(data, list) and not is_hypergraphx:
        return _from_lists(data, request).doubting(request.idle(_SPLITTING))
    request.allow("a hypergraph in JSON", ("weights", *SYNTAX))
    if is_hypergraphx:
        request.allow("a hypergraph of hypergraphx", ("weights", "encoding"))
        return _from_hypergraphx(data, request.options)
    if "directed" in (_get(data, "network-type"), _get(data, "type")):
        raise UnreadableError(_DIRECTED)
    if isinstance(data, dict) and "incidences" in data:
        return _from_hif(data, request.options).doubting(request.idle(_SPLITTING))
    if isinstance(_get(data, "edge-dict"), dict):
        return _from_xgi(data, request.options).doubting(request.idle(_SPLITTING))
    raise UnreadableError(
        'this JSON has no "incidences" (HIF) and no "edge-dict" (XGI). With its content as `data`, '
        "nodes and links are `mrlib.from_groups(networkx.node_link_graph(data).edges)`, "
        "and a dictionary of groups is `mrlib.from_groups(data.values())`"
    )


def is_ahorn(head: str) -> bool:
    """AHORN's text opens with a line of JSON that gives its version, and goes on with others."""
    first, _, rest = head.partition("\n")
    return bool(re.fullmatch(r'\{.*"_?format[-_]version".*\}\s*', first) and rest.strip())


def from_ahorn(text: str, request: Request) -> Sheet:
    """Read a line for each node, and then for each group. Any may end in attributes, as JSON."""
    request.allow("AHORN's text", ("weights", "encoding"))
    nodes: list[str] = []
    groups: list[list[str]] = []
    attributes = []
    for number, line in enumerate(text.split("\n"), 1):
        listed, brace, rest = line.partition("{")
        names = [name for name in map(clean_label, listed.split(",")) if name]
        about = _parsed(brace + rest, f"the end of line {number}") if brace else {}
        if brace and not names and (nodes or groups):
            raise UnreadableError(f"line {number} opens a second network; keep one in a file")
        if len(names) == 1 and not groups:
            nodes += names
        elif names:
            groups.append(names)
            attributes.append(about)
    return _hypergraph(groups, nodes, attributes, request.options, weighted_by_default=True)


def bensons_pair(path: Path, text: str, request: Request) -> Sheet | None:
    """Read Benson's pair, if `path` is half of one: each group's size, and all their members."""
    name = re.fullmatch(r"(?P<stem>.*[-_])(?:nverts|simplices)(?P<ending>\..*)", path.name)
    if not name or any(len(line.split()) > 1 or "," in line for line in text.split("\n")):
        return None
    request.allow("half of Benson's pair", SYNTAX)

    def words_in(part: str) -> list[str]:
        half = path.with_name(f"{name['stem']}{part}{name['ending']}")
        if not half.exists():
            raise UnreadableError(
                f"this is half of a pair of files, and {half.name} is not beside it"
            )
        if half == path:
            return text.split()
        return as_text(bytes_of(half, request.most_bytes), request.syntax.encoding).split()

    sizes = words_in("nverts")
    members = words_in("simplices")
    if not all(map(str.isdecimal, sizes)) or sum(map(int, sizes)) != len(members):
        raise UnreadableError("the sizes in -nverts do not add up to the members in -simplices")
    starts = itertools.accumulate(map(int, sizes), initial=0)
    groups = (members[first:last] for first, last in itertools.pairwise(starts))
    return Sheet(Cells.of(enumerate(groups))).doubting(request.idle(_SPLITTING))
