"""All that an attempt can pick and what it then does, as the flat arrays that kernels read.

Moves are picked by their weights in constant time, with Walker's alias method. There is a slot for
each move, and all slots are equally likely. A slot keeps its own move with some chance, and
otherwise gives its *alias*.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import helper, kernel
from mrlib.model import Model
from mrlib.systems import Table


class Moves(NamedTuple):
    """All that an attempt can pick, and what it then does.

    Attributes:
        n_moves: the number of moves. Each is a list of sites.
        start, sites, shape, shift: those lists, as in `systems.Table`.
        listeners: so many sites at the head of a list take the outcome, and the others vote.
            Without listeners, all do both.
        row, to_plus, to_minus: the odds. If k of v voters are plus, the outcome is plus with
            probability `to_plus[row[v] + k]`, and minus with `to_minus[row[v] + k]`.
        free: marks the spins that can change.
        keep, alias: the tables that redirect picks by their weights, or empty ones.
        lasts: whether consensus lasts, so that a run ends there.
        mixes: whether each attempt draws the `sites` afresh and makes all the moves, as in a
            complete system.
        hears_all: whether a list is one listener, and all other spins are its voters.
    """

    n_moves: int
    start: Array
    sites: Array
    shape: Array
    shift: int
    listeners: int
    row: Array
    to_plus: Array
    to_minus: Array
    free: Array
    keep: Array
    alias: Array
    lasts: bool
    mixes: bool
    hears_all: bool


@kernel
def pair_up(share: Array, alias: Array, queue: Array) -> None:
    """Turn `share`, whose mean is 1, into the chance that a slot keeps its own move.

    Each slot that is short of 1 is topped up from a move that has more, its `alias`. `queue` holds
    the short slots at its front, and the rich ones at its back.
    """
    n_short = 0
    first_rich = share.size
    for move in range(share.size):
        alias[move] = move
        if share[move] < 1:
            queue[n_short] = move
            n_short += 1
        else:
            first_rich -= 1
            queue[first_rich] = move
    while n_short > 0 and first_rich < share.size:
        n_short -= 1
        taker = queue[n_short]
        giver = queue[first_rich]
        alias[taker] = giver
        share[giver] = (share[giver] + share[taker]) - 1
        if share[giver] < 1:
            first_rich += 1
            queue[n_short] = giver
            n_short += 1


@kernel
def redirect(slot: int, random: np.uint64, keep: Array, alias: Array) -> int:
    """Return the move of the slot that `random` picked, by the digits that this left unused."""
    unused = random * np.uint64(keep.size)
    fraction = np.int64(unused >> np.uint64(11)) * 2.0**-53  # A float holds 53 of the 64 bits.
    return slot if fraction < keep[slot] else alias[slot]


@helper
def members(moves: Moves, move: int) -> tuple[int, Array, Array]:
    """Return an anchor site, and the offsets from it of a move's voters and of its targets."""
    anchor = 0
    stored = np.int64(move)
    if moves.shape.size:
        anchor = move >> moves.shift
        stored = np.int64(moves.shape[move])
    offsets = moves.sites[moves.start[stored] : moves.start[stored + 1]]
    n_targets = moves.listeners or offsets.size
    return anchor, offsets[moves.listeners :], offsets[:n_targets]


@helper
def odds_entry(moves: Moves, spins: Array, anchor: int, voters: Array) -> int:
    """Count the plus spins among a move's voters, and return the place of their odds."""
    plus = 0
    for offset in voters:
        plus += spins[np.uint64(anchor + offset)]
    return moves.row[voters.size] + plus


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


def lay_out(model: Model, odds: Mapping[int, Array]) -> Moves:
    """Build the moves of a `model` from the `odds` for each number of voters."""
    if model.is_complete:  # The table is only room for the groups that one attempt draws.
        sizes = np.full(model.per_round, 1 if model.hears_all else max(model.size_chances))
        table = Table.of_sizes(sizes, np.zeros(sizes.sum()))
    else:
        table = model.table
    to_plus, to_minus = np.concatenate(list(odds.values()), axis=1)
    keep, alias = _alias_tables(table)
    return Moves(
        n_moves=len(table),
        start=table.start,
        sites=table.sites,
        shape=table.shape,
        shift=table.shift,
        listeners=model.meeting.listeners,
        row=_rows(odds),
        to_plus=to_plus,
        to_minus=to_minus,
        free=model.free_mask(),
        keep=keep,
        alias=alias,
        lasts=model.consensus_lasts,
        mixes=model.is_complete,
        hears_all=model.hears_all,
    )
