"""Hypergraphs that are not one table: JSON of three kinds, and Benson's pair of files."""

import itertools
import json
from typing import Any

import numpy as np

from mrlib.readers.layouts import Found, weight_from
from mrlib.readers.problems import UnreadableError
from mrlib.readers.splitting import clean_label
from mrlib.systems.cells import Cells
from mrlib.systems.doubts import about_lists


def _id(value: Any, where: str) -> str:
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise UnreadableError(f"{where} that is text or a whole number")
    return clean_label(str(value))


def _get(record: Any, field: str) -> Any:
    return record.get(field) if isinstance(record, dict) else None


def _column(data: dict[str, Any], part: str, field: str) -> list[str]:
    """Read one label from each record of a part of HIF."""
    if not isinstance(records := data.get(part) or [], list):
        raise UnreadableError('HIF needs "incidences", and any "nodes" and "edges", as lists')
    return [_id(_get(r, field), f"{part}[{i}] needs a {field!r}") for i, r in enumerate(records)]


def _members(group: Any, where: str) -> list[str]:
    if not isinstance(group, list):
        raise UnreadableError(f"{where} must be a list of members")
    return [_id(member, f"each member of {where} needs a label") for member in group]


def _found(edges: dict[str, Any], attributes: Any, name: Any, declared: list[str]) -> Found:
    weights = (weight_from(_get(_get(attributes, e), name), f"edge {e!r}") for e in edges)
    cells = Cells.of(enumerate(edges.values()))
    return Found(cells, None if name is None else np.fromiter(weights, float), declared)


def _hif(data: dict[str, Any], weights: Any) -> Found:
    edges: dict[str, dict[str, None]] = {}
    for edge, node in zip(*(_column(data, "incidences", f) for f in ("edge", "node")), strict=True):
        edges.setdefault(edge, {})[node] = None
    names = [] if weights is None else _column(data, "edges", "edge")
    listed = zip(names, data.get("edges") or [], strict=False)
    attributes = {name: {**(record.get("attrs") or {}), **record} for name, record in listed}
    return _found(edges, attributes, weights, _column(data, "nodes", "node"))


def from_json(text: str, weights: Any) -> Found:
    """Read HIF, XGI's older format, or a list of lists. `weights` names an edge attribute."""
    try:
        data = json.loads(text)
    except (json.JSONDecodeError, RecursionError) as error:
        raise UnreadableError(f"this is not valid JSON: {error}") from None
    if isinstance(data, list) and weights is None:
        cells = Cells.of((i + 1, _members(group, f"item {i}")) for i, group in enumerate(data))
        return Found(cells, doubts=[about_lists(cells, "pandas.read_json(path, dtype=False)")])
    data = data if isinstance(data, dict) else {}
    if "directed" in (data.get("network-type"), data.get("type")):
        raise UnreadableError("the hypergraph is directed, and a group has no direction")
    if "incidences" in data:
        return _hif(data, weights)
    if isinstance(edges := data.get("edge-dict"), dict):
        groups = {edge: _members(edges[edge], f"edge {edge!r}") for edge in edges}
        declared = [clean_label(str(node)) for node in data.get("node-data") or []]
        return _found(groups, data.get("edge-data"), weights, declared)
    raise UnreadableError(
        'this JSON has no "incidences" (HIF) and no "edge-dict" (XGI). With its content as `data`, '
        "nodes and links are `mrlib.from_groups(networkx.node_link_graph(data).edges)`, "
        "and a dictionary of groups is `mrlib.from_groups(data.values())`"
    )


def from_sizes(sizes: str, members: str) -> Found:
    """Read Benson's pair: the size of each group, and all their members in one column."""
    counts, labels = sizes.split(), members.split()
    if not all(map(str.isdecimal, counts)) or sum(map(int, counts)) != len(labels):
        raise UnreadableError("the sizes in -nverts do not add up to the members in -simplices")
    ends = itertools.pairwise(itertools.accumulate(map(int, counts), initial=0))
    return Found(Cells.of(enumerate(labels[first:last] for first, last in ends)))
