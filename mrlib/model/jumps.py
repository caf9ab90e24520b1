"""How one group changes the number of free plus spins in a complete system.

In the two kinds of meeting below, `plus` and `minus` are arrays over the ways in which a group's
free members can be divided, and `plus_zealots` more of its members vote plus.
"""

import math
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels.counts import Jumps
from mrlib.model.zealots import Placement


class _Change(NamedTuple):
    """The jumps of the count up and down, and their chances."""

    jumps: tuple[Array, Array]
    chances: tuple[Array, Array]


def _whole_group(odds: Array, plus: Array, minus: Array, plus_zealots: int) -> _Change:
    """All free members take the outcome."""
    to_plus, to_minus = odds[:, plus + plus_zealots]
    up = np.where(minus > 0, to_plus, 0)
    down = np.where(plus > 0, to_minus, 0)
    return _Change(jumps=(minus, -plus), chances=(up, down))


def _one_listener(odds: Array, plus: Array, minus: Array, plus_zealots: int) -> _Change:
    """One member takes the outcome, and its own opinion is no vote."""
    to_plus, to_minus = odds
    size = len(to_plus)
    all_plus = plus + plus_zealots
    # Where no listener has the opinion in question, the votes are out of range and of no account.
    up = minus / size * to_plus.take(all_plus, mode="clip")
    down = plus / size * to_minus.take(all_plus - 1, mode="clip")
    return _Change(jumps=(np.sign(minus), -np.sign(plus)), chances=(up, down))


def tabulate_jumps(
    odds: Array, *, listeners: int, n_spins: int, zealots: Placement, per_round: int
) -> Jumps:
    """Apply a rule's `odds` to every kind of group, averaging over its zealots' opinions."""
    meeting = _one_listener if listeners else _whole_group
    size = odds.shape[1] - 1 + listeners
    plus_zealots = len(zealots.plus)
    minus_zealots = len(zealots.minus)
    most_in_group = min(size, len(zealots))

    jump = np.zeros((2, most_in_group + 1, size + 1), np.int64)
    chance = np.zeros(jump.shape)
    for z in range(most_in_group + 1):
        plus = np.arange(size - z + 1)
        minus = size - z - plus
        for z_plus in range(max(0, z - minus_zealots), min(z, plus_zealots) + 1):
            ways = math.comb(plus_zealots, z_plus) * math.comb(minus_zealots, z - z_plus)
            change = meeting(odds, plus, minus, z_plus)
            jump[:, z, plus] = change.jumps
            chance[:, z, plus] += ways / math.comb(len(zealots), z) * np.array(change.chances)
    return Jumps(
        n_spins=n_spins,
        plus_zealots=plus_zealots,
        minus_zealots=minus_zealots,
        size=size,
        per_round=per_round,
        jump=jump,
        chance=chance,
    )
