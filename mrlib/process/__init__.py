"""A system, a rule, zealots and a start, checked together. Nothing here knows how it is sampled."""

from mrlib.process.labels import Zealots
from mrlib.process.model import Model
from mrlib.process.starts import Spins, Start, make_start

__all__ = ["Model", "Spins", "Start", "Zealots", "make_start"]
