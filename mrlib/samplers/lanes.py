"""Put runs into the lanes of wide words, move them together, and take them out.

`words` has a row for each site. Lane i is bit i % 64 of the 64-bit integer in column i // 64.
"""

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import popcount
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import INCREMENT, below, mix
from mrlib.samplers.starts import CountLaw, draw_count

LANES = 512
WIDEST = LANES // 64
"""The 64-bit integers in a full word."""

_ONE = np.uint64(1)
_CACHE_LINE = 64
_DENSITY_BITS = 12
"""The binary digits to which whole words of coins match the density."""
_LOW_BIT_OF_EACH_BYTE = np.uint64(0x0101010101010101)
_TALLIES = 64
"""The integers that are counted side by side: those of eight sites."""
_SITES_IN_CACHE = 2048
_SITES_IN_BLOCK = 256
_STAGES = 6
"""The binary digits of a distance within a 64-bit integer."""


def aligned(rows: int, width: int) -> Array:
    """Allocate zeroed words that do not straddle cache lines."""
    memory = np.zeros(rows * width + _CACHE_LINE // 8, np.uint64)
    skip = (-memory.ctypes.data % _CACHE_LINE) // 8
    return memory[skip : skip + rows * width].reshape(rows, width)


@helper
def lane_bit(words: Array, row: int, lane: int) -> np.int64:
    """Return one lane's bit of one word."""
    return np.int64((words[row, lane >> 6] >> np.uint64(lane & 63)) & _ONE)


@helper
def _scatter(words: Array, density: float, stream: Array) -> None:
    """Set every bit independently, with `density` rounded down to a few binary digits.

    Or-ing with a fair coin takes a chance p to (1 + p) / 2, and and-ing to p / 2. So each pass
    puts one more digit in front.
    """
    level = min(2**_DENSITY_BITS - 1, int(2**_DENSITY_BITS * density))
    lowest_set_digit = popcount((level & -level) - 1)
    integers = words.reshape(-1)
    for digit in range(lowest_set_digit, _DENSITY_BITS):
        counter = stream[0]
        for i in range(integers.size):
            counter += INCREMENT
            coins = mix(counter)
            integers[i] = integers[i] | coins if (level >> digit) & 1 else integers[i] & coins
        stream[0] = counter


@helper
def _count_plus(words: Array, plus: Array, tally: Array) -> None:
    """Add each lane's plus spins to `plus`.

    Each byte of a tally counts one lane, so one addition serves eight. A byte is emptied before
    it can overflow.
    """
    integers = words.reshape(-1)
    for first in range(0, integers.size, 255 * _TALLIES):
        stretch = integers[first : first + 255 * _TALLIES]
        for bit in range(8):
            tally[:] = 0
            for base in range(0, stretch.size, _TALLIES):
                part = stretch[base : base + _TALLIES]
                for i in range(part.size):
                    tally[i] += (part[i] >> np.uint64(bit)) & _LOW_BIT_OF_EACH_BYTE
            for i in range(_TALLIES):
                for byte in range(8):
                    count = (tally[i] >> np.uint64(8 * byte)) & np.uint64(255)
                    plus[64 * (i % WIDEST) + 8 * byte + bit] += np.int64(count)


@helper
def _mend(words: Array, lane: int, surplus: int, stream: Array) -> None:
    """Flip random sites of one lane, until its `surplus` of plus spins, or its lack, is gone."""
    too_common = np.int64(surplus > 0)
    to_flip = abs(surplus)
    while to_flip > 0:
        site = below(stream, words.shape[0])
        flips = lane_bit(words, site, lane) == too_common
        words[site, lane >> 6] ^= np.uint64(flips) << np.uint64(lane & 63)
        to_flip -= flips


@kernel
def _fill(words: Array, law: CountLaw, runs: int, stream: Array, plus: Array, tally: Array) -> None:
    mean_count = law.sure + law.trials * law.chance
    _scatter(words, mean_count / words.shape[0], stream)
    _count_plus(words, plus, tally)
    for lane in range(runs):
        _mend(words, lane, plus[lane] - draw_count(law, stream), stream)


def start(n_spins: int, law: CountLaw, runs: int, stream: Array) -> Array:
    """Return full words, with independent starts in the first `runs` lanes.

    Whole words of coins come close to the wanted count, and flipping random sites mends the
    rest. No step tells sites apart, so the plus spins end up placed uniformly.
    """
    words = aligned(n_spins, WIDEST)
    _fill(words, law, runs, stream, np.zeros(LANES, np.int64), np.zeros(_TALLIES, np.uint64))
    return words


@helper
def _plan_slides(lanes: Array, kept: Array, moving: Array) -> None:
    """Mark in each column the bits that are `kept`, and those `moving` at each stage."""
    for lane in lanes:
        column = lane >> 6
        bit = lane & 63
        distance = bit - popcount(kept[column])
        kept[column] |= _ONE << np.uint64(bit)
        for stage in range(_STAGES):
            if (distance >> stage) & 1:
                moving[column, stage] |= _ONE << np.uint64(bit)
                bit -= 1 << stage


@helper
def _slide(block: Array, kept: np.uint64, moving: Array) -> None:
    """Close the gaps between the kept bits of each integer.

    A bit slides down by the number of gaps below it, one binary digit of that distance at a time.
    So all bits move together, and never collide.
    """
    for i in range(block.size):
        bits = block[i] & kept
        for stage in range(_STAGES):
            movers = bits & moving[stage]
            bits = (bits ^ movers) | (movers >> np.uint64(1 << stage))
        block[i] = bits


@helper
def _append(block: Array, n_bits: int, target: Array, filled: int) -> None:
    """Put the lowest `n_bits` of each integer after the `filled` lanes of a word of `target`."""
    column = filled >> 6
    shift = filled & 63
    for site in range(target.shape[0]):
        target[site, column] |= block[site] << np.uint64(shift)
    if shift + n_bits > 64:
        for site in range(target.shape[0]):
            target[site, column + 1] = block[site] >> np.uint64(64 - shift)


@kernel
def _copy_lanes(
    words: Array, lanes: Array, packed: Array, kept: Array, moving: Array, block: Array
) -> None:
    """`block` takes one column of many sites at a time, so that the sliding vectorizes."""
    _plan_slides(lanes, kept, moving)
    for first in range(0, words.shape[0], block.size):
        source = words[first : first + block.size]
        filled = 0
        for column in range(words.shape[1]):
            if not kept[column]:
                continue
            for site in range(source.shape[0]):
                block[site] = source[site, column]
            _slide(block, kept[column], moving[column])
            _append(block, popcount(kept[column]), packed[first : first + block.size], filled)
            filled += popcount(kept[column])


def repack(words: Array, lanes: Array, width: int) -> Array:
    """Return words of a smaller `width`, which begin with the chosen `lanes` in their order."""
    packed = aligned(len(words), width)
    kept = np.zeros(WIDEST, np.uint64)
    moving = np.zeros((WIDEST, _STAGES), np.uint64)
    _copy_lanes(words, lanes, packed, kept, moving, np.zeros(_SITES_IN_BLOCK, np.uint64))
    return packed


@kernel
def unpack(column: Array, first_bit: int, spins: Array) -> None:
    """Spread one 64-bit integer per site over the rows of `spins`, from `first_bit` on, as ±1."""
    for first in range(0, column.size, _SITES_IN_CACHE):
        source = column[first : first + _SITES_IN_CACHE]
        for row in range(spins.shape[0]):
            target = spins[row][first : first + _SITES_IN_CACHE]
            bit = np.uint64(first_bit + row)
            for i in range(source.size):
                target[i] = 1 if (source[i] >> bit) & _ONE else -1
