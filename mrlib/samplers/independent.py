"""Runs with a stream each, and how those that are stuck are found."""

from collections import deque

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels.literal import Ensemble
from mrlib.model import Model
from mrlib.samplers.base import Driver
from mrlib.store.endings import CUT, DEADLOCKED, FROZEN, MINUS, PLUS, STUCK

_FIRST_LOOK = 64
"""The time at which runs are first examined. Most runs of a small system are over by then."""
_GRACE = 4
"""A run that cannot agree goes on for this many doublings of its age, in case it freezes."""


class IndependentRuns(Driver):
    """Runs that begin with a seed each, and `plus` plus spins, and that may get stuck."""

    def __init__(self, model: Model, seeds: Array, plus: Array, stop: Array) -> None:
        super().__init__(model, len(seeds), stop)
        self.state = Ensemble(streams=seeds, plus=plus, last_change=self.last_change)

    def step(self, runs: Array, until: int) -> None:
        """Make attempts `done + 1` to `until` in each of `runs`, updating `state`."""
        raise NotImplementedError

    def frozen(self, runs: Array) -> Array:
        """Tell in which of `runs` no attempt can change a spin."""
        raise NotImplementedError

    def snapshot(self) -> Array:
        """Copy what `hopeless` needs to know, with one row for each run."""
        return self.state.plus.copy()

    def hopeless(self, snapshot: Array) -> Array:
        """Tell from which rows of a snapshot consensus is provably out of reach."""
        raise NotImplementedError

    def _unfinished(self) -> Array:
        return np.flatnonzero(self.ending == CUT)

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`."""
        self.step(self._unfinished(), until)
        self.raise_if_stopped()
        self.done = until
        self.end_agreed()

    def end_agreed(self) -> None:
        """Give their ending to the runs that have reached a consensus that lasts."""
        if self.model.consensus_lasts:
            self.ending[self.state.plus == 0] = MINUS
            self.ending[self.state.plus == self.model.n_spins] = PLUS

    def _end_frozen(self) -> None:
        runs = self._unfinished()
        if len(runs):
            self.ending[runs[self.frozen(runs)]] = FROZEN

    def _end_hopeless(self, snapshot: Array) -> None:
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

    def divisions(self) -> Array:
        """Return the plus spins of each frozen or deadlocked run, and 0 for the others."""
        return np.where(np.isin(self.ending, STUCK), self.state.plus, 0)
