import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib.model.model import Model
from mrlib.samplers.moves import lay_out
from tests import oracle
from tests.oracle import MIXED, RATES


def test_weights_are_rates():
    """A group of weight w is one that is listed w times."""
    repeated = [group for group, rate in zip(MIXED, RATES, strict=True) for _ in range(rate)]
    chain, step = (
        oracle.Chain(oracle.majority(repeated), 6, 2),
        np.mean(list(map(len, repeated))) / 6,
    )
    system = mrlib.from_groups([*MIXED, [0, 5]], weights=0.1 * np.array([*RATES, 0]))
    oracle.assert_follows(mrlib.simulate(system, n_plus=2, runs=100_000, seed=1), chain, step)
    exact, spins = mrlib.solve(system), [1, -1, 1, -1, -1, 1]
    assert exact.exit_probability[2] == pytest.approx(chain.exit_probability)
    assert exact.mean_time[2] == pytest.approx(chain.mean_attempts * step)
    assert mrlib.flip_rates(system, spins) == pytest.approx(
        mrlib.flip_rates(mrlib.from_groups(repeated), spins)
    )
    assert mrlib.from_groups(MIXED, weights=[2] * 5) == mrlib.from_groups(MIXED)
    with pytest.raises(ValueError, match="without weights"):
        mrlib.simulate(system, rule="voter")


@given(st.lists(st.floats(1e-9, 1e9), min_size=2, max_size=40, unique=True))
def test_alias_tables_give_each_group_its_share(weights):
    system = mrlib.from_groups([[0, 1]] * len(weights), weights=weights)
    moves = lay_out(Model(system), Model(system).odds)
    keep = np.minimum(moves.keep, 1)
    shares = (keep + np.bincount(moves.alias, 1 - keep, len(weights))) / len(weights)
    assert shares == pytest.approx(np.divide(weights, sum(weights)), abs=1e-13)
