"""The look-ahead kernel against the literal loop: the same spins, dates and streams."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib.compiled.instructions import stop_flag
from mrlib.model.model import Model
from mrlib.samplers import literal
from mrlib.samplers.independent import Stretch
from tests.samplers.drivers import begin

HESITANT = mrlib.GroupRule(lambda plus, size: (0.6 * (2 * plus > size), 0.7 * (2 * plus < size)))
HUBS = mrlib.from_networkx(nx.barabasi_albert_graph(300, 3, seed=1))


def assert_same_to_the_attempt(system, rule, zealots, checkpoints):
    model = Model(system, rule, zealots)
    fast, slow = begin(model, 6), begin(model, 6)
    table = model.table.written_out()  # so that the stencil is tested too
    moves = slow.moves._replace(start=table.start, sites=table.sites, shape=table.shape)
    for done, until in zip([0, *checkpoints], checkpoints, strict=False):
        fast.advance(until)
        stretch = Stretch(np.arange(6), done, until, stop_flag())
        literal.advance(moves, slow.plan, slow.spins, slow.first, slow.state, stretch)
        assert np.array_equal(fast.spins, slow.spins)
        assert np.array_equal(fast.last_change, slow.last_change)
        assert np.array_equal(fast.state.plus, slow.spins.sum(axis=1))
        going = fast.ending == 0
        assert np.array_equal(fast.state.streams[going], slow.state.streams[going])


@pytest.mark.parametrize(
    ("system", "rule", "zealots"),
    [
        (mrlib.hypercubic(32), "majority", None),
        (mrlib.hypercubic(32), "majority", {5: 1, 700: -1}),
        (mrlib.hypercubic(32), "voter", None),
        (mrlib.hypercubic(32), "voter", {5: 1, 700: -1}),
        (mrlib.hypercubic(32), "glauber", None),
        (mrlib.hypercubic(32), HESITANT, None),
        (mrlib.hypercubic(32, periodic=False), "majority", None),
        (mrlib.hypercubic(32, periodic=False), "voter", None),
        (mrlib.hypercubic(32, periodic=False), HESITANT, {0: 1, 31: -1}),
        (mrlib.hypercubic(3, 4, periodic=False), "majority", None),
        (mrlib.hypercubic((9, 40), periodic=(True, False)), "majority", None),
        (mrlib.triangular(20), "majority", None),
        (mrlib.triangular(20, periodic=False), "majority", None),
        (mrlib.hypercubic(6, 4), "majority", None),
        (mrlib.ring(500), "sznajd", None),
        (mrlib.ring(500, 20), "majority", None),
        (HUBS, "majority", None),
        (HUBS, "majority", {0: 1}),
        (HUBS, "glauber", None),
        (HUBS, "voter", None),
        (HUBS, HESITANT, None),
        (mrlib.from_groups(HUBS.groups, weights=np.arange(300) ** 2), "majority", None),
        (mrlib.hypercubic(4), mrlib.Glauber(noise=0.02), None),
        (mrlib.hypercubic(4), mrlib.Majority(noise=1), None),
    ],
    ids=str,
)
def test_fast_kernel_equals_the_literal_loop(system, rule, zealots):
    assert_same_to_the_attempt(system, rule, zealots, [1, 2, 127, 255, 384, 1000, 50_001, 200_000])


@pytest.mark.parametrize("periodic", [True, False])
def test_a_lattice_beyond_the_cache_equals_the_literal_loop(periodic):
    system = mrlib.hypercubic(1450, periodic=periodic)
    assert_same_to_the_attempt(system, mrlib.Majority(), None, [1, 1000, 200_000])


@pytest.mark.parametrize("n_spins", [2**15, 2**15 + 1])
def test_the_last_spin_that_sixteen_bits_can_name(n_spins):
    groups = [range(n_spins - size, n_spins) for size in range(1, 12)]
    system = mrlib.from_groups(groups, nodes=range(n_spins))
    assert_same_to_the_attempt(system, mrlib.Majority(), None, [1, 5, 300])


@given(
    st.lists(st.sets(st.integers(0, 30), min_size=1, max_size=19), min_size=1, max_size=12),
    st.sampled_from(["plus", "coin", "keep"]),
    st.sampled_from([0, 0.2]),
    st.lists(st.integers(1, 400), min_size=1, max_size=4),
)
def test_any_hypergraph_and_any_breaks(groups, tie, minority, stretches):
    # Sizes 1 to 9 are always there, so that one compiled form serves all examples.
    system = mrlib.from_groups(groups + [range(size) for size in range(1, 10)])
    rule = replace(mrlib.Majority(tie), minority=minority)
    assert_same_to_the_attempt(system, rule, None, np.cumsum(stretches).tolist())
