"""The options of `read_groups`, and the error that asks for them."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from mrlib.arguments import choice, flag, whole

Column = int | str


def _column(name: str, value: object) -> Column:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise TypeError(f"{name} takes a column's name or its position from 0, not {value!r}")
    return value if isinstance(value, str) else int(value)


@dataclass
class Options:
    """The arguments of `read_groups`, checked. None leaves a question to the file."""

    header: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    comment: str | None = "#"
    merge_numbers: bool | None = None
    layout: str | None = None
    columns: Any = None
    weights: Column | None = None
    padding: bool | list[str] | None = None
    transpose: bool | None = None
    skip: Any = ()
    check: bool = True

    def __post_init__(self) -> None:
        for name in ("header", "merge_numbers", "transpose", "check", "padding"):
            if not isinstance(getattr(self, name), list | None):
                flag(name, getattr(self, name))
        if self.delimiter is not None and len(str(self.delimiter)) != 1:
            raise ValueError(f"delimiter must be one character, not {self.delimiter!r}")
        if self.comment is not None and not (
            isinstance(self.comment, str) and self.comment.strip()
        ):
            raise ValueError(f"comment must be some text or None, not {self.comment!r}")
        if self.layout is not None:
            choice("layout", self.layout, ("rows", "memberships", "incidence", "adjacency"))
        if self.weights is not None and self.weights is not False:
            self.weights = _column("weights", self.weights)
        if isinstance(self.columns, str) or not isinstance(self.columns, Iterable | slice | None):
            raise TypeError(f"columns must be a list or a slice, not {self.columns!r}")
        if isinstance(self.columns, Iterable):
            self.columns = [_column("columns", column) for column in self.columns]
        self.skip = tuple(whole("a line in skip", line, 1) for line in np.ravel(self.skip).tolist())

    @property
    def given(self) -> dict[str, Any]:
        """Those that differ from their defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    @property
    def names(self) -> list[str]:
        """The columns that were asked for by name."""
        columns = self.columns if isinstance(self.columns, list) else []
        return [name for name in (*columns, self.weights) if isinstance(name, str)]

    def allow(self, usable: Collection[str]) -> None:
        """Refuse the options that ask for something, and are not `usable` on this source."""
        unused = [name for name, value in self.given.items() if name not in usable and value]
        if unused:
            raise UnclearError(f"{unused[0]}= cannot be used on it")


class Way(NamedTuple):
    """The `options` that settle a question, if some `case` is true."""

    case: str
    options: dict[str, Any]


AS_IT_IS = Way("all this is meant", {"check": False})
UNWEIGHTED = Way("all groups are to meet equally often", {"weights": False})
MEMBERSHIPS = (
    Way(
        "each row is a group and one of its members", {"layout": "memberships", "transpose": False}
    ),
    Way("each row is a member and one of its groups", {"layout": "memberships", "transpose": True}),
)


def _in_brief(lines: list[int]) -> list[int] | range:
    is_one_stretch = len(lines) > 3 and lines[-1] - lines[0] == len(lines) - 1
    return range(lines[0], lines[-1] + 1) if is_one_stretch else lines


class UnclearError(Exception):
    """A `problem` in a file, with the `ways` to settle it.

    Attributes:
        top: the first rows of the table, to be shown.
    """

    def __init__(self, problem: str, *ways: Way) -> None:
        super().__init__(problem)
        self.ways = ways
        self.top = ""

    def advice(self, source: str, options: Options) -> str:
        """Write the message, with a complete call on `source` for each way."""
        lines = [f"{self}.", self.top]
        for way in self.ways:
            merged = options.given | way.options
            if "skip" in merged:
                merged["skip"] = _in_brief(sorted({*options.skip, *merged["skip"]}))
            arguments = ", ".join(
                [source, *(f"{name}={value!r}" for name, value in merged.items())]
            )
            lines.append(f"If {way.case}:\n  `mrlib.read_groups({arguments})`")
        return "\n".join(filter(None, lines))
