"""The error of a mean, from the scatter between batches."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrlib.arrays import Array
from mrlib.estimates.estimate import Estimate, EstimateError

FEWEST_BATCHES = 4
FEWEST_RUNS = 30
_LOST_FREEDOM = 2 / 3
"""What Student's interval loses when a batch acts as one run, as `make coverage` measures it."""

Batch = ArrayLike | None
"""A label for each sample. Those with one label may be correlated. None: all are independent."""


def as_samples(samples: ArrayLike) -> Array:
    """Return `samples` as an array of floats."""
    values = np.asarray(samples, float)
    if values.ndim == 0 or len(values) == 0 or np.isnan(values).any():
        raise EstimateError("samples must be a non-empty array without NaN")
    return values


def _shortage(batches: float, runs: int, fewest_runs: int, correlated: bool) -> str:
    """Say why there can be no error, or nothing."""
    if batches < FEWEST_BATCHES - 0.5:
        note = f"too few independent batches for an error: {batches:.2g} of {FEWEST_BATCHES} needed"
        advice = (
            'ask for more runs or for method="plain", or pool more calls'
            if correlated
            else "ask for more runs"
        )
        return f"{note}; {advice}"
    if runs < fewest_runs:
        return f"too few runs for an error: {runs} of {fewest_runs} needed"
    return ""


def spread_of(influence: Array, batch: Batch, fewest_runs: int = 0) -> Estimate:
    """Return the error and the interval of the mean of `influence`, centred on zero."""
    n = len(influence)
    zero = np.zeros(influence.shape[1:])[()]
    labels = np.arange(n) if batch is None else np.asarray(batch)
    if labels.shape != (n,):
        raise ValueError(f"batch must have one label for each of the {n} samples")
    _, batch_of_run, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    correlated = sizes.max() > 1
    batches = n**2 / np.sum(sizes**2.0)  # A last, short batch counts for less than one.
    if note := _shortage(batches, n, fewest_runs, correlated):
        return Estimate.missing(note, zero)

    centred = influence - influence.mean(axis=0)
    totals = np.zeros((len(sizes), *influence.shape[1:]))
    np.add.at(totals, batch_of_run, centred)
    between_batches = np.sqrt(np.sum(totals**2, axis=0) * batches / (batches - 1)) / n
    # Runs of a batch are never anticorrelated, so independent runs give a lower bound.
    if_independent = centred.std(axis=0, ddof=1) / math.sqrt(n)
    error = np.maximum(between_batches, if_independent)

    freedom = batches - 1
    if correlated:  # The more a batch acts as one run, the less Gaussian is its mean.
        as_one = 1 - if_independent / np.maximum(error, np.finfo(float).tiny)
        freedom = freedom - _LOST_FREEDOM * as_one
    half_width = np.maximum(special.stdtrit(freedom, 0.975) * between_batches, error)
    parts = (
        np.moveaxis(totals, 0, -1) * math.sqrt(batches / (batches - 1)) / n
        if np.ndim(zero)
        else None
    )
    return Estimate(zero, error, (-half_width, half_width), float(batches - 1), _by_batch=parts)
