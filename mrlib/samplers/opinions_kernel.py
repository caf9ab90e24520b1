"""The kernels for any number of opinions, with one spin to a byte.

An attempt on a table takes one random number, so the moves of a chunk are drawn and fetched ahead,
as in `plain`. A coin, or a voter's neighbour, comes from scrambling that number once more.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import opaque, stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import INCREMENT, as_below, below, bits, mix
from mrlib.samplers import plain
from mrlib.samplers.independent import Stretch
from mrlib.samplers.literal import FLIPPED
from mrlib.samplers.moves import Moves, members
from mrlib.samplers.tuning import Constant, Lists
from mrlib.samplers.urn import Urn, draw_size, seat
from mrlib.samplers.votes import (
    NOBODY,
    Ballot,
    could_convert,
    decide,
    decide_among_all,
    decide_by_poll,
    is_noisy,
)


class OpinionState(NamedTuple):
    """The state of some runs, with a row for each.

    Attributes:
        streams, last_change: as in `Ensemble`.
        spins: the opinions.
        counts: the spins that hold each opinion.
        first: the first opinions, to mark the spins that flip; or no columns.
    """

    streams: Array
    last_change: Array
    spins: Array
    counts: Array
    first: Array


@helper
def _turn(spins: Array, counts: Array, first: Array, site: np.uint64, opinion: int) -> int:
    """Give a spin an opinion. Return 1 if that has changed it."""
    old = spins[site]
    spins[site] = opinion
    counts[old] -= 1
    counts[np.uint64(opinion)] += 1
    if first.size and old != opinion:
        first[site] = FLIPPED
    return int(old != opinion)


@helper
def _prevailing(
    lists: Lists,
    copies: Constant,
    ballot: Ballot,
    spins: Array,
    place: plain.Place,
    number: np.uint64,
) -> int:
    """Return the opinion that a move's targets take, or `NOBODY` if there is nothing to do."""
    listeners = len(lists.listeners)
    if listeners and not place.voters:
        return NOBODY
    if len(copies):
        neighbour = 1 + np.int64(as_below(mix(number), place.voters))
        return int(spins[plain.site_of(lists, place, neighbour)])
    one = spins[plain.site_of(lists, place, 0)]
    dissent = 0
    for member in range(1, listeners + place.seats):
        dissent |= opaque(spins[plain.site_of(lists, place, member)]) ^ one
    if not opaque(dissent) and not is_noisy(ballot, mix(number)):
        return NOBODY
    for member in range(place.voters):
        ballot.votes[member] = spins[plain.site_of(lists, place, listeners + member)]
    if listeners:
        return decide_by_poll(ballot, place.voters, number)
    return decide(ballot, place.voters, mix(number))


@helper
def _is_over(moves: Moves, spins: Array, counts: Array, stop: Array) -> bool:
    return (moves.lasts and counts[spins[0]] == spins.size) or stopped(stop)


@kernel
def advance(
    moves: Moves,
    lists: Lists,
    copies: Constant,
    zealots: Constant,
    chunk: plain.Chunk,
    ballot: Ballot,
    state: OpinionState,
    stretch: Stretch,
) -> None:
    """Make the attempts of a stretch, on a system that lists its groups.

    If a spin just `copies` one neighbour, the counting of votes is compiled away. So is the look
    at who is free, unless there are `zealots`.
    """
    for run in stretch.runs:
        spins = state.spins[run]
        counts = state.counts[run]
        first = state.first[run]
        done = stretch.done
        # Nothing changes after consensus, so it is enough to look for it between chunks.
        while done < stretch.until and not _is_over(moves, spins, counts, stretch.stop):
            plain.draw(moves, state.streams[run], chunk)
            plain.fetch(lists, spins, chunk.picks)
            steps = min(plain.CHUNK, stretch.until - done)
            last_change = state.last_change[run]
            for step in range(steps):
                place = plain.locate(lists, chunk.picks[step])
                opinion = _prevailing(lists, copies, ballot, spins, place, chunk.numbers[step])
                if opinion == NOBODY:
                    continue
                changes = 0
                for member in range(len(lists.listeners) or place.voters):
                    site = plain.site_of(lists, place, member)
                    if not len(zealots) or moves.free[site]:
                        changes += _turn(spins, counts, first, site, opinion)
                last_change = done + step + 1 if changes else last_change
            state.last_change[run] = last_change
            state.streams[run] += np.uint64(steps) * INCREMENT
            done += steps


@helper
def _listen(
    moves: Moves, urn: Urn, ballot: Ballot, spins: Array, counts: Array, site: int, stream: Array
) -> int:
    """Return the opinion that one spin takes from its neighbours, or `NOBODY`."""
    if moves.hears_all:
        return decide_among_all(ballot, counts, spins[site], bits(stream))
    if not moves.mixes:  # Move i is spin i with its neighbours.
        anchor, voters, _ = members(moves, site)
        for i, offset in enumerate(voters):
            ballot.votes[i] = spins[anchor + offset]
        return decide_by_poll(ballot, voters.size, bits(stream)) if voters.size else NOBODY
    asked = draw_size(urn, stream) - 1
    if asked == 0:
        return NOBODY
    if ballot.repeat:
        asked = ballot.polled
    else:
        seat(urn, asked, stream)
    for i in range(asked):  # The urn lacks the last site, and not the spin's own.
        other = below(stream, spins.size - 1) if ballot.repeat else urn.seats[i]
        ballot.votes[i] = spins[other + (other >= site)]
    return decide(ballot, asked, bits(stream))


@helper
def _seat_listener(
    moves: Moves, urn: Urn, ballot: Ballot, spins: Array, counts: Array, stream: Array
) -> tuple[int, int]:
    """Give one spin the first seat. Return the opinion that it takes, and 1 for that seat."""
    listener = below(stream, spins.size)
    opinion = _listen(moves, urn, ballot, spins, counts, listener, stream)
    urn.seats[0] = listener
    return opinion, 1


@helper
def _seat_group(
    moves: Moves, urn: Urn, ballot: Ballot, spins: Array, stream: Array
) -> tuple[int | np.int64, int]:
    """Seat a group. Return the opinion that prevails, and how many of the first seats take it."""
    size = draw_size(urn, stream)
    seat(urn, size, stream)
    for member in range(size):
        ballot.votes[member] = spins[urn.seats[member]]
    if moves.listeners:  # A voter has the first seat, and copies the last.
        return np.int64(ballot.votes[size - 1]), 1
    return decide(ballot, size, bits(stream)), size


@kernel
def advance_mixing(
    moves: Moves, urn: Urn, ballot: Ballot, state: OpinionState, stretch: Stretch, seats_all: bool
) -> None:
    """Make the attempts of a stretch, on a complete system.

    If an attempt `seats_all` who take part, they are drawn as a group. Otherwise a listener is
    drawn first, and then those whom it asks.
    """
    for run in stretch.runs:
        spins = state.spins[run]
        counts = state.counts[run]
        first = state.first[run]
        stream = state.streams[run : run + 1]
        for attempt in range(stretch.done + 1, stretch.until + 1):
            if _is_over(moves, spins, counts, stretch.stop):
                break
            if seats_all:
                opinion, n_targets = _seat_group(moves, urn, ballot, spins, stream)
            else:
                opinion, n_targets = _seat_listener(moves, urn, ballot, spins, counts, stream)
            if opinion == NOBODY:
                continue
            for site in urn.seats[:n_targets]:
                if moves.free[site] and _turn(spins, counts, first, np.uint64(site), opinion):
                    state.last_change[run] = attempt


@kernel
def advance_in_rounds(
    moves: Moves, urn: Urn, ballot: Ballot, state: OpinionState, stretch: Stretch, answers: Array
) -> None:
    """Make the synchronous rounds of a stretch. `answers` has room for one configuration."""
    for run in stretch.runs:
        spins = state.spins[run]
        counts = state.counts[run]
        first = state.first[run]
        stream = state.streams[run : run + 1]
        for attempt in range(stretch.done + 1, stretch.until + 1):
            if _is_over(moves, spins, counts, stretch.stop):
                break
            for site in range(spins.size):
                answers[site] = _listen(moves, urn, ballot, spins, counts, site, stream)
            for site in range(spins.size):
                may_turn = moves.free[site] and answers[site] != NOBODY
                if may_turn and _turn(spins, counts, first, np.uint64(site), answers[site]):
                    state.last_change[run] = attempt


@kernel
def count(spins: Array, counts: Array) -> None:
    """Count the opinions of each run into zeroed `counts`."""
    for run in range(len(spins)):
        for opinion in spins[run]:
            counts[run, opinion] += 1


@helper
def _can_change(moves: Moves, ballot: Ballot, spins: Array, move: int) -> bool:
    """Tell whether some opinion that could win a move differs from that of a free target."""
    anchor, voters, targets = members(moves, move)
    for i, offset in enumerate(voters):
        ballot.votes[i] = spins[anchor + offset]
    if moves.listeners:
        listener = anchor + targets[0]
        return moves.free[listener] and could_convert(ballot, voters.size, spins[listener])
    # The two ends of a coin give different opinions just if several lead.
    opinion = decide(ballot, voters.size, np.uint64(0))
    is_open = opinion != decide(ballot, voters.size, ~np.uint64(0))
    for offset in targets:
        own = spins[anchor + offset]
        if moves.free[anchor + offset]:
            if opinion != NOBODY and opinion != own:
                return True
            for vote in ballot.votes[: voters.size if is_open else 0]:
                if vote != own:
                    return True
    return False


@kernel
def find_frozen(moves: Moves, ballot: Ballot, spins: Array, runs: Array, frozen: Array) -> None:
    """Mark those of `runs` in which no move can change any spin."""
    for i, run in enumerate(runs):
        move = 0
        while move < moves.n_moves and not _can_change(moves, ballot, spins[run], move):
            move += 1
        frozen[i] = move == moves.n_moves
