import hashlib

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib import observables
from mrlib.derivations.percolation import winding_probability


def as_sets(groups):
    return sorted(map(sorted, groups))


@pytest.mark.parametrize("periodic", [True, False])
@pytest.mark.parametrize("dim", range(1, 5))
def test_hypercubic_equals_the_networkx_grid(dim, periodic):
    graph = nx.convert_node_labels_to_integers(
        nx.grid_graph([4] * dim, periodic=periodic), ordering="sorted"
    )
    assert as_sets(mrlib.hypercubic(4, dim, periodic=periodic).groups) == as_sets(
        mrlib.from_networkx(graph).groups
    )


def test_counts_of_groups():
    assert len({frozenset(group) for group in mrlib.triangular(5).groups}) == 50
    assert len(mrlib.triangular(5, periodic=False).groups) == 32
    assert as_sets(mrlib.ring(7, 5).groups) == as_sets(oracle.ring_groups(7, 5))
    assert mrlib.ring(5, periodic=False).groups == [(0, 1, 2), (1, 2, 3), (2, 3, 4)]


@given(st.lists(st.sets(st.integers(0, 120), min_size=1, max_size=4), min_size=1))
def test_digest_and_span_of_listed_groups(groups):
    system = mrlib.from_groups(groups)
    text = repr((False, system.n_spins, tuple(system.groups)))
    assert system.identity == f"listed({hashlib.sha256(text.encode()).hexdigest()})"
    graph = nx.Graph((spin, -1 - g) for g, group in enumerate(system.groups) for spin in group)
    firsts = [min(n for n in part if n >= 0) for part in nx.connected_components(graph)]
    assert system.span == max(nx.multi_source_dijkstra_path_length(graph, firsts).values())


@pytest.mark.parametrize(
    ("dtype", "factor", "shift"), [(np.uint8, 1, 3), (np.int32, 1, -50), (np.int64, 10**12, 0)]
)
def test_an_array_gives_the_system_of_its_lists(dtype, factor, shift):
    rows = np.arange(70_000)[:, None] ** 2 * [1, 3, 7] % 59 + [120, 0, 60]
    array = (rows * factor + shift).astype(dtype)
    system = mrlib.from_groups(array, check=False)
    assert system == mrlib.from_groups(array.tolist(), check=False)
    assert system != mrlib.from_groups(array[1:], check=False)
    text = repr((False, system.n_spins, tuple(system.groups)))
    assert hashlib.sha256(text.encode()).hexdigest() in system.identity


def test_labels_are_text_and_zealots_use_them():
    graph = nx.Graph([("<b>", 7), (7, (1, 2)), (7, 7)])
    system = mrlib.from_networkx(graph)
    assert system.labels == ["<b>", "7", "(1, 2)"]
    assert system.groups == [(0, 1), (1, 0, 2), (2, 1)]
    seen = mrlib.trace(system, [0, 5], density=0, zealots={"<b>": +1}, runs=20, seed=1)
    assert (seen.configurations[:, :, 0] == 1).all()


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: mrlib.hypercubic(2), "distinct"),
        (lambda: mrlib.triangular(2), "distinct"),
        (lambda: mrlib.hypercubic(4, dim=7), "dim"),
        (lambda: mrlib.ring(4, group_size=5), "n_spins"),
        (lambda: mrlib.complete(10.5), "n_spins"),
        (lambda: mrlib.from_groups([]), "empty"),
        (lambda: mrlib.from_groups([1, 2, 3]), r"groups\[0\]"),
        (lambda: mrlib.from_groups([[0, 2, 2]]), "distinct"),
        (lambda: mrlib.from_groups(np.array([[0, 1], [7, 7]])), r"groups\[1\].*distinct.*7"),
        (lambda: mrlib.from_groups(np.zeros((0, 3), int)), "empty"),
        (lambda: mrlib.from_groups(np.array([[0, 1]]), nodes=[0]), "nodes lacks 1"),
        (lambda: mrlib.from_groups([[1, "1"]]), "same label"),
        (lambda: mrlib.from_groups([[0, 1]], nodes=[0]), "nodes"),
        (lambda: mrlib.from_networkx(nx.DiGraph([(0, 1)])), "directed"),
        (lambda: mrlib.Majority(tie="heads"), "tie"),
        (lambda: mrlib.Majority(minority=2), "minority"),
    ],
)
def test_bad_systems_are_refused(call, named):
    with pytest.raises((ValueError, TypeError), match=named):
        call()


@given(st.lists(st.sampled_from([1, -1]), min_size=5, max_size=40))
def test_ring_observables_agree_with_domain_lengths(spins):
    ring, row = mrlib.ring(len(spins)), np.array([spins], np.int8)
    plus, minus = (observables.domain_lengths(row[0], opinion) for opinion in (1, -1))
    count = {
        name: observables.NAMED[name](row, ring)[0] * len(spins)
        for name in set(observables.NAMED) - {"winding"}
    }
    assert count["magnetization"] == pytest.approx(plus.sum() - minus.sum())
    assert count["wall_density"] == pytest.approx(2 * min(len(plus), len(minus)))
    assert (count["plus_singles"], count["minus_singles"]) == pytest.approx(
        (sum(plus == 1), sum(minus == 1))
    )
    assert count["triple_product"] == pytest.approx(
        sum(spins[i] * spins[i - 1] * spins[i - 2] for i in range(len(spins)))
    )
    # Eq. 18 with its missing term, by applying each triple in turn.
    after = [
        oracle.turned(spins, g, np.sign(sum(spins[i] for i in g)))
        for g in oracle.ring_groups(len(spins))
    ]
    walls = observables.wall_density(np.array(after), ring) * len(spins)
    expected = -3 * (count["plus_singles"] + count["minus_singles"]) + 2 * count["single_pairs"]
    assert np.sum(walls - count["wall_density"]) / 2 == pytest.approx(expected, abs=1e-9)


def test_wall_density_is_the_same_for_a_lattice_and_its_groups():
    lattice = mrlib.triangular(6)
    spins = mrlib.trace(lattice, [1], runs=4, seed=1).configurations.reshape(4, -1)
    listed = mrlib.from_groups(lattice.groups)
    assert observables.wall_density(spins, lattice) == pytest.approx(
        observables.wall_density(spins, listed)
    )


X, Y = np.indices((24, 24))


@pytest.mark.parametrize(
    ("plus", "turns"),
    [
        (X >= 0, (0, 0)),
        ((X < 5) & (Y < 20), (0, 0)),
        ((X < 5) | (Y < 5), (0, 0)),  # A cross winds both ways, and leaves an island.
        ((X < 5) & (Y != 3), (0, 0)),  # A broken stripe.
        (X == 3, (0, 1)),
        (Y % 12 < 6, (1, 0)),
        ((X - Y) % 24 < 12, (1, 1)),
        ((X + Y) % 24 < 12, (1, -1)),
        ((2 * X + Y) % 24 < 12, (1, -2)),
        ((X + 2 * Y) % 24 < 12, (2, -1)),
    ],
)
@pytest.mark.parametrize("system", [mrlib.hypercubic(24), mrlib.triangular(24)], ids=str)
def test_winding_of_constructed_cases(plus, turns, system):
    shifted = [
        np.roll(sign * np.where(plus, 1, -1), (i, 2 * i), (0, 1)).ravel()
        for i in range(24)
        for sign in (1, -1)
    ]
    assert (observables.winding(np.array(shifted), system) == turns).all()


def test_percolation_formula():
    assert 2 * winding_probability(1, 0) == pytest.approx(0.339, abs=5e-4)
    assert 2 * winding_probability(1, 1) == pytest.approx(0.042, abs=5e-4)
    assert winding_probability(1, 0, 2j) == pytest.approx(winding_probability(0, 1, 0.5j))
