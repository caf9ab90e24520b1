"""Formats that another library reads. Each is refused, with the call that does."""

import re

from mrlib.readers.problems import UnreadableError
from mrlib.systems.adapting import graph_advice


def through_pandas(reader: str) -> str:
    """Give the call that reads a file with this function of pandas."""
    return f"`mrlib.read_groups(pandas.{reader}(path))`"


_COMMENTS = r"(?:\s*(?:[#%]|//).*\n)*\s*"
_DOT = r"(?:strict\s+)?(?:di)?graph\b[^{\n]*\s*\{"
_GRAPHS = {
    "LEDA": (_COMMENTS + r"leda\.graph", "networkx.read_leda(path)"),
    "DOT": (_COMMENTS + _DOT, "networkx.nx_pydot.read_dot(path)"),
    "graph6": (r">>graph6<<", "networkx.read_graph6(path)"),
    "sparse6": (r">>sparse6<<", "networkx.read_sparse6(path)"),
}
"""For each format, the pattern that its text opens with, and the code that gives its graph."""
_PICKLE = (
    "a pickle, which can run any code",
    "its own library if you trust it, and pass the object",
)
_BINARY = {
    b"\x93NUMPY": ("a NumPy array", "`mrlib.read_groups(numpy.load(path))`"),
    b"\x89HDF": ("HDF5", through_pandas("read_hdf")),
    b"\x80\x04\x95": _PICKLE,
    b"\x80\x05\x95": _PICKLE,
    b"MATLAB 5": ("a MATLAB file", "scipy.io.loadmat, and pass its matrix as a DataFrame"),
}
"""By its first bytes, the name of each format and how to read it."""


def refuse_bytes(data: bytes) -> None:
    """Stop at a binary format."""
    for first_bytes, (name, call) in _BINARY.items():
        if data.startswith(first_bytes):
            raise UnreadableError(f"this is {name}; read it with {call}")


def refuse_text(head: str) -> None:
    """Stop at the `head` of another graph format or of XML, whose keywords would become spins."""
    for name, (pattern, graph) in _GRAPHS.items():
        if re.match(pattern, head, re.IGNORECASE):
            raise UnreadableError(f"this is {name}; read it with {graph_advice(graph)}")
    if re.match(r"\s*<(?:\?xml|!doctype|html)", head, re.IGNORECASE):
        raise UnreadableError(f"this is XML or HTML; read it with {through_pandas('read_xml')}")
