"""Sample mean field, where the number of plus spins is the whole state."""

from typing import NamedTuple

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import below, uniform
from mrlib.kernels.literal import Ensemble, Leg

UP, DOWN = range(2)


class Jumps(NamedTuple):
    """How a group changes the count of free (not zealous) plus spins in a complete system.

    Attributes:
        n_spins, plus_zealots, minus_zealots: the spins, and the zealots among them.
        size: the spins in a group.
        per_round: the groups that meet in one attempt.
        jump, chance: a group with z zealots and k free plus spins adds `jump[way, z, k]` to the
            count with probability `chance[way, z, k]`. The way is UP or DOWN.
    """

    n_spins: int
    plus_zealots: int
    minus_zealots: int
    size: int
    per_round: int
    jump: Array
    chance: Array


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
def advance(jumps: Jumps, state: Ensemble, leg: Leg) -> None:
    """Make the attempts of one leg.

    All spins of one opinion are alike, so picking distinct spins is drawing from an urn
    without replacement, and it does not matter which of them came out.
    """
    for run in leg.runs:
        stream = state.streams[run : run + 1]
        plus = state.plus[run]
        last_change = state.last_change[run]
        for attempt in range(leg.done + 1, leg.until + 1):
            if plus == 0 or plus == jumps.n_spins or stopped(leg.stop):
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
