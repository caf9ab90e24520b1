"""The order and its fluctuations in a stationary state, with errors that respect correlations.

Throughout, `order` is |m|, indexed by run and time.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from mrlib import estimates
from mrlib.arrays import Array
from mrlib.estimates import Estimate, EstimateError

_FEWEST_TIMES = 6
_BLOCKS = 5
"""With too few batches, so many stretches of time show whether a trace drifts."""

_LOOKS_IN_A_RUN = 10
_LOOKS_IN_ALL = 500
"""The independent looks at |m| that an error needs. `make coverage` tries these numbers."""

_MEMORIES_TO_SETTLE = 5

_FALSE_ALARMS = 0.002
"""The share of stationary traces that are said to drift."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Stationary:
    """The order and its fluctuations, as `Trace.stationary` returns them.

    The errors come from the scatter between runs, and are carried to these functions of the moments
    to first order. Unless four or more runs have settled, and are long beside their memory, there
    is a note in place of each error, which says what to raise.

    Args:
        magnetization: `<|m|>`.
        susceptibility: `N (<m²> - <|m|>²)`.
        binder: Binder's cumulant, 1 - <m⁴> / (3 <m²>²).
        drifting: whether `|m|` was still changing. If so, no estimate has an error.
    """

    magnetization: Estimate
    susceptibility: Estimate
    binder: Estimate
    drifting: bool


def _memory(order: Array) -> float:
    """Return the sum of the autocorrelations within runs, up to the first that is not positive.

    It counts looks: 0 if each is independent of the last.
    """
    n_times = order.shape[1]
    deviations = order - order.mean(axis=1, keepdims=True)
    spectrum = np.sum(np.abs(np.fft.rfft(deviations, 2 * n_times)) ** 2, axis=0)
    variance, *covariances = np.fft.irfft(spectrum)[:n_times]
    if variance < _ROUNDING:
        return 0.0
    return float(sum(itertools.takewhile(lambda each: each > 0, covariances)) / variance)


def _change_over_time(early: Array, late: Array) -> Estimate:
    """Compare the first third with the last half, with the noise from the last half alone."""
    level = estimates.mean([block.mean() for block in np.array_split(late, _BLOCKS, axis=1)])
    early_variance = (1 / 2) / (1 / 3)  # relative to the late mean's, as its stretch is shorter
    error = level.error * math.sqrt(1 + early_variance)
    return Estimate.symmetric(level.value - early.mean(), error, level.dof)


def _is_drifting(order: Array, batch: Array) -> bool:
    """Compare the first third with the last half, in each run or else in stretches of time."""
    n_times = order.shape[1]
    early = order[:, : n_times // 3]
    late = order[:, n_times // 2 :]
    change = estimates.mean(late.mean(axis=1) - early.mean(axis=1), batch)
    if change.note and late.shape[1] >= 2 * _BLOCKS:
        change = _change_over_time(early, late)
    limit = special.stdtrit(change.dof, 1 - _FALSE_ALARMS / 2) * change.error
    return bool(abs(change.value) > limit + _ROUNDING)


def _support(order: Array, batch: Array, times: Array) -> tuple[float, str]:
    """Return how many times over the runs suffice for an error, and what to raise if they don't."""
    memory = _memory(order)
    looks = len(times) / (1 + 2 * memory)
    settling = _MEMORIES_TO_SETTLE * memory * np.diff(times).mean()
    if len(np.unique(batch)) < estimates.FEWEST_BATCHES:
        fewest = estimates.FEWEST_BATCHES
        return 0, f"too few runs for an error; raise runs to {fewest}, or the pooled calls"
    if looks < _LOOKS_IN_A_RUN:
        return 0, "the runs are too short beside their memory; trace more times, for longer"
    if times[0] < settling:
        return 0, f"the runs may still remember their start; raise after to {2 * settling:.2g}"
    if len(order) * looks < _LOOKS_IN_ALL:
        return 0, "too few independent looks for an error; raise runs, or trace for longer"
    return min(looks / _LOOKS_IN_A_RUN, len(order) * looks / _LOOKS_IN_ALL), ""


def measure(m: Array, batch: Array, times: Array, n_spins: int) -> Stationary:
    """Analyse magnetizations, indexed by run and time.

    Each run is averaged over time first, so the scatter between batches holds all correlations.
    Runs that have missed the slow excursions seem to have a short memory, and so are the first to
    be given an error. So errors are made four times wider where the runs only just suffice, and
    left as they are where they suffice twice over.
    """
    if m.shape[1] < _FEWEST_TIMES:
        raise EstimateError(f"stationary needs {_FEWEST_TIMES} times past after, not {m.shape[1]}")
    order = np.abs(m)
    drifting = _is_drifting(order, batch)
    support, lack = (
        (0, "still drifting; raise after") if drifting else _support(order, batch, times)
    )

    moments = np.array([np.mean(order**power, axis=1) for power in (1, 2, 4)])
    m1, m2, m4 = moments.mean(axis=1)

    def estimate(value: float, slopes: list[float]) -> Estimate:
        """Give a function of the three moments its error, from its slope with respect to each."""
        if lack:
            return Estimate.missing(lack, value)
        influence = np.nan_to_num(slopes @ moments)
        return estimates.mean(influence - influence.mean(), batch).scaled(
            max(1, (2 / support) ** 2), value
        )

    with np.errstate(all="ignore"):  # m may be 0 throughout.
        return Stationary(
            magnetization=estimate(m1, [1, 0, 0]),
            susceptibility=estimate(n_spins * (m2 - m1**2), [-2 * n_spins * m1, n_spins, 0]),
            binder=estimate(1 - m4 / (3 * m2**2), [0, 2 * m4 / (3 * m2**3), -1 / (3 * m2**2)]),
            drifting=drifting,
        )
