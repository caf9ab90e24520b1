"""Lay out a table of sites and a rule's odds as the flat arrays that kernels read."""

from collections.abc import Mapping

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels.alias import pair_up
from mrlib.kernels.literal import Moves
from mrlib.systems import Table


def _rows(odds: Mapping[int, Array]) -> Array:
    """Return where the odds of each number of voters begin, once all stand end to end."""
    sizes = np.array(list(odds))
    lengths = sizes + 1
    row = np.zeros(sizes.max() + 1, np.int64)
    row[sizes] = lengths.cumsum() - lengths
    return row


def _alias_tables(table: Table) -> tuple[Array, Array]:
    """Return the chance that each slot keeps its own move, and its alias; or nothing."""
    if table.weights is None:
        return np.zeros(0), np.zeros(0, np.int64)
    keep = table.chances * len(table)
    alias = np.empty(len(table), np.int64)
    pair_up(keep, alias, np.empty_like(alias))
    return keep, alias


def lay_out(
    table: Table,
    odds: Mapping[int, Array],
    *,
    listeners: int,
    free: Array,
    lasts: bool,
    mixes: bool,
    hears_all: bool,
) -> Moves:
    """Build the moves from the `odds` for each number of voters. `Moves` explains the rest."""
    to_plus, to_minus = np.concatenate(list(odds.values()), axis=1)
    keep, alias = _alias_tables(table)
    return Moves(
        n_moves=len(table),
        start=table.start,
        sites=table.sites,
        shape=table.shape,
        shift=table.shift,
        listeners=listeners,
        row=_rows(odds),
        to_plus=to_plus,
        to_minus=to_minus,
        free=free,
        keep=keep,
        alias=alias,
        lasts=lasts,
        mixes=mixes,
        hears_all=hears_all,
    )
