"""The literal loop, with all that the paper's own model does without.

It can stop at a bound, remember which spins have flipped, and make its attempts in other ways.
"""

from typing import NamedTuple

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.kernels import literal, mixed, synchronous
from mrlib.kernels.literal import Ensemble, Leg, Moves
from mrlib.kernels.urn import Urn

FLIPPED = 255
"""In the record of first opinions, a spin that has left its own."""
USUAL, MIXED, MIXED_ROUNDS, SYNCHRONOUS = range(4)


class Plan(NamedTuple):
    """How the runs go.

    Attributes:
        schedule: the kind of an attempt.
        low, high: a run ends once it has at most, or at least, so many plus spins.
        urn: for a complete system, unless the schedule is the usual one.
        before: room for one configuration, in a synchronous round.
    """

    schedule: int
    low: int
    high: int
    urn: Urn
    before: Array


@helper
def _attempt(
    moves: Moves, plan: Plan, spins: Array, plus: int, first: Array, stream: Array
) -> tuple[int, bool]:
    """Return the gain in plus spins, and whether any has changed."""
    if plan.schedule == SYNCHRONOUS:
        outcome = synchronous.play_round(moves, plan.urn, spins, plus, plan.before, stream)
        for site in range(first.size):
            first[site] = first[site] if first[site] == spins[site] else FLIPPED
        return outcome

    if plan.schedule == USUAL:
        picked = literal.pick(moves, spins, stream)
    else:
        picked = mixed.pick(moves, plan.urn, plan.schedule == MIXED_ROUNDS, stream)
    total = 0
    has_changed = False
    for move in picked:
        gain = literal.meet(moves, move, spins, plus, stream)
        total += gain
        has_changed |= gain != 0
        if gain and first.size:
            anchor, _, targets = literal.members(moves, move)
            for offset in targets:
                if first[anchor + offset] != spins[anchor + offset]:
                    first[anchor + offset] = FLIPPED
    return total, has_changed


@kernel
def advance(
    moves: Moves, plan: Plan, spins: Array, first: Array, state: Ensemble, leg: Leg
) -> None:
    """Make the attempts of one leg. `first` has each run's first opinions, or no columns."""
    for run in leg.runs:
        own_spins = spins[run]
        own_first = first[run]
        stream = state.streams[run : run + 1]
        for attempt in range(leg.done + 1, leg.until + 1):
            if not plan.low < state.plus[run] < plan.high or stopped(leg.stop):
                break
            gain, has_changed = _attempt(moves, plan, own_spins, state.plus[run], own_first, stream)
            if has_changed:
                state.plus[run] += gain
                state.last_change[run] = attempt
