"""A system, a rule, zealots and a start, checked together. Nothing here knows how it is sampled."""

from mrlib.process.model import Model
from mrlib.process.starts import Start, make_start
from mrlib.process.zealots import Zealots

__all__ = ["Model", "Start", "Zealots", "make_start"]
