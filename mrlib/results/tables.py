"""Tables of estimates, and tables on disk."""

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mrlib import files
from mrlib.estimates import Estimate
from mrlib.files import PathLike
from mrlib.store.keys import Identity

if TYPE_CHECKING:
    import pandas as pd

Column = tuple[Any, Any]
"""A name, and the values under it."""


def by_name(columns: Iterable[Column]) -> dict[Any, Any]:
    """Return the `columns` as a dictionary.

    Raises:
        ValueError: if one would overwrite another.
    """
    columns = list(columns)
    for name, count in Counter(name for name, _ in columns).items():
        if count > 1:
            raise ValueError(f"{count} columns would be called {name!r}; rename one of them")
    return dict(columns)


def _as_estimate(name: Any, entry: Any) -> Estimate:
    import pandas as pd

    if isinstance(entry, Estimate):
        return entry
    if entry is None or entry is pd.NA:
        return Estimate.missing("")
    try:
        return Estimate.missing("", float(entry))
    except (TypeError, ValueError):
        raise ValueError(f"column {name!r} has estimates, and {entry!r} is no number") from None


def _spread_out(name: Any, column: Iterable[Any]) -> list[Column]:
    """Turn a column of estimates into four columns of numbers, and one of notes if any has one."""
    entries = [_as_estimate(name, entry) for entry in column]
    columns = [
        (name, [entry.value for entry in entries]),
        (f"{name}_error", [entry.error for entry in entries]),
        (f"{name}_low", [entry.interval[0] for entry in entries]),
        (f"{name}_high", [entry.interval[1] for entry in entries]),
    ]
    if any(entry.note for entry in entries):
        columns.append((f"{name}_note", [entry.note for entry in entries]))
    return columns


def to_table(data: Iterable[Mapping[str, Any]] | Mapping[str, Any]) -> "pd.DataFrame":
    """Tabulate a sweep, with its error bars.

    Args:
        data: a list of rows that are dictionaries, or a dictionary of columns. An estimate of an
            array, as from a trace, is a column too. `None` among estimates is a missing value.

    Returns:
        A pandas DataFrame. A column `x` of estimates becomes `x` and `x_error`, with the interval
        in `x_low` and `x_high`. If any of them has a note, the notes are in `x_note`.

    Raises:
        ValueError: if the columns differ in length, or two would have one name.

    Example:
        >>> mrlib.to_table([{"p": 0.4, "E": mrlib.Estimate.symmetric(0.2, 0.01)}]).round(2)
             p    E  E_error  E_low  E_high
        0  0.4  0.2     0.01   0.18    0.22
    """
    import pandas as pd  # Slow to import, and most calls never need it.

    if isinstance(data, dict):
        data = {
            name: column.entries if isinstance(column, Estimate) else column
            for name, column in data.items()
        }
    frame = pd.DataFrame(data)
    columns = []
    for name, column in frame.items():
        if column.dtype == object and any(isinstance(entry, Estimate) for entry in column):
            columns += _spread_out(name, column)
        else:
            columns.append((name, column))
    return pd.DataFrame(by_name(columns), frame.index)


def _as_text(cell: Any) -> Any:
    """Keep a spreadsheet from running a user's text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def _for_spreadsheets(frame: "pd.DataFrame") -> "pd.DataFrame":
    import pandas as pd

    columns = [
        (_as_text(name), column.map(_as_text) if column.dtype.kind == "O" else column)
        for name, column in frame.items()
    ]
    return pd.DataFrame(by_name(columns))


def write_csv(frame: "pd.DataFrame", origin: Identity, path: PathLike) -> None:
    """Write `frame` to `path`, and its `origin` to path.json: both, or neither."""
    frame = _for_spreadsheets(frame)
    options: dict[str, Any] = {"index": False, "lineterminator": "\n"}
    is_local = isinstance(path, str | os.PathLike) and "://" not in str(path)
    target = Path(path).expanduser() if is_local else None
    if target is None or (target.exists() and not target.is_file()):
        frame.to_csv(path, **options)  # pandas also takes an open file, a pipe or an address.
        return
    with files.replacing(target, Path(f"{target}.json")) as (table, beside):
        frame.to_csv(table, **options)
        beside.write_text(json.dumps(origin) + "\n", encoding="utf-8")
