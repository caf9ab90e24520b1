"""The walk along the walls, against flooding the domains, and against exact shares of stripes."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import mrlib
from mrlib.derivations.percolation import RHOMBUS, SQUARE, winding_probability
from mrlib.paper import percolation
from tests import oracle

JOINED = [[0, 1, 1], [1, 1, 1], [1, 1, 0]]


def largest_hole(plus):
    """Tile a rhombus. Return the largest hole in its largest domain, and that domain's opinion."""
    tiling = np.tile(plus, (7, 7))
    labels = [ndimage.label(tiling == opinion, JOINED)[0] for opinion in (True, False)]
    domains = np.where(tiling, labels[0], labels[0].max() + labels[1])
    sea = domains == np.bincount(domains.ravel()).argmax()
    holes, count = ndimage.label(~sea, JOINED)
    areas = np.bincount(holes.ravel(), minlength=count + 1)
    areas[np.r_[0, holes[0], holes[-1], holes[:, 0], holes[:, -1]]] = 0
    return areas.max(), tiling[sea][0]


@given(st.integers(3, 12), st.integers(3, 12), st.integers(0, 2**31))
def test_the_walk_finds_what_flooding_finds(rows, columns, seed):
    plus = np.random.RandomState(seed).random_sample((10, rows * columns)) < 0.5
    hulls = percolation.measure(plus, percolation.Torus(rows, columns, twist=0))
    turns = mrlib.observables.winding(np.where(plus, 1, -1), mrlib.triangular((rows, columns)))
    assert hulls.striped.tolist() == turns.any(axis=1).tolist()
    for i in np.flatnonzero(~hulls.striped):
        area, winner = largest_hole(plus[i].reshape(rows, columns))
        assert (round(hulls.area[i] * rows * columns), hulls.lasting_plus[i]) == (area, winner)


def test_a_stripe_keeps_its_area_without_its_lakes_and_islands():
    plus = np.zeros((8, 8), bool)
    plus[:3] = plus[5, 5] = True
    plus[1, 2] = False
    for picture in (plus, plus.T):
        hulls = percolation.measure(picture.reshape(1, -1), percolation.Torus(8, 8, twist=0))
        assert (hulls.lasting_plus[0], hulls.largest[0]) == (24 / 64, 1 / 64)
        assert hulls.stripe_length[0] == pytest.approx(percolation.ROW_HEIGHT**-0.5)


def test_mirror_images_keep_neighbours_together():
    torus = percolation.Torus.rectangle(12, 12)
    image, neighbours = torus.mirror_images(), torus.neighbours()
    for site, others in enumerate(neighbours):
        assert set(image[others]) <= {image[site], *neighbours[image[site]]}
    assert np.bincount(image).max() == 4 and np.array_equal(image[image], image)


@pytest.mark.parametrize(("shape", "tau"), [("square", SQUARE), ("rhombus", RHOMBUS), ("box", 2j)])
def test_a_torus_has_pinsons_share_of_stripes(shape, tau):
    pairs = [(a, b) for a in range(4) for b in range(-3, 4) if math.gcd(a, b) == 1]
    exact = sum(winding_probability(a, b, tau) for a, b in pairs if (a, b) > (0, 0))
    hulls = percolation.sample(shape, 8000, seed=1, side=26)
    oracle.assert_near(mrlib.estimates.proportion(hulls.striped), exact)


def test_an_open_square_has_the_share_of_stripes_that_crossing_gives():
    """It is the chance that one colour crosses one way only, a known value in percolation."""
    exact = 1 / 2 - math.sqrt(3) / (2 * math.pi) * math.log(27 / 16)
    hulls = percolation.sample("open", 5000, seed=1, side=26)
    oracle.assert_near(mrlib.estimates.proportion(hulls.striped), exact)
    assert hulls.area[~hulls.striped].max() > 2  # A corner counts four times.


def test_a_bias_favours_its_opinion_and_more_colourings_only_add():
    few, many = (percolation.sample("square", n, 1, side=16, density=0.6) for n in (256, 600))
    assert many.lasting_plus.mean() > 0.95 and np.array_equal(few.largest, many.largest[:256])


def test_a_diagonal_stripe_is_as_long_as_its_two_periods_together():
    """On a rhombus of 60 degrees, the two periods add up to √3 times one of them."""
    x, y = np.indices((12, 12))
    stripes = np.array([x < 6, (x - y) % 12 < 6, (x + y) % 12 < 6]).reshape(3, -1)
    along, *diagonals = percolation.measure(stripes, percolation.Torus(12, 12, 0)).stripe_length
    assert np.divide(diagonals, along) == pytest.approx([3**0.5, 1])
