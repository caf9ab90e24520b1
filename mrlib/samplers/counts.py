"""Sample mean field, where the number of plus spins is the whole state."""

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import (
    below,
    uniform,
)
from mrlib.model.jumps import DOWN, UP, Jumps, are_frozen, tabulate_jumps
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.independent import Ensemble, IndependentRuns, Stretch
from mrlib.samplers.starts import plus_counts

_BOUNDED_FROM = 10**7


@helper
def _draw_group(size: int, spins: int, plus: int, zealots: int, stream: Array) -> tuple[int, int]:
    """Draw from an urn of `spins`. Return how many of its free `plus` and `zealots` came out.

    The plus spins lie at the bottom of the urn, and the zealots at the top.
    """
    plus_drawn = zealots_drawn = 0
    for left in range(spins, spins - size, -1):
        ball = below(stream, left)
        plus_drawn += ball < plus - plus_drawn
        zealots_drawn += ball >= left - (zealots - zealots_drawn)
    return plus_drawn, zealots_drawn


@helper
def _change(jumps: Jumps, z: int, k: int, stream: Array) -> int:
    """Draw what a group with z zealots and k free plus spins adds to the count."""
    toss = uniform(stream)
    up = jumps.jump[UP, z, k] if toss < jumps.chance[UP, z, k] else 0
    down = jumps.jump[DOWN, z, k] if 1 - toss < jumps.chance[DOWN, z, k] else 0
    return up + down


@kernel
def advance(jumps: Jumps, low: int, high: int, state: Ensemble, stretch: Stretch) -> None:
    """Make the attempts of a stretch, while the plus spins are between `low` and `high`.

    All spins of one opinion are alike, so picking distinct spins is drawing from an urn
    without replacement, and it does not matter which of them came out.
    """
    for run in stretch.runs:
        stream = state.streams[run : run + 1]
        plus = state.plus[run]
        last_change = state.last_change[run]
        for attempt in range(stretch.done + 1, stretch.until + 1):
            if not low < plus < high or stopped(stretch.stop):
                break
            spins_left = jumps.n_spins
            plus_left = plus - jumps.plus_zealots
            zealots_left = jumps.plus_zealots + jumps.minus_zealots
            for _ in range(jumps.per_round):
                k, z = _draw_group(jumps.size, spins_left, plus_left, zealots_left, stream)
                spins_left -= jumps.size
                plus_left -= k
                zealots_left -= z
                change = _change(jumps, z, k, stream)
                plus += change
                last_change = attempt if change else last_change
        state.plus[run] = plus
        state.last_change[run] = last_change


class Counts(Method):
    """Groups are drawn from an urn, so no spin needs a place."""

    name = "counts"
    needs = "plus and minus in a complete system, with groups of one size drawn one at a time"
    traces = False
    bytes_per_spin = 0

    def applies(self) -> bool:
        """Tell whether the count of plus spins is all that matters."""
        model = self.model
        return model.is_complete and model.is_usual and not model.hears_all

    def pays(self, horizon: float) -> bool:
        """Leave small runs with bounds to the literal loop, under whose name they are stored."""
        return not self.model.bounds or self.model.n_spins >= _BOUNDED_FROM

    def prepare(self) -> None:
        """Tabulate what each kind of group does to the count."""
        self.jumps = tabulate_jumps(self.model, *self.model.size_chances)

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting counts."""
        return _CountedRuns(self, seeds, stop)


class _CountedRuns(IndependentRuns):
    def __init__(self, method: Counts, seeds: Array, stop: Array) -> None:
        self.jumps = method.jumps
        plus = plus_counts(method.start, seeds) + self.jumps.plus_zealots
        super().__init__(method.model, seeds, plus, stop)

    def step(self, stretch: Stretch) -> None:
        low, high = (end + self.jumps.plus_zealots for end in self.model.ends)
        advance(self.jumps, low, high, self.state, stretch)

    def frozen(self, runs: Array) -> Array:
        return are_frozen(self.model, [self.jumps], self.state.plus[runs])
