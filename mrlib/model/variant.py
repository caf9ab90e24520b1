"""What a call can ask for beyond the paper's own model, whatever the rule."""

from dataclasses import dataclass
from typing import NamedTuple

from mrlib.arguments import whole

Until = tuple[int | None, int | None] | None
"""The fewest and the most free plus spins, at which a run ends. Either may be None."""


@dataclass(frozen=True)
class Variant:
    """The arguments `synchronous` and `until`, and whether a trace `follows_flips`."""

    synchronous: bool = False
    until: Until = None
    follows_flips: bool = False


class Bounds(NamedTuple):
    """A run ends with at most `low` or at least `high` free plus spins, if it can get there."""

    low: int
    high: int


def checked_bounds(until: Until, n_free: int) -> Bounds | None:
    """Check `until`, and put a bound that is None where no count can reach it."""
    if until is None:
        return None
    if not isinstance(until, tuple | list) or len(until) != 2:
        raise TypeError(f"until must be a pair such as (10, 90) or (None, 90), not {until!r}")
    if until[0] is None and until[1] is None:
        raise ValueError("until needs a low or a high bound; leave it out to wait for consensus")
    low = -1 if until[0] is None else whole("the low bound in until", until[0], 0, n_free)
    high = n_free + 1 if until[1] is None else whole("the high bound in until", until[1], 0, n_free)
    if low >= high:
        raise ValueError(f"until must have its low bound below its high one, not {until!r}")
    return Bounds(low, high)
