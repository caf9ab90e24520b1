"""What `simulate` and `trace` return, and the conversion of any result to a table."""

from mrlib.results.pooling import pool
from mrlib.results.runs import Runs
from mrlib.results.tables import to_table
from mrlib.results.trace import Trace

__all__ = ["Runs", "Trace", "pool", "to_table"]
