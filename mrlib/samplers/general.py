"""Two opinions with bounds, mixed group sizes, synchronous rounds or a memory of flips."""

from collections.abc import Iterator

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import general, urn
from mrlib.kernels.literal import Leg
from mrlib.model import Model
from mrlib.samplers import blinking
from mrlib.samplers.base import Driver
from mrlib.samplers.counts import are_frozen, have_rival_zealots
from mrlib.samplers.plain import Plain, PlainRuns
from mrlib.store.endings import BOUNDS, HIGH, LOW, STUCK


def _schedule(model: Model) -> int:
    if model.variant.synchronous:
        return general.SYNCHRONOUS
    if len(model.size_chances) < 2:
        return general.USUAL
    return general.MIXED_ROUNDS if model.meeting.in_rounds else general.MIXED


def _plan(model: Model) -> general.Plan:
    """Make a worker's own plan. Its ends count all plus spins, zealots too."""
    schedule = _schedule(model)
    is_synchronous = schedule == general.SYNCHRONOUS
    chances = model.size_chances if schedule != general.USUAL else {}
    n_seats = model.n_spins if schedule == general.MIXED_ROUNDS else max(chances, default=0)
    low, high = model.ends
    return general.Plan(
        schedule=schedule,
        low=low + len(model.zealots.plus),
        high=high + len(model.zealots.plus),
        urn=urn.filled(chances, model.n_spins - is_synchronous, n_seats),
        before=np.empty(model.n_spins * is_synchronous, np.uint8),
    )


class General(Plain):
    """The literal loop, which on the paper's own model gives the very runs of the plain method."""

    name = "general"
    needs = "two opinions"
    takes_variants = True
    bytes_per_spin = 24

    def applies(self) -> bool:
        """Tell whether the spins are plus and minus."""
        return self.model.n_opinions is None

    def prepare(self) -> None:
        """Lay out the moves."""
        self.moves = self.model.moves()
        self.tuned = None

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        return _GeneralRuns(self, seeds, stop)


class _GeneralRuns(PlainRuns):
    def __init__(self, method: General, seeds: Array, stop: Array) -> None:
        super().__init__(method, seeds, stop)
        self.plan = _plan(self.model)
        self.first = (
            self.spins.copy() if self.model.variant.follows_flips else self.spins[:, :0].copy()
        )
        # The kernel writes each attempt's groups into the seats, so workers cannot share them.
        if self.plan.urn.sizes.size:
            seats = self.plan.urn.seats
            self.moves = self.moves._replace(sites=seats, start=np.zeros(len(seats) + 1, np.int64))
        elif self.model.is_complete:
            self.moves = self.moves._replace(sites=self.moves.sites.copy())

    @property
    def _free_plus(self) -> Array:
        return self.state.plus - len(self.model.zealots.plus)

    def step(self, runs: Array, until: int) -> None:
        leg = Leg(runs, self.done, until, self.stop)
        general.advance(self.moves, self.plan, self.spins, self.first, self.state, leg)

    def advance(self, until: int) -> None:
        super().advance(until)
        if bounds := self.model.bounds:
            self.ending[self._free_plus <= bounds.low] = LOW
            self.ending[self._free_plus >= bounds.high] = HIGH

    def frozen(self, runs: Array) -> Array:
        if self.model.is_complete:
            return are_frozen(self.model, self.state.plus[runs])
        return super().frozen(runs)

    def hopeless(self, snapshot: Array) -> Array:
        model = self.model
        if model.bounds:  # Where consensus is out of reach, a bound may not be.
            return np.zeros(len(snapshot), bool)
        if model.variant.synchronous:
            spins = np.unpackbits(snapshot, axis=1, count=model.n_spins).view(bool)
            return blinking.never_agree(model, spins, self.stop)
        if model.is_complete:
            return np.full(len(snapshot), have_rival_zealots(model))
        return super().hopeless(snapshot)

    def divisions(self) -> Array:
        return np.where(np.isin(self.ending, STUCK + BOUNDS), self.state.plus, 0)

    def unflipped(self) -> Iterator[Array]:
        yield self.first != general.FLIPPED
