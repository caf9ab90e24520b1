"""Majority rule on the ring with G = 3, followed through its domain walls.

A wall on bond x lies in two triples: (x - 1, x, x + 1) pushes it right and (x, x + 1, x + 2)
pushes it left. So each wall owns two *slots*, each picked with probability 1/N per attempt.
A triple that holds two walls removes both; it counts as the right wall's slot, and the left
wall's slot is then idle. Attempts that miss all slots change nothing, and their number is
drawn afterwards from its exact negative binomial law.

The hops of a *window* are dealt to the slots at once. Given these counts their order is
uniformly random, and it matters only among walls that could come within one bond of each
other. Such a cluster splits its hops into an earlier and a later half by fair coins, until
its walls are out of each other's reach or few enough hops remain to play singly.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.compiled.stream import (
    below,
    gamma,
    heads,
    poisson,
)
from mrlib.samplers.base import Driver, Method
from mrlib.samplers.starts import first_spins
from mrlib.store.endings import CUT, MINUS, PLUS

_GONE = -(2**62)
"""The position of a wall that has been removed."""
_SPARSE = 16
"""Walls are followed once there are this many sites to each."""
_FEW_WALLS = 8
"""So many are followed on a smaller ring too, if there are four sites to each."""
_SINGLY = 3
"""With at most this many hops to a wall, playing them singly beats another split."""
_SHORT_RING = 2**15
"""Up to this size all coins are counted one by one, and stored samples rest on that."""
_MOST_COUNTED = 2**12
"""On a longer ring, more coins than this are drawn at once, which is then the faster way."""


class Walls(NamedTuple):
    """The walls in their order, with room for a second lap of the ring.

    Attributes:
        x: the bond that each is on.
        leftmost: the furthest left that it, or any wall after it, can get in this window.
        hops: the hops dealt to each slot. Slots 2w and 2w + 1 push wall w left and right.
        halves: a stack of a cluster's hops, as they are split.
        most_counted: the most coins that are tossed one by one.
    """

    x: Array
    leftmost: Array
    hops: Array
    halves: Array
    most_counted: int


def scratch(n_spins: int) -> Walls:
    """Make room for the walls of one run."""
    most = n_spins // _SPARSE + _FEW_WALLS
    return Walls(
        x=np.empty(2 * most + 2, np.int64),
        leftmost=np.empty(2 * most + 2, np.int64),
        hops=np.empty(4 * most + 2, np.int64),
        halves=np.empty(32 * most + 2, np.int64),
        most_counted=_SHORT_RING if n_spins <= _SHORT_RING else _MOST_COUNTED,
    )


@helper
def _dense_stage(spins: Array, stream: Array, limit: int, stop: Array) -> int:
    """Update spins directly until walls are sparse or gone; return the attempts made."""
    n = spins.size
    attempts = 0
    while attempts <= limit and not stopped(stop):
        plus = np.int64(spins[0])
        n_walls = np.int64(spins[0] != spins[n - 1])
        for site in range(1, n):
            plus += spins[site]
            n_walls += spins[site] != spins[site - 1]
        if n_walls <= max(n // _SPARSE, min(n // 4, _FEW_WALLS)):
            break
        for _ in range(n):
            middle = below(stream, n)
            left = middle - 1
            right = middle + 1 - n  # Negative indices close the ring.
            votes = np.int64(spins[left] + spins[middle] + spins[right])
            majority = votes >> 1
            spins[left] = spins[middle] = spins[right] = majority
            plus += 3 * majority - votes
            attempts += 1
            if plus == 0 or plus == n:
                break
    return attempts


@helper
def _next_wall(x: Array, wall: int, step: int) -> int:
    """Return the nearest wall of a cluster that is still there, going by `step`, or else -1."""
    other = wall + step
    while 0 <= other < x.size and x[other] == _GONE:
        other += step
    return other if other < x.size else -1


@helper
def _hop(x: Array, wall: int, step: int) -> None:
    """Fire the triple that pushes `wall` by `step`. `x` holds one cluster."""
    ahead = _next_wall(x, wall, step)
    behind = _next_wall(x, wall, -step)
    if behind >= 0 and x[behind] == x[wall] - step:
        if step == 1:  # The same triple is the idle slot of the left wall.
            x[wall] = x[behind] = _GONE
    elif ahead >= 0 and x[ahead] == x[wall] + step:
        x[wall] = x[ahead] = _GONE
    else:
        x[wall] += step


@helper
def _survey(x: Array, hops: Array) -> tuple[int, bool]:
    """Drop the hops of removed walls. Return how many are left, and whether no two can touch."""
    total = 0
    rightmost = _GONE
    apart = True
    for wall in range(x.size):
        if x[wall] == _GONE:
            hops[2 * wall] = hops[2 * wall + 1] = 0
        else:
            total += hops[2 * wall] + hops[2 * wall + 1]
            apart &= x[wall] - hops[2 * wall] >= rightmost + 2
            rightmost = x[wall] + hops[2 * wall + 1]
    return total, apart


@helper
def _play_singly(x: Array, hops: Array, total: int, stream: Array) -> None:
    """Draw a cluster's `total` hops one by one, as from an urn."""
    for remaining in range(total, 0, -1):
        ball = below(stream, remaining)
        slot = passed = 0
        for other in range(hops.size):
            passed += hops[other]
            slot += passed <= ball
        hops[slot] -= 1
        wall = slot >> 1
        if x[wall] != _GONE:
            _hop(x, wall, 2 * (slot & 1) - 1)


@helper
def _resolve(x: Array, hops: Array, halves: Array, stream: Array, most_counted: int) -> None:
    """Play a cluster's hops in uniformly random order. The earliest are on top of `halves`."""
    width = hops.size
    for slot in range(width):
        halves[slot] = hops[slot]
    top = 0
    while top >= 0:
        now = halves[top : top + width]
        total, apart = _survey(x, now)
        if apart:
            for wall in range(x.size):
                x[wall] += now[2 * wall + 1] - now[2 * wall]
            top -= width
        elif total > _SINGLY * x.size and top + 2 * width <= halves.size:
            top += width
            for slot in range(width):
                earlier = heads(stream, now[slot], most_counted)
                halves[top + slot] = earlier
                now[slot] -= earlier
        else:
            _play_singly(x, now, total, stream)
            top -= width


@helper
def _deal(hops: Array, slots: int, total: int, stream: Array, most_counted: int) -> None:
    """Share `total` hops uniformly among `slots` slots, a power of two."""
    hops[0] = total
    filled = 1
    while filled < slots:
        for slot in range(filled):
            hops[filled + slot] = heads(stream, hops[slot], most_counted)
            hops[slot] -= hops[filled + slot]
        filled *= 2


@helper
def _open_ring(walls: Walls, n_walls: int, n: int) -> tuple[int, int]:
    """Cut the ring at a gap that no wall can cross, and copy the walls before it to the end.

    There is such a gap, for hops + 2 walls < N. Return the first wall after it, and the furthest
    right that any wall before it can get.
    """
    x, leftmost, hops, _, _ = walls
    lowest = -_GONE
    rightmost = _GONE
    for wall in range(n_walls):
        lowest = min(lowest, x[wall] - hops[2 * wall] + n)
        rightmost = max(rightmost, x[wall] + hops[2 * wall + 1] - n)
    for wall in range(n_walls - 1, -1, -1):
        lowest = min(lowest, x[wall] - hops[2 * wall])
        leftmost[wall] = lowest

    seam = 0
    while leftmost[seam] < rightmost + 2:
        rightmost = max(rightmost, x[seam] + hops[2 * seam + 1])
        copy = n_walls + seam
        x[copy] = x[seam] + n
        leftmost[copy] = leftmost[seam] + n
        hops[2 * copy] = hops[2 * seam]
        hops[2 * copy + 1] = hops[2 * seam + 1]
        seam += 1
    leftmost[n_walls + seam] = leftmost[seam] + n
    return seam, rightmost


@helper
def _window(walls: Walls, n_walls: int, n: int, stream: Array) -> tuple[int, int]:
    """Play the dealt hops. Return the walls left, and the old index of the new first wall."""
    x, leftmost, hops, halves, most_counted = walls
    seam, rightmost = _open_ring(walls, n_walls, n)
    first = seam
    for wall in range(seam, seam + n_walls):
        rightmost = max(rightmost, x[wall] + hops[2 * wall + 1])
        if leftmost[wall + 1] < rightmost + 2:
            continue  # The cluster goes on.
        if wall == first:
            x[wall] += hops[2 * wall + 1] - hops[2 * wall]
        else:
            own_hops = hops[2 * first : 2 * wall + 2]
            _resolve(x[first : wall + 1], own_hops, halves, stream, most_counted)
        first = wall + 1

    leader = seam
    while x[leader] == _GONE:
        leader += 1
    n_left = 0
    for wall in range(leader, seam + n_walls):
        x[n_left] = x[wall]
        n_left += x[wall] != _GONE
    return n_left, leader


@helper
def _safe_hops(x: Array, n_walls: int, n: int) -> int:
    """Size a window. A hop flips at most one spin, so consensus cannot fall inside it."""
    held = 0
    for wall in range(0, n_walls, 2):
        held += x[wall + 1] - x[wall]
    return min(held - 1, n - held - 1, n // 4)


@helper
def _two_walls(walls: Walls, n: int, stream: Array, stop: Array) -> tuple[int, bool]:
    """Return the hops that the last two walls make, and whether the domain between them wins."""
    length = walls.x[1] - walls.x[0]
    hops = 0
    while 1 < length < n - 1 and not stopped(stop):
        leap = min(length, n - length) - 1
        length += 2 * heads(stream, leap, walls.most_counted) - leap
        hops += leap
    # A lone spin is removed by three of the four slots, and the other is idle.
    while below(stream, 4) == 0:
        hops += 1
    return hops + 1, length > 1


@helper
def _attempts_for(hops: int, slots: int, n: int, stream: Array) -> int:
    """Draw how many attempts it takes to hit `slots` of the n triples `hops` times."""
    misses = gamma(stream, hops) * (n - slots) / slots
    return hops + poisson(stream, min(misses, 2.0**62))


@helper
def _find_walls(spins: Array, x: Array) -> int:
    """List the bonds whose two spins differ, and return their number."""
    n_walls = 0
    for site in range(spins.size):
        if spins[site] != spins[site + 1 - spins.size]:
            x[n_walls] = site
            n_walls += 1
    return n_walls


@helper
def _run(spins: Array, stream: Array, limit: int, walls: Walls, stop: Array) -> tuple[int, int]:
    """Return the winning opinion and the attempts taken; meaningless if these pass `limit`."""
    n = spins.size
    attempts = _dense_stage(spins, stream, limit, stop)
    if attempts > limit or stopped(stop):
        return 0, limit + 1
    n_walls = _find_walls(spins, walls.x)
    if n_walls == 0:
        return int(spins[0] > 0), attempts
    opinion = 1 - int(spins[walls.x[0]] > 0)  # of the domain between walls 0 and 1

    while n_walls > 2:
        slots = 8
        while slots < 2 * n_walls:
            slots *= 2
        hops = 0
        while 4 * n_walls > slots:  # until half of the slots are idle
            total = _safe_hops(walls.x, n_walls, n)
            _deal(walls.hops, slots, total, stream, walls.most_counted)
            n_walls, leader = _window(walls, n_walls, n, stream)
            opinion ^= leader & 1
            hops += total
            if stopped(stop):
                return 0, limit + 1
        attempts += _attempts_for(hops, slots, n, stream)
        if attempts > limit:
            return 0, attempts

    hops, survives = _two_walls(walls, n, stream, stop)
    attempts += _attempts_for(hops, np.int64(4), n, stream)
    return opinion if survives else 1 - opinion, attempts


@kernel
def run(spins: Array, streams: Array, limit: int, walls: Walls, stop: Array, ends: Array) -> None:
    """Take each row of `spins` to consensus or past `limit`. `ends` gets what `_run` returns."""
    for i in range(streams.size):
        ends[0, i], ends[1, i] = _run(spins[i], streams[i : i + 1], limit, walls, stop)


class FollowWalls(Method):
    """Walls leap many hops at a time, straight to the end of the run."""

    name = "walls"
    needs = "plain majority rule on a periodic ring with groups of 3"
    traces = False
    bytes_per_spin = 24

    def applies(self) -> bool:
        """Tell whether this is the paper's one-dimensional model."""
        system = self.model.system
        return system.torus_dim == 1 and system.group_size == 3 and self.model.is_plain_majority

    def begin(self, seeds: Array, runs: int, stop: Array) -> Driver:
        """Draw the starting spins."""
        return _LeapingRuns(self, seeds, stop)


class _LeapingRuns(Driver):
    def __init__(self, method: FollowWalls, seeds: Array, stop: Array) -> None:
        super().__init__(method.model, len(seeds), stop)
        self.streams = seeds
        self.spins = first_spins(method.model, method.start, seeds)

    def finish(self, limit: int) -> None:
        ends = np.empty((2, len(self.ending)), np.int64)
        work = scratch(self.model.n_spins)
        run(self.spins, self.streams, limit, work, self.stop, ends)
        self.raise_if_stopped()
        plus_won, attempts = ends
        self.last_change[:] = attempts
        self.ending[:] = np.where(plus_won, PLUS, MINUS)
        self.ending[attempts > limit] = CUT
