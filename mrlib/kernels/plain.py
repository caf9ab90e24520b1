"""The reference kernel: one spin to a byte, one attempt at a time, for every rule."""

from typing import NamedTuple

from mrlib.kernels.jit import Array, kernel, stopped
from mrlib.kernels.stream import below, uniform

UNCHANGED = -1


class Moves(NamedTuple):
    """Everything that an attempt can pick.

    Move m counts the plus spins k among `sources[source_start[m]:source_start[m + 1]]`.
    Its targets, listed likewise, all become plus with probability `to_plus[row[m] + k]`,
    all minus with probability `to_minus[row[m] + k]`, and otherwise stay.
    """

    source_start: Array
    sources: Array
    target_start: Array
    targets: Array
    row: Array
    to_plus: Array
    to_minus: Array


class Draws(NamedTuple):
    """A round on the complete system: `per_round` disjoint groups of `size` spins.

    If `focal`, a group's first member alone changes, and counts the others.
    """

    size: int
    per_round: int
    focal: bool
    zealot: Array
    to_plus: Array
    to_minus: Array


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
def count_sources(moves: Moves, move: int, spins: Array) -> int:
    """Count the plus spins that a move listens to."""
    k = 0
    for i in range(moves.source_start[move], moves.source_start[move + 1]):
        k += spins[moves.sources[i]]
    return k


@kernel
def advance(
    moves: Moves, spins: Array, state: Ensemble, runs: Array, done: int, until: int, stop: Array
) -> None:
    """Make attempts `done + 1` to `until` in each of `runs`: the model's very definition."""
    for run in runs:
        row, stream, plus = spins[run], state.streams[run : run + 1], state.plus[run]
        for attempt in range(done + 1, until + 1):
            if plus == 0 or plus == row.size or stopped(stop):
                break
            move = below(stream, moves.row.size)
            entry = moves.row[move] + count_sources(moves, move, row)
            opinion = decide(moves.to_plus[entry], moves.to_minus[entry], stream)
            if opinion == UNCHANGED:
                continue
            for i in range(moves.target_start[move], moves.target_start[move + 1]):
                if row[moves.targets[i]] != opinion:
                    row[moves.targets[i]] = opinion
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
    members: Array,
    taken: Array,
) -> None:
    """Do as `advance` where groups are drawn afresh. `members` and `taken` are scratch."""
    for run in runs:
        row, stream = spins[run], state.streams[run : run + 1]
        for attempt in range(done + 1, until + 1):
            if state.plus[run] == 0 or state.plus[run] == row.size or stopped(stop):
                break
            for i in range(members.size):
                members[i] = below(stream, row.size)
                while taken[members[i]]:
                    members[i] = below(stream, row.size)
                taken[members[i]] = True
            for first in range(0, members.size, draws.size):
                k = 0
                for i in range(first + draws.focal, first + draws.size):
                    k += row[members[i]]
                opinion = decide(draws.to_plus[k], draws.to_minus[k], stream)
                for site in members[first : first + (1 if draws.focal else draws.size)]:
                    if opinion != UNCHANGED and row[site] != opinion and not draws.zealot[site]:
                        row[site] = opinion
                        state.plus[run] += 2 * opinion - 1
                        state.last_change[run] = attempt
            for site in members:
                taken[site] = False
