"""Multi-spin coding: a site is a word of up to 512 bits, one replica (*lane*) to a bit.

All lanes see the same uniformly random sequence of groups, so each is an exact run, and
lanes are correlated with each other. Attempt number a picks its group from a alone, so a
lane's history does not depend on the word's width or on where the calls are broken.

A run reaches consensus at the last attempt that changes it. `advance` keeps that attempt
for every lane, so consensus can be looked for rarely and still be dated exactly.
"""

from typing import NamedTuple

import numpy as np

from mrlib.kernels.jit import Array, kernel, popcount
from mrlib.kernels.literal import CountLaw, draw_count
from mrlib.kernels.stream import INCREMENT, as_below, below, mix
from mrlib.kernels.words import DATE_BITS, STEP_BITS, date, prefetch, vote

LANES, CHUNK, LONGEST_CALL = 512, 2**STEP_BITS, 2**DATE_BITS
_ONE = np.uint64(1)
# A lattice of more 64-bit integers than this leaves the cache, and is fetched _AHEAD of need.
_CACHED_WORDS, _AHEAD = 2**16, 8


class Stencil(NamedTuple):
    """Group g is the words at `offsets[shape[g]]` from that of site `g >> shift`.

    The offsets count 64-bit integers, so a stencil serves words of one `width`. That and the `size`
    of a group are given as the lengths of tuples.
    """

    shift: int
    shape: Array
    offsets: Array
    size: tuple[int, ...]
    width: tuple[int, ...]


class Scratch(NamedTuple):
    """A chunk's groups and the lanes that each changed; the lanes' dates, one bit to a row."""

    picks: Array
    shapes: Array
    changes: Array
    dates: Array


def aligned(rows: int, width: int) -> Array:
    """Allocate words that do not straddle cache lines."""
    memory = np.zeros(rows * width + 8, np.uint64)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + rows * width].reshape(rows, width)


def scratch(width: int) -> Scratch:
    """Allocate work space for words of `width` 64-bit integers."""
    words = (aligned(rows, width) for rows in (CHUNK, DATE_BITS + 1))
    return Scratch(*np.zeros((2, CHUNK + _AHEAD), np.uint64), *words)


@kernel
def _bit(words: Array, row: int, lane: int) -> np.int64:
    return np.int64(words[row, lane >> 6] >> np.uint64(lane & 63) & _ONE)


@kernel
def advance(
    words: Array, stencil: Stencil, seed: np.uint64, done: int, until: int, work: Scratch
) -> None:
    """Make attempts `done + 1` to `until`, at most LONGEST_CALL, and date the last changes."""
    picks, shapes, changes = work.picks, work.shapes, work.changes
    work.dates[DATE_BITS] = 0
    for chunk in range((until - done + CHUNK - 1) >> STEP_BITS):
        first = done + (chunk << STEP_BITS)
        steps = min(CHUNK, until - first)
        counter = seed + np.uint64(first) * INCREMENT
        for step in range(picks.size):
            counter += INCREMENT
            picks[step] = as_below(mix(counter), stencil.shape.size)
        if words.size > _CACHED_WORDS:
            for step in range(picks.size):
                shapes[step] = stencil.shape[picks[step]]
            for step in range(steps):
                prefetch(words, stencil, picks[step + _AHEAD], shapes[step + _AHEAD])
                vote(words, stencil, picks[step], shapes[step], changes[step])
        else:
            for step in range(steps):
                vote(words, stencil, picks[step], stencil.shape[picks[step]], changes[step])
        changes[steps:] = 0
        date(changes, chunk, work.dates, stencil.width)


@kernel
def read_dates(dates: Array, done: int, last_change: Array) -> None:
    """Update `last_change` after a call of `advance` that began at `done`."""
    for lane in range(last_change.size):
        if _bit(dates, DATE_BITS, lane):
            last_change[lane] = done + 1
            for bit in range(DATE_BITS):
                last_change[lane] += _bit(dates, bit, lane) << bit


@kernel
def find_winners(words: Array, mixed: Array, winner: Array) -> None:
    """Set `winner` to +1 or -1 for each lane in consensus, and to 0 for the others.

    `mixed` marks where a site differs from the next, many sites side by side, which vectorizes.
    """
    flat, marks, width = words.reshape(-1), mixed.reshape(-1), words.shape[1]
    marks[:] = 0
    for first in range(0, flat.size, marks.size):
        these, following = flat[first:], flat[first + width : first + width + marks.size]
        for i in range(following.size):
            marks[i] |= these[i] ^ following[i]
    for i in range(marks.size - width - 1, -1, -1):
        marks[i] |= marks[i + width]
    for lane in range(winner.size):
        winner[lane] = 0 if _bit(mixed, 0, lane) else 2 * _bit(words, 0, lane) - 1


@kernel
def _scatter(words: Array, level: int, stream: Array) -> None:
    """Set every bit independently with probability level / 4096, from its binary digits."""
    flat = words.reshape(-1)
    for digit in range(popcount((level & -level) - 1), 12):  # from the lowest that is set
        counter = stream[0]
        for i in range(flat.size):
            counter += INCREMENT
            flat[i] = flat[i] | mix(counter) if level >> digit & 1 else flat[i] & mix(counter)
        stream[0] = counter


@kernel
def _count_plus(words: Array, plus: Array, tally: Array) -> None:
    """Count each lane's plus spins, eight lanes at a time in the bytes of a word.

    `tally` takes 64 integers, or eight sites, side by side, which the compiler vectorizes.
    """
    flat = words.reshape(-1)
    for first in range(0, flat.size, 255 * 64):
        for shift in range(8):
            tally[:] = 0
            for base in range(first, min(first + 255 * 64, flat.size), 64):
                part = flat[base : base + 64]
                for i in range(part.size):
                    tally[i] += part[i] >> np.uint64(shift) & np.uint64(0x0101010101010101)
            for i in range(64):
                for byte in range(8):
                    count = tally[i] >> np.uint64(8 * byte) & np.uint64(255)
                    plus[64 * (i & 7) + 8 * byte + shift] += np.int64(count)


@kernel
def start(
    words: Array, law: CountLaw, lanes: int, stream: Array, plus: Array, tally: Array
) -> None:
    """Fill the first `lanes` lanes of zeroed `words` with independent starts.

    Whole words of coins come close to the wanted count, and flipping random sites mends the
    rest. No step tells sites apart, so the plus spins end up placed uniformly.
    """
    n = words.shape[0]
    _scatter(words, min(4095, int(4096 * (law.sure + law.trials * law.chance) / n)), stream)
    _count_plus(words, plus, tally)
    for lane in range(lanes):
        missing = draw_count(law, stream) - plus[lane]
        wrong, missing = np.int64(missing < 0), abs(missing)
        while missing > 0:
            site = below(stream, n)
            flip = _bit(words, site, lane) == wrong
            words[site, lane >> 6] ^= np.uint64(flip) << np.uint64(lane & 63)
            missing -= flip


@kernel
def repack(words: Array, lanes: Array, packed: Array, masks: Array, block: Array) -> None:
    """Copy the chosen `lanes`, in increasing order, side by side into the zeroed words `packed`.

    Within a 64-bit column each lane slides down by the number of dropped lanes below it, one
    binary digit of that distance at a time, so that all lanes move together and never collide.
    `masks[column]`, zeroed, gets the lanes that move at each of six stages, and those kept.
    """
    for lane in lanes:
        column, bit = lane >> 6, lane & 63
        distance = bit - popcount(masks[column, 6])
        masks[column, 6] |= _ONE << np.uint64(bit)
        for stage in range(6):
            masks[column, stage] |= np.uint64(distance >> stage & 1) << np.uint64(bit)
            bit -= distance & 1 << stage
    for first in range(0, words.shape[0], block.size):
        source, target, filled = words[first : first + block.size], packed[first:], 0
        for column in range(words.shape[1]):
            for i in range(source.shape[0]):
                block[i] = source[i, column]
            for i in range(block.size):
                word = block[i] & masks[column, 6]
                for stage in range(6):
                    moving = word & masks[column, stage]
                    word = word ^ moving | moving >> np.uint64(1 << stage)
                block[i] = word
            kept, into, shift = popcount(masks[column, 6]), filled >> 6, filled & 63
            for i in range(source.shape[0] if kept else 0):
                target[i, into] |= block[i] << np.uint64(shift)
            for i in range(source.shape[0] if shift + kept > 64 else 0):
                target[i, into + 1] = block[i] >> np.uint64(64 - shift)
            filled += kept


@kernel
def unpack(column: Array, bits: Array, rows: Array, spins: Array) -> None:
    """Spread `bits` of one 64-bit word per site over `rows` of `spins`, as +1 and -1."""
    for first in range(0, column.size, 2048):
        source = column[first : first + 2048]
        for k, bit in enumerate(bits):
            target = spins[rows[k]][first : first + 2048]
            for i in range(source.size):
                target[i] = 1 if source[i] >> np.uint64(bit) & _ONE else -1
