"""A table on its way to being groups. Each step of reading takes a `Sheet`, and returns another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mrlib.arrays import Array
from mrlib.readers.options import Column
from mrlib.readers.problems import UnreadableError
from mrlib.tabular.cells import Cells, number
from mrlib.tabular.doubts import Doubt


@dataclass(frozen=True)
class Sheet:
    """What has been made of a table so far. In the end, each line of `cells` is a group.

    Attributes:
        cells: those that may still be members.
        places: the columns that are still in play.
        names: the header, if there is one.
        row_names: the labels down the side, if there are any.
        weights: the rate of the group in each line, by the number of the line.
        declared: spins that may be in no group.
        doubts: what to warn of.
        first_rows: the top of the table as it was found, to show with a doubt.
    """

    cells: Cells
    places: Sequence[int] = ()
    names: Sequence[str] = ()
    row_names: Sequence[str] = ()
    weights: Array | None = None
    declared: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    first_rows: str = ""

    def doubting(self, doubt: Doubt | None) -> "Sheet":
        """Add a doubt, if there is one."""
        return replace(self, doubts=[*self.doubts, doubt]) if doubt else self

    def without_place(self, place: int) -> "Sheet":
        """Take a column out of play."""
        return replace(self, places=[other for other in self.places if other != place])

    @property
    def named_places(self) -> dict[int, str]:
        """The names of the columns in play."""
        return {i: name for i, name in enumerate(self.names) if name and i in self.places}

    def place_of(self, column: Column) -> int:
        """Find a column by its name, in any case if need be, or by its position."""
        if isinstance(column, str):
            for spelling in (str, str.casefold, lambda name: name.casefold().lstrip("#% ")):
                names = [spelling(name) for name in self.names]
                if spelling(column) in names:
                    return names.index(spelling(column))
            raise UnreadableError(
                f"there is no column {column!r}; the header has {list(self.names)}"
            )
        width = max(len(self.names), max(self.cells.columns, default=-1) + 1)
        if not -width <= column < width:
            raise UnreadableError(f"there is no column {column}; they count from 0 to {width - 1}")
        return column % width


def weight_from(value: object, where: str) -> float:
    """Read one weight."""
    weight = np.nan if value == "" else number(str(value))
    if not 0 <= weight < np.inf:
        raise UnreadableError(
            f"{where}: the weight {value!r} is not a number from 0 up, such as 2.5"
        )
    return weight
