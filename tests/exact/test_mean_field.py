import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import mrlib
from tests import oracle


@pytest.mark.parametrize(
    ("key", "rows"), list(oracle.reference("mean_field").groupby(["n_spins", "group_size"]))
)
def test_mean_field_matches_reference(key, rows):
    exact = mrlib.solve(mrlib.complete(*key))
    assert exact.log_exit_probability[rows.n_plus] == pytest.approx(
        rows.log_exit_probability, rel=1e-11
    )
    assert exact.mean_time[rows.n_plus] == pytest.approx(rows.mean_time, rel=1e-11)


def test_ten_million_spins():
    n = 10**7
    exact = mrlib.solve(mrlib.complete(n))
    assert exact.log_exit_probability[2] == pytest.approx(-(n - 3) * np.log(2), rel=1e-12)
    near = n // 2 + np.array([-9000, -100, 0, 3000])
    assert exact.exit_probability[near] == pytest.approx(
        stats.binom.cdf(near - 2, n - 3, 0.5), rel=1e-9
    )
    assert np.allclose(exact.mean_time, exact.mean_time[::-1], rtol=1e-10, atol=0)


def test_log_is_accurate_at_both_ends():
    exact = mrlib.solve(mrlib.complete(3001))
    terms = stats.binom.logpmf(np.arange(2998), 2998, 0.5)
    assert exact.log_exit_probability[300] == pytest.approx(
        special.logsumexp(terms[:299]), rel=1e-11
    )
    assert exact.log_exit_probability[1800] == pytest.approx(
        -np.exp(terms[1799:]).sum(), rel=1e-9, abs=0
    )


@given(st.integers(1, 40), st.integers(0, 300))
def test_mean_field_is_symmetric_and_monotone(half, extra):
    exact = mrlib.solve(mrlib.complete(2 * half + 1 + extra, 2 * half + 1))
    assert exact.exit_probability + exact.exit_probability[::-1] == pytest.approx(1, rel=1e-10)
    assert exact.mean_time == pytest.approx(exact.mean_time[::-1], rel=1e-10)
    assert (np.diff(exact.exit_probability) >= -1e-14).all()
    assert exact.mean_time[1] == pytest.approx(1)


@given(
    st.integers(2, 6),
    st.sampled_from(["plus", "minus", "coin", "keep"]),
    st.sampled_from([0, 0.2]),
    st.sampled_from([{}, {0: 1}, {0: -1, 1: -1}, {0: 1, 1: 1, 2: 1}, {0: 1, 1: -1}]),
)
def test_mean_field_equals_enumeration_of_all_groups(size, tie, minority, zealots):
    options = {"rule": mrlib.Majority(tie, minority), "zealots": zealots}
    banded = mrlib.solve(mrlib.complete(7, size), **options)
    listed = mrlib.solve(mrlib.from_groups(itertools.combinations(range(7), size)), **options)
    assert banded.exit_probability == pytest.approx(listed.exit_probability, abs=1e-9)
    assert banded.mean_time == pytest.approx(listed.mean_time, rel=1e-8)


def test_refusals():
    with pytest.raises(ValueError, match="longer than floating point"):
        mrlib.solve(mrlib.complete(20_000), rule=mrlib.Majority(minority=0.9))
    with pytest.raises(ValueError, match="no exact solver"):
        mrlib.solve(mrlib.complete(9), rule="galam")
    with pytest.raises(mrlib.TooLargeError, match="GB"):
        mrlib.solve(mrlib.complete(10**13))


def test_a_logarithm_that_underflow_could_spoil_is_withheld():
    exact = mrlib.solve(mrlib.complete(5000, 401))
    assert np.isnan(exact.log_exit_probability[201])  # It can win, so -inf would be wrong.
    assert exact.exit_probability[[201, 2500]] == pytest.approx([0, 0.5])
