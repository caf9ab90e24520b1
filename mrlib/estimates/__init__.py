"""Means, quantiles, modes and slopes, with errors that respect batches.

Each estimator is, to first order, a mean of one number per run, its *influence*. The scatter
of the influence between whole batches gives the error, whatever the correlation inside them.
docs/estimators.md says how often the intervals cover.
"""

from mrlib.estimates.batches import FEWEST_BATCHES, FEWEST_RUNS, Batch
from mrlib.estimates.derived import PowerLaw, combine, logarithm, power_law
from mrlib.estimates.estimate import Estimate, EstimateError, TooFewFinishedError
from mrlib.estimates.means import mean, positive_mean, proportion
from mrlib.estimates.peaks import mode
from mrlib.estimates.quantiles import median, quantile
from mrlib.estimates.resampling import jackknife

__all__ = [
    "FEWEST_BATCHES",
    "FEWEST_RUNS",
    "Batch",
    "Estimate",
    "EstimateError",
    "PowerLaw",
    "TooFewFinishedError",
    "combine",
    "jackknife",
    "logarithm",
    "mean",
    "median",
    "mode",
    "positive_mean",
    "power_law",
    "proportion",
    "quantile",
]
