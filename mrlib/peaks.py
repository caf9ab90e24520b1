"""A density of positive samples, smoothed along their logarithm, and the search for its top."""

import numpy as np
from scipy import optimize

from mrlib.arrays import Array


def _bell(u: Array, order: int) -> Array:
    """Return a derivative of the fourth-order Gaussian kernel, up to a constant factor."""
    polynomial = ([-1, 0, 3], [1, 0, -5, 0], [-1, 0, 8, 0, -5])[order]
    return np.polyval(polynomial, u) * np.exp(-u * u / 2)


class Smoothed:
    """The density per unit T, as a function of ln T. Infinite samples count, and add nothing."""

    def __init__(self, samples: Array, width: float) -> None:
        seen = np.isfinite(samples) & (samples > 0)
        finite = np.where(seen, samples, 1)
        self.logs, self.width = np.log(finite), width
        self.weights = seen / finite  # They turn a density in ln T into one in T.

    def derivative(self, at: float, order: int) -> Array:
        """Return each sample's part in a derivative of the density."""
        return (
            self.weights * _bell((at - self.logs) / self.width, order) / self.width ** (order + 1)
        )

    def highest(self, low: float, high: float) -> float:
        """Return the highest point of a coarse grid, from binned samples."""
        grid = np.linspace(low, high, 200)
        bins = np.rint(50 * self.logs / self.width).astype(int)
        mass = np.bincount(bins - bins.min(), self.weights)
        filled = np.flatnonzero(mass)
        distances = grid[:, None] / self.width - (filled + bins.min()) / 50
        return float(grid[np.argmax(_bell(distances, 0) @ mass[filled])])

    def summit(self, near: float) -> float:
        """Climb from a point `near` the top.

        The root of the slope is sharp where the top itself is flat, so all processors find the
        same digits.
        """

        def slope(at: float) -> float:
            return float(self.derivative(at, 1).sum())

        rise = slope(near)
        uphill = near + np.sign(rise) * self.width / 4
        if rise * slope(uphill) >= 0:
            return near
        return float(optimize.brentq(slope, near, uphill, xtol=1e-13))
