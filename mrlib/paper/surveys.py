"""Fit one quantity in every reasonable way, and keep the range that all those ways allow."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrlib.arrays import Array
from mrlib.estimates import Estimate
from mrlib.estimates.estimate import Z_95, rounded
from mrlib.paper import fits

SMALLEST_CHANCE = 0.01
"""A model whose misfit is less likely than this does not fit, and decides nothing."""

Series = Mapping[str, fits.Points]
"""By the name of a statistic, its points."""
Corrections = Mapping[str, Sequence[float]]
"""By name, the powers of x that a fit adds to its law."""
IN_SIDE: Corrections = {"none": [], "1/L": [-1], "1/L²": [-2], "1/L and 1/L²": [-1, -2]}


@dataclass(frozen=True)
class Fit:
    """One way to estimate a quantity.

    Args:
        statistic, correction: the names of the series and of the corrections that it used.
        window: its first and its last x.
        estimate: what it gives.
        chance: that of a worse misfit, were its model true.
    """

    statistic: str
    correction: str
    window: tuple[float, float]
    estimate: Estimate
    chance: float

    @property
    def holds(self) -> bool:
        """Whether the model describes its points."""
        return self.chance >= SMALLEST_CHANCE


def _chance(columns: list[Array], coefficients: fits.Points, points: fits.Points) -> float:
    """Return the tail of chi squared, allowing for errors that come from few batches."""
    fitted = np.column_stack(columns) @ [each.value for each in coefficients]
    misfits = np.array([point.value for point in points]) - fitted
    pulls = misfits / [point.error for point in points]
    tails = special.stdtr([point.dof for point in points], -np.abs(pulls))
    as_gaussian = special.ndtri(tails)
    return float(special.chdtrc(len(points) - len(columns), as_gaussian @ as_gaussian))


def _windows(n_points: int, n_columns: int) -> Iterator[slice]:
    """Yield each window that ends at one of the last two points, and has a point to spare."""
    for last in (n_points, n_points - 1):
        for first in range(last - n_columns):
            yield slice(first, last)


def _survey(x: Array, law: list[Array], series: Series, corrections: Corrections) -> list[Fit]:
    """Fit the coefficient of `law[0]`, for each series, correction and window."""
    found = []
    for statistic, points in series.items():
        for correction, powers in corrections.items():
            model = [*law, *(x**power for power in powers)]
            for window in _windows(len(x), len(model)):
                columns = [column[window] for column in model]
                coefficients, chi2 = fits.linear(columns, points[window])
                if not math.isfinite(chi2):
                    continue
                fit = Fit(
                    statistic=statistic,
                    correction=correction,
                    window=(x[window][0], x[window][-1]),
                    estimate=coefficients[0],
                    chance=_chance(columns, coefficients, points[window]),
                )
                found.append(fit)
    return found


def exponents(x: ArrayLike, series: Series, corrections: Corrections = IN_SIDE) -> list[Fit]:
    """Return every fit of the exponent of `x`, for each of the `series` and `corrections`."""
    sizes = np.asarray(x, float)
    logs = {name: fits.logs(points) for name, points in series.items()}
    return _survey(sizes, [np.log(sizes), np.ones(len(sizes))], logs, corrections)


def limits(x: ArrayLike, series: Series, corrections: Corrections) -> list[Fit]:
    """Return every extrapolation to infinite `x`, for each of the `series` and `corrections`."""
    sizes = np.asarray(x, float)
    return _survey(sizes, [np.ones(len(sizes))], series, corrections)


class Range(Estimate):
    """An interval that is no measurement with a standard error, and so is never written with ±.

    Its `value` lies inside its `interval`, and its `error` is half its width over 1.96. `dof` and
    `note` play no part.
    """

    @classmethod
    def between(cls, low: float, high: float, value: float) -> "Range":
        """Return the range from `low` to `high`, around `value`."""
        return cls(value, (high - low) / 2 / Z_95, (low, high))

    def __format__(self, spec: str) -> str:
        if spec:
            return " to ".join(format(end, spec) for end in self.interval)
        return " to ".join(rounded(end, max(0, self.digits)) for end in self.interval)


def least(estimates: Iterable[Estimate]) -> Estimate:
    """Return that of the `estimates` whose interval reaches lowest. A missing one could be it."""
    every = list(estimates)
    if not every or np.isnan([each.interval for each in every]).any():
        return Estimate.missing("too few runs or sizes")
    return min(every, key=lambda each: each.interval[0])


def envelope(estimates: Iterable[Estimate], precision: float = math.inf) -> Estimate:
    """Return the range that holds the intervals of several `estimates`, around the middle one.

    Those with an error above `precision` are left out. Beware that this can select on value:
    the most precise fits are those that lean most on the small sizes.
    """
    kept = [each for each in estimates if not each.error > precision]
    lowest = least(kept)
    if math.isnan(lowest.interval[0]):
        return lowest
    return Range.between(
        low=lowest.interval[0],
        high=max(each.interval[1] for each in kept),
        value=float(np.median([each.value for each in kept])),
    )


def summary(survey: Iterable[Fit], precision: float = math.inf) -> Estimate:
    """Return the `envelope`, at this `precision`, of those fits of a `survey` that hold."""
    return envelope((fit.estimate for fit in survey if fit.holds), precision)
