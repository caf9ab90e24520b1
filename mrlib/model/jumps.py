"""How one group changes the number of free plus spins in a complete system.

In the two kinds of meeting below, `plus` and `minus` are arrays over the ways in which a group's
free members can be divided, and `plus_zealots` more of its members vote plus.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.model.model import Model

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


def tabulate_jumps(model: Model, size: int) -> Jumps:
    """Apply the odds to every kind of group of this `size`, over its zealots' opinions too."""
    meeting = _one_listener if model.meeting.listeners else _whole_group
    odds = model.odds[size - model.meeting.listeners]
    zealots = model.zealots
    minus_zealots, plus_zealots = zealots.counts.tolist()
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
        n_spins=model.n_spins,
        plus_zealots=plus_zealots,
        minus_zealots=minus_zealots,
        size=size,
        per_round=model.per_round,
        jump=jump,
        chance=chance,
    )


def steps_when_all_are_heard(model: Model, free_plus: Array) -> tuple[Array, Array]:
    """Return the chances that an attempt adds a plus spin to each count, and removes one."""
    to_plus, to_minus = model.odds[model.n_spins - 1]
    plus = free_plus + model.zealots.n_plus
    # Where no listener has the opinion in question, the votes are out of range.
    up = (model.n_free - free_plus) * to_plus.take(plus, mode="clip")
    down = free_plus * to_minus.take(plus - 1, mode="clip")
    return up / model.n_spins, down / model.n_spins


def are_frozen(model: Model, all_jumps: Iterable[Jumps], plus: Array) -> Array:
    """Tell at which counts of `plus` spins no group that can be drawn changes anything."""
    if model.hears_all:
        up, down = steps_when_all_are_heard(model, plus - model.zealots.n_plus)
        return up + down == 0
    distinct_counts, count_of_run = np.unique_inverse(plus)
    free_plus = distinct_counts[:, None] - model.zealots.n_plus
    free_minus = model.n_free - free_plus
    can_change = np.zeros(len(distinct_counts), bool)
    for jumps in all_jumps:
        # The kinds of group that can change: their zealots, free plus and free minus members.
        zealots_needed, plus_needed = np.nonzero(jumps.chance.sum(axis=0))
        minus_needed = jumps.size - zealots_needed - plus_needed
        can_change |= ((plus_needed <= free_plus) & (minus_needed <= free_minus)).any(axis=1)
    return ~can_change[count_of_run]


def jumps_of(model: Model) -> list[Jumps]:
    """Return the jumps for each size of group. A spin that hears all others draws no group."""
    return [] if model.hears_all else [tabulate_jumps(model, size) for size in model.size_chances]
