"""Errors of any function of means, from leaving out whole batches."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arrays import Array
from mrlib.estimates.batches import FEWEST_BATCHES, Batch
from mrlib.estimates.estimate import Estimate, Numbers

_MOST_BLOCKS = 64
"""Resampling works on blocks of batches. So many lose little, and are quick."""

TOO_FEW_BATCHES = "too few independent batches for an error"


def blocks_of(batch: ArrayLike) -> Array:
    """Give each run the number of a block of whole batches, from 0."""
    return np.unique(batch, return_inverse=True)[1] % _MOST_BLOCKS


def jackknife(
    statistic: Callable[..., Numbers], *samples: ArrayLike, batch: Batch = None
) -> Estimate:
    """Estimate a smooth function of some means, such as a ratio or a cumulant.

    Args:
        statistic: takes the mean of each of the `samples`, and returns a number or an array.
        samples: arrays with a number, or an array of them, for each run.
        batch: a label for each run, as for `mean`.

    Returns:
        The statistic. From fewer than four batches it has a note in place of an error.

    Raises:
        ValueError: if there are no `samples`, or they and `batch` differ in length.

    Example:
        >>> x = numpy.arange(1, 41)
        >>> mrlib.estimates.jackknife(lambda a, b: b / a**2, x, x**2)
        1.317 ± 0.072
    """
    arrays = [np.asarray(sample) for sample in samples]
    lengths = {len(each) for each in (*arrays, *([] if batch is None else [np.asarray(batch)]))}
    if not arrays or len(lengths) > 1 or 0 in lengths:
        raise ValueError("samples and batch must each have one entry for every run")
    block = blocks_of(np.arange(len(arrays[0])) if batch is None else batch)
    n_blocks = int(block.max()) + 1

    def of_runs(which: Array | slice) -> Numbers:
        return statistic(*(array[which].mean(axis=0) for array in arrays))

    with np.errstate(all="ignore"):
        value = of_runs(slice(None))
        if n_blocks < FEWEST_BATCHES:
            return Estimate.missing(TOO_FEW_BATCHES, value)
        without_one = [of_runs(block != left_out) for left_out in range(n_blocks)]
        error = np.std(without_one, axis=0) * math.sqrt(n_blocks - 1)
        return Estimate.symmetric(value, error, dof=n_blocks - 1)
