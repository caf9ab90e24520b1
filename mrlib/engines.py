"""Drivers that hold a set of runs and move them forward with one of the kernels."""

from collections.abc import Iterator
from concurrent.futures import CancelledError

import numpy as np

from mrlib.kernels import counts, plain, sliced, starts, stream, stuck, walls
from mrlib.kernels.jit import Array
from mrlib.model import Model
from mrlib.starts import Start

PLUS, MINUS, CUT, FROZEN, DEADLOCKED = 1, -1, 0, 2, 3
"""How a run ended. These codes are part of the storage format."""

_GRACE = 16
"""A run that cannot agree goes on for this many times its age, to see whether it freezes."""


class Engine:
    """Runs that have all made `done` attempts, or ended before.

    `ending` holds a code for each run, and `last_change` its last attempt that changed a spin.
    """

    def __init__(self, model: Model, runs: int, stop: Array) -> None:
        self.model, self.stop, self.done = model, stop, 0
        self.ending = np.full(runs, CUT, np.int8)
        self.last_change = np.zeros(runs, np.int64)

    def _raise_if_stopped(self) -> None:
        if self.stop[0]:
            raise CancelledError

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`."""
        raise NotImplementedError

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs in order, a few runs at a time."""
        raise NotImplementedError

    def finish(self, limit: int) -> tuple[Array, Array]:
        """Go on for at most `limit` attempts; return how and when each run ended."""
        self.advance(limit)
        return self.ending, np.where(self.ending == CUT, limit, self.last_change)


class Counts(Engine):
    """Independent runs, of which only the number of plus spins is followed."""

    def __init__(self, model: Model, start: Start, seeds: Array, stop: Array) -> None:
        super().__init__(model, len(seeds), stop)
        self.free_plus = np.empty(len(seeds), np.int64)
        starts.draw_counts(start.law, seeds, self.free_plus)
        plus = self.free_plus + sum(opinion > 0 for opinion in model.zealots.values())
        self.state = plain.Ensemble(seeds, plus, self.last_change)

    def _step(self, runs: Array, until: int) -> None:
        counts.advance(self.model.chain, self.state, runs, self.done, until, self.stop)

    def _diagnose(self, runs: Array) -> tuple[Array, Array]:
        """Tell which of `runs` are frozen, and which can never agree."""
        chain, frozen = self.model.chain, np.empty(len(runs), bool)
        counts.find_frozen(chain, self.state.plus[runs], frozen)
        return frozen, frozen | (chain.plus_zealots > 0 and chain.minus_zealots > 0)

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`."""
        self._step(np.flatnonzero(self.ending == CUT), until)
        self._raise_if_stopped()
        self.done = until
        self.ending[self.state.plus == 0] = MINUS
        self.ending[self.state.plus == self.model.n_spins] = PLUS

    def finish(self, limit: int) -> tuple[Array, Array]:
        """Go on for at most `limit` attempts, looking for stuck runs whenever the age doubles."""
        give_up = np.full(len(self.ending), np.inf)
        until = int(64 / self.model.time_step)
        while True:
            self.advance(min(until, limit))
            runs = np.flatnonzero(self.ending == CUT)
            if len(runs):
                frozen, hopeless = self._diagnose(runs)
                doomed = runs[hopeless & ~frozen]
                give_up[doomed] = np.minimum(give_up[doomed], min(_GRACE * self.done, limit))
                self.ending[runs[frozen]] = FROZEN
                deadlocked = doomed[give_up[doomed] <= self.done]
                self.ending[deadlocked], self.last_change[deadlocked] = DEADLOCKED, self.done
            if self.done == limit or not len(runs):
                return self.ending, np.where(self.ending == CUT, limit, self.last_change)
            until *= 2


class Plain(Counts):
    """Independent runs with all their spins."""

    def __init__(self, model: Model, start: Start, seeds: Array, stop: Array) -> None:
        super().__init__(model, start, seeds, stop)
        self.spins = np.empty((len(seeds), model.n_spins), np.uint8)
        starts.place(start.template(model), self.free_plus, seeds, self.spins)

    def _step(self, runs: Array, until: int) -> None:
        model, common = self.model, (self.spins, self.state, runs, self.done, until, self.stop)
        if model.is_complete:
            members = np.empty(model.draws.size * model.draws.per_round, np.int64)
            plain.advance_complete(model.draws, *common, members, np.zeros(model.n_spins, bool))
        else:
            plain.advance(model.moves, *common)

    def _diagnose(self, runs: Array) -> tuple[Array, Array]:
        if self.model.is_complete:
            return super()._diagnose(runs)
        frozen, hopeless = np.empty((2, len(runs)), bool)
        scratch = np.empty(self.model.n_spins, np.uint8)
        stuck.diagnose(self.model.moves, self.spins, runs, frozen, hopeless, scratch)
        return frozen, hopeless

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs."""
        yield 2 * self.spins.view(np.int8) - 1


class Walls(Plain):
    """Independent runs on the ring with G = 3, which leap straight to their end."""

    def finish(self, limit: int) -> tuple[Array, Array]:
        """Go on for at most `limit` attempts; return how and when each run ended."""
        opinion, attempts = np.empty((2, len(self.ending)), np.int64)
        work = walls.scratch(self.model.n_spins)
        walls.run(self.spins, self.state.streams, limit, work, self.stop, opinion, attempts)
        self._raise_if_stopped()
        ending = np.where(attempts > limit, CUT, 2 * opinion - 1).astype(np.int8)
        return ending, np.minimum(attempts, limit)


class Sliced(Engine):
    """One batch of up to 512 runs that share their sequence of groups.

    `lanes` names the run in each lane. As runs end, the rest move to narrower, faster words.
    """

    _WIDTHS = (2, 4, 8)  # A single integer is slower than two: it gets no vector instructions.

    def __init__(self, model: Model, start: Start, seed: Array, runs: int, stop: Array) -> None:
        super().__init__(model, runs, stop)
        self.seed = np.uint64(stream.bits(seed))
        self.lanes = np.arange(runs)
        words = sliced.aligned(model.n_spins, sliced.LANES // 64)
        sliced.start(words, start.law, runs, seed, np.zeros(sliced.LANES, np.int64))
        if (width := self._width_for(runs)) < words.shape[1]:
            wide, words = words, sliced.aligned(model.n_spins, width)
            words[:] = wide[:, :width]
        self._use(words)
        self._find_winners()

    def _width_for(self, runs: int) -> int:
        return next(width for width in self._WIDTHS if 64 * width >= runs)

    def _use(self, words: Array) -> None:
        self.words, self.width = words, (0,) * words.shape[1]
        self.stencil = self.model.stencil._replace(
            offsets=self.model.stencil.offsets * len(self.width)
        )
        self.work = sliced.scratch(words.shape[1])

    def _find_winners(self) -> None:
        winner = np.empty(len(self.lanes), np.int8)
        sliced.find_winners(self.words, self.width, self.work.changes, winner)
        self.ending[self.lanes] = winner

    def _narrow(self, alive: Array, until: int) -> None:
        width, n_spins = self._width_for(len(alive)), self.model.n_spins
        # Repacking costs about as much as one attempt for every five bits moved.
        if width < len(self.width) and min(self.done, until - self.done) > len(alive) * n_spins:
            packed = sliced.aligned(n_spins, width)
            sliced.repack(self.words, alive, packed)
            self.lanes = self.lanes[alive]
            self._use(packed)

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`, in calls short enough to notice an interrupt."""
        size = (0,) * self.stencil.offsets.shape[1]
        while self.done < until and len(alive := np.flatnonzero(self.ending[self.lanes] == CUT)):
            self._narrow(alive, until)
            stretch = max(2**16, self.model.n_spins, self.done // 16)
            end = min(until, self.done + min(stretch, sliced.LONGEST_CALL))
            last = self.last_change[self.lanes]
            sliced.advance(
                self.words,
                self.stencil,
                size,
                self.width,
                self.seed,
                self.done,
                end,
                self.work,
                last,
            )
            self.last_change[self.lanes], self.done = last, end
            self._find_winners()
            self._raise_if_stopped()
        self.done = until

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs in order, at most 64 runs at a time."""
        runs, n_spins = len(self.ending), self.model.n_spins
        for first in range(0, runs, 64):
            last = min(first + 64, runs)
            if len(self.lanes) == runs:
                spins = np.empty((last - first, n_spins), np.int8)
                sliced.unpack(self.words[:, first // 64].copy(), spins)
            else:
                spins = np.repeat(self.ending[first:last, None], n_spins, axis=1)
                for lane in np.flatnonzero((first <= self.lanes) & (self.lanes < last)):
                    column = self.words[:, lane // 64] >> np.uint64(lane % 64)
                    sliced.unpack(column, spins[self.lanes[lane] - first][None])
            yield spins
