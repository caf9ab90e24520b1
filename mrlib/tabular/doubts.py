"""A doubt about a table: what is odd, and the options that decide. Only here is it made prose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mrlib.tabular.cells import Cells

Names = Mapping[int, str]
"""The names of the columns that have one, by position."""

_ROWS_SHOWN = 4
_COLUMNS_SHOWN = 8
_LETTERS_SHOWN = 14


def _as_code(name: str, value: object) -> str:
    if value is Ellipsis:
        return f"{name}="
    if isinstance(value, slice):
        ends = value.stop if value.start is None else f"{value.start}, {value.stop}"
        return f"{name}=slice({ends})"
    return f'{name}="{value}"' if name == "layout" else f"{name}={value!r}"


@dataclass(frozen=True)
class Choice:
    """One way to settle a doubt.

    Args:
        options: those of `read_groups`. The value `...` is one that only the user can know.
        when: the case in which they are right, in words.
    """

    options: Mapping[str, Any]
    when: str = ""

    def text(self, call: str) -> str:
        """Return it in words, with the options in the `{}` of a `call`. Code is in backticks."""
        code = ", ".join(_as_code(*option) for option in self.options.items())
        if "check" not in self.options:  # Every call takes that one.
            code = call.format(code)
        is_whole = all(value is not Ellipsis for value in self.options.values())
        return f"{f'`{code}`' if is_whole else code} {self.when}".rstrip()


@dataclass(frozen=True)
class Doubt:
    """Something that may have been misread.

    Args:
        message: what is odd.
        choices: the ways to settle it.
        rows: the first rows of the table, as text.
    """

    message: str
    choices: Sequence[Choice] = ()
    rows: str = ""

    def offering(self, *choices: Choice) -> "Doubt":
        """Return it with further `choices`."""
        return replace(self, choices=[*self.choices, *choices])

    def text(self, call: str = "{}") -> str:
        """Return it in words. The options of each choice go in the `{}` of a `call`."""
        ways = ", or ".join(choice.text(call) for choice in self.choices)
        sentence = f"{self.message}; pass {ways}" if ways else self.message
        return f"{sentence}\n{self.rows}".rstrip()


class DoubtfulFileWarning(UserWarning):
    """Groups that were read, but perhaps not as meant. The message says what to pass.

    Attributes:
        doubt: the same as an object, with a `message`, and `choices` that each have `options`.
    """

    doubt: Doubt | None = None

    @classmethod
    def about(cls, subject: str, doubt: Doubt, call: str = "{}") -> "DoubtfulFileWarning":
        """Return the warning of a `doubt` about a `subject`, with its options in a `call`."""
        warning = cls(f"{subject}: {doubt.text(call)}")
        warning.doubt = doubt
        return warning


def _shortened(cell: str) -> str:
    plain = "".join(letter if letter.isprintable() and letter != "`" else "?" for letter in cell)
    return plain if len(plain) <= _LETTERS_SHOWN else plain[: _LETTERS_SHOWN - 1] + "…"


def first_rows(cells: Cells, names: Names) -> str:
    """Lay out the top of a table, under the position and the name of each column."""
    top = cells[np.isin(cells.line, cells.lines[:_ROWS_SHOWN])]
    places = cells.columns[:_COLUMNS_SHOWN]
    rows = [["column", *map(str, places)]]
    if names:
        rows.append(["name", *(names.get(place, "") for place in places)])
    for line, row in zip(top.lines, top.grid(top.lines, places), strict=True):
        rows.append([f"line {line}", *row])
    rows = [[_shortened(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in rows)
    return "\n".join(f"  {line}".rstrip() for line in lines)
