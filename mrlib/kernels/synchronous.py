"""A round in which every spin answers to the opinions that the others had before it."""

from mrlib.arrays import Array
from mrlib.compiled.jit import helper
from mrlib.compiled.stream import uniform
from mrlib.kernels.literal import Moves, members, odds_entry
from mrlib.kernels.urn import Urn, draw_size, seat


@helper
def _entry_among_all(moves: Moves, urn: Urn, site: int, before: Array, stream: Array) -> int:
    """Draw the voters of a spin in a complete system. The urn lacks the last site, not its own."""
    n_voters = draw_size(urn, stream) - 1
    seat(urn, n_voters, stream)
    plus = 0
    for other in urn.seats[:n_voters]:
        plus += before[other + (other >= site)]
    return moves.row[n_voters] + plus


@helper
def play_round(
    moves: Moves, urn: Urn, spins: Array, plus: int, before: Array, stream: Array
) -> tuple[int, bool]:
    """Update all spins at once. Return the gain in plus spins, and whether any has changed."""
    for site in range(spins.size):
        before[site] = spins[site]
    gain = 0
    has_changed = False
    for site in range(spins.size):
        if moves.hears_all:
            entry = plus - int(before[site])
        elif urn.sizes.size:
            entry = _entry_among_all(moves, urn, site, before, stream)
        else:  # Move i is spin i with its neighbours.
            anchor, voters, _ = members(moves, site)
            entry = odds_entry(moves, before, anchor, voters)
        to_flip = moves.to_minus[entry] if before[site] else moves.to_plus[entry]
        if moves.free[site] and to_flip > 0 and uniform(stream) < to_flip:
            spins[site] ^= 1
            gain += 1 if spins[site] else -1
            has_changed = True
    return gain, has_changed
