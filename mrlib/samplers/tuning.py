"""Lay out the moves for the look-ahead kernel, and find the form that it is compiled for."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.samplers.moves import Moves

TOSS_BITS = 52
"""The random bits of `stream.uniform`."""
PLUS_BOUND, EITHER_BOUND, SPENDS = range(3)
"""The three numbers that `Outcomes.bounds` has for each entry of the odds."""
_LONGEST_BLOCK = 16

Constant = tuple[int, ...]
"""A whole number, as the length of a tuple. numba compiles anew for each, and so can fold it."""


class Lists(NamedTuple):
    """The sites of the moves, with each list padded to whole blocks by repeating its last member.

    The `Constant` fields here and in `Outcomes` are the *form* that a kernel is compiled for. The
    two are kept apart so that all rules share the compiled code that reads the lists.

    Attributes:
        sites, shape, listeners, shift: as in the moves, but for the padding.
        spans: for each list of a ragged table, where it now begins, and its true number of voters.
        block: the voters that are read at a time, by unrolled code.
        ragged: whether some list does not just fill one block.
        long: whether some list needs several.
        stencil: whether the lists are offsets from a site.
    """

    sites: Array
    shape: Array
    spans: Array
    listeners: Constant
    shift: Constant
    block: Constant
    ragged: Constant
    long: Constant
    stencil: Constant


class Outcomes(NamedTuple):
    """What an attempt does, once it has counted the votes.

    Attributes:
        row, free: as in the moves.
        bounds: for each entry of the odds, the bound below which a toss gives plus, the bound
            below which it gives either opinion, and whether it is spent.
        tosses: whether some outcome is uncertain.
        keeps: whether some outcome is to change nothing.
        zealots: whether some spin is not free.
    """

    row: Array
    free: Array
    bounds: Array
    tosses: Constant
    keeps: Constant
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


def _padded(moves: Moves, voters: Array, block: int) -> tuple[Array, Array]:
    """Pad each list to one or more whole blocks. Return the `sites`, and the `spans`."""
    padding = np.where(voters > 0, -voters % block, block)
    copies = np.ones(len(moves.sites), np.int32)
    copies[moves.start[1:] - 1] += padding
    padding_before = padding.cumsum() - padding
    spans = np.column_stack([moves.start[:-1] + padding_before, voters])
    kind = np.int16 if len(moves.free) <= 2**15 else np.int32  # so that more stays in the cache
    return np.repeat(moves.sites.astype(kind), copies), spans


def _bound(chance: Array) -> Array:
    """Return what the bits of `stream.uniform` are below just if it is below `chance`."""
    return np.ceil(chance * 2.0**TOSS_BITS - 0.5)


def _voters(moves: Moves) -> Array:
    return np.diff(moves.start) - moves.listeners


def lists_of(moves: Moves) -> Lists:
    """Lay out the sites of `moves` for the kernel."""
    voters = _voters(moves)
    is_stencil = moves.shape.size > 0
    block = _block(voters, is_stencil)
    is_ragged = (voters != block).any()
    sites = moves.sites
    spans = np.zeros((0, 2), np.int64)
    if is_ragged:
        sites, spans = _padded(moves, voters, block)
    return Lists(
        sites=sites,
        shape=moves.shape,
        spans=spans,
        listeners=constant(moves.listeners),
        shift=constant(moves.shift),
        block=constant(block),
        ragged=constant(is_ragged),
        long=constant(voters.max() > block),
        stencil=constant(is_stencil),
    )


def _are_uncertain(moves: Moves) -> Array:
    return (moves.to_plus + moves.to_minus != 1) | (moves.to_plus * moves.to_minus != 0)


def outcomes_of(moves: Moves) -> Outcomes:
    """Turn the odds of `moves` into whole numbers for the kernel."""
    to_either = moves.to_plus + moves.to_minus
    uncertain = _are_uncertain(moves)
    bounds = np.column_stack([_bound(moves.to_plus), _bound(to_either), uncertain])
    return Outcomes(
        row=moves.row,
        free=moves.free,
        bounds=bounds.astype(np.int64).ravel(),
        tosses=constant(uncertain.any()),
        keeps=constant((to_either != 1).any()),
        zealots=constant(not moves.free.all()),
    )


def can_skip(moves: Moves) -> bool:
    """Tell whether a unanimous list is always left alone, without a toss."""
    sizes = np.flatnonzero(np.bincount(_voters(moves)))
    unanimous_entries = np.concatenate([moves.row[sizes], moves.row[sizes] + sizes])
    return moves.lasts and not _are_uncertain(moves)[unanimous_entries].any()
