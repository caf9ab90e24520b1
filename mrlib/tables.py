"""Conversion of results to tables and CSV."""

import os
from typing import TYPE_CHECKING

from mrlib.arrays import Array

if TYPE_CHECKING:
    import pandas as pd


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a user's column name as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


class Tabular:
    """A result that converts to a table in one call."""

    def as_columns(self) -> dict[str, Array]:
        """Return the columns of the table by name."""
        raise NotImplementedError

    def to_table(self) -> "pd.DataFrame":
        """Return the result as a pandas DataFrame."""
        import pandas as pd  # Slow to import, and most calls never need it.

        return pd.DataFrame(self.as_columns())

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write `to_table()` as UTF-8 text, with a header and all digits."""
        self.to_table().rename(columns=_as_text).to_csv(path, index=False, lineterminator="\n")
