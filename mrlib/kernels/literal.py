"""The definition of the model: one spin to a byte, one attempt at a time, for every rule."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels.alias import redirect
from mrlib.kernels.jit import kernel, stopped
from mrlib.kernels.stream import below, mix, uniform

UNCHANGED = -1
Leg = tuple[Array, int, int, Array]
"""The runs to move, the attempts that they have made and shall have made, and a stop flag."""


class Moves(NamedTuple):
    """The `n_moves` moves that an attempt can pick, as lists of sites (see `systems.Table`).

    The first `listeners` sites of a list take the outcome, and the others vote. Without
    listeners, all do both. If k of v voters are plus, the outcome is plus with probability
    `to_plus[row[v] + k]`, and minus with `to_minus[row[v] + k]`. Only `free` spins take it.
    With weights, `keep` and `alias` redirect the picks. Runs end at consensus if it `lasts`.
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


class Draws(NamedTuple):
    """A round on the complete system: `per_round` disjoint groups of `size` spins.

    If `focal`, a group's first member alone changes, and counts the others.
    """

    size: int
    per_round: int
    focal: bool
    free: Array
    to_plus: Array
    to_minus: Array
    lasts: bool


class Ensemble(NamedTuple):
    """For each run: its stream, count of plus spins, and last attempt that changed a spin."""

    streams: Array
    plus: Array
    last_change: Array


@kernel
def decide(to_plus: float, to_minus: float, stream: Array) -> int:
    """Return 1, 0 or UNCHANGED. A certain outcome takes no random number."""
    if to_plus + to_minus == 1 and to_plus * to_minus == 0:
        return int(to_plus)
    u = uniform(stream)
    return 1 if u < to_plus else 0 if u < to_plus + to_minus else UNCHANGED


@kernel
def members(moves: Moves, move: int) -> tuple[int, Array, Array]:
    """Return an anchor site, and the offsets from it of a move's voters and of its targets."""
    anchor, stored = 0, np.int64(move)
    if moves.shape.size:
        anchor, stored = move >> moves.shift, np.int64(moves.shape[move])
    offsets = moves.sites[moves.start[stored] : moves.start[stored + 1]]
    return anchor, offsets[moves.listeners :], offsets[: moves.listeners or offsets.size]


@kernel
def count_plus(spins: Array, anchor: int, voters: Array) -> int:
    """Count the plus spins among the voters of a move."""
    k = 0
    for offset in voters:
        k += spins[np.uint64(anchor + offset)]
    return k


@kernel
def advance(
    moves: Moves, spins: Array, state: Ensemble, runs: Array, done: int, until: int, stop: Array
) -> None:
    """Make attempts `done + 1` to `until` in each of `runs`."""
    for run in runs:
        row, stream, plus = spins[run], state.streams[run : run + 1], state.plus[run]
        for attempt in range(done + 1, until + 1):
            if (moves.lasts and not 0 < plus < row.size) or stopped(stop):
                break
            move = below(stream, moves.n_moves)
            if moves.alias.size:
                move = redirect(move, mix(stream[0]), moves.keep, moves.alias)
            anchor, voters, targets = members(moves, move)
            entry = moves.row[voters.size] + count_plus(row, anchor, voters)
            opinion = decide(moves.to_plus[entry], moves.to_minus[entry], stream)
            for offset in targets:
                site = anchor + offset
                if opinion != UNCHANGED and row[site] != opinion and moves.free[site]:
                    row[site] = opinion
                    plus += 2 * opinion - 1
                    state.last_change[run] = attempt
        state.plus[run] = plus


@kernel
def advance_complete(
    draws: Draws,
    spins: Array,
    state: Ensemble,
    runs: Array,
    done: int,
    until: int,
    stop: Array,
    drawn: Array,
    taken: Array,
) -> None:
    """Do as `advance` where groups are drawn afresh. `drawn` and `taken` are scratch."""
    for run in runs:
        row, stream = spins[run], state.streams[run : run + 1]
        for attempt in range(done + 1, until + 1):
            if (draws.lasts and not 0 < state.plus[run] < row.size) or stopped(stop):
                break
            for i in range(drawn.size):
                drawn[i] = below(stream, row.size)
                while taken[drawn[i]]:
                    drawn[i] = below(stream, row.size)
                taken[drawn[i]] = True
            for first in range(0, drawn.size, draws.size):
                k = 0
                for i in range(first + draws.focal, first + draws.size):
                    k += row[drawn[i]]
                opinion = decide(draws.to_plus[k], draws.to_minus[k], stream)
                for site in drawn[first : first + (1 if draws.focal else draws.size)]:
                    if opinion != UNCHANGED and row[site] != opinion and draws.free[site]:
                        row[site] = opinion
                        state.plus[run] += 2 * opinion - 1
                        state.last_change[run] = attempt
            for site in drawn:
                taken[site] = False
