"""Runs with a stream each, and how those that are stuck are found."""

from collections import deque
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.model import Model
from mrlib.samplers.base import Driver
from mrlib.store.endings import BOUNDS, CUT, DEADLOCKED, FROZEN, HIGH, LOW, MINUS, PLUS, STUCK

_FIRST_LOOK = 64
"""The time at which runs are first examined. Most runs of a small system are over by then."""
_GRACE = 4
"""A run that cannot agree goes on for this many doublings of its age, in case it freezes."""


class Ensemble(NamedTuple):
    """For each run: its stream, count of plus spins, and last attempt that changed a spin."""

    streams: Array
    plus: Array
    last_change: Array


class Stretch(NamedTuple):
    """Attempts `done + 1` to `until`, to be made in each of `runs` unless `stop` is raised."""

    runs: Array
    done: int
    until: int
    stop: Array


class IndependentRuns(Driver):
    """Runs that begin with a seed each, and `plus` plus spins, and that may get stuck."""

    def __init__(self, model: Model, seeds: Array, plus: Array, stop: Array) -> None:
        super().__init__(model, len(seeds), stop)
        self.state = Ensemble(streams=seeds, plus=plus, last_change=self.last_change)

    def step(self, stretch: Stretch) -> None:
        """Make the attempts of a `stretch`, updating `state`."""
        raise NotImplementedError

    def frozen(self, runs: Array) -> Array:
        """Tell in which of `runs` no attempt can change a spin."""
        raise NotImplementedError

    def snapshot(self) -> Array:
        """Copy what `hopeless` needs to know, with one row for each run."""
        return self.state.plus.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """Tell from which rows of a snapshot consensus is provably out of reach."""
        return np.full(len(snapshot), self.model.zealots.are_rivals)

    def _unfinished(self) -> Array:
        return np.flatnonzero(self.ending == CUT)

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`."""
        self.step(Stretch(self._unfinished(), self.done, until, self.stop))
        self.raise_if_stopped()
        self.done = until
        self.end_decided()

    def end_decided(self) -> None:
        """Give their ending to the runs that have reached a consensus that lasts, or a bound."""
        if self.model.consensus_lasts:
            self.ending[self.state.plus == 0] = MINUS
            self.ending[self.state.plus == self.model.n_spins] = PLUS
        if bounds := self.model.bounds:
            free_plus = self.state.plus - self.model.zealots.n_plus
            self.ending[free_plus <= bounds.low] = LOW
            self.ending[free_plus >= bounds.high] = HIGH

    def _end_frozen(self) -> None:
        runs = self._unfinished()
        if len(runs):
            self.ending[runs[self.frozen(runs)]] = FROZEN

    def _end_hopeless(self, snapshot: Array) -> None:
        if self.model.bounds:  # Where consensus is out of reach, a bound may not be.
            return
        runs = self._unfinished()
        deadlocked = runs[self.hopeless(snapshot[runs])]
        self.raise_if_stopped()
        self.ending[deadlocked] = DEADLOCKED
        self.last_change[deadlocked] = self.done

    def finish(self, limit: int) -> None:
        """Go on for at most `limit` attempts, looking for stuck runs whenever the age doubles.

        Proving a run hopeless is costly, and most runs end first. So a snapshot is examined
        only when its time of grace is over.
        """
        snapshots: deque[Array] = deque()
        until = int(_FIRST_LOOK / self.model.time_step)
        while True:
            self.advance(min(until, limit))
            self._end_frozen()
            if not len(self._unfinished()):
                return
            if self.done == limit:
                self._end_hopeless(self.snapshot())
                return
            snapshots.append(self.snapshot())
            if len(snapshots) > _GRACE:
                self._end_hopeless(snapshots.popleft())
            until *= 2

    def last_state(self) -> Columns:
        """Return the plus spins of each run that is stuck or at a bound, and 0 for the others."""
        return {"plus": np.where(np.isin(self.ending, STUCK + BOUNDS), self.state.plus, 0)}
