import numpy as np
import pytest

import mrlib
from mrlib.observables import Correlation
from tests import chains
from tests.oracle import assert_near


def test_persistence_matches_the_reference():
    call = {"observables": "persistence", "independent": True, "runs": 20_000, "seed": 1}
    seen = mrlib.trace(mrlib.ring(12), [10], **call)
    truth = chains.REFERENCE["ring(12), independent start, persistence at time 10"]
    assert_near(seen.mean("persistence")[0], truth)


@pytest.mark.parametrize("opinions", [None, 3])
def test_persistence_sees_the_spins_that_flip_back(opinions):
    call = {"observables": "persistence", "rule": "voter", "opinions": opinions, "seed": 1}
    every_attempt = mrlib.trace(mrlib.ring(10), np.arange(60) / 10, runs=30, **call)
    spins = every_attempt.configurations
    never = np.minimum.accumulate(spins == spins[:, :1], axis=1).mean(axis=2)
    assert np.array_equal(every_attempt["persistence"], never)
    at_last = mrlib.trace(mrlib.ring(10), [5.9], runs=30, **call)["persistence"][:, 0]
    assert np.array_equal(at_last, never[:, -1])
    assert (at_last < (spins[:, -1] == spins[:, 0]).mean(axis=1)).any()


def test_glaubers_ring_persists_with_the_exponent_three_eighths():
    """Derrida, Hakim and Pasquier's exponent, for an endless ring."""
    call = {"observables": "persistence", "rule": "glauber", "configurations": False}
    left = mrlib.trace(mrlib.ring(4000), [25, 400], runs=96, seed=1, **call)["persistence"]
    slopes = np.log(left[:, 0] / left[:, 1]) / np.log(16)
    slope = mrlib.estimates.mean(slopes)
    assert slope.error < 0.006
    assert_near(slope, 3 / 8)


@pytest.mark.parametrize(
    "system",
    [
        mrlib.ring(9),
        mrlib.triangular(5, periodic=False),
        mrlib.hypercubic((4, 6), periodic=(True, False)),
    ],
    ids=str,
)
def test_the_correlation_is_the_mean_over_all_pairs_in_a_line(system):
    spins = np.random.RandomState(1).choice([-1, 1], system.n_spins)
    neighbours = system.neighbours()
    expected = []
    for distance in (0, 1, 3):
        means = []
        for line in range(neighbours.shape[1]):
            there = np.arange(system.n_spins)
            for _ in range(distance):
                there = np.where(there >= 0, neighbours[there, line], -1)
            means.append(np.mean((spins * spins[there])[there >= 0]))
        expected.append(np.mean(means))
    assert Correlation([0, 1, 3])(spins[None], system)[0] == pytest.approx(expected)


def test_both_are_stored_and_mix_with_functions(tmp_path):
    def follow(*observables, **how):
        return mrlib.trace(mrlib.ring(20), [0, 3], observables=observables, runs=4, seed=1, **how)

    first = follow("persistence", Correlation([1, 2]), store=tmp_path)
    assert follow("persistence", Correlation([1, 2]), store=tmp_path).reused == 4
    assert follow("persistence", Correlation([1, 3]), store=tmp_path).reused == 0

    def corner(spins, system):
        return spins[:, 0]

    mixed = follow("wall_density", corner, Correlation(1))
    assert np.array_equal(mixed["corner"], first.configurations[:, :, 0])
    assert mixed["correlation"][..., 0] == pytest.approx(1 - 2 * mixed["wall_density"])
    with pytest.raises(ValueError, match="by name only"):
        follow("magnetization", corner, store=tmp_path)
    with pytest.raises(ValueError, match="'correlation', which is taken"):
        follow(Correlation(1), Correlation(2))
