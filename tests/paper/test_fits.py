import numpy as np
import pytest
from scipy import stats

import mrlib
from mrlib.paper import fits
from tests.estimates.trials import draw


def test_resampling_takes_the_batches_that_are_there():
    runs = mrlib.simulate(mrlib.ring(30), runs=4096, seed=1).select(slice(None, None, 32))
    assert fits.bootstrap(np.mean, runs).error == pytest.approx(runs.mean_time().error, rel=0.35)


def test_notebook_fits_agree_with_closed_forms():
    values = draw(stats.norm(3), 50, 8)
    assert mrlib.estimates.jackknife(lambda mean: mean, values).error == pytest.approx(
        stats.sem(values)
    )
    x, y, error = np.arange(5.0), values[:5], np.array([1, 2, 1, 3, 1.0])
    (slope, _), _ = fits.linear([x, 1], list(map(mrlib.Estimate.symmetric, y, error)))
    expected, covariance = np.polyfit(x, y, 1, w=1 / error, cov="unscaled")
    assert (slope.value, slope.error) == pytest.approx((expected[0], covariance[0, 0] ** 0.5))
    runs = mrlib.simulate(mrlib.ring(20), seed=1)
    assert fits.bootstrap(np.mean, runs).error == pytest.approx(runs.mean_time().error, rel=0.4)
