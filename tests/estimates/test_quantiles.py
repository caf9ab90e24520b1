import numpy as np
import pytest
from scipy import stats

import mrlib
from mrlib import estimates
from tests.estimates.trials import covers


@pytest.mark.parametrize("share", [0.1, 0.25, 0.5])
def test_quantile_interval_covers(share):
    samples = np.random.RandomState(10).exponential(size=(1000, 500))
    found = [estimates.quantile(np.where(s < 1.5, s, np.inf), share) for s in samples]
    assert np.mean([covers(e, -np.log1p(-share)) for e in found]) == pytest.approx(0.95, abs=0.025)
    assert estimates.median(samples[0]).value == np.median(samples[0])


@pytest.mark.parametrize(("n", "share"), [(50, 0.9), (100, 0.05), (400, 0.99), (1000, 0.995)])
def test_a_far_quantile_has_an_interval_that_covers(n, share):
    samples, truth = np.random.RandomState(1).exponential(size=(400, n)), -np.log(1 - share)
    low, high = np.transpose([estimates.quantile(row, share).interval for row in samples])
    assert np.mean((low <= truth) & (truth <= high)) >= 0.93


@pytest.mark.parametrize("share", [0, 0.01, 0.95, 0.99, 1])
def test_a_quantile_beyond_the_runs_is_refused(share):
    with pytest.raises(mrlib.EstimateError, match="too few of the 50 runs lie beyond"):
        mrlib.simulate(mrlib.ring(20), runs=50, seed=1).quantile_time(share)


@pytest.mark.parametrize(
    ("runs", "share", "given"), [(2048, 0.95, 1), (2048, 0.99, 0), (8192, 0.99, 1)]
)
def test_a_far_quantile_needs_many_batches(runs, share, given):
    found = mrlib.simulate(mrlib.hypercubic(16), runs=runs, method="sliced", seed=1)
    assert (found.quantile_time(share).error > 0) == given


@pytest.mark.parametrize(("n", "share"), [(100, 0.05), (100, 0.95), (400, 0.02), (1000, 0.99)])
def test_a_far_quantile_is_bounded_by_the_binomial_ranks(n, share):
    """Sample k has rank k. It lies below the true quantile if k or more samples do."""
    low, high = estimates.quantile(np.arange(1, n + 1), share).interval
    below = stats.binom(n, share)
    assert below.cdf(low - 1) <= 0.025 and below.sf(high - 1) <= 0.025
    # Only the usual interval may make it wider than that.
    gaussian = n * share + np.array([-1, 1]) * stats.t.ppf(0.975, n - 1) * below.std()
    assert low == min(below.ppf(0.025), np.ceil(gaussian[0]))
    assert high == max(below.ppf(0.975) + 1, np.ceil(gaussian[1]))


def test_the_median_covers_where_four_batches_act_as_four_runs():
    random = np.random.RandomState(1)
    batch = np.arange(4).repeat(100)
    samples = (random.normal(size=4)[batch] + 0.3 * random.normal(size=400) for _ in range(400))
    intervals = np.array([estimates.median(sample, batch).interval for sample in samples])
    assert np.mean((intervals[:, 0] < 0) & (intervals[:, 1] > 0)) >= 0.9


def test_a_few_sliced_batches_of_a_ring_bound_no_quantile():
    runs = mrlib.simulate(mrlib.ring(30), runs=16 * 512, method="sliced", seed=1)
    assert "16 batches" in runs.select(slice(2048)).median_time().note
    assert runs.median_time().error > 0
