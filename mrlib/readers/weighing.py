"""Weights that a file keeps as attributes of its groups. None is dropped in silence."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from mrlib.arrays import Array
from mrlib.readers.options import Options
from mrlib.readers.problems import UnreadableError
from mrlib.readers.sheet import weight_from
from mrlib.tabular.doubts import Choice, Doubt

_WEIGHTS = ("weight", "weights", "value", "capacity", "count", "rate", "strength", "w")
UNWEIGHTED = Choice({"weights": False}, "to do without")


def by_name(records: Iterable[Any]) -> dict[str, list[Any]]:
    """Turn a dictionary of attributes for each group into a list of values for each name."""
    records = [record if isinstance(record, dict) else {} for record in records]
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def varying(attributes: Mapping[str, Sequence[Any]]) -> list[str]:
    """Return the attributes that are named like weights, and differ from group to group."""

    def differs(values: Sequence[Any]) -> bool:
        return len({value if isinstance(value, Real) else str(value or 1) for value in values}) > 1

    named = [name for name in attributes if str(name).lower() in _WEIGHTS]
    return [name for name in named if differs([1 if v is None else v for v in attributes[name]])]


def _rates(values: Sequence[Any], missing: object) -> Array:
    try:
        return np.array(
            [
                weight_from(missing if value is None else value, f"edge {number}")
                for number, value in enumerate(values, 1)
            ]
        )
    except UnreadableError as problem:
        raise UnreadableError(Doubt(str(problem), [UNWEIGHTED])) from None


def weigh(
    attributes: Mapping[str, Sequence[Any]], options: Options, *, by_default: bool
) -> tuple[Array | None, Doubt | None]:
    """Return the weights that were asked for, and a doubt if there are some that were not.

    In some formats the attribute "weight" counts `by_default`, and is 1 where it is missing.
    """
    if options.unweighted:
        return None, None
    name = options.weights
    if name is None and by_default:
        name = next((name for name in attributes if name.lower() == "weight"), None)
    if name is None:
        unused = varying(attributes)[:1]
        ways = [Choice({"weights": name}, "to use them as rates") for name in unused]
        return None, Doubt("its weights were not used", [*ways, UNWEIGHTED]) if unused else None
    if not isinstance(name, str) or name not in attributes:
        raise UnreadableError(f"there is no attribute {name!r}; its edges have {list(attributes)}")
    return _rates(attributes[name], missing=1 if by_default else None), None
