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
        (lambda s: stream.heads(s, 200), stats.binom(200, 0.5)),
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
