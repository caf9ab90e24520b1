"""Recognize the formats that other libraries read, and name the call that does."""

import re

from mrlib.readers.problems import UnreadableError

_THEN = (
    "Then mrlib.from_networkx(graph) lets each node meet its neighbours, and "
    "mrlib.from_groups(graph.edges) lets pairs meet"
)
_GRAPH = f"graph = networkx.{{}}(path). {_THEN}"
_TABLE = "pandas.{}(path), and save it as CSV"
_COMMENTS = r"(?:\s*(?:[#%]|//).*\n)*\s*"
_FORMATS = [
    ("GraphML", r"\s*<(?s:.*)<?graphml", _GRAPH.format("read_graphml")),
    ("GEXF", r"\s*<(?s:.*)<?gexf", _GRAPH.format("read_gexf")),
    ("XML or HTML", r"\s*<(?:\?xml|!doctype|html)", _TABLE.format("read_xml")),
    ("GML", _COMMENTS + r"(?:(?:creator|version)\b.*\n\s*)*graph\s*\[", _GRAPH.format("read_gml")),
    ("Pajek", _COMMENTS + r"\*(?:vertices|network)\b", _GRAPH.format("read_pajek")),
    ("LEDA", _COMMENTS + r"leda\.graph", _GRAPH.format("read_leda")),
    (
        "DOT",
        _COMMENTS + r"(?:strict\s+)?(?:di)?graph\b[^{\n]*\s*\{",
        _GRAPH.format("nx_pydot.read_dot"),
    ),
    ("graph6", r">>graph6<<", _GRAPH.format("read_graph6")),
    ("sparse6", r">>sparse6<<", _GRAPH.format("read_sparse6")),
    ("DIMACS", r"(?:c\b.*\n)*p (?:edge|col|sp) \d+ \d+", "igraph.Graph.Read_DIMACS(path)"),
    (
        "Matrix Market",
        r"%%?matrixmarket",
        f"graph = networkx.from_scipy_sparse_array(scipy.io.mmread(path)). {_THEN}",
    ),
]
_BINARY = {
    b"\xd0\xcf\x11\xe0": ("an Excel workbook", _TABLE.format("read_excel")),
    b"PAR1\x15": ("Parquet", _TABLE.format("read_parquet")),
    b"\x93NUMPY": ("a NumPy array", "mrlib.from_groups(numpy.load(path))"),
    b"\x89HDF": ("HDF5", _TABLE.format("read_hdf")),
    b"MATLAB 5": ("a MATLAB file", "scipy.io.loadmat(path)"),
}


def refuse_binary(data: bytes) -> None:
    """Stop at a binary format that we know."""
    for mark, (name, call) in _BINARY.items():
        if data.startswith(mark):
            raise UnreadableError(f"this is {name}; read it with {call}")


def refuse_text(text: str) -> None:
    """Stop at a graph format, whose keywords would become spins."""
    head = re.sub(r"\n\s+", "\n", text[:4000])  # so that no pattern has runs of space to retry
    for name, pattern, call in _FORMATS:
        if re.match(pattern, head, re.IGNORECASE):
            raise UnreadableError(f"this is {name}; read it with {call}")
