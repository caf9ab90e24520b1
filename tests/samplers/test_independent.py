import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from tests import oracle


@pytest.mark.parametrize(
    ("system", "options", "outcomes"),
    [
        (mrlib.from_groups([[0, 1, 2], [3, 4, 5]]), {}, {"frozen"}),
        (mrlib.from_networkx(nx.empty_graph(4)), {"rule": "voter"}, {"frozen"}),
        (
            mrlib.from_networkx(nx.barbell_graph(6, 0)),
            {"start": [1] * 6 + [-1] * 6},
            {"deadlocked"},
        ),
        (mrlib.ring(50), {"zealots": {0: +1, 25: -1}}, {"deadlocked", "frozen"}),
        (mrlib.complete(50), {"zealots": {0: +1, 1: -1}}, {"frozen"}),
        (mrlib.complete(50), {"zealots": {0: +1, 1: -1}, "rule": "voter"}, {"deadlocked"}),
        (mrlib.complete(50, 2), {"rule": mrlib.Majority("keep")}, {"frozen"}),
        (mrlib.hypercubic(12), {"rule": "glauber"}, {"consensus", "frozen"}),
        (mrlib.hypercubic(10, 3), {"rule": "glauber"}, {"consensus", "frozen", "deadlocked"}),
        (mrlib.hypercubic(8, 4), {"runs": 512}, {"consensus", "cut"}),
    ],
)
def test_runs_that_cannot_agree_end(system, options, outcomes):
    runs = mrlib.simulate(system, **{"runs": 60, "seed": 1} | options)
    assert set(runs.outcome) == outcomes
    assert np.array_equal(runs.winner == 0, runs.outcome != "consensus")
    assert all(outcome in repr(runs) for outcome in outcomes - {"consensus"})
    with pytest.raises(mrlib.EstimateError, match=r"infinite|were cut"):
        runs.mean_time()


def test_frozen_run_reports_when_it_froze():
    runs = mrlib.simulate(
        mrlib.from_groups([[0, 1, 2], [3, 4, 5]]), start=[1, 1, -1, -1, -1, -1], seed=1
    )
    oracle.assert_near(mrlib.estimates.mean(runs.time), 1)


@given(
    st.lists(st.sets(st.integers(0, 6), min_size=2, max_size=5), min_size=1, max_size=6),
    st.sampled_from(["plus", "coin", "keep"]),
)
def test_any_small_hypergraph_ends_as_enumeration_says(groups, tie):
    system, rule = mrlib.from_groups(groups), mrlib.Majority(tie)
    n = system.n_spins // 2
    runs, exact = (
        mrlib.simulate(system, n_plus=n, rule=rule, runs=3000, seed=1),
        mrlib.solve(system, rule=rule),
    )
    oracle.assert_near(runs.exit_probability(), exact.exit_probability[n])
    assert runs.winner.all() == np.isfinite(exact.mean_time[n])
