"""Search a configuration for a move that changes it, and for a way to consensus."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.samplers.moves import Moves, members, odds_entry

_NONE = np.uint64(0)
_ALL = ~np.uint64(0)
_LARGE_SYSTEM = 2**19
"""From this many spins on there are few runs, and room matters: a word has 8 lanes and not 64."""


class Search(NamedTuple):
    """The work space of the search for a winner, with one run in each bit, or *lane*, of a word.

    Attributes:
        best: for each site, the lanes in which it could come to hold the opinion.
        digits: a binary counter in each lane, with one word to a digit.
    """

    best: Array
    digits: Array


def _scratch(n_spins: int) -> Search:
    """Make room to search as many runs at once as `best` has bits in a word."""
    word = np.uint64 if n_spins < _LARGE_SYSTEM else np.uint8
    return Search(best=np.empty(n_spins, word), digits=np.empty(64, np.uint64))


@helper
def _is_frozen(moves: Moves, spins: Array) -> bool:
    for move in range(moves.n_moves):
        anchor, voters, targets = members(moves, move)
        entry = odds_entry(moves, spins, anchor, voters)
        for offset in targets:
            site = anchor + offset
            to_flip = moves.to_minus[entry] if spins[site] else moves.to_plus[entry]
            if to_flip > 0 and moves.free[site]:
                return False
    return True


@kernel
def find_frozen(moves: Moves, spins: Array, runs: Array, frozen: Array) -> None:
    """Mark those of `runs` in which no move can change any spin."""
    for i, run in enumerate(runs):
        frozen[i] = _is_frozen(moves, spins[run])


@helper
def _supporters_needed(moves: Moves, n_voters: int, opinion: int) -> int:
    """Return the fewest voters with which `opinion` can win a move, or one more than there are."""
    row = moves.row[n_voters]
    for needed in range(n_voters + 1):
        chance = moves.to_plus[row + needed] if opinion else moves.to_minus[row + n_voters - needed]
        if chance > 0:
            return needed
    return n_voters + 1


@helper
def _granted(moves: Moves, move: int, opinion: int, search: Search) -> np.uint64:
    """Mark the lanes in which `opinion` could win a move, with its supporters or fewer."""
    anchor, voters, _ = members(moves, move)
    needed = _supporters_needed(moves, voters.size, opinion)
    if needed == 0:
        return _ALL
    # Start each lane's counter at minus the number needed, so that it overflows on reaching it.
    n_digits = 0
    while needed >> n_digits:
        search.digits[n_digits] = _ALL if (-needed >> n_digits) & 1 else _NONE
        n_digits += 1
    overflowed = _NONE
    for offset in voters:
        carry = np.uint64(search.best[np.uint64(anchor + offset)])
        for i in range(n_digits):
            digit = search.digits[i]
            search.digits[i] = digit ^ carry
            carry &= digit
        overflowed |= carry
    return overflowed


@helper
def _grant(moves: Moves, move: int, opinion: int, search: Search, every: np.uint64) -> np.uint64:
    """Hand `opinion` a move's targets wherever it could win. Return the lanes that gained."""
    anchor, _, targets = members(moves, move)
    held = every
    for offset in targets:
        held &= search.best[np.uint64(anchor + offset)]
    if held == every:
        return _NONE
    granted = _granted(moves, move, opinion, search) & every & ~held
    if not granted:
        return _NONE
    gained = _NONE
    for offset in targets:
        site = anchor + offset
        if moves.free[site]:
            gained |= granted & ~search.best[site]
            search.best[site] |= granted
    return gained


@kernel
def _search(moves: Moves, spins: Array, opinion: int, search: Search, stop: Array) -> np.uint64:
    """Mark the rows of `spins` in which `opinion` takes all, if granted every move it could win.

    By induction no history gives the opinion a spin outside the final `best`, so a 0 is a proof,
    and holds from then on. A 1 is one as well if more support never rules out winning a move.
    """
    search.best[:] = _ALL
    every = np.uint64(search.best[0])
    for lane, row in enumerate(spins):
        for site in range(row.size):
            search.best[site] ^= np.uint64(row[site] != opinion) << np.uint64(lane)

    won = _NONE
    gained = every
    backwards = False
    while gained and won != every and not stopped(stop):
        backwards = not backwards  # Otherwise a front would cross a chain one site per pass.
        gained = _NONE
        for step in range(moves.n_moves):
            move = moves.n_moves - 1 - step if backwards else step
            gained |= _grant(moves, move, opinion, search, every)
        won = every
        for word in search.best:
            won &= word
    return won


def could_win(moves: Moves, packed: Array, opinion: int, stop: Array) -> Array:
    """Tell in which `packed` rows `opinion` takes all, if granted every move that it could win."""
    n_spins = len(moves.free)
    search = _scratch(n_spins)
    at_once = 8 * search.best.itemsize
    found = np.zeros(len(packed), bool)
    for first in range(0, len(packed), at_once):
        rows = slice(first, first + at_once)
        spins = np.unpackbits(packed[rows], axis=1, count=n_spins)
        lanes = int(_search(moves, spins, opinion, search, stop))
        found[rows] = [(lanes >> lane) & 1 for lane in range(len(spins))]
    return found
