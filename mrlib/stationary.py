"""The order and its fluctuations in a stationary state, with errors that respect correlations.

Throughout, `order` is |m|, indexed by run and time.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from mrlib import estimates
from mrlib.arrays import Array
from mrlib.estimates import Estimate, EstimateError

_FEWEST_TIMES = 6
_BLOCKS = 10
"""With too few batches, each run is cut into this many stretches of time."""
_PARTS = 8
_MOST_RESEMBLANCE = 0.4
"""The correlation between successive parts of a block, up to which blocks count as independent.

If memory fades exponentially, 0.4 means that a block lasts about 13 times as long as the memory,
and is correlated with the next by about 0.04.
"""
_FALSE_ALARMS = 0.002
"""The share of stationary traces that are said to drift."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Stationary:
    """The order and its fluctuations, as `Trace.stationary` returns them.

    The errors come from the scatter between runs, or between long stretches of one run, and are
    carried to these functions of the moments to first order.

    Args:
        magnetization: `<|m|>`.
        susceptibility: `N (<m²> - <|m|>²)`.
        binder: Binder's cumulant, 1 - <m⁴> / (3 <m²>²).
        drifting: whether `|m|` was still changing. If so, each estimate has a note that says so.
    """

    magnetization: Estimate
    susceptibility: Estimate
    binder: Estimate
    drifting: bool


def _in_blocks(order: Array, blocks: int) -> Array:
    """Cut each run into equal stretches of time, and make each a row. The first times may go."""
    length = order.shape[1] // blocks
    return order[:, -length * blocks :].reshape(len(order) * blocks, length)


def _forgets(order: Array) -> bool:
    """Tell whether a block is many times longer than the memory of |m|.

    If it is, then even its parts hardly resemble the parts after them.
    """
    if order.shape[1] < _BLOCKS * _PARTS:
        return False
    means = _in_blocks(order, _BLOCKS * _PARTS).mean(axis=1)
    parts = means.reshape(len(order), -1) - order.mean()
    covariance = np.mean(parts[:, 1:] * parts[:, :-1])
    return bool(covariance <= _MOST_RESEMBLANCE * np.mean(parts**2))


def _change_over_time(early: Array, late: Array) -> Estimate:
    """Compare the first third with the last half, with the noise from the last half alone."""
    late_blocks = _in_blocks(late.mean(axis=0)[None], _BLOCKS // 2)
    level = estimates.mean(late_blocks.mean(axis=1))
    early_variance = (1 / 2) / (1 / 3)  # relative to the late mean's, as its stretch is shorter
    error = level.error * math.sqrt(1 + early_variance)
    return Estimate.symmetric(level.value - early.mean(), error, level.dof)


def _is_drifting(order: Array, batch: Array) -> bool:
    """Compare the first third with the last half, in each run or else in stretches of time."""
    n_times = order.shape[1]
    early = order[:, : n_times // 3]
    late = order[:, n_times // 2 :]
    change = estimates.mean(late.mean(axis=1) - early.mean(axis=1), batch)
    if change.note and late.shape[1] >= _BLOCKS:
        change = _change_over_time(early, late)
    limit = special.stdtrit(change.dof, 1 - _FALSE_ALARMS / 2) * change.error
    return bool(abs(change.value) > limit + _ROUNDING)


def measure(m: Array, batch: Array, n_spins: int) -> Stationary:
    """Analyse magnetizations, indexed by run and time.

    Each run is averaged over time first, so the scatter between batches holds all correlations.
    With too few batches, long stretches of time stand in for them.
    """
    if m.shape[1] < _FEWEST_TIMES:
        raise EstimateError(f"stationary needs {_FEWEST_TIMES} times past after, not {m.shape[1]}")
    order = np.abs(m)
    drifting = _is_drifting(order, batch)
    if batch.max() + 1 < estimates.FEWEST_BATCHES and _forgets(order):
        order = _in_blocks(order, _BLOCKS)
        batch = np.add.outer(batch * _BLOCKS, range(_BLOCKS)).ravel()
    moments = np.array([np.mean(order**power, axis=1) for power in (1, 2, 4)])
    m1, m2, m4 = moments.mean(axis=1)

    def estimate(value: float, slopes: list[float]) -> Estimate:
        """Give a function of the three moments its error, from its slope with respect to each."""
        influence = np.nan_to_num(slopes @ moments)
        found = estimates.mean(influence - influence.mean(), batch) + value
        if drifting:
            return replace(found, note="still drifting; raise after")
        if found.note:
            return replace(found, note="too few runs, or too short a time, for an error")
        return found

    with np.errstate(all="ignore"):  # m may be 0 throughout.
        return Stationary(
            magnetization=estimate(m1, [1, 0, 0]),
            susceptibility=estimate(n_spins * (m2 - m1**2), [-2 * n_spins * m1, n_spins, 0]),
            binder=estimate(1 - m4 / (3 * m2**2), [0, 2 * m4 / (3 * m2**3), -1 / (3 * m2**2)]),
            drifting=drifting,
        )
