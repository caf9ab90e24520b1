"""The most probable value."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arguments import real
from mrlib.arrays import Array
from mrlib.estimates.batches import Batch, as_samples, spread_of
from mrlib.estimates.estimate import Z_95, Estimate, EstimateError, TooFewFinishedError

_FEWEST_RUNS = 200
_NARROWING = 1.5
"""The ratio of the mode's two kernels. Bias grows as the width's fourth power while that is small,
and more slowly later, so `mode` assumes the third."""
_REACH = 3
"""The kernel is negligible beyond this many widths."""
_BINS_PER_WIDTH = 50
_GRID_POINTS = 200
_LARGEST_EXPONENT = 700
"""A little more than this overflows `math.exp`."""
_KERNEL_POLYNOMIALS = ([-1, 0, 3], [1, 0, -5, 0], [-1, 0, 8, 0, -5])
"""The fourth-order Gaussian kernel is (3 - u²) exp(-u²/2). These give it and two derivatives."""


def _kernel(u: Array, order: int) -> Array:
    """Return a derivative of the kernel, up to a constant factor."""
    return np.polyval(_KERNEL_POLYNOMIALS[order], u) * np.exp(-u * u / 2)


class _Smoothed:
    """The density per unit T, as a function of ln T. Infinite samples count, and add nothing."""

    def __init__(self, samples: Array, width: float) -> None:
        seen = np.isfinite(samples) & (samples > 0)
        finite = np.where(seen, samples, 1)
        self.width = width
        self.logs = np.log(finite)
        self.weights = np.where(seen, 1 / finite, 0)  # They turn a density in ln T into one in T.

    def derivative(self, at: float, order: int) -> Array:
        """Return each sample's part in a derivative of the density."""
        kernel = _kernel((at - self.logs) / self.width, order)
        return self.weights * kernel / self.width ** (order + 1)

    def highest(self, low: float, high: float) -> float:
        """Return the highest point of a coarse grid, from binned samples."""
        grid = np.linspace(low, high, _GRID_POINTS)
        bins = np.rint(_BINS_PER_WIDTH * self.logs / self.width).astype(int)
        mass = np.bincount(bins - bins.min(), self.weights)
        filled = np.flatnonzero(mass)
        distances = grid[:, None] / self.width - (filled + bins.min()) / _BINS_PER_WIDTH
        heights = _kernel(distances, 0) @ mass[filled]
        return float(grid[heights.argmax()])

    def summit(self, near: float) -> float:
        """Climb from a point `near` the top.

        The root of the slope is sharp where the top itself is flat, so all processors find the
        same digits.
        """
        from scipy import optimize  # It would add a fifth to the time of `import mrlib`.

        def slope(at: float) -> float:
            return float(self.derivative(at, 1).sum())

        rise = slope(near)
        uphill = near + np.sign(rise) * self.width / 4
        if rise * slope(uphill) >= 0:
            return near
        return float(optimize.brentq(slope, near, uphill, xtol=1e-13))

    def peak(self, first: float, last: float, cut: float) -> float:
        """Find the peak between `first` and `last`, out of reach of the `cut`."""
        horizon = cut - _REACH * self.width
        last = min(last, horizon)
        rough = self.highest(first, max(first, last))
        if last <= first or rough == horizon:
            raise EstimateError("the runs were cut too close to the mode; raise max_time")
        if rough in (first, last):
            raise EstimateError("the density has no peak inside the range of the samples")
        return self.summit(rough)


def _default_bandwidth(n: int) -> float:
    """Balance bias, of order width⁴, against noise, of order (n width³)^(-1/2).

    The factor and the cap are those with which intervals cover in `make coverage`.
    """
    return min(0.8, 1.2 * n ** (-1 / 11))


def mode(
    samples: ArrayLike, batch: Batch = None, *, cut: float = np.inf, bandwidth: float | None = None
) -> Estimate:
    """Estimate where the density of positive samples peaks, by kernel smoothing.

    The density per unit T is smoothed along ln T with a fourth-order Gaussian kernel, so rescaling
    the samples rescales the result. Smoothing shifts a peak. By default a wide kernel finds it, a
    narrow one places it, and the error includes the bias that their difference reveals.

    Args:
        samples: a positive number for each run, or infinity if it was unfinished at `cut`.
        batch: a label for each run, as for `mean`.
        cut: the value beyond which no sample was seen.
        bandwidth: the kernel's width, in units of ln(median / 16th percentile), a spread that
            ignores the slow tail. If it is given, the result is the peak of that smoothed
            density, and its error is statistical only.

    Returns:
        The place of the peak.

    Raises:
        EstimateError: if there are fewer than 200 samples, if half are infinite, or if the peak
            is at an end of their range or too close to `cut`.
    """
    values = as_samples(samples)
    n = len(values)
    first, low, middle, last = np.quantile(values, [0.02, 0.16, 0.5, 0.98], method="inverted_cdf")
    if not math.isfinite(middle):
        raise TooFewFinishedError("the mode needs half of the runs to reach consensus")
    if n < _FEWEST_RUNS or not 0 < first <= low < middle:
        raise EstimateError(
            f"the mode needs at least {_FEWEST_RUNS} runs, with positive times that vary"
        )
    chosen = _default_bandwidth(n) if bandwidth is None else bandwidth
    width = real("bandwidth", chosen, 0.01, 10) * math.log(middle / low)

    density = _Smoothed(values / middle, width)
    top = density.peak(math.log(first / middle), math.log(last / middle), math.log(cut / middle))
    # The wide kernel's curvature stays in use: noise makes a narrow one's peak look too sharp.
    curvature = density.derivative(top, 2).sum()
    bias = 0.0
    if bandwidth is None:
        wide_top = top
        density = _Smoothed(values / middle, width / _NARROWING)
        top = density.summit(density.highest(wide_top - width, wide_top + width))
        bias = abs(top - wide_top) / (_NARROWING**3 - 1)

    spread = spread_of(n * density.derivative(top, 1) / curvature, batch)
    value = middle * math.exp(top)
    half_width = math.hypot(spread.interval[1], Z_95 * bias)
    factor = math.exp(min(half_width, _LARGEST_EXPONENT))
    return replace(
        spread,
        value=value,
        error=value * math.hypot(spread.error, bias),
        interval=(value / factor, value * factor),
    )
