"""A system, a rule, zealots and a start, checked together. Nothing here samples them."""

from mrlib.model.model import MOST_ATTEMPTS, Model
from mrlib.model.starts import Start, make_start
from mrlib.model.zealots import Zealots

__all__ = ["MOST_ATTEMPTS", "Model", "Start", "Zealots", "make_start"]
