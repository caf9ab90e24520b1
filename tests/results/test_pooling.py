import json

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import mrlib
from mrlib import estimates

GRAPHS = [mrlib.from_networkx(nx.barabasi_albert_graph(20 + seed, 2, seed)) for seed in range(6)]
RING = mrlib.ring(20)


def test_errors_include_the_scatter_between_calls():
    starts = [np.where(np.arange(20) < n_plus, 1, -1) for n_plus in (3, 6, 9, 12, 15, 18)]
    calls = [mrlib.simulate(RING, start=start, runs=400, seed=1) for start in starts]
    pooled = mrlib.pool(calls)
    by_hand = estimates.mean([runs.exit_probability().value for runs in calls])
    found = pooled.exit_probability()
    assert (found.value, found.error) == pytest.approx((by_hand.value, by_hand.error))
    assert pooled.system == RING
    nested = mrlib.pool([mrlib.pool(calls[:4]), *calls[4:]])
    assert np.array_equal(nested.batch, pooled.batch)


@pytest.mark.parametrize("options", [{}, {"opinions": 3}], ids=str)
def test_pooled_runs_work_as_any_others(options, tmp_path):
    calls = [mrlib.simulate(g, rule="glauber", runs=50, seed=1, **options) for g in GRAPHS]
    pooled = mrlib.pool(calls)
    assert type(pooled) is type(calls[0])
    joined = np.concatenate([call.final_density for call in calls])
    assert np.array_equal(pooled.final_density, joined, equal_nan=True)
    assert "300 runs on 6 systems of about 22 spins" in repr(pooled)
    assert pooled.to_table().batch.tolist() == np.arange(6).repeat(50).tolist()
    plt.close(pooled.plot().figure)
    pooled.to_csv(tmp_path / "t.csv")
    assert len(json.loads((tmp_path / "t.csv.json").read_bytes())["calls"]) == 6


def test_a_pooled_stationary_state_has_the_errors_of_a_jackknife_over_graphs():
    call = {"rule": mrlib.Glauber(noise=0.2), "runs": 4, "seed": 1}
    pooled = mrlib.pool(mrlib.trace(g, range(100, 3000, 10), **call) for g in GRAPHS)
    m = pooled["magnetization"]
    moments = (np.mean(m**power, axis=1) for power in (2, 4))
    by_hand = estimates.jackknife(lambda m2, m4: 1 - m4 / (3 * m2**2), *moments, batch=pooled.batch)
    found = pooled.stationary(after=0).binder
    assert found.value == pytest.approx(by_hand.value)
    assert found.error == pytest.approx(by_hand.error, rel=0.1)
    assert pooled.configurations is None


def runs(system=RING, **options):
    return mrlib.simulate(system, **{"runs": 20, "seed": 2} | options)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda: runs(seed=1, runs=9, max_time=1e6), "same call twice"),
        (lambda: runs(rule="voter"), "their rule"),
        (lambda: runs(until=(3, 17)), "their until"),
        (lambda: runs(opinions=3), "their kind"),
        (lambda: runs(mrlib.ring(40)), "their size"),
        (lambda: runs(max_time=1), "cut at different times"),
        (lambda: mrlib.trace(RING, [1], seed=2), "their kind"),
        (lambda: mrlib.solve(mrlib.ring(5)), "what simulate returns"),
    ],
)
def test_what_cannot_be_joined_is_refused(other, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        mrlib.pool([runs(seed=1), other()])


def test_traces_must_share_their_times():
    with pytest.raises(ValueError, match="their times"):
        mrlib.pool([mrlib.trace(RING, [1], seed=1), mrlib.trace(RING, [2], seed=2)])
