"""Solve the mean-field chain by eliminating its states from the bottom up.

This is Gaussian elimination of a banded matrix, in the form of Grassmann, Taksar and Heyman: the
chance of leaving a state is a sum over its exits and never one minus the chance of staying. So
even tiny probabilities keep their relative accuracy.

A state is a count n. It jumps by at most `reach`, and `chances[i, reach + j]` is the chance that
an attempt adds j to the count `first + i`.
"""

import math
from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import kernel
from mrlib.model.jumps import Jumps

_NEGLIGIBLE = 1e-300
"""A smaller chance is flushed to zero, because subnormal arithmetic is slow."""
_RARELY_LOST = 0.25
"""Below this chance of missing the top, one minus it is the more accurate exit probability."""


class Passage(NamedTuple):
    """The walk from each n until it first exceeds n.

    Attributes:
        onward: at [n, j], the chance that it arrives at n + 1 + j.
        back: at [n, j], the chance that an attempt takes n to n - 1 - j, with the states below
            that one removed.
        lost: the chance that it is absorbed below instead.
        time: the attempts that it takes on average.
        leaving: the chance that an attempt at n is the last one there.
    """

    onward: Array
    back: Array
    lost: Array
    time: Array
    leaving: Array


def empty_passage(states: int, reach: int) -> Passage:
    """Make room for the walks from all states."""
    return Passage(
        onward=np.zeros((states, reach)),
        back=np.zeros((states, reach)),
        lost=np.zeros(states),
        time=np.zeros(states),
        leaving=np.zeros(states),
    )


@kernel
def hypergeometric(pmf: Array, good: int, bad: int, draws: int) -> None:
    """Fill `pmf[:draws + 1]` outwards from the mode, where no factor can overflow."""
    low = max(0, draws - bad)
    high = min(draws, good)
    mode = int((draws + 1.0) * (good + 1.0) / (good + bad + 2.0))
    mode = min(high, max(low, mode))
    pmf[:] = 0.0
    pmf[mode] = 1.0
    for k in range(mode, high):
        pmf[k + 1] = pmf[k] * (good - k) * (draws - k) / ((k + 1.0) * (bad - draws + k + 1))
    for k in range(mode, low, -1):
        pmf[k - 1] = pmf[k] * k * (bad - draws + k) / ((good - k + 1.0) * (draws - k + 1))
    pmf /= pmf.sum()


@kernel
def tabulate(jumps: Jumps, zealot_pmf: Array, pmf: Array, chances: Array, first: int) -> None:
    """Add to `chances`. `zealot_pmf` is the law of a group's zealots; `pmf` is work space."""
    free = jumps.n_spins - jumps.plus_zealots - jumps.minus_zealots
    reach = chances.shape[1] // 2
    for i, row in enumerate(chances):
        plus = first + i
        for z in range(jumps.jump.shape[1]):
            if zealot_pmf[z] == 0:
                continue
            hypergeometric(pmf, plus, free - plus, jumps.size - z)
            for way, k in np.ndindex(2, jumps.size - z + 1):
                chance = jumps.chance[way, z, k]
                if chance > 0:
                    row[reach + jumps.jump[way, z, k]] += zealot_pmf[z] * pmf[k] * chance


@kernel
def eliminate(chances: Array, first: int, gain: Array, passage: Passage) -> None:
    """Fill `passage` for the counts from `first` on, using up `chances`.

    An attempt at the count `first + i` adds `gain[i]` to the time. A jump down is followed by the
    known walk back up from there. A state that can never be left counts as absorbed, after an
    infinite time unless it gains none.
    """
    reach = chances.shape[1] // 2
    for i, row in enumerate(chances):
        n = first + i
        absorbed = 0.0
        attempts = gain[i]
        for down in range(min(reach, n), 0, -1):
            chance = row[reach - down]
            passage.back[n, down - 1] = chance
            if chance > 0:
                for j in range(reach):
                    row[reach - down + 1 + j] += chance * passage.onward[n - down, j]
                absorbed += chance * passage.lost[n - down]
                attempts += chance * passage.time[n - down]

        leaving = absorbed + row[reach + 1 :].sum()
        passage.leaving[n] = leaving
        if leaving == 0:
            passage.lost[n] = 1.0
            passage.time[n] = math.inf if attempts > 0 else 0.0
            continue
        for j in range(reach):
            passage.onward[n, j] = row[reach + 1 + j] / leaving
        passage.lost[n] = absorbed / leaving if absorbed > _NEGLIGIBLE else 0.0
        passage.time[n] = attempts / leaving


@kernel
def settle(passage: Passage, top: int, log_weight: Array) -> None:
    """Work down from the `top` of a closed class: what enters a state must also leave it."""
    log_weight[top] = 0.0
    for n in range(top - 1, -1, -1):
        for j in range(min(passage.back.shape[1], top - n)):
            above = n + 1 + j
            chance = passage.back[above, j]
            if chance > 0 and log_weight[above] > -math.inf:
                inflow = log_weight[above] + math.log(chance / passage.leaving[n])
                log_weight[n] = np.logaddexp(log_weight[n], inflow)


@kernel
def substitute(passage: Passage, log_exit: Array, goal: int) -> None:
    """Work down from the top, and fill in `log_exit`: that of reaching `goal` or more.

    The passage's `time` becomes the mean attempts to the end, and its `lost` the chance of missing
    the goal.
    """
    top = log_exit.size - 1
    log_exit[goal:] = 0.0
    passage.lost[goal:] = 0.0
    for n in range(goal - 1, -1, -1):
        for j in range(min(passage.onward.shape[1], top - n)):
            above = n + 1 + j
            chance = passage.onward[n, j]
            if chance > 0:
                log_exit[n] = np.logaddexp(log_exit[n], math.log(chance) + log_exit[above])
                passage.lost[n] += chance * passage.lost[above]
                passage.time[n] += chance * passage.time[above]
        if passage.lost[n] < _RARELY_LOST:
            log_exit[n] = math.log1p(-passage.lost[n])
