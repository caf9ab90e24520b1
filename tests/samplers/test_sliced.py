import numpy as np
import pytest

import mrlib
from mrlib.compiled.instructions import stop_flag
from mrlib.model.model import Model
from mrlib.model.starts import make_start
from mrlib.samplers import Plain, Sliced
from tests import oracle


def begin(method, seeds, runs):
    method.prepare()
    return method.begin(seeds, runs, stop_flag())


def test_sliced_open_square_matches_plain():
    system = mrlib.hypercubic(10, periodic=False)
    fast = mrlib.simulate(system, runs=512 * 3000, seed=5, method="sliced")
    plain = mrlib.simulate(system, runs=100_000, seed=6)
    assert plain.method == "plain"
    oracle.assert_alike(fast.select(slice(None, None, 512)), plain)
    oracle.assert_near(fast.mean_time(), plain.mean_time().value, plain.mean_time().error)


@pytest.mark.parametrize(
    "system",
    [
        mrlib.ring(23),
        mrlib.triangular(9, periodic=False),
        mrlib.ring(40, 7),
        mrlib.ring(64, 31),
        mrlib.triangular(7),
        mrlib.hypercubic(12),
        mrlib.hypercubic((5, 14)),
        mrlib.triangular((9, 4)),
    ]
    + [mrlib.hypercubic(3, dim) for dim in range(3, 7)]
    + [mrlib.hypercubic(22, 3)],
    ids=str,
)
def test_sliced_lanes_equal_the_plain_kernel_to_the_attempt(system):
    """Given the same groups in the same order, every lane must do what the plain loop does."""
    model = Model(system, "majority", None)
    start, limit = make_start(model), int(400 / model.time_step)
    wide = begin(Sliced(model, start), np.array([7], np.uint64), 512)
    lanes = np.arange(0, 512, 1 if system.n_spins < 1000 else 64)
    plain = begin(Plain(model, start), np.zeros(len(lanes), np.uint64), len(lanes))
    plain.spins[:] = np.concatenate(list(wide.configurations()))[lanes] > 0
    plain.state.plus[:], plain.state.streams[:] = plain.spins.sum(axis=1), wide.seed
    for until in sorted({1, 130, limit // 40, limit // 8, limit}):
        wide.advance(until)
        plain.advance(until)
        assert np.array_equal(
            np.concatenate(list(wide.configurations()))[lanes], next(plain.configurations())
        )
        assert np.array_equal(wide.last_change[lanes], plain.last_change)
        assert np.array_equal(wide.ending[lanes], plain.ending)


@pytest.mark.parametrize(
    ("system", "early", "late"),
    [
        (mrlib.ring(1000, 31), "sliced", "plain"),
        (mrlib.hypercubic((16, 64)), "sliced", "plain"),
        (mrlib.hypercubic((4, 4, 64)), "sliced", "plain"),
        (mrlib.hypercubic((24, 48)), "sliced", "sliced"),
        (mrlib.hypercubic((3, 20, 20)), "sliced", "sliced"),
    ],
    ids=str,
)
def test_runs_that_would_end_together_are_not_sliced_unasked(system, early, late):
    assert mrlib.trace(system, [1], seed=1).method == early
    assert mrlib.trace(system, [1, 300], seed=1).method == late
    assert mrlib.simulate(system, runs=1, seed=1, max_time=1).method == late
