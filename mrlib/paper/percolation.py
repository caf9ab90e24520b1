"""Percolation of two colours on a triangular lattice, in the shapes of our systems.

At density 1/2 it is critical, and its large walls are those of a lattice that has begun to coarsen.
"""

import math
from dataclasses import dataclass

import numpy as np

from mrlib.arguments import choice
from mrlib.arrays import Array
from mrlib.paper import hulls

SHAPES = ("square", "rhombus", "box", "open")
"""A square torus, the torus of `triangular`, a torus twice as long as wide, and an open square."""
ROW_HEIGHT = math.sqrt(3) / 2
"""The distance between rows, where neighbours are 1 apart."""
_AT_ONCE = 256
"""The colourings that are held in memory together."""


@dataclass(frozen=True)
class Torus:
    """Rows of sites, each laid half a step to the right of the one before.

    Attributes:
        rows: the number of rows.
        columns: the number of sites in a row.
        twist: how many sites to the right one comes out, on going past the last row. With 0 the
            torus is a rhombus, and with half the number of rows a rectangle.
    """

    rows: int
    columns: int
    twist: int

    @classmethod
    def rectangle(cls, width: int, height: float) -> "Torus":
        """Return the torus that comes closest to a rectangle of this `width` and `height`."""
        pairs_of_rows = round(height / ROW_HEIGHT / 2)
        return cls(rows=2 * pairs_of_rows, columns=width, twist=pairs_of_rows)

    @property
    def n_sites(self) -> int:
        """The number of sites."""
        return self.rows * self.columns

    def neighbours(self) -> Array:
        """Return the six neighbours of each site, anticlockwise from the right."""
        row, column = np.divmod(np.arange(self.n_sites)[:, None], self.columns)
        laps, row = np.divmod(row + hulls.STEP_Y, self.rows)
        column = column + hulls.STEP_X + laps * self.twist
        return (row * self.columns + column % self.columns).astype(np.uint32)

    def mirror_images(self) -> Array:
        """Return, for each site of a rectangle, the site of its first quarter that it mirrors."""
        row, column = np.divmod(np.arange(self.n_sites), self.columns)
        half_steps = (2 * column + row) % (2 * self.columns)
        half_steps = np.minimum(half_steps, 2 * self.columns - half_steps)
        row = np.minimum(row, self.rows - row)
        return row * self.columns + (half_steps - row) // 2 % self.columns


@dataclass(frozen=True)
class Hulls:
    """What the walls of each colouring enclose, as shares of all sites.

    Attributes:
        largest: the area inside the largest closed wall.
        lasting_plus: what is plus once all closed walls have shrunk away. It is 0 or 1, unless
            there are stripes.
        stripe_length: the length of a straight stripe over the root of the torus's area, or 0
            if there are no stripes.
    """

    largest: Array
    lasting_plus: Array
    stripe_length: Array

    @property
    def striped(self) -> Array:
        """Whether each colouring has stripes."""
        return self.stripe_length > 0

    @property
    def area(self) -> Array:
        """The area that must shrink away before consensus: infinite if there are stripes."""
        return np.where(self.striped, np.inf, self.largest)


def measure(plus: Array, torus: Torus) -> Hulls:
    """Return the hulls of colourings of `torus`. `plus` marks the plus sites, with one to a row."""
    found = hulls.Survey(*np.zeros((3, len(plus)), np.int64))
    walked = np.empty((torus.n_sites, 6), bool)
    hulls.survey(np.ascontiguousarray(plus, bool), torus.neighbours(), walked, found)
    return Hulls(
        largest=found.largest / torus.n_sites,
        lasting_plus=found.lasting_plus / torus.n_sites,
        stripe_length=np.sqrt(found.stripe / (torus.n_sites * ROW_HEIGHT)),
    )


def _torus(shape: str, side: int) -> Torus:
    if shape == "rhombus":
        return Torus(rows=side, columns=side, twist=0)
    if shape == "box":
        return Torus.rectangle(2 * side, side)
    if shape == "open":  # With its three mirror images.
        return Torus.rectangle(2 * side, 2 * side)
    return Torus.rectangle(side, side)


def _coins(random: np.random.PCG64, samples: int, n_sites: int, density: float) -> Array:
    """Toss a coin for each site, from raw bits, which are the same in every NumPy."""
    count = samples * n_sites
    numbers = random.random_raw(math.ceil(count / 4)).astype("<u8", copy=False).view("<u2")
    return numbers[:count].reshape(samples, n_sites) < round(density * 2**16)


def sample(shape: str, samples: int, seed: int, *, side: int = 64, density: float = 0.5) -> Hulls:
    """Colour the sites by independent coins, many times over, and measure the hulls.

    A wall meets an open edge at a right angle, as if it went on in a mirror. So the open square
    is a quarter of a torus whose other quarters are its mirror images. A hull on an edge then
    counts twice, and one in a corner four times.

    Args:
        shape: one of `SHAPES`.
        samples: the number of colourings.
        seed: the seed of the coins.
        side: the length of the shorter side.
        density: the chance that a site is plus.

    Returns:
        The hulls of each colouring.
    """
    torus = _torus(choice("shape", shape, SHAPES), side)
    random = np.random.PCG64([seed, SHAPES.index(shape), side])
    parts = []
    for first in range(0, samples, _AT_ONCE):
        plus = _coins(random, min(_AT_ONCE, samples - first), torus.n_sites, density)
        if shape == "open":
            plus = plus.take(torus.mirror_images(), axis=1)
        parts.append(measure(plus, torus))
    copies = 4 if shape == "open" else 1
    return Hulls(
        largest=copies * np.concatenate([part.largest for part in parts]),
        lasting_plus=np.concatenate([part.lasting_plus for part in parts]),
        stripe_length=np.concatenate([part.stripe_length for part in parts]),
    )
