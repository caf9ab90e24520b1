"""Quantiles, of samples that may have been cut."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrlib.arguments import real
from mrlib.arrays import Array
from mrlib.estimates.batches import FEWEST_RUNS, Batch, as_samples, spread_of
from mrlib.estimates.estimate import Z_95, Estimate, EstimateError, TooFewFinishedError

_BATCHES_IN_TAIL = 0.16
"""A far tail can come from rare whole batches. With fewer to expect there, intervals miss."""
_FEWEST_IN_TAIL = 15
"""With fewer runs beyond a quantile, their count is too far from Gaussian."""
_ENOUGH_IN_TAIL = 5
"""With this many runs expected beyond a quantile, the binomial law can bound it."""
_GOLDEN_RATIO = 0.6180339887
"""Its multiples, modulo 1, are spread more evenly than those of any other number."""


def _at_share(values: Array, share: ArrayLike) -> Array:
    return np.quantile(values, np.clip(share, 0, 1), method="inverted_cdf")


def _ranks(values: Array) -> Array:
    """Rank the values from 0. Ties are shuffled, since the order of runs follows the batches."""
    tie_breaker = np.arange(len(values)) * _GOLDEN_RATIO % 1
    ranks = np.empty(len(values))
    ranks[np.lexsort((tie_breaker, values))] = np.arange(len(values))
    return ranks


def _far_interval(share: float, n: int, low: float, high: float) -> tuple[float, float]:
    """Widen an interval of shares to the exact binomial one, where few of `n` runs lie beyond."""
    chance_of_at_most = special.bdtr(np.arange(n + 1), n, share)
    fewest_below, most_below = np.searchsorted(chance_of_at_most, [0.025, 0.975])
    if fewest_below == 0 or most_below == n or not 0 < low <= high < 1:
        tail = max(min(share, 1 - share), 1e-9)
        raise EstimateError(
            f"too few of the {n} runs lie beyond the {share:g} quantile to bound it; "
            f"that takes at least {round(_ENOUGH_IN_TAIL / tail)} independent runs"
        )
    # The ends are the runs of rank `fewest_below` and `most_below + 1`, counted from 1.
    return min(low, (fewest_below - 0.5) / n), max(high, (most_below + 0.5) / n)


def _too_few_finished(values: Array, share: float) -> TooFewFinishedError:
    name = "median" if share == 0.5 else f"{share:g} quantile"
    finished = f"only {np.isfinite(values).mean():.0%} of the runs reached consensus"
    return TooFewFinishedError(f"{finished}, too few to bound the {name}")


def quantile(samples: ArrayLike, share: float, batch: Batch = None, step: float = 0) -> Estimate:
    """Estimate a quantile, by Woodruff's method: invert an interval for the share below it.

    Args:
        samples: a number for each run, or infinity if it outlasted the observation.
        share: the share of the runs below the quantile, from 0 to 1.
        batch: a label for each run, as for `mean`.
        step: the spacing of discrete samples, which bounds the error from below.

    Returns:
        The quantile. From too few runs or batches it has a note in place of an error.

    Raises:
        EstimateError: if too few samples lie beyond the quantile, or too many are infinite.

    Example:
        >>> mrlib.estimates.quantile(range(1, 101), 0.25)
        25.5 ± 4.3
    """
    values = as_samples(samples)
    share = real("share", share, 0, 1)
    n = len(values)
    n_below = round(share * n, 9)
    if n_below.is_integer() and 0 < n_below < n:  # The quantile falls between two samples.
        value = float(np.sort(values)[int(n_below) - 1 : int(n_below) + 1].mean())
    else:
        value = float(_at_share(values, share))

    is_below = _ranks(values) < n_below
    spread = spread_of(is_below.astype(float), batch, FEWEST_RUNS)
    if spread.note:
        if not math.isfinite(value):
            raise _too_few_finished(values, share)
        return Estimate.missing(spread.note, value)

    low_share, high_share = (share + end for end in spread.interval)
    if min(n_below, n - n_below) < _FEWEST_IN_TAIL:
        low_share, high_share = _far_interval(share, n, low_share, high_share)
    if batch is not None and math.isfinite(value):
        needed = math.ceil(_BATCHES_IN_TAIL / min(share, 1 - share))
        if len(np.unique(batch)) < needed:
            return Estimate.missing(f"this quantile needs {needed} batches for an error", value)

    low, high = _at_share(values, [low_share, high_share])
    # The error is read off a wide interval too, since a narrow one would hold few samples.
    left, right = _at_share(values, [share - Z_95 * spread.error, share + Z_95 * spread.error])
    if not np.isfinite([value, high, right]).all():
        raise _too_few_finished(values, share)
    # Where a few batches act as single runs, the truth may lie beyond them all.
    low = low if low_share > 0 else -math.inf
    high = high if high_share < 1 else math.inf
    rounding_error = step / math.sqrt(12)  # the standard deviation of a uniform step
    error = max((right - left) / (2 * Z_95), rounding_error)
    return Estimate(value, error, (min(low, value), max(high, value)), spread.dof)


def median(samples: ArrayLike, batch: Batch = None, step: float = 0) -> Estimate:
    """Return the `quantile` at one half. It takes `samples`, `batch` and `step` likewise.

    Raises:
        EstimateError: if too many samples are infinite.
    """
    return quantile(samples, 0.5, batch, step)
