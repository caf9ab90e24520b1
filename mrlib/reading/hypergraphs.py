"""Files that list their groups: HIF and other JSON, hMETIS, and Benson's pair of lists."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from mrlib.reading import table
from mrlib.reading.cells import Cells, Groups, clean, of_rows, row
from mrlib.reading.graphs import weights_in
from mrlib.reading.options import UNWEIGHTED, Options, UnclearError

Json = Any


def _label(node: Json) -> str:
    if isinstance(node, float) and node.is_integer():
        node = int(node)
    if isinstance(node, bool) or not isinstance(node, str | int):
        raise UnclearError(f"an id must be text or a whole number, not {node!r}")
    return clean(str(node))


def _listed(
    groups: list[Json], nodes: Iterable[Json], about: list[Json], options: Options
) -> Groups:
    """Take `groups` of nodes, with a dictionary `about` each."""
    distinct = set(itertools.chain(nodes, *groups))
    declared = sorted(map(_label, distinct))
    if len(set(declared)) < len(distinct):
        raise UnclearError('two of its nodes differ only as 1 and "1" do')
    cells = of_rows(enumerate([*map(_label, dict.fromkeys(group))] for group in groups))
    return Groups(cells, weights_in(pd.DataFrame(about), options), declared)


def _hif(data: Json, options: Options) -> Groups:
    incidences = data["incidences"]
    if any("direction" in each for each in incidences):
        raise UnclearError("the hypergraph is directed, and a group has no direction")
    weights = {each.get("weight", each.get("attrs", {}).get("weight", 1)) for each in incidences}
    if len(weights) > 1 and options.weights is None:
        raise UnclearError("its incidences have weights, and only a group has a rate", UNWEIGHTED)
    groups = defaultdict(list)
    for each in incidences:
        _label(each["edge"])  # It refuses what is no id.
        groups[each["edge"]].append(each["node"])
    records = {each.pop("edge"): each.pop("attrs", {}) | each for each in data.get("edges", [])}
    nodes = [each["node"] for each in data.get("nodes", [])]
    about = [records.get(edge, {}) for edge in groups]
    return _listed(list(groups.values()), nodes, about, options)


def _xgi(data: Json, options: Options) -> Groups:
    """JSON has made text of the nodes where they are keys."""
    groups = [list(map(_label, group)) for group in data["edge-dict"].values()]
    about = [data.get("edge-data", {}).get(edge, {}) for edge in data["edge-dict"]]
    return _listed(groups, data.get("node-data", []), about, options)


def _hypergraphx(records: Json, options: Options) -> Groups:
    """A group that meets at several times, or in several layers, is listed for each."""
    nodes = [record["idx"] for record in records if record.get("type") == "node"]
    edges = [record for record in records if record.get("type") == "edge"]
    groups = [edge["interaction"] for edge in edges]
    return _listed(groups, nodes, [edge.get("metadata", {}) for edge in edges], options)


def of_json(data: Json, options: Options) -> Groups:
    """Read HIF, or the JSON of XGI or of hypergraphx."""
    options.allow(("encoding", "weights"))
    about = data if isinstance(data, dict) else data[0] | data[1]
    kinds = (about.get(key) for key in ("network-type", "type", "hypergraph_type"))
    if {"directed", "DirectedHypergraph"}.intersection(map(str, kinds)):
        raise UnclearError("the hypergraph is directed, and a group has no direction")
    for key, read in {
        "incidences": _hif,
        "edge-dict": _xgi,
        "hypergraph_type": _hypergraphx,
    }.items():
        if key in about:
            return read(data, options)
    raise UnclearError(
        'this JSON has no "incidences" (HIF) and no "edge-dict" (XGI). Pass a dictionary of groups '
        "to mrlib.from_groups, and nodes and links to networkx.node_link_graph"
    )


def of_hmetis(cells: Cells, options: Options) -> Groups:
    """Its first line counts groups and spins, and a third number says which have weights."""
    n_groups, _, *weighted = row(cells, cells.line.iloc[0]).values()
    if weighted not in ([], ["0"], ["1"]):
        raise UnclearError("it has weights for nodes; remove those lines")
    if int(n_groups) != cells.line.nunique() - 1:
        raise UnclearError(f"it declares {n_groups} groups, and has {cells.line.nunique() - 1}")
    options = replace(options, header=True, layout="rows")
    if weighted == ["1"]:
        weights = False if options.weights is False else 0
        options = replace(options, columns=slice(1, None), weights=weights)
    return table.groups(cells, options)


def of_bensons_pair(sizes_text: str, members_text: str) -> Groups:
    """One file has the size of each group, and the other all their members."""
    sizes = list(map(int, sizes_text.split()))
    members = members_text.split()
    if sum(sizes) != len(members) or min(sizes) < 0:
        raise UnclearError("the sizes in -nverts do not add up to the members in -simplices")
    bounds = itertools.pairwise(itertools.accumulate(sizes, initial=0))
    return Groups(of_rows(enumerate(members[first:last] for first, last in bounds)))
