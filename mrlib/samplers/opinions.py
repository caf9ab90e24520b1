"""The method for any number of opinions, and how it finds the runs that are stuck."""

from collections.abc import Iterator

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.model import Model
from mrlib.model.meetings import WithinGroup
from mrlib.model.rules import ByVote
from mrlib.samplers import opinions_kernel as kernels
from mrlib.samplers import plain, stuck
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.blinking import never_agree
from mrlib.samplers.independent import IndependentRuns, Stretch
from mrlib.samplers.literal import FLIPPED
from mrlib.samplers.moves import lay_out
from mrlib.samplers.starts import first_spins
from mrlib.samplers.tuning import constant, lists_of
from mrlib.samplers.urn import filled
from mrlib.samplers.votes import ballot_of
from mrlib.store.endings import PLUS


def _one_against_all(model: Model, rule: ByVote, size: int) -> Array:
    """Return odds that tell if one opinion can win `size` voters, and if it can lose them.

    It does best if the other votes are spread evenly, and worst if they are for one rival.
    """
    n_rivals = len(model.names) - 1
    polled, repeat = rule.poll or (size, False)
    asked = polled if repeat else min(polled, size)
    own = (np.arange(size + 1) * (asked if repeat else 1)).clip(max=asked)
    alone = rule.prevails(own, 1, asked) & ((own - 1) * n_rivals >= asked - own)
    tied = rule.prevails(own, 2, asked) & (own * n_rivals >= asked - own) & (2 * own <= asked)
    can_win = (own > 0) & (alone | tied)
    if not model.synchronous:
        return np.array([can_win, ~can_win], float)
    wins = np.where(model.odds[size][0] == 1, 1, can_win / 2)
    return np.array([wins, 1 - wins]) * (size > 0)


def _poll_can_convert(model: Model, rule: ByVote, counts: Array, size: int) -> Array:
    """Tell in a complete system whether a rival could lead the poll of some free spin."""
    asked = min(1, size - 1) if rule.poll and rule.poll[1] else size - 1
    can_convert = np.zeros(len(counts), bool)
    for own in model.names:
        best = np.delete(counts, own, axis=1).max(axis=1).clip(max=asked)
        others = counts - (np.arange(len(model.names)) == own)
        can_lead = (best > 0) & (np.minimum(others, best[:, None]).sum(axis=1) >= asked)
        can_convert |= can_lead & (counts[:, own] > model.zealots.counts[own])
    return can_convert


def _group_can_convert(model: Model, rule: ByVote, counts: Array, size: int) -> Array:
    """Tell in a complete system whether some group of this `size` would change a spin.

    An opinion does best with all its spins but for one seat, which a free opponent must have.
    """
    free = counts - model.zealots.counts
    has_opponent = free.sum(axis=1, keepdims=True) > free
    own = np.minimum(counts, size - 1)
    can_win = own > 0
    for opinion in model.names:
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
        """Lay out the moves."""
        model = self.model
        assert isinstance(model.rule, ByVote)
        self.rule = model.rule
        self.ballot = ballot_of(model, self.rule)
        odds = {size: _one_against_all(model, self.rule, size) for size in model.odds}
        self.moves = lay_out(model, odds)
        if not model.is_complete:
            self.lists = lists_of(self.moves)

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
        kernels.count(spins, counts)
        first = spins[:, : model.n_spins * model.follows_flips].copy()
        self.opinions = kernels.OpinionState(seeds, self.last_change, spins, counts, first)
        ballot = method.ballot
        self.ballot = ballot._replace(tally=ballot.tally.copy(), votes=ballot.votes.copy())
        # A plain voter is seated with its group, on which stored samples rest.
        is_voter = isinstance(model.meeting, WithinGroup) and not ballot.noise
        self.seats_all = not model.meeting.listeners or (is_voter and not model.synchronous)
        chances = {} if model.hears_all else model.size_chances
        self.urn = filled(chances, model.n_spins - (not self.seats_all), max(chances, default=1))

    def step(self, stretch: Stretch) -> None:
        rest = (self.ballot, self.opinions, stretch)
        if self.model.synchronous:
            answers = np.empty(self.model.n_spins, np.uint8)
            kernels.advance_in_rounds(self.method.moves, self.urn, *rest, answers)
        elif self.model.is_complete:
            kernels.advance_mixing(self.method.moves, self.urn, *rest, self.seats_all)
        else:
            copies = constant(self.ballot.polled == 1 and not self.ballot.noise)
            zealots = constant(bool(self.model.zealots))
            tables = (self.method.moves, self.method.lists)
            kernels.advance(*tables, copies, zealots, plain.scratch(), *rest)

    def end_decided(self) -> None:
        if self.model.consensus_lasts:
            self.ending[self.opinions.counts.max(axis=1) == self.model.n_spins] = PLUS

    def frozen(self, runs: Array) -> Array:
        model = self.model
        if model.is_complete:
            can_convert = _poll_can_convert if model.meeting.listeners else _group_can_convert
            counts = self.opinions.counts[runs]
            sizes = model.size_chances
            moving = [can_convert(model, self.method.rule, counts, size) for size in sizes]
            return ~np.any(moving, axis=0)
        frozen = np.empty(len(runs), bool)
        kernels.find_frozen(self.method.moves, self.ballot, self.opinions.spins, runs, frozen)
        return frozen

    def snapshot(self) -> Array:
        return self.opinions.spins.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """Tell where no opinion would take all, if it were granted every move that it could win."""
        model = self.model
        moves = self.method.moves
        if model.zealots.are_rivals or (model.is_complete and not model.synchronous):
            return super().hopeless(snapshot)
        if model.is_complete:  # Only two camps can swap for ever.
            are_two = np.array([len(np.unique(spins)) == 2 for spins in snapshot], bool)
            return are_two & never_agree(model, moves, snapshot == snapshot[:, :1], self.stop)
        has_hope = np.zeros(len(snapshot), bool)
        for opinion in np.flatnonzero(model.zealots.counts) if model.zealots else model.names:
            holds_it = snapshot == opinion
            tried = ~has_hope & holds_it.any(axis=1)
            if not model.synchronous:
                packed = np.packbits(holds_it[tried], axis=1)
                has_hope[tried] = stuck.could_win(moves, packed, 1, self.stop)
            else:
                has_hope[tried] = ~never_agree(model, moves, holds_it[tried], self.stop)
        return ~has_hope

    def last_state(self) -> Columns:
        return {"counts": self.opinions.counts}

    def configurations(self) -> Iterator[Array]:
        yield self.opinions.spins.copy()

    def unflipped(self) -> Iterator[Array]:
        yield self.opinions.first != FLIPPED
