import tracemalloc

import numpy as np
import pytest

import mrlib
from mrlib.model.zealots import locate_zealots
from tests.oracle import assert_near


def test_seventeen_percent_of_inflexibles_win_from_any_start():
    """Galam and Jacobs, physics/0703021. Their threshold is 3 - 2√2."""
    for share, wins in ((0.16, False), (0.185, True)):
        runs = mrlib.simulate(
            mrlib.complete(20_000), zealots=share, density=0, runs=8, seed=1, max_time=200
        )
        assert (runs.winner == wins).all()
    times = [
        [mrlib.solve(mrlib.complete(n), zealots=share).mean_time[0] for n in (5000, 20_000)]
        for share in (0.168, 0.175)
    ]
    assert times[0][1] > 3 * times[0][0] and times[1][1] < 1.3 * times[1][0]


def test_each_run_places_a_share_of_zealots_anew():
    def spins(runs, **how):
        call = {"zealots": (0.25, 0.1), "density": 0, "seed": 1, "runs": runs}
        return mrlib.trace(mrlib.hypercubic(10), [0], **call, **how).configurations[:, 0]

    assert (spins(2) > 0).sum(axis=(1, 2)).tolist() == [25, 25]
    assert not np.array_equal(*spins(2))
    assert np.array_equal(spins(2), spins(9, workers=1)[:2])
    assert len(mrlib.solve(mrlib.complete(100), zealots=(0.25, 0.1)).n_plus) == 66


@pytest.mark.parametrize("options", [{}, {"until": (None, 5)}, {"synchronous": True}], ids=str)
def test_a_share_of_zealots_means_the_average_over_places(options):
    call = {"system": mrlib.ring(8), "rule": "voter"} | options
    placements = [{0: 1, other: 1} for other in range(1, 8)]
    times = [mrlib.solve(zealots=places, **call).mean_time[0] for places in placements]
    runs = mrlib.simulate(zealots=0.25, n_plus=0, runs=1500, seed=1, **call)
    assert_near(runs.mean_time(), np.mean(times))
    assert all(abs(time - np.mean(times)) > runs.mean_time().error for time in times[::6])


def test_what_cannot_average_over_places_is_refused():
    call = {"system": mrlib.ring(8), "zealots": 0.25}
    for refused in (mrlib.solve, mrlib.stationary_distribution):
        with pytest.raises(ValueError, match="name each zealot"):
            refused(**call)
    with pytest.raises(ValueError, match="start= does not go with a share"):
        mrlib.simulate(start=[1] * 8, **call)


@pytest.mark.parametrize(
    ("shares", "plus", "minus"), [(0.29, 29, 0), (0.106, 11, 0), ((0.104, 0.057), 10, 6)]
)
@pytest.mark.parametrize("system", [mrlib.complete(100), mrlib.hypercubic(10)], ids=str)
def test_a_share_of_zealots_is_rounded_to_the_nearest_spin(system, shares, plus, minus):
    placed = locate_zealots(system, shares)
    assert placed.counts.tolist() == [minus, plus]


@pytest.mark.parametrize(
    ("zealots", "n_free"),
    [(0, 103), (np.float32(0.1), 93), ((0.5, 0.5), 0), ([0.1, 0], 93), (np.array([0.1, 0.1]), 83)],
)
def test_shares_come_in_any_type(zealots, n_free):
    assert mrlib.solve(mrlib.complete(103), zealots=zealots).n_plus[-1] == n_free


@pytest.mark.parametrize("zealots", [1, 3, [0, 1], (0.6, 0.6), True, False])
def test_what_is_no_share_is_refused(zealots):
    with pytest.raises((TypeError, ValueError), match="zealots"):
        mrlib.solve(mrlib.complete(103), zealots=zealots)


def test_a_share_that_rounds_to_nobody_is_refused():
    with pytest.raises(ValueError, match="rounds to none of the 9 spins"):
        mrlib.solve(mrlib.complete(9), zealots=0.01)


def test_results_name_their_zealots():
    exact = mrlib.solve(mrlib.ring(8), zealots={0: 1})
    assert "with 1 plus zealot " in repr(exact) and exact.origin["zealots"] == [[0, 1]]
    seen = mrlib.trace(mrlib.hypercubic(40), [0], zealots=(0.1, 0.05), seed=1)
    assert "with 160 plus and 80 minus zealots" in repr(seen)
    assert seen.to_table().attrs["job"]["zealots"] == {"plus": 160, "minus": 80}


def test_a_share_in_mean_field_is_not_listed():
    call = {"zealots": 0.1, "max_time": 1e-6, "runs": 1, "seed": 1}
    mrlib.simulate(mrlib.complete(10), **call)  # Compiling takes memory too.
    tracemalloc.start()
    runs = mrlib.simulate(mrlib.complete(10**6), **call)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 5e6 and runs.origin["job"]["zealots"] == {"plus": 10**5, "minus": 0}
    with pytest.raises(mrlib.TooLargeError, match="zealots"):
        mrlib.simulate(mrlib.complete(10**13), **call)


def test_a_large_share_keeps_its_released_numbers_and_key(tmp_path):
    call = {"zealots": (0.3, 0.0), "density": 0.4, "runs": 2, "seed": 1, "store": tmp_path}
    runs = mrlib.simulate(mrlib.complete(60_000), **call)
    assert runs.time.tolist() == [13.4017, 13.6647]
    assert [path.name for path in tmp_path.iterdir()] == [
        "complete-60000-3-334424e7167af6299b0a.0-2.npz"
    ]
