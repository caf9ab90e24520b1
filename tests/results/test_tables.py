from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import mrlib
from mrlib import Estimate, estimates
from mrlib.observables import autocorrelation

SURE = Estimate.symmetric(2.0, 0.1)
DRIFTING = replace(SURE, note="still drifting")


def trace(**observables):
    return mrlib.trace(mrlib.ring(60), [0, 5], observables=observables, runs=3, seed=1)


def test_a_note_goes_wherever_its_estimate_does():
    assert mrlib.to_table({"x": [SURE, DRIFTING]})["x_note"].tolist() == ["", "still drifting"]
    assert "x_note" not in mrlib.to_table({"x": [SURE]})
    assert f"{DRIFTING:.1f}" == "2.0 ± 0.1 (still drifting)"
    assert estimates.combine([1, -1], [SURE, DRIFTING]).note == "still drifting"
    assert estimates.power_law([1, 2], [SURE, DRIFTING]).slope.note == "still drifting"


def test_no_column_overwrites_another():
    with pytest.raises(ValueError, match="2 columns would be called 'x_error'"):
        mrlib.to_table([{"x": SURE, "x_error": 7}])
    seen = trace(a=lambda spins, _: spins[:, :2], a_0=lambda spins, _: spins[:, 5])
    with pytest.raises(ValueError, match="'a_0'"):
        seen.to_table()


def test_none_among_estimates():
    assert mrlib.to_table({"x": [SURE, None]})["x_error"].isna().tolist() == [False, True]
    with pytest.raises(ValueError, match="column 'x' has estimates, and 'many'"):
        mrlib.to_table({"x": [SURE, "many"]})
    with pytest.raises(TypeError, match=r"estimates\[1\]"):
        estimates.combine([1, 1], [SURE, None])
    with pytest.raises(TypeError, match="None"):
        SURE + None


def test_an_estimate_plus_an_array_is_an_array():
    assert repr(SURE + np.arange(2)) == "[2.00 ± 0.10, 3.00 ± 0.10]"
    assert len(mrlib.to_table({"x": np.arange(3) - SURE})) == 3


def test_an_empty_selection_shows_itself_and_estimates_nothing():
    runs = mrlib.simulate(mrlib.complete(9), runs=20, seed=1)
    for none in (runs.select(runs.time < 0), runs.select([])):
        assert repr(none).startswith("0 runs") and none.to_table().empty
        for method in ("exit_probability", "exit_bounds", "mean_time", "median_time"):
            with pytest.raises(mrlib.EstimateError, match="no runs"):
                getattr(none, method)()
    assert len(runs.select(3)) == 1


def test_a_wrapped_autocorrelation_is_right_or_refused():
    seen = trace(
        bare=autocorrelation,
        partial=partial(autocorrelation),
        own=lambda spins, system, first: autocorrelation(spins, system, first),
    )
    assert (seen["bare"][:, 1] < 1).all()
    assert np.array_equal(seen["bare"], seen["partial"]) and np.array_equal(
        seen["bare"], seen["own"]
    )
    with pytest.raises(TypeError, match="first"):
        trace(wrapped=lambda spins, system: autocorrelation(spins, system))


def test_text_values_are_no_formulas(tmp_path):
    seen = trace(mood=lambda spins, _: np.full(len(spins), "=1+1"), low=lambda s, _: s.min(axis=1))
    seen.to_csv(tmp_path / "t.csv")
    saved = pd.read_csv(tmp_path / "t.csv")
    assert set(saved.mood) == {"'=1+1"} and set(saved.low) == {-1}
