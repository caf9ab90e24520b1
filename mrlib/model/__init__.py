"""A system, a rule, zealots and a start, checked together. Nothing here samples them.

Opinions are numbered from 0. With plus and minus, minus is opinion 0 and plus is opinion 1.
"""

from mrlib.model.model import MOST_ATTEMPTS, Model, Until
from mrlib.model.starts import Start, count_opinions, make_start
from mrlib.model.zealots import Zealots

__all__ = ["MOST_ATTEMPTS", "Model", "Start", "Until", "Zealots", "count_opinions", "make_start"]
