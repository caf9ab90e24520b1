import numpy as np
import pytest

import mrlib
from mrlib import estimates
from tests.estimates.trials import covers


def test_slope_interval_covers():
    rng, x = np.random.RandomState(6), np.array([10, 30, 100, 300])
    found = [
        estimates.power_law(x, [estimates.mean(n**1.5 * rng.normal(1, 0.1, 8)) for n in x])
        for _ in range(1000)
    ]
    assert np.mean([covers(fit.slope, 1.5) for fit in found]) == pytest.approx(0.95, abs=0.02)


def test_a_slope_along_one_trace_allows_for_the_correlation_of_its_times():
    times = np.array([4, 8, 16, 32])
    seen = mrlib.trace(mrlib.ring(300), times, observables="wall_density", runs=400, seed=1)
    mean = seen.mean("wall_density")
    slope = estimates.power_law(times, mean).slope
    again = estimates.jackknife(
        lambda walls: np.polyfit(np.log(times), np.log(walls), 1)[0], seen["wall_density"]
    )
    assert slope.value == pytest.approx(again.value)
    assert slope.error == pytest.approx(again.error, rel=0.25)
    levels = np.random.RandomState(1).uniform(1, 2, (400, 1))  # Each run has the slope -1/2.
    parallel = estimates.mean(levels / np.sqrt(times))
    as_if_independent = estimates.power_law(times, parallel.entries).slope
    assert estimates.power_law(times, parallel).slope.error < as_if_independent.error / 100
    late = estimates.power_law(times[1:], mean[1:]).slope
    assert estimates.power_law(times[1:], 3 / mean[1:]).slope.error == pytest.approx(late.error)


def test_the_jackknife_of_a_mean_is_its_standard_error():
    samples = np.random.RandomState(1).normal(size=60) + np.arange(6).repeat(10)
    batch = np.arange(6).repeat(10)
    found = estimates.jackknife(float, samples, batch=batch)
    assert found.error == pytest.approx(estimates.mean(samples, batch).error)
    with pytest.raises(ValueError, match="one entry for every run"):
        estimates.jackknife(float, samples, batch=batch[1:])
