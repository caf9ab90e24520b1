"""What all results share: their origin, and their conversion to a table."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from mrlib.arrays import Array, Columns
from mrlib.files import PathLike
from mrlib.results.tables import to_table, write_csv
from mrlib.store.keys import Identity
from mrlib.systems import System

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MOST_IN_ATTRS = 100
"""pandas copies `attrs` at every step, so more zealots than these are only counted there."""


def _counted(origin: Identity) -> dict[str, int]:
    """Return the numbers of plus and minus zealots, from their pairs or from those numbers."""
    zealots = origin.get("zealots", ())
    if "opinions" in origin:
        return {"named": len(zealots)}
    if isinstance(zealots, dict):
        return zealots
    plus = sum(opinion > 0 for _, opinion in zealots)
    return {"plus": plus, "minus": len(zealots) - plus}


def _brief(origin: Identity) -> Identity:
    brief = dict(origin)
    if "job" in origin:
        brief["job"] = _brief(origin["job"])
    if "calls" in origin:
        brief["calls"] = len(origin["calls"])
    if len(origin.get("zealots", ())) > _MOST_IN_ATTRS:
        brief["zealots"] = _counted(origin)
    return brief


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """A result about a `system`, which converts to a table in one call.

    Its `origin` is all that it takes to make it again, as JSON: the system and the rule, and for
    runs their seed and, as `job`, the key that a store would give them.
    """

    system: System
    origin: Identity = field(default_factory=dict, kw_only=True)

    @property
    def _setting(self) -> str:
        """The system in words, with any zealots."""
        counts = _counted(self.origin.get("job", self.origin))
        kinds = " and ".join(f"{count} {kind}" for kind, count in counts.items() if count)
        noun = "zealot" if sum(counts.values()) == 1 else "zealots"
        return f"{self.system} with {kinds} {noun}" if kinds else str(self.system)

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name."""
        raise NotImplementedError

    def to_table(self) -> "pd.DataFrame":
        """Return the result as a pandas DataFrame, with its `origin` in `attrs`."""
        frame = to_table(self.as_columns())
        frame.attrs.update(_brief(self.origin))
        return frame

    def to_csv(self, path: PathLike) -> None:
        """Write `to_table()` to `path` as UTF-8 with all digits, and `origin` to path.json.

        Raises:
            OSError: if a file cannot be written. Both old files are then as they were.
        """
        write_csv(self.to_table(), self.origin, path)


@dataclass(frozen=True, repr=False, eq=False)
class Sampled(Result):
    """A result that comes from simulation. `Runs` describes its fields."""

    rule: str
    method: str
    seed: int | tuple[int, ...]
    batch: Array
    reused: int

    def _label(self, ax: "Axes | None", label: str | None) -> str | None:
        """Laid over another result, it goes by its rule and system unless it has a `label`."""
        is_overlay = ax is not None and ax.get_legend() is not None
        return f"{self.rule} on {self._setting}" if label is None and is_overlay else label

    def _heading(self, runs: int) -> str:
        seeds = f"{len(self.seed)} seeds" if isinstance(self.seed, tuple) else f"seed {self.seed}"
        return f"{runs} runs on {self._setting}, {self.rule}, method {self.method}, {seeds}"

    def _lines(self, *lines: str) -> str:
        return "\n  ".join(line for line in (*lines, self.system.caveat) if line)
