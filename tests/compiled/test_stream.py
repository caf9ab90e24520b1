import math

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mrlib
from mrlib.compiled import stream
from tests import oracle


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda s: stream.gamma(s, 1), stats.gamma(1)),
        (lambda s: stream.gamma(s, 10**9), stats.gamma(10**9)),
        (lambda s: stream.poisson(s, 3.5), stats.poisson(3.5)),
        (lambda s: stream.poisson(s, 1e9), stats.poisson(1e9)),
        (lambda s: stream.binomial(s, 50, 0.2), stats.binom(50, 0.2)),
        (lambda s: stream.heads(s, 200, 1024), stats.binom(200, 0.5)),
        (lambda s: stream.heads(s, 4097, 4096), stats.binom(4097, 0.5)),
        (lambda s: stream.heads(s, 10**12, 4096), stats.binom(10**12, 0.5)),
        (lambda s: stream.below(s, 7), stats.randint(0, 7)),
    ],
)
def test_distributions(draw, law):
    state = np.array([9], np.uint64)
    sample, points = np.array([draw(state) for _ in range(40_000)]), law.ppf([0.01, 0.2, 0.5, 0.8])
    for point in points:
        oracle.assert_near(mrlib.estimates.proportion(sample <= point), law.cdf(point))


@given(st.floats(1e-300, 1e300))
def test_own_logarithm(x):
    assert stream.log(x) == pytest.approx(np.log(x), rel=1e-14, abs=1e-16)


@pytest.mark.parametrize("pairs", [2048, 50_001])
@pytest.mark.parametrize("lead", [0, 1, -7, 100, 400])
def test_the_ratio_of_binomials_is_right_to_rounding(pairs, lead):
    ratio = math.comb(2 * pairs, pairs + lead) / math.comb(2 * pairs, pairs)
    assert stream.log_ratio(pairs, lead) == pytest.approx(math.log(ratio), rel=1e-14, abs=1e-15)


@pytest.mark.parametrize("pairs", [2048, 50_001])
def test_the_bounds_that_spare_a_logarithm_hold_at_every_lead(pairs):
    lead = np.arange(1, pairs + 1)
    exact = np.cumsum(np.log1p((1 - 2 * lead) / (pairs + lead)))
    assert (exact < -(lead**2) / (pairs + 0.5) + 1e-15).all()
    assert (exact > -(lead**2) * (1 + (lead / pairs) ** 2) / pairs).all()


@pytest.mark.parametrize("tosses", [4097, 4098])
def test_many_tosses_follow_the_binomial_law_count_by_count(tosses):
    @numba.njit
    def tally(state, counts):
        for _ in range(4_000_000):
            counts[stream.heads(state, len(counts) - 1, 4096)] += 1

    counts = np.zeros(tosses + 1)
    tally(np.array([3], np.uint64), counts)
    expected = counts.sum() * stats.binom.pmf(np.arange(tosses + 1), tosses, 0.5)
    common = expected > 10
    seen, expected = (np.append(x[common], x[~common].sum()) for x in (counts, expected))
    assert stats.chisquare(seen, expected).pvalue > 1e-4
