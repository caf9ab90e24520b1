import numpy as np
import pytest

import mrlib
from tests import oracle
from tests.oracle import TRIPLES


@pytest.mark.parametrize(
    ("system", "groups"), [(mrlib.complete(6), TRIPLES), (mrlib.ring(6), oracle.ring_groups(6))]
)
def test_the_time_to_end_plus_and_the_survival(system, groups):
    chain, exact = oracle.Chain(oracle.majority(groups), 6, 2), mrlib.solve(system)
    if_plus = np.sum(1 - chain.plus_by / chain.exit_probability) / 2
    assert exact.mean_time_if_plus[2] == pytest.approx(if_plus)
    assert np.isnan(exact.mean_time_if_plus[:2]).all() and exact.mean_time_if_plus[-1] == 0
    going = 1 - chain.plus_by - chain.minus_by
    assert exact.survival([0, 0.4, 0.5, 7, 30], n_plus=2) == pytest.approx(going[[0, 0, 1, 14, 60]])
    assert exact.survival([0, 1e12], n_plus=6).tolist() == [0, 0]


def test_large_systems_add_up_and_keep_a_hopeless_upset_finite():
    exact = mrlib.solve(mrlib.complete(2001))
    parts = np.nan_to_num(exact.exit_probability * exact.mean_time_if_plus)
    assert parts + parts[::-1] == pytest.approx(exact.mean_time)
    assert exact.exit_probability[2] == 0 and 10 < exact.mean_time_if_plus[2] < 40
    step = 3 / 2001
    survival = exact.survival(np.arange(0, 40, 10 * step), n_plus=500)
    assert 10 * step * survival.sum() == pytest.approx(exact.mean_time[500], abs=10 * step)
    assert exact.survival(1e9).tolist() == [0]
    with pytest.raises(ValueError, match="too slow"):
        mrlib.solve(mrlib.complete(10**6)).survival(20)


def test_the_survival_counts_single_attempts():
    # The first attempt leaves one dissenter among four, and each later one meets it 3 times in 4.
    found = mrlib.solve(mrlib.complete(4)).survival(0.75 * np.arange(1, 5), n_plus=2)
    assert found == pytest.approx([1, 1 / 4, 1 / 16, 1 / 64])


def test_the_survival_starts_from_half_of_the_free_spins():
    exact = mrlib.solve(mrlib.complete(12), zealots=dict.fromkeys(range(4), 1))
    default, half, more = (exact.survival([1, 3], n_plus=n) for n in (None, 4, 6))
    assert default.tolist() == half.tolist() and (default > more).all()
