"""Any number of opinions, with one spin to a byte.

An attempt on a table takes one random number, so the moves of a chunk are drawn and fetched ahead,
as in `ahead`. A coin, or a voter's neighbour, comes from scrambling that number once more.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import opaque, stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import INCREMENT, as_below, below, bits, mix
from mrlib.kernels import ahead
from mrlib.kernels.general import FLIPPED
from mrlib.kernels.literal import Leg, Moves, members
from mrlib.kernels.tuning import Tuned
from mrlib.kernels.urn import Urn, draw_size, seat

MAJORITY, PLURALITY_OR_COIN, PLURALITY_OR_KEEP, VOTER, MAJORITY_OR_COIN = range(5)
"""The rules. Stored samples are keyed on these codes."""
NOBODY = 255
"""No opinion has prevailed."""
INDEPENDENT = -1


class Camps(NamedTuple):
    """The state of some runs, with a row for each.

    Attributes:
        streams, last_change: as in `literal.Ensemble`.
        spins: the opinions.
        counts: the spins that hold each opinion.
        first: the first opinions, to mark the spins that flip; or no columns.
    """

    streams: Array
    last_change: Array
    spins: Array
    counts: Array
    first: Array


class Ballot(NamedTuple):
    """The `rule`, the `free` spins, and work space: a zeroed `tally`, and the `votes`."""

    rule: int
    free: Array
    tally: Array
    votes: Array


@helper
def _decide(ballot: Ballot, n_votes: int, random: np.uint64) -> int:
    """Return the opinion that prevails among the first votes, or `NOBODY`."""
    tally = ballot.tally
    most = 0
    n_leaders = 0
    leader = NOBODY
    for i in range(n_votes):
        vote = ballot.votes[i]
        count = tally[vote] + 1
        tally[vote] = count
        n_leaders = 1 if count > most else n_leaders + (count == most)
        leader = vote if count > most else leader
        most = max(most, count)

    is_even_split = ballot.rule == MAJORITY_OR_COIN and n_leaders == 2 and 2 * most == n_votes
    if ballot.rule in (MAJORITY, MAJORITY_OR_COIN) and not is_even_split:
        leader = leader if 2 * most > n_votes else NOBODY
    elif n_leaders > 1 and ballot.rule == PLURALITY_OR_KEEP:
        leader = NOBODY
    elif n_leaders > 1:  # Each leader has equally many votes, so draw one of those.
        ticket = np.int64(as_below(random, n_leaders * most))
        for i in range(n_votes):
            if tally[ballot.votes[i]] == most:
                leader = ballot.votes[i] if ticket == 0 else leader
                ticket -= 1
    for i in range(n_votes):
        tally[ballot.votes[i]] = 0
    return leader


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
    tuned: Tuned, ballot: Ballot, spins: Array, place: ahead.Place, number: np.uint64
) -> int:
    """Return the opinion that a move's targets take, or `NOBODY` if there is nothing to do."""
    if len(tuned.listeners):
        neighbour = 1 + np.int64(as_below(mix(number), place.voters))
        return int(spins[ahead.site_of(tuned, place, neighbour)]) if place.voters else NOBODY
    one = spins[ahead.site_of(tuned, place, 0)]
    dissent = 0
    for member in range(1, place.seats):
        dissent |= opaque(spins[ahead.site_of(tuned, place, member)]) ^ one
    if not dissent:
        return NOBODY
    for member in range(place.voters):
        ballot.votes[member] = spins[ahead.site_of(tuned, place, member)]
    return _decide(ballot, place.voters, mix(number))


@kernel
def advance(tuned: Tuned, chunk: ahead.Chunk, ballot: Ballot, camps: Camps, leg: Leg) -> None:
    """Make the attempts of one leg, on a system that lists its groups."""
    for run in leg.runs:
        spins = camps.spins[run]
        counts = camps.counts[run]
        first = camps.first[run]
        done = leg.done
        # Nothing changes after consensus, so it is enough to look for it between chunks.
        while done < leg.until and counts[spins[0]] < spins.size and not stopped(leg.stop):
            ahead.draw(tuned, camps.streams[run], chunk)
            ahead.fetch(tuned, spins, chunk.picks)
            steps = min(ahead.CHUNK, leg.until - done)
            last_change = camps.last_change[run]
            for step in range(steps):
                place = ahead.locate(tuned, chunk.picks[step])
                opinion = _prevailing(tuned, ballot, spins, place, chunk.numbers[step])
                if opinion == NOBODY:
                    continue
                changes = 0
                for member in range(len(tuned.listeners) or place.voters):
                    site = ahead.site_of(tuned, place, member)
                    if not len(tuned.zealots) or ballot.free[site]:
                        changes += _turn(spins, counts, first, site, opinion)
                last_change = done + step + 1 if changes else last_change
            camps.last_change[run] = last_change
            camps.streams[run] += np.uint64(steps) * INCREMENT
            done += steps


@kernel
def advance_mixing(urn: Urn, ballot: Ballot, camps: Camps, leg: Leg) -> None:
    """Make the attempts of one leg, on a complete system. A voter sits in the first seat."""
    for run in leg.runs:
        spins = camps.spins[run]
        counts = camps.counts[run]
        first = camps.first[run]
        stream = camps.streams[run : run + 1]
        for attempt in range(leg.done + 1, leg.until + 1):
            if counts[spins[0]] == spins.size or stopped(leg.stop):
                break
            size = draw_size(urn, stream)
            seat(urn, size, stream)
            for member in range(size):
                ballot.votes[member] = spins[urn.seats[member]]
            if ballot.rule == VOTER:
                opinion = np.int64(ballot.votes[size - 1])
                size = 1
            else:
                opinion = _decide(ballot, size, bits(stream))
            for site in urn.seats[: size if opinion != NOBODY else 0]:
                if ballot.free[site] and _turn(spins, counts, first, np.uint64(site), opinion):
                    camps.last_change[run] = attempt


@kernel
def deal(deck: Array, n_spare: int, names: Array, streams: Array, dealt: Array) -> None:
    """Shuffle a `deck` of opinions for each run.

    Its last `n_spare` cards first get distinct opinions, drawn from the work space `names`. With
    `INDEPENDENT` in place of that number, each card is drawn by itself.
    """
    for run in range(streams.size):
        stream = streams[run : run + 1]
        row = dealt[run]
        if n_spare == INDEPENDENT:
            for card in range(row.size):
                row[card] = below(stream, names.size)
            continue
        for card in range(row.size):
            row[card] = deck[card]
        for name in range(names.size):
            names[name] = name
        for spare in range(n_spare):
            other = spare + below(stream, names.size - spare)
            row[row.size - 1 - spare] = names[other]
            names[other] = names[spare]
        for card in range(row.size - 1, 0, -1):
            other = below(stream, card + 1)
            row[card], row[other] = row[other], row[card]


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
    # A voter can copy any of its neighbours, and a coin any of the leaders.
    is_open = ballot.rule == VOTER
    opinion = NOBODY if is_open else _decide(ballot, voters.size, np.uint64(0))
    if opinion != NOBODY:
        sure = Ballot(PLURALITY_OR_KEEP, ballot.free, ballot.tally, ballot.votes)
        is_open = _decide(sure, voters.size, np.uint64(0)) == NOBODY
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
