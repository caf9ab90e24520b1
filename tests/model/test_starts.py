import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mrlib
from tests import oracle


@pytest.mark.parametrize("method", ["plain", "sliced"])
@pytest.mark.parametrize("density", [0, 0.02, 0.33, 0.5, 0.97, 1])
def test_starts_are_uniform_with_the_right_count(method, density):
    options = {"density": density, "runs": 20_480, "seed": 8, "method": method}
    plus = mrlib.trace(mrlib.ring(10), [0], **options).configurations[:, 0] > 0
    assert set(plus.sum(axis=1)) == {np.floor(10 * density), np.ceil(10 * density)}
    assert np.abs(plus.mean(axis=0) - density).max() <= 4.5 * np.sqrt(
        density * (1 - density) / len(plus)
    )
    if density == 0.5:
        assert stats.chisquare(np.unique(plus, axis=0, return_counts=True)[1]).pvalue > 1e-4
    counts = (mrlib.trace(mrlib.ring(40), [0], independent=True, **options).configurations > 0).sum(
        axis=(1, 2)
    )
    oracle.assert_near(
        mrlib.estimates.mean((counts - 40 * density) ** 2), 40 * density * (1 - density)
    )


def test_a_start_goes_by_label():
    system = mrlib.from_groups(
        [["zoe", "yan", "abe"], ["zoe", "yan", "bea"]], nodes=["abe", "bea", "yan", "zoe"]
    )
    opinions = {"zoe": 1, "yan": 1, "abe": -1, "bea": -1}
    for start in (opinions, pd.Series(opinions)):
        assert mrlib.simulate(system, start=start, seed=1).exit_probability().value == 1
    shuffled = mrlib.from_groups([[0, 1, 2]], nodes=[2, 0, 1])
    seen = mrlib.trace(shuffled, [0], start=pd.Series([1, -1, -1]))
    assert seen.configurations.ravel().tolist() == [-1, 1, -1]
    for wrong, message in (
        ({"zoe": 1}, "lacks 3 .*'abe'"),
        (opinions | {"al": 1}, "'al'"),
        (pd.Series([-1, -1, 1, 1]), "0, which is not a label"),
    ):
        with pytest.raises(ValueError, match=message):
            mrlib.simulate(system, start=wrong)
