from dataclasses import replace

import numpy as np
import pytest

import mrlib
from mrlib.results import stationary


def test_estimates_of_a_stationary_state_cover_the_exact_values():
    system, rule, m = mrlib.complete(20), mrlib.QVoter(2, 0.3), np.linspace(-1, 1, 21)
    chances = mrlib.stationary_distribution(system, rule=rule)
    m1, m2, m4 = (chances @ abs(m) ** power for power in (1, 2, 4))
    hits, alarms = [], 0
    call = {"rule": rule, "runs": 1200, "seed": 0, "configurations": False}
    pool = mrlib.trace(system, np.arange(0, 800, 4), **call)
    for trial in np.split(pool["magnetization"], 100):
        seen = replace(pool, observables={"magnetization": trial}, batch=pool.batch[:12])
        state = seen.stationary(after=40)
        pairs = (
            (state.magnetization, m1),
            (state.susceptibility, 20 * (m2 - m1**2)),
            (state.binder, 1 - m4 / (3 * m2**2)),
        )
        hits.append([e.interval[0] < truth < e.interval[1] for e, truth in pairs])
        alarms += state.drifting
    assert np.mean(hits, axis=0).min() >= 0.87 and alarms <= 2
    assert state.magnetization.error < 0.03


@pytest.mark.parametrize("runs", [1, 8])
def test_a_drift_is_named(runs):
    seen = mrlib.trace(
        mrlib.complete(9000),
        np.arange(200) / 4,
        rule=mrlib.QVoter(2, 0.36),
        density=1,
        runs=runs,
        seed=1,
    )
    state = seen.stationary(after=0)
    assert state.drifting and "still drifting" in repr(state.binder)


@pytest.mark.parametrize(
    ("n_spins", "times", "runs", "after", "advice"),
    [
        (20, range(0, 40_000, 10), 1, 100, "raise runs to 4"),
        (1000, range(30), 8, 5, "trace more times, for longer"),
        (20, range(0, 400, 4), 4, 40, "raise runs, or trace for longer"),
        (20, range(2000), 8, 0, "raise after"),
    ],
)
def test_runs_that_cannot_support_an_error_say_what_to_raise(n_spins, times, runs, after, advice):
    call = {"rule": mrlib.QVoter(2, 0.3), "runs": runs, "seed": 1}
    state = mrlib.trace(mrlib.complete(n_spins), times, **call).stationary(after)
    for estimate in (state.magnetization, state.susceptibility, state.binder):
        assert np.isnan(estimate.error)
        assert advice in estimate.note


def test_bad_traces_are_refused():
    call = {"system": mrlib.complete(20), "rule": mrlib.QVoter(2, 0.3), "seed": 1}
    for options, message in (
        ({"times": [1, 2]}, "6 times"),
        ({"times": range(9), "average": True}, "average"),
    ):
        with pytest.raises(ValueError, match=message):
            mrlib.trace(**call, **options).stationary(after=0)


def test_the_errors_of_a_stationary_state_are_the_jackknifes():
    runs, n_spins = 400, 50
    m = np.random.RandomState(1).normal(0.6, 0.15, (runs, 24))
    state = stationary.measure(m, np.arange(runs), 100 + np.arange(24), n_spins)
    rests = (abs(np.delete(m, run, axis=0)) for run in range(runs))
    again = [
        (a.mean(), n_spins * a.var(), 1 - np.mean(a**4) / np.mean(a**2) ** 2 / 3) for a in rests
    ]
    errors = [state.magnetization.error, state.susceptibility.error, state.binder.error]
    assert errors == pytest.approx(np.std(again, axis=0) * (runs - 1) ** 0.5, rel=0.02)
