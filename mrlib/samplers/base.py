"""What a sampling method must provide."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any, ClassVar

import numpy as np

from mrlib.arrays import Array, Columns
from mrlib.model import Model, Start
from mrlib.store.endings import CUT

WORKING_BYTES = 2**24
"""What a worker may use whatever the system, to advance many small runs in one call."""
_COPIES_OF_SPINS = 4
"""An independent run has its spins, a byte each, and on the way a few copies of them."""


class Method:
    """One way to sample runs of `model` from `start`. All workers of a process share it.

    Attributes:
        name: the value of `method=`. Stored samples are keyed on it.
        needs: what `applies` asks for, in words.
        traces: whether its driver can show configurations on the way.
        batch: the number of runs that share a seed. They may be correlated.
        bytes_per_spin: the memory that a driver needs.
    """

    name: ClassVar[str]
    needs: ClassVar[str] = "nothing"
    traces: ClassVar[bool] = True
    batch: ClassVar[int] = 1
    bytes_per_spin: ClassVar[int] = 8

    def __init__(self, model: Model, start: Start) -> None:
        self.model = model
        self.start = start

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.model, self.start)  # Tables are cheaper to build than to send.

    def applies(self) -> bool:
        """Tell whether the method samples this process exactly."""
        raise NotImplementedError

    def pays(self, horizon: float) -> bool:
        """Tell whether "auto" should prefer it to later methods, up to the time `horizon`."""
        return True

    @property
    def runs_at_once(self) -> int:
        """The most runs that one driver holds: one batch, or as many as fit and share zealots."""
        if self.batch > 1 or self.model.zealots.is_scattered:
            return self.batch
        return max(1, WORKING_BYTES // (_COPIES_OF_SPINS * self.model.n_spins))

    def prepare(self) -> None:
        """Build the tables that drivers share. This is called once, before `begin`."""

    def begin(self, seeds: Array, runs: int, stop: Array) -> "Driver":
        """Draw the starts of `runs` runs, from one of `seeds` for each batch."""
        raise NotImplementedError


class Driver:
    """Some `runs` of a `model`, which it moves on together until `stop` is raised.

    Attributes:
        done: the attempts that each run has made, unless it ended before.
        ending: a code from `store.endings` for each run.
        last_change: each run's last attempt that changed a spin.
    """

    def __init__(self, model: Model, runs: int, stop: Array) -> None:
        self.model = model
        self.stop = stop
        self.done = 0
        self.ending = np.full(runs, CUT, np.int8)
        self.last_change = np.zeros(runs, np.int64)

    def raise_if_stopped(self) -> None:
        """Give up if the caller has, since a kernel then returns with its work half done."""
        if self.stop[0]:
            raise CancelledError

    def advance(self, until: int) -> None:
        """Go on to attempt number `until`."""
        raise NotImplementedError

    def configurations(self) -> Iterator[Array]:
        """Yield the spins of all runs in order, a few runs at a time."""
        raise NotImplementedError

    def unflipped(self) -> Iterator[Array]:
        """Yield which spins have never flipped, in the parts of `configurations`."""
        raise NotImplementedError

    def finish(self, limit: int) -> None:
        """Go on until each run has ended, or has made `limit` attempts."""
        self.advance(limit)

    def last_state(self) -> Columns:
        """Return what is kept of each run besides its ending and its time."""
        return {"plus": np.zeros(len(self.ending), np.int64)}
