"""Means and proportions."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrlib.estimates.batches import FEWEST_RUNS, Batch, as_samples, spread_of
from mrlib.estimates.estimate import Z_95, Estimate, EstimateError


def mean(samples: ArrayLike, batch: Batch = None) -> Estimate:
    """Estimate the mean over the first axis, with Student's interval over batches.

    Args:
        samples: a number, or an array of them, for each run.
        batch: a label for each run. Runs with one label may be correlated. By default none are.

    Returns:
        The mean. From fewer than four batches it has a note in place of an error.

    Raises:
        EstimateError: if `samples` is empty or has a NaN.

    Example:
        >>> mrlib.estimates.mean([1, 2, 3, 4, 5])
        3.00 ± 0.71
    """
    values = as_samples(samples)
    return spread_of(values, batch).scaled(1, values.mean(axis=0))


def positive_mean(samples: ArrayLike, batch: Batch = None) -> Estimate:
    """Estimate the mean of non-negative samples with a long tail, such as consensus times.

    A sample that misses the tail has both a low mean and a low scatter. So the upper end of
    Student's interval is moved, to the truth that lies the same *relative* distance above the
    estimate. That may be infinite.

    Args:
        samples: a number for each run.
        batch: a label for each run, as for `mean`.

    Returns:
        The mean. From fewer than 30 runs or four batches it has a note in place of an error.

    Raises:
        EstimateError: if `samples` is empty or has a NaN.
    """
    values = as_samples(samples)
    value = float(values.mean())
    spread = spread_of(values, batch, FEWEST_RUNS)
    lower_share = np.clip(1 - spread.interval[1] / value, 0, 1) if value else 1.0
    upper_end = value / lower_share if lower_share else math.inf
    return replace(spread, value=value, interval=(value * lower_share, upper_end))


def proportion(samples: ArrayLike, batch: Batch = None) -> Estimate:
    """Estimate the probability that a sample is true, with Wilson's score interval.

    Args:
        samples: true or false for each run.
        batch: a label for each run, as for `mean`.

    Returns:
        The share that is true. It has an error even if all runs agree.

    Raises:
        EstimateError: if `samples` is empty or has anything but true and false.

    Example:
        >>> mrlib.estimates.proportion([True] * 30 + [False] * 70)
        0.300 ± 0.046
    """
    values = as_samples(samples)
    if not np.isin(values, (0, 1)).all():
        raise EstimateError("samples must be true or false; for winners, pass winner == 1")
    p = float(values.mean())
    spread = spread_of(values, batch)
    if spread.note:
        return Estimate.missing(spread.note, p)
    # Wilson's centre and width, written as a correction to the half-width of any mean. It stands
    # for the counting of single runs, so it fades as they grow in number, whatever their batches.
    correction = min(Z_95**2 / len(values), 1.0)
    centre = (p + correction / 2) / (1 + correction)
    half_width = math.hypot(spread.interval[1], correction / 2) / (1 + correction)
    # When all runs agree their scatter is zero, but the uncertainty is not.
    error = spread.error if 0 < p < 1 else 2 * half_width / Z_95
    low = min(p, max(0.0, centre - half_width))
    high = max(p, min(1.0, centre + half_width))
    return Estimate(p, error, (low, high), spread.dof)
