"""The definition of the model: one attempt at a time, with one spin to a byte."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import below, mix, uniform
from mrlib.kernels.alias import redirect

_SEATED = 4
"""A bit that marks a spin while the groups of a complete system are being drawn."""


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


class Ensemble(NamedTuple):
    """For each run: its stream, count of plus spins, and last attempt that changed a spin."""

    streams: Array
    plus: Array
    last_change: Array


class Leg(NamedTuple):
    """Attempts `done + 1` to `until`, to be made in each of `runs` unless `stop` is raised."""

    runs: Array
    done: int
    until: int
    stop: Array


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


@kernel
def meet(moves: Moves, move: int, spins: Array, plus: int, stream: Array) -> int:
    """Count a move's voters, decide, and turn its targets. Return the gain in `plus` spins."""
    anchor, voters, targets = members(moves, move)
    if moves.hears_all:
        entry = plus - np.int64(spins[targets[0]])
    else:
        entry = odds_entry(moves, spins, anchor, voters)
    to_plus = moves.to_plus[entry]
    to_minus = moves.to_minus[entry]

    is_certain = to_plus + to_minus == 1 and to_plus * to_minus == 0
    toss = 0.5 if is_certain else uniform(stream)  # A certainty takes no random number.
    if toss >= to_plus + to_minus:
        return 0
    opinion = 1 if toss < to_plus else 0

    gain = 0
    for offset in targets:
        site = anchor + offset
        if spins[site] != opinion and moves.free[site]:
            spins[site] = opinion
            gain += 2 * opinion - 1
    return gain


@helper
def _seat(seats: Array, spins: Array, stream: Array) -> None:
    """Fill the `seats` with distinct random sites."""
    for seat in range(seats.size):
        site = below(stream, spins.size)
        while spins[site] & _SEATED:
            site = below(stream, spins.size)
        seats[seat] = site
        spins[site] |= _SEATED
    for site in seats:
        spins[site] ^= _SEATED


@helper
def pick(moves: Moves, spins: Array, stream: Array) -> range:
    """Return the moves of one attempt."""
    if moves.mixes:
        _seat(moves.sites, spins, stream)
        return range(moves.n_moves)
    move = below(stream, moves.n_moves)
    if moves.alias.size:
        move = redirect(move, mix(stream[0]), moves.keep, moves.alias)
    return range(move, move + 1)


@helper
def is_over(moves: Moves, plus: int, n_spins: int) -> bool:
    """Tell whether a run with so many `plus` spins has reached a consensus that lasts."""
    return moves.lasts and not 0 < plus < n_spins


@kernel
def advance(
    moves: Moves, spins: Array, state: Ensemble, runs: Array, done: int, until: int, stop: Array
) -> None:
    """Make attempts `done + 1` to `until` in each of `runs`."""
    for run in runs:
        own_spins = spins[run]
        stream = state.streams[run : run + 1]
        for attempt in range(done + 1, until + 1):
            if is_over(moves, state.plus[run], own_spins.size) or stopped(stop):
                break
            for move in pick(moves, own_spins, stream):
                gain = meet(moves, move, own_spins, state.plus[run], stream)
                if gain:
                    state.plus[run] += gain
                    state.last_change[run] = attempt
