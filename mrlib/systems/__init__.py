"""Who meets whom. A system is a description; its tables are built only when needed."""

from mrlib.systems.base import Complete, System, complete
from mrlib.systems.building import from_groups, from_networkx, neighbourhoods
from mrlib.systems.lattices import Lattice, hypercubic, ring, triangular
from mrlib.systems.listed import Listed
from mrlib.systems.table import Table

__all__ = [
    "Complete",
    "Lattice",
    "Listed",
    "System",
    "Table",
    "complete",
    "from_groups",
    "from_networkx",
    "hypercubic",
    "neighbourhoods",
    "ring",
    "triangular",
]
