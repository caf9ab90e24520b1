"""Any number of opinions."""

from collections.abc import Iterator

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.kernels import ahead, opinions, tuning, urn
from mrlib.kernels.general import FLIPPED
from mrlib.kernels.literal import Leg
from mrlib.model.opinions import OpinionModel, OpinionStart
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.independent import IndependentRuns
from mrlib.samplers.plain import could_win
from mrlib.store.endings import PLUS


class Opinions(Method):
    """One attempt at a time, with one spin to a byte."""

    name = "opinions"
    needs = "counts= or opinions="
    takes_variants = True
    bytes_per_spin = 16
    model: OpinionModel
    start: OpinionStart  # type: ignore[assignment]

    def applies(self) -> bool:
        """Tell whether the opinions are numbered."""
        return self.model.n_opinions is not None

    def prepare(self) -> None:
        """Lay out the moves. Of their tuning, the kernel needs only the shape of the lists."""
        self.moves = self.model.moves()
        if not self.model.is_complete:
            self.tuned = tuning.specialize(self.moves)._replace(tosses=(), keeps=(), skips=())

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting opinions."""
        return _OpinionRuns(self, seeds, stop)


def _can_convert(model: OpinionModel, counts: Array, size: int) -> Array:
    """Tell in a complete system whether some group of this `size` would change a spin.

    An opinion does best with all its spins but for one seat, which a free opponent must have.
    """
    free = counts - model.zealot_counts
    has_opponent = free.sum(axis=1, keepdims=True) > free
    own = np.minimum(counts, size - 1)
    can_win = own > 0
    if model.code == opinions.MAJORITY:
        can_win = 2 * own > size
    elif model.code == opinions.MAJORITY_OR_COIN:
        has_half = 2 * counts >= size
        can_lose_a_toss = has_half & (free > 0) & (size % 2 == 0)
        has_equal = can_lose_a_toss.sum(axis=1, keepdims=True) > can_lose_a_toss
        can_win = (2 * own > size) | (has_half & has_equal)
    elif model.code != opinions.VOTER:
        most = own - (model.code == opinions.PLURALITY_OR_KEEP)
        for opinion in range(model.n_opinions):
            rivals = np.minimum(np.delete(counts, opinion, axis=1), most[:, [opinion]])
            can_win[:, opinion] &= rivals.sum(axis=1) >= size - own[:, opinion]
    return (can_win & has_opponent).any(axis=1)


class _OpinionRuns(IndependentRuns):
    """A run that has agreed has the ending `PLUS`, and its counts say on what."""

    model: OpinionModel

    def __init__(self, method: Opinions, seeds: Array, stop: Array) -> None:
        model = method.model
        super().__init__(model, seeds, np.zeros(0, np.int64), stop)
        self.method = method
        spins = method.start.spins(model, seeds)
        counts = np.zeros((len(seeds), model.n_opinions), np.int64)
        opinions.count(spins, counts)
        first = spins.copy() if model.variant.follows_flips else spins[:, :0].copy()
        self.camps = opinions.Camps(seeds, self.last_change, spins, counts, first)
        largest = max(model.odds) + model.meeting.listeners
        tally = np.zeros(model.n_opinions, np.int64)
        votes = np.zeros(largest, np.uint8)
        self.ballot = opinions.Ballot(model.code, method.moves.free, tally, votes)
        self.urn = urn.filled(model.size_chances, model.n_spins, largest)

    def step(self, runs: Array, until: int) -> None:
        leg = Leg(runs, self.done, until, self.stop)
        if self.model.is_complete:
            opinions.advance_mixing(self.urn, self.ballot, self.camps, leg)
        else:
            opinions.advance(self.method.tuned, ahead.scratch(), self.ballot, self.camps, leg)

    def end_agreed(self) -> None:
        self.ending[self.camps.counts.max(axis=1) == self.model.n_spins] = PLUS

    def frozen(self, runs: Array) -> Array:
        if self.model.is_complete:
            counts = self.camps.counts[runs]
            moving = [_can_convert(self.model, counts, size) for size in self.model.size_chances]
            return ~np.any(moving, axis=0)
        frozen = np.empty(len(runs), bool)
        opinions.find_frozen(self.method.moves, self.ballot, self.camps.spins, runs, frozen)
        return frozen

    def snapshot(self) -> Array:
        return self.camps.spins.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """Tell where no opinion would take all, if it were granted every move that it could win."""
        zealous = np.flatnonzero(self.model.zealot_counts)
        if len(zealous) > 1 or self.model.is_complete:
            return np.full(len(snapshot), len(zealous) > 1)
        has_hope = np.zeros(len(snapshot), bool)
        for opinion in zealous if len(zealous) else range(self.model.n_opinions):
            holds_it = snapshot == opinion
            tried = ~has_hope & holds_it.any(axis=1)
            packed = np.packbits(holds_it[tried], axis=1)
            has_hope[tried] = could_win(self.method.moves, packed, 1, self.stop)
        return ~has_hope

    def last_state(self) -> Columns:
        return {"counts": self.camps.counts}

    def configurations(self) -> Iterator[Array]:
        yield self.camps.spins.copy()

    def unflipped(self) -> Iterator[Array]:
        yield self.camps.first != FLIPPED
