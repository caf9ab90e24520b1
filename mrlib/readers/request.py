"""One call of `read_groups`: its options, and which of them a format can use."""

from collections.abc import Collection
from dataclasses import dataclass

from mrlib.readers.options import Options, Syntax
from mrlib.readers.problems import UnreadableError
from mrlib.tabular.doubts import Doubt

SYNTAX = ("encoding", "delimiter", "comment")
TABLE = ("header", "layout", "columns", "weights", "padding", "merge_numbers", "transpose", "skip")


@dataclass(frozen=True)
class Request:
    """How to read: the `syntax`, the `options`, and the `most_bytes` that a file may unpack to."""

    syntax: Syntax
    options: Options
    most_bytes: int

    @property
    def given(self) -> list[str]:
        """The options that ask for something to be done. False, for instance, does not."""
        values = vars(self.syntax) | vars(self.options)
        idle = ("None", "False", "[]")
        given = [name for name in SYNTAX + TABLE if repr(values[name]) not in idle]
        return [name for name in given if (name, values[name]) != ("comment", "#")]

    def idle(self, names: Collection[str]) -> Doubt | None:
        """Doubt the given options among `names`. They do nothing here, and never did any harm."""
        unused = [f"{name}=" for name in self.given if name in names]
        return Doubt(f"{' and '.join(unused)} cannot be used on it") if unused else None

    def allow(self, source: str, usable: Collection[str]) -> None:
        """Refuse the options that are not `usable` on this kind of `source`."""
        if unused := [f"{name}=" for name in self.given if name not in usable]:
            raise UnreadableError(f"this is {source}, which cannot use {' or '.join(unused)}")
