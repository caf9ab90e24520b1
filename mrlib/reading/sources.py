"""Hand a source to its reader, and make a system of the groups that come back."""

import io
import json
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mrlib.reading import checks, frames, graphs, hypergraphs, table, text
from mrlib.reading.cells import Cells, Groups, codes, labels
from mrlib.reading.options import Options, UnclearError, Way
from mrlib.systems import Listed, Table

_READ_ELSEWHERE = {
    ".dot": "networkx.nx_pydot.read_dot",
    ".gv": "networkx.nx_pydot.read_dot",
    ".g6": "networkx.read_graph6",
    ".gw": "networkx.read_leda",
    ".h5": "pandas.read_hdf",
    ".mat": "scipy.io.loadmat",
    ".npy": "numpy.load",
    ".ods": "pandas.read_excel",
    ".xls": "pandas.read_excel",
    ".xml": "pandas.read_xml, or give it the ending .graphml or .gexf",
}


def _of_values(cells: Cells, options: Options) -> Groups:
    """Outside text, 3.0 is the number 3."""
    return table.groups(cells, replace(options, merge_numbers=options.merge_numbers is not False))


def _of_frame(frame: pd.DataFrame, options: Options) -> Groups:
    cells = frames.of_frame(frame, options)
    found = _of_values(cells, replace(options, header=options.header is not False))
    names = [name for name in frame.columns if isinstance(name, str)]
    if options.header is None and not found.declared and found.cells.label.isin(names).any():
        raise UnclearError(
            "its columns are named after members",
            Way("pandas took the first group for a header", {"header": False}),
            Way("they are only names", {"header": True}),
        )
    return found


def _of_file(path: Path, options: Options) -> Groups:
    data, ending = text.unpacked(path)
    if ending in _READ_ELSEWHERE:
        raise UnclearError(f"mrlib does not read this format; use {_READ_ELSEWHERE[ending]}")
    if ending in (".xlsx", ".xlsm"):
        return _of_values(frames.of_workbook(data, options), options)
    if ending in (".parquet", ".pq"):
        return _of_frame(frames.parquet_frame(data), options)
    content = text.decoded(data, options.encoding)
    del data  # A large table needs the room.
    if ending in graphs.PARSERS and not options.skip:
        return graphs.groups(content, ending, options)
    if ending in (".json", ".hif"):
        parsed = json.loads(content)
        if isinstance(parsed, list) and all(isinstance(each, list) for each in parsed):
            return table.groups(frames.of_lists(parsed), options)
        return hypergraphs.of_json(parsed, options)
    if half := re.fullmatch(r"(.*[-_])(?:nverts|simplices)(\..*)", path.name):
        options.allow(("encoding",))
        paths = (path.with_name(half[1] + part + half[2]) for part in ("nverts", "simplices"))
        texts = (text.decoded(text.unpacked(each)[0], options.encoding) for each in paths)
        return hypergraphs.of_bensons_pair(*texts)
    cells = text.split(content, options)
    return (
        hypergraphs.of_hmetis(cells, options) if ending == ".hgr" else table.groups(cells, options)
    )


def _of_any_file(path: Path, options: Options) -> Groups:
    """Each parser has a dozen kinds of error for a damaged file."""
    try:
        return _of_file(path, options)
    except (UnclearError, MemoryError):
        raise
    except ImportError as error:
        raise UnclearError(
            f'it needs {error.name}, from the extra "formats": python -m pip install {error.name}'
        ) from None
    except Exception as error:
        if isinstance(error, OSError) and error.filename:
            raise
        raise UnclearError(f"it cannot be read ({type(error).__name__}: {error})") from None


def _groups(source: Any, options: Options) -> Groups:
    if isinstance(source, str | os.PathLike):
        return _of_any_file(Path(source).expanduser(), options)
    if hasattr(source, "write_csv"):  # polars
        source = pd.read_csv(io.StringIO(source.write_csv()), dtype=str, na_filter=False)
    if isinstance(source, pd.DataFrame):
        return _of_frame(source, options)
    if not isinstance(source, list | tuple | np.ndarray):
        kinds = "name a file, or be a DataFrame, an array or a list of rows"
        raise TypeError(f"path must {kinds}, not {type(source).__name__}")
    return _of_values(frames.of_lists(source), options)


def _numbers_first(names: set[str]) -> list[str]:
    alphabetical = sorted(names)
    numerals = sorted(filter(str.isdecimal, alphabetical), key=len)
    return numerals + [name for name in alphabetical if not name.isdecimal()]


def read(source: Any, options: Options) -> Listed:
    """Count a repeated member once. A self-loop names its spin, and is no group.

    Stores depend on the order: the groups are as in the source, and their members are sorted.
    """
    cells, weights, declared = _groups(source, options)
    if cells.empty:
        raise UnclearError("there are no groups in it")
    names = _numbers_first({*labels(cells), *declared})
    if options.check:
        checks.refuse_case_twins(names)
    sites = pd.Index(names, dtype=object).get_indexer(cells.label.cat.categories)[codes(cells)]
    lines, seats = np.unique_counts(cells.line)
    groups = Table.of_sizes(seats, sites).distinct()
    is_group = (groups.sizes > 1) | (seats == 1)
    rates = np.where(is_group, 1.0 if weights is None else weights[lines], 0)
    if not rates.any():
        raise UnclearError("none of its groups has a weight above 0 and two different members")
    return Listed(names, groups.weighted(rates))
