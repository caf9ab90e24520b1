"""Any number of opinions, with one spin to a byte.

An attempt on a table takes one random number, so the moves of a chunk are drawn and fetched ahead,
as in `plain`. A coin, or a voter's neighbour, comes from scrambling that number once more.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.compiled.instructions import opaque, stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import (
    INCREMENT,
    as_below,
    bits,
    mix,
)
from mrlib.model import Model
from mrlib.model.rules import ByVote
from mrlib.samplers import plain, stuck
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.independent import IndependentRuns, Stretch
from mrlib.samplers.literal import FLIPPED
from mrlib.samplers.moves import Moves, lay_out, members
from mrlib.samplers.starts import first_spins
from mrlib.samplers.tuning import Tuned, specialize
from mrlib.samplers.urn import Urn, draw_size, filled, seat
from mrlib.samplers.votes import (
    NOBODY,
    Ballot,
)
from mrlib.store.endings import PLUS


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
    tuned: Tuned, ballot: Ballot, spins: Array, place: plain.Place, number: np.uint64
) -> int:
    """Return the opinion that a move's targets take, or `NOBODY` if there is nothing to do."""
    if len(tuned.listeners):
        neighbour = 1 + np.int64(as_below(mix(number), place.voters))
        return int(spins[plain.site_of(tuned, place, neighbour)]) if place.voters else NOBODY
    one = spins[plain.site_of(tuned, place, 0)]
    dissent = 0
    for member in range(1, place.seats):
        dissent |= opaque(spins[plain.site_of(tuned, place, member)]) ^ one
    if not dissent:
        return NOBODY
    for member in range(place.voters):
        ballot.votes[member] = spins[plain.site_of(tuned, place, member)]
    return _decide(ballot, place.voters, mix(number))


@kernel
def advance(
    tuned: Tuned, chunk: plain.Chunk, ballot: Ballot, state: OpinionState, stretch: Stretch
) -> None:
    """Make the attempts of a stretch, on a system that lists its groups."""
    for run in stretch.runs:
        spins = state.spins[run]
        counts = state.counts[run]
        first = state.first[run]
        done = stretch.done
        # Nothing changes after consensus, so it is enough to look for it between chunks.
        while done < stretch.until and counts[spins[0]] < spins.size and not stopped(stretch.stop):
            plain.draw(tuned, state.streams[run], chunk)
            plain.fetch(tuned, spins, chunk.picks)
            steps = min(plain.CHUNK, stretch.until - done)
            last_change = state.last_change[run]
            for step in range(steps):
                place = plain.locate(tuned, chunk.picks[step])
                opinion = _prevailing(tuned, ballot, spins, place, chunk.numbers[step])
                if opinion == NOBODY:
                    continue
                changes = 0
                for member in range(len(tuned.listeners) or place.voters):
                    site = plain.site_of(tuned, place, member)
                    if not len(tuned.zealots) or ballot.free[site]:
                        changes += _turn(spins, counts, first, site, opinion)
                last_change = done + step + 1 if changes else last_change
            state.last_change[run] = last_change
            state.streams[run] += np.uint64(steps) * INCREMENT
            done += steps


@kernel
def advance_mixing(urn: Urn, ballot: Ballot, state: OpinionState, stretch: Stretch) -> None:
    """Make the attempts of a stretch, on a complete system. A voter sits in the first seat."""
    for run in stretch.runs:
        spins = state.spins[run]
        counts = state.counts[run]
        first = state.first[run]
        stream = state.streams[run : run + 1]
        for attempt in range(stretch.done + 1, stretch.until + 1):
            if counts[spins[0]] == spins.size or stopped(stretch.stop):
                break
            size = draw_size(urn, stream)
            seat(urn, size, stream)
            for member in range(size):
                ballot.votes[member] = spins[urn.seats[member]]
            if ballot.copies:
                opinion = np.int64(ballot.votes[size - 1])
                size = 1
            else:
                opinion = _decide(ballot, size, bits(stream))
            for site in urn.seats[: size if opinion != NOBODY else 0]:
                if ballot.free[site] and _turn(spins, counts, first, np.uint64(site), opinion):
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
    # The two ends of a coin give different opinions just if several lead.
    opinion = NOBODY if ballot.copies else _decide(ballot, voters.size, np.uint64(0))
    is_open = ballot.copies or opinion != _decide(ballot, voters.size, ~np.uint64(0))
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


def _could_win(rule: ByVote, size: int, n_opinions: int) -> Array:
    """Tell for each number of its supporters among `size` voters whether an opinion could win."""
    own = np.arange(size + 1)
    if rule.poll:
        return own > 0
    alone = rule.prevails(own, 1, size) & ((own - 1) * (n_opinions - 1) >= size - own)
    tied = rule.prevails(own, 2, size) & (own * (n_opinions - 1) >= size - own) & (2 * own <= size)
    return (own > 0) & (alone | tied)


def _can_convert(model: Model, rule: ByVote, counts: Array, size: int) -> Array:
    """Tell in a complete system whether some group of this `size` would change a spin.

    An opinion does best with all its spins but for one seat, which a free opponent must have.
    """
    free = counts - model.zealots.counts
    has_opponent = free.sum(axis=1, keepdims=True) > free
    own = np.minimum(counts, size - 1)
    can_win = own > 0
    for opinion in [] if rule.poll else model.names:
        votes = own[:, opinion]
        rivals = np.delete(counts, opinion, axis=1)
        below, level = (
            np.minimum(rivals, most[:, None]).sum(axis=1) for most in (votes - 1, votes)
        )
        alone = rule.prevails(votes, 1, size) & (below >= size - votes)
        has_equal = (rivals.max(axis=1) >= votes) & (2 * votes <= size)
        tied = rule.prevails(votes, 2, size) & (level >= size - votes) & has_equal
        can_win[:, opinion] &= alone | tied
    return (can_win & has_opponent).any(axis=1)


class Opinions(Method):
    """One attempt at a time, with one spin to a byte.

    In its `moves` plus is one opinion and minus all the others, and a move turns plus if that one
    could win it. So the search for deadlocks between two opinions serves any number.
    """

    name = "opinions"
    needs = "counts= or opinions="
    bytes_per_spin = 16

    def applies(self) -> bool:
        """Tell whether the opinions are numbered."""
        return self.model.is_numbered

    def prepare(self) -> None:
        """Lay out the moves. Of their tuning, the kernel needs only the shape of the lists."""
        model = self.model
        assert isinstance(model.rule, ByVote)
        self.rule = model.rule
        wins = {size: _could_win(self.rule, size, len(model.names)) for size in model.odds}
        self.moves = lay_out(model, {size: np.array([w, ~w], float) for size, w in wins.items()})
        most = np.concatenate([np.arange(size + 1) for size in model.odds])[:, None]
        sizes = np.concatenate([np.full(size + 1, size) for size in model.odds])[:, None]
        prevails = self.rule.prevails(most, np.array([1, 2]), sizes)
        self.prevails = np.broadcast_to(prevails, (len(most), 2)).copy()
        if not model.is_complete:
            self.tuned = specialize(self.moves)._replace(tosses=(), keeps=(), skips=())

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting opinions."""
        return _OpinionRuns(self, seeds, stop)


class _OpinionRuns(IndependentRuns):
    """A run that has agreed has the ending `PLUS`, and its counts say on what."""

    def __init__(self, method: Opinions, seeds: Array, stop: Array) -> None:
        model = method.model
        super().__init__(model, seeds, np.zeros(0, np.int64), stop)
        self.method = method
        spins = first_spins(model, method.start, seeds)
        counts = np.zeros((len(seeds), len(model.names)), np.int64)
        count(spins, counts)
        first = spins[:, : model.n_spins * model.follows_flips].copy()
        self.opinions = OpinionState(seeds, self.last_change, spins, counts, first)
        largest = max(model.odds) + model.meeting.listeners
        self.ballot = Ballot(
            row=method.moves.row,
            prevails=method.prevails,
            copies=method.rule.poll is not None,
            free=method.moves.free,
            tally=np.zeros(len(model.names), np.int64),
            votes=np.zeros(largest, np.uint8),
        )
        self.urn = filled(model.size_chances, model.n_spins, largest)

    def step(self, stretch: Stretch) -> None:
        if self.model.is_complete:
            advance_mixing(self.urn, self.ballot, self.opinions, stretch)
        else:
            advance(self.method.tuned, plain.scratch(), self.ballot, self.opinions, stretch)

    def end_decided(self) -> None:
        self.ending[self.opinions.counts.max(axis=1) == self.model.n_spins] = PLUS

    def frozen(self, runs: Array) -> Array:
        model = self.model
        if model.is_complete:
            counts = self.opinions.counts[runs]
            moving = [
                _can_convert(model, self.method.rule, counts, size) for size in model.size_chances
            ]
            return ~np.any(moving, axis=0)
        frozen = np.empty(len(runs), bool)
        find_frozen(self.method.moves, self.ballot, self.opinions.spins, runs, frozen)
        return frozen

    def snapshot(self) -> Array:
        return self.opinions.spins.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """Tell where no opinion would take all, if it were granted every move that it could win."""
        zealots = self.model.zealots
        if zealots.are_rivals or self.model.is_complete:
            return super().hopeless(snapshot)
        has_hope = np.zeros(len(snapshot), bool)
        for opinion in np.flatnonzero(zealots.counts) if zealots else self.model.names:
            holds_it = snapshot == opinion
            tried = ~has_hope & holds_it.any(axis=1)
            packed = np.packbits(holds_it[tried], axis=1)
            has_hope[tried] = stuck.could_win(self.method.moves, packed, 1, self.stop)
        return ~has_hope

    def last_state(self) -> Columns:
        return {"counts": self.opinions.counts}

    def configurations(self) -> Iterator[Array]:
        yield self.opinions.spins.copy()

    def unflipped(self) -> Iterator[Array]:
        yield self.opinions.first != FLIPPED
