import numpy as np

import mrlib
from tests import oracle


def test_counts_match_reference():
    for row in oracle.reference("mean_field").query("n_spins < 500").itertuples():
        runs = mrlib.simulate(
            mrlib.complete(row.n_spins, row.group_size), n_plus=row.n_plus, runs=5000, seed=4
        )
        oracle.assert_near(runs.mean_time(), row.mean_time)
        oracle.assert_near(runs.exit_probability(), np.exp(row.log_exit_probability))
