"""Fits for the notebooks. Where the runs cannot support one, it is missing and says why.

So a notebook runs to its end with one size or few runs, and its verdicts are inconclusive.
"""

import math
from collections.abc import Callable, Sequence
from typing import ParamSpec

import numpy as np
from numpy.typing import ArrayLike

from mrlib import estimates
from mrlib.arrays import Array
from mrlib.estimates import Estimate, EstimateError
from mrlib.estimates.resampling import TOO_FEW_BATCHES, blocks_of, jackknife
from mrlib.results import Runs

Points = Sequence[Estimate]
"""Independent estimates, one for each x."""
_Arguments = ParamSpec("_Arguments")


def if_possible(
    estimator: Callable[_Arguments, Estimate], *args: _Arguments.args, **options: _Arguments.kwargs
) -> Estimate:
    """Return what `estimator` gives for `args` and `options`, or a missing one if it refuses."""
    try:
        return estimator(*args, **options)
    except EstimateError as error:
        return Estimate.missing(str(error))


def slope(x: ArrayLike, points: Points) -> Estimate:
    """Return the exponent of a power law in `x` through the `points`."""
    return if_possible(lambda: estimates.power_law(x, points).slope)


def local_slopes(x: Sequence[float], points: Points, span: int) -> tuple[Array, list[Estimate]]:
    """Return the centre in `x`, and the slope, of each window of `span` consecutive `points`."""
    windows = [slice(i, i + span) for i in range(len(x) - span + 1)]
    centres = np.array([np.exp(np.log(x[window]).mean()) for window in windows])
    return centres, [slope(x[window], points[window]) for window in windows]


def linear(columns: Sequence[ArrayLike], points: Points) -> tuple[list[Estimate], float]:
    """Fit a sum of `columns` to `points` by weighted least squares.

    Returns:
        The coefficient of each column, and chi squared.
    """
    design = np.column_stack(np.broadcast_arrays(*columns)).astype(float)
    values = np.array([point.value for point in points])
    errors = np.array([point.error for point in points])
    if len(points) < len(columns) or not (errors > 0).all():
        return [Estimate.missing("too few points for this fit")] * len(columns), math.nan
    weights = np.linalg.pinv(design / errors[:, None]) / errors
    pulls = (values - design @ weights @ values) / errors
    return [estimates.combine(row, points) for row in weights], float(pulls @ pulls)


def logs(points: Points) -> list[Estimate]:
    """Return the logarithm of each of the `points`."""
    return [if_possible(estimates.logarithm, point) for point in points]


def ratio(a: Estimate, b: Estimate) -> Estimate:
    """Return `a` over `b`, which are independent and positive."""
    log = estimates.combine([1, -1], logs([a, b]))
    value = math.exp(log.value)
    return Estimate.symmetric(value, value * log.error, log.dof, log.note)


def bootstrap(
    statistic: Callable[[Array], float], runs: Runs, resamples: int = 60, *, allow_cut: bool = False
) -> Estimate:
    """Estimate any `statistic` of the consensus times of `runs`, from `resamples` of whole batches.

    The statistic gets them sorted. With `allow_cut`, each run without consensus gives infinity.

    Raises:
        EstimateError: if there is such a run without `allow_cut`, or the statistic is not finite.
    """
    if not (allow_cut or runs.winner.all()):
        raise EstimateError("some runs did not reach consensus")
    order = np.argsort(runs.consensus_time)
    time = runs.consensus_time[order]
    value = statistic(time)
    if not math.isfinite(value):
        raise EstimateError("too few runs reached consensus")
    block = blocks_of(runs.batch)[order]
    n_blocks = int(block.max()) + 1
    if n_blocks < estimates.FEWEST_BATCHES:
        return Estimate.missing(TOO_FEW_BATCHES, value)
    # The raw stream is the same in every NumPy.
    draws = np.random.PCG64(runs.seed).random_raw((resamples, n_blocks)) % n_blocks
    repeats = [np.bincount(draw.astype(int), minlength=n_blocks) for draw in draws]
    copies = [statistic(time.repeat(of_block[block])) for of_block in repeats]
    error = np.std(copies, ddof=1) * math.sqrt(n_blocks / (n_blocks - 1))
    return Estimate.symmetric(value, error, dof=n_blocks - 1)


def decay_exponent(times: Array, samples: Array, correction: float | None = None) -> Estimate:
    """Fit the exponent of the mean of `samples`, indexed by batch and time, against `times`.

    With `correction`, the power law is multiplied by exp(b * times**correction), with b free.
    Each time is weighted by its precision.
    """
    columns = [np.log(times), np.ones(len(times))]
    if correction:
        columns.append(times**correction)
    mean = samples.mean(axis=0)
    scatter = samples.std(axis=0)
    if len(times) < len(columns) or not ((mean > 0) & (scatter > 0)).all():
        return Estimate.missing("too few resolved times for a slope")
    precision = mean / scatter
    weights = np.linalg.pinv(np.column_stack(columns) * precision[:, None])[0] * precision
    return jackknife(lambda means: weights @ np.log(means), samples)
