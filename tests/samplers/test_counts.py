import numpy as np
import pytest

import mrlib
from tests import oracle


def test_counts_match_reference():
    for row in oracle.reference("mean_field").query("n_spins < 500").itertuples():
        runs = mrlib.simulate(
            mrlib.complete(row.n_spins, row.group_size), n_plus=row.n_plus, runs=5000, seed=4
        )
        oracle.assert_near(runs.mean_time(), row.mean_time)
        oracle.assert_near(runs.exit_probability(), np.exp(row.log_exit_probability))


@pytest.mark.parametrize("zealots", [None, (0.1, 0.2)])
def test_bounds_agree_with_solve(zealots):
    call = {"until": (5, 25), "rule": mrlib.Majority(noise=0.1), "zealots": zealots}
    exact = mrlib.solve(mrlib.complete(40), **call)
    runs = mrlib.simulate(mrlib.complete(40), n_plus=16, method="counts", seed=1, **call)
    oracle.assert_near(runs.exit_probability(), exact.exit_probability[16])
    oracle.assert_near(runs.mean_time(), exact.mean_time[16])


def test_a_short_run_of_a_vast_system_holds_no_spins():
    n = 10**9
    runs = mrlib.simulate(mrlib.complete(n), until=(n // 2 - 50, n // 2 + 50), runs=4, seed=1)
    assert runs.method == "counts" and set(runs.outcome) == {"bound"}


def test_a_large_run_with_bounds_is_stored_under_the_method_that_is_named(tmp_path):
    n = 10**7
    call = {"until": (n // 2 - 5, n // 2 + 5), "runs": 1, "seed": 1, "store": tmp_path}
    mrlib.simulate(mrlib.complete(n), method="general", **call)
    assert mrlib.simulate(mrlib.complete(n), method="general", **call).reused == 1
    assert mrlib.simulate(mrlib.complete(n), **call).reused == 0
