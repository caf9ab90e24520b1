import numpy as np
import pytest

import mrlib
from mrlib import store
from tests import oracle
from tests.oracle import MESSY


def test_cut_runs_never_count_as_consensus_times():
    system, options = mrlib.ring(60), {"runs": 4000, "seed": 1}
    whole = mrlib.simulate(system, **options)
    cut = mrlib.simulate(system, max_time=whole.quantile_time(0.4).value, **options)
    assert cut.quantile_time(0.2).value == whole.quantile_time(0.2).value
    early = whole.time <= cut.time.max()
    assert np.array_equal(cut.consensus_time, np.where(early, whole.time, np.inf))
    for estimator in (cut.median_time, cut.most_probable_time):
        with pytest.raises(mrlib.EstimateError, match=r"(only 40%|half) of.*; raise max_time"):
            estimator()


def test_frozen_runs_count_as_the_slowest():
    runs = mrlib.simulate(mrlib.hypercubic(12), rule="glauber", runs=1001, seed=1)
    ended = np.sort(runs.time[runs.winner != 0])
    assert runs.median_time().value == ended[500] > np.median(runs.time)


def test_stuck_runs_tell_how_they_were_divided(tmp_path):
    call = {"system": mrlib.read_groups(MESSY / "bowtie.csv"), "runs": 600, "seed": 1}
    runs = mrlib.simulate(store=tmp_path, start=[1] * 4 + [-1] * 5, **call)
    assert set(runs.outcome) == {"deadlocked"} and set(runs.final_density) == {4 / 9, 5 / 9}
    assert "the smaller camp kept 44%" in repr(runs) and "final_density" in runs.to_table()
    for estimator in (runs.mean_time, runs.median_time, runs.most_probable_time):
        with pytest.raises(mrlib.EstimateError, match="kept 44%") as refusal:
            estimator()
        assert "max_time" not in str(refusal.value)
    again = mrlib.simulate(store=tmp_path, start=[1] * 4 + [-1] * 5, **call)
    assert again.reused == 600 and np.array_equal(again.final_density, runs.final_density)
    assert store.read_file(next(tmp_path.iterdir()))[0]["format"] == 2


def test_a_store_without_divisions_opens_and_grows(tmp_path):
    call = {"system": mrlib.hypercubic(12), "rule": "glauber", "seed": 1, "store": tmp_path}
    whole = mrlib.simulate(runs=200, **call)
    (path,) = tmp_path.iterdir()
    header, columns = store.read_file(path, 100)
    path.unlink()
    del columns["plus"]
    mrlib.Store(tmp_path).save(header["job"], 0, columns)
    assert "does not say" in repr(mrlib.simulate(runs=100, **call))
    grown = mrlib.simulate(runs=200, **call)
    oracle.assert_same(grown, whole)
    unknown = (np.arange(200) < 100) & (whole.winner == 0)
    expected = np.where(unknown, np.nan, whole.final_density)
    assert grown.reused == 100 and np.array_equal(grown.final_density, expected, equal_nan=True)


def test_a_run_that_freezes_without_plus_spins_has_a_final_density(tmp_path):
    rule = mrlib.GroupRule(lambda plus, size: (0, 0.5))
    call = {"rule": rule, "until": (None, 5), "n_plus": 2, "runs": 3, "seed": 1, "store": tmp_path}
    for reused in (0, 3):
        runs = mrlib.simulate(mrlib.complete(6), **call)
        assert runs.reused == reused
        assert runs.final_density.tolist() == [0, 0, 0]
