import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mrlib
from mrlib import observables
from tests import oracle

X, Y = np.indices((24, 24))


@pytest.mark.parametrize("method", ["plain", "sliced"])
def test_autocorrelation_compares_each_run_with_its_own_first_spins(method):
    options = {"observables": "autocorrelation", "runs": 600, "seed": 1, "method": method}
    seen = mrlib.trace(mrlib.hypercubic(8), [1, 3, 50, 400], **options)
    products = seen.configurations * seen.configurations[:, :1]
    assert seen["autocorrelation"] == pytest.approx(products.mean(axis=(2, 3)))


@given(st.lists(st.sampled_from([1, -1]), min_size=5, max_size=40))
def test_ring_observables_agree_with_domain_lengths(spins):
    ring, row = mrlib.ring(len(spins)), np.array([spins], np.int8)
    plus, minus = (observables.domain_lengths(row[0], opinion) for opinion in (1, -1))
    count = {
        name: observables.NAMED[name](row, ring)[0] * len(spins)
        for name in set(observables.NAMED) - {"winding", "autocorrelation"}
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


@pytest.mark.parametrize("make", [mrlib.hypercubic, mrlib.triangular])
def test_winding_on_a_box_and_on_a_cylinder(make):
    x, y = np.indices((12, 36))
    stripes = np.where([x < 6, y < 9, (3 * x + y) % 36 < 18], 1, -1).reshape(3, -1)
    assert observables.winding(stripes, make((12, 36))).tolist() == [[0, 1], [1, 0], [1, -1]]
    cylinder = make((12, 36), periodic=(True, False))
    assert observables.winding(stripes, cylinder).tolist() == [[0, 0], [1, 0], [0, 0]]
    with pytest.raises(ValueError, match="periodic lattice of dimension 2"):
        observables.winding(stripes, make((12, 36), periodic=False))


@pytest.mark.parametrize("options", [{}, {"opinions": 200}], ids=str)
def test_ordinary_numpy_is_right_on_what_a_trace_hands_out(options):
    def overlap(spins, system, first):
        return np.vecdot(spins, first)

    seen = mrlib.trace(mrlib.complete(400), [0], observables=overlap, seed=1, **options)
    spins = seen.configurations[0, 0]
    assert seen["overlap"] == spins @ spins == sum(spin**2 for spin in spins.tolist())


@pytest.mark.parametrize(
    ("system", "names"),
    [
        (mrlib.hypercubic(6), ["magnetization", "wall_density", "winding"]),
        (mrlib.ring(30), ["triple_product", "plus_singles", "minus_singles", "single_pairs"]),
    ],
    ids=str,
)
def test_observables_take_kept_configurations_in_any_shape(system, names):
    wanted = {name: observables.NAMED[name] for name in names}
    wanted["correlation"] = observables.Correlation([1, 2])
    traced = wanted | {"overlap": "autocorrelation"}
    seen = mrlib.trace(system, [0, 1, 2], observables=traced, density=0.6, runs=6, seed=1)
    kept = seen.configurations
    for name, observable in wanted.items():
        assert np.array_equal(observable(kept, system), seen[name])
        assert np.array_equal(observable(kept[:, 1], system), seen[name][:, 1])
        assert np.array_equal(observable(kept[2, 1], system), seen[name][2, 1])
        assert np.array_equal(observable(kept.reshape(6, 3, -1), system), seen[name])
    assert np.array_equal(observables.autocorrelation(kept, system, kept[:, :1]), seen["overlap"])


@pytest.mark.parametrize("spins", [np.ones((4, 5)), np.arange(16) % 3, np.ones(16, bool)])
def test_what_is_no_configuration_is_refused(spins):
    with pytest.raises(ValueError, match="spins must"):
        observables.magnetization(spins, mrlib.hypercubic(4))


def test_a_subclass_never_gets_its_parents_stored_numbers(tmp_path):
    class Connected(observables.Correlation):
        pass

    with pytest.raises(ValueError, match="one of your own may change"):
        mrlib.trace(mrlib.ring(9), [1], observables=Connected([2]), seed=1, store=tmp_path)
