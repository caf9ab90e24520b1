"""Multi-spin coding: a site is a word of up to 512 bits, one replica (*lane*) to a bit.

All lanes see the same uniformly random sequence of groups, so each is an exact run, and
lanes are correlated with each other. Attempt number a picks its group from a alone, so a
lane's history does not depend on the word's width or on where the calls are broken.

A run reaches consensus at the last attempt that changes it. `advance` keeps that attempt
for every lane, so consensus can be looked for rarely and still be dated exactly.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import INCREMENT, as_below, mix
from mrlib.samplers.lanes import aligned, lane_bit
from mrlib.samplers.words import DATE_BITS, STEP_BITS, date, prefetch, vote

CHUNK = 2**STEP_BITS
"""The attempts whose groups are drawn together, and whose changes are dated together."""
LONGEST_CALL = 2**DATE_BITS
_CACHED_INTEGERS = 2**16
"""A lattice of more 64-bit integers than this leaves the cache."""
_AHEAD = 8
"""Its groups are then fetched this many attempts before they are needed."""


class Stencil(NamedTuple):
    """Group g is the words at `offsets[shape[g]]` from that of site `g >> shift`.

    The offsets count 64-bit integers, so a stencil serves one `width` of word and `size` of group.
    These two are the lengths of tuples, which makes them constants of the compiled code.
    """

    shift: int
    shape: Array
    offsets: Array
    size: tuple[int, ...]
    width: tuple[int, ...]


class Scratch(NamedTuple):
    """A chunk's groups, their shapes, and the lanes that each changed; and the lanes' dates."""

    picks: Array
    shapes: Array
    changes: Array
    dates: Array


def scratch(width: int) -> Scratch:
    """Make the work space for words of `width` 64-bit integers."""
    return Scratch(
        picks=np.zeros(CHUNK + _AHEAD, np.uint64),
        shapes=np.zeros(CHUNK + _AHEAD, np.uint64),
        changes=aligned(CHUNK, width),
        dates=aligned(DATE_BITS + 1, width),
    )


@helper
def _pick(picks: Array, counter: np.uint64, n_groups: int) -> None:
    for step in range(picks.size):
        counter += INCREMENT
        picks[step] = as_below(mix(counter), n_groups)


@helper
def _vote_in_cache(words: Array, stencil: Stencil, work: Scratch, steps: int) -> None:
    for step in range(steps):
        pick = work.picks[step]
        vote(words, stencil, pick, stencil.shape[pick], work.changes[step])


@helper
def _vote_from_memory(words: Array, stencil: Stencil, work: Scratch, steps: int) -> None:
    for step in range(work.picks.size):
        work.shapes[step] = stencil.shape[work.picks[step]]
    for step in range(steps):
        prefetch(words, stencil, work.picks[step + _AHEAD], work.shapes[step + _AHEAD])
        vote(words, stencil, work.picks[step], work.shapes[step], work.changes[step])


@helper
def _read_dates(dates: Array, done: int, last_change: Array) -> None:
    for lane in range(last_change.size):
        if lane_bit(dates, DATE_BITS, lane):
            last_change[lane] = done + 1
            for bit in range(DATE_BITS):
                last_change[lane] += lane_bit(dates, bit, lane) << bit


@kernel
def advance(
    words: Array,
    stencil: Stencil,
    seed: np.uint64,
    done: int,
    until: int,
    work: Scratch,
    last_change: Array,
) -> None:
    """Make attempts `done + 1` to `until`, at most LONGEST_CALL, and update `last_change`."""
    work.dates[DATE_BITS] = 0
    for chunk in range((until - done + CHUNK - 1) >> STEP_BITS):
        first = done + (chunk << STEP_BITS)
        steps = min(CHUNK, until - first)
        _pick(work.picks, seed + np.uint64(first) * INCREMENT, stencil.shape.size)
        if words.size > _CACHED_INTEGERS:
            _vote_from_memory(words, stencil, work, steps)
        else:
            _vote_in_cache(words, stencil, work, steps)
        work.changes[steps:] = 0
        date(work.changes, chunk, work.dates, stencil.width)
    _read_dates(work.dates, done, last_change)


@kernel
def find_winners(words: Array, work: Scratch, runs: Array, winner: Array) -> None:
    """Set the `winner` of each lane's run to +1 or -1 in consensus, and otherwise to 0.

    `mixed` marks where a site differs from the next, many sites side by side, which vectorizes.
    Its rows are then folded into the first.
    """
    mixed = work.changes  # A chunk's changes are not needed between calls.
    marks = mixed.reshape(-1)
    integers = words.reshape(-1)
    width = words.shape[1]
    marks[:] = 0
    for first in range(0, integers.size, marks.size):
        these = integers[first:]
        following = integers[first + width : first + width + marks.size]
        for i in range(following.size):
            marks[i] |= these[i] ^ following[i]
    for i in range(marks.size - width - 1, -1, -1):
        marks[i] |= marks[i + width]
    for lane, run in enumerate(runs):
        winner[run] = 0 if lane_bit(mixed, 0, lane) else 2 * lane_bit(words, 0, lane) - 1
