"""Lay out the moves for the look-ahead kernel, and find the form that it is compiled for."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.samplers.moves import Moves

TOSS_BITS = 52
"""The random bits of `stream.uniform`."""
PLUS_BOUND, EITHER_BOUND, SPENDS = range(3)
"""The three numbers that `Tuned.outcomes` has for each entry of the odds."""
_LONGEST_BLOCK = 16

Constant = tuple[int, ...]
"""A whole number, as the length of a tuple. numba compiles anew for each, and so can fold it."""


class Tuned(NamedTuple):
    """The moves, with each list padded to whole blocks by repeating its last member.

    The fields from `listeners` on are the *form* that the kernel is compiled for.

    Attributes:
        moves: the moves, with padded `sites`.
        spans: for each list of a ragged table, where it now begins, and its true number of voters.
        outcomes: for each entry of the odds, the bound below which a toss gives plus, the bound
            below which it gives either opinion, and whether it is spent.
        listeners, shift: as in the moves.
        block: the voters that are read at a time, by unrolled code.
        ragged: whether some list does not just fill one block.
        long: whether some list needs several.
        stencil: whether the lists are offsets from a site.
        tosses: whether some outcome is uncertain.
        keeps: whether some outcome is to change nothing.
        skips: whether a unanimous list is always left alone.
        zealots: whether some spin is not free.
    """

    moves: Moves
    spans: Array
    outcomes: Array
    listeners: Constant
    shift: Constant
    block: Constant
    ragged: Constant
    long: Constant
    stencil: Constant
    tosses: Constant
    keeps: Constant
    skips: Constant
    zealots: Constant


def constant(number: int | np.integer | np.bool_) -> Constant:
    """Return a number, or a truth as 0 or 1, in the form that makes it a compiled constant."""
    return (0,) * int(number)


def _block(voters: Array, is_stencil: bool) -> int:
    """Choose how many voters to read at a time."""
    longest = max(1, int(voters.max()))
    # On a lattice one block takes every list, so that an open edge costs no mispredicted branch.
    if longest <= _LONGEST_BLOCK and (is_stencil or voters.min() == longest):
        return longest
    # Two other choices keep the forms few. The small one pays if nearly all lists fit in it.
    return 4 if np.mean(voters <= 4) > 0.9 else 8


def _padded(moves: Moves, voters: Array, block: int) -> tuple[Moves, Array]:
    """Pad each list to one or more whole blocks. Return the moves, and the `spans`."""
    padding = np.where(voters > 0, -voters % block, block)
    copies = np.ones(len(moves.sites), np.int32)
    copies[moves.start[1:] - 1] += padding
    padding_before = padding.cumsum() - padding
    spans = np.column_stack([moves.start[:-1] + padding_before, voters])
    kind = np.int16 if len(moves.free) <= 2**15 else np.int32  # so that more stays in the cache
    return moves._replace(sites=np.repeat(moves.sites.astype(kind), copies)), spans


def _bound(chance: Array) -> Array:
    """Return what the bits of `stream.uniform` are below just if it is below `chance`."""
    return np.ceil(chance * 2.0**TOSS_BITS - 0.5)


def specialize(moves: Moves) -> Tuned:
    """Describe `moves` to the kernel."""
    voters = np.diff(moves.start) - moves.listeners
    is_stencil = moves.shape.size > 0
    block = _block(voters, is_stencil)
    is_ragged = (voters != block).any()
    spans = np.zeros((0, 2), np.int64)
    if is_ragged:
        moves, spans = _padded(moves, voters, block)

    to_either = moves.to_plus + moves.to_minus
    uncertain = (to_either != 1) | (moves.to_plus * moves.to_minus != 0)
    outcomes = np.column_stack([_bound(moves.to_plus), _bound(to_either), uncertain])
    sizes = np.flatnonzero(np.bincount(voters))
    unanimous_entries = np.concatenate([moves.row[sizes], moves.row[sizes] + sizes])
    return Tuned(
        moves=moves,
        spans=spans,
        outcomes=outcomes.astype(np.int64).ravel(),
        listeners=constant(moves.listeners),
        shift=constant(moves.shift),
        block=constant(block),
        ragged=constant(is_ragged),
        long=constant(voters.max() > block),
        stencil=constant(is_stencil),
        tosses=constant(uncertain.any()),
        keeps=constant((to_either != 1).any()),
        skips=constant(moves.lasts and not uncertain[unanimous_entries].any()),
        zealots=constant(not moves.free.all()),
    )
