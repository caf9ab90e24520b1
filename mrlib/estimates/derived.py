"""Estimates that are made from other estimates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arrays import Array
from mrlib.estimates.estimate import Estimate, EstimateError


def _require_estimates(estimates: Sequence[object]) -> None:
    for place, term in enumerate(estimates):
        if not isinstance(term, Estimate):
            raise TypeError(f"estimates[{place}] must be an Estimate, not {term!r}")


def combine(weights: ArrayLike, estimates: Sequence[Estimate]) -> Estimate:
    """Estimate a weighted sum, with Satterthwaite's degrees of freedom.

    Args:
        weights: a factor for each estimate.
        estimates: the terms, which must be independent.

    Returns:
        The sum, with the first note of a term. It has no error if one of the terms has none.

    Raises:
        TypeError: if a term is no estimate.

    Example:
        >>> a, b = mrlib.Estimate.symmetric(5, 0.3), mrlib.Estimate.symmetric(2, 0.4)
        >>> mrlib.estimates.combine([1, -1], [a, b])
        3.00 ± 0.50
    """
    _require_estimates(estimates)
    note = next((term.note for term in estimates if term.note), "")
    factors = np.asarray(weights, float)
    value = float(factors @ [term.value for term in estimates])
    variances = (factors * [term.error for term in estimates]) ** 2
    if np.isnan(variances).any():
        causes = (term.note for term in estimates if term.note and math.isnan(term.error))
        return Estimate.missing(next(causes, note or "no error"), value)
    shakiness = np.sum(variances**2 / [term.dof for term in estimates])
    dof = variances.sum() ** 2 / shakiness if shakiness else math.inf
    return Estimate.symmetric(value, math.sqrt(variances.sum()), float(dof), note)


def logarithm(estimate: Estimate) -> Estimate:
    """Return the natural logarithm of an `estimate`, with its error carried to first order.

    Raises:
        EstimateError: if its value is not positive.
    """
    if np.any(estimate.value <= 0):
        raise EstimateError(f"a logarithm needs a positive estimate, not {estimate}")
    error = estimate.error / estimate.value
    return Estimate.symmetric(np.log(estimate.value), error, estimate.dof, estimate.note)


@dataclass(frozen=True)
class PowerLaw:
    """A fit of y = amplitude * x ** slope. Call it with x to evaluate it.

    Args:
        slope: the exponent.
        amplitude: the fitted y at x = 1.
        chi2: the sum of the squared misfits, in standard errors.
        dof: the points to spare. If they are independent, a `chi2` far above this means that the
            data bend.
    """

    slope: Estimate
    amplitude: float
    chi2: float
    dof: int

    def __call__(self, x: ArrayLike) -> Array:
        """Return the fitted law at `x`."""
        return self.amplitude * np.asarray(x, float) ** self.slope.value


def power_law(x: ArrayLike, estimates: Sequence[Estimate] | Estimate) -> PowerLaw:
    """Fit a line on logarithmic axes, by ordinary least squares.

    Points count equally: errors from few batches are too noisy to serve as weights. The
    slope is then linear in the points, and its error follows from theirs.

    Args:
        x: a positive number for each estimate.
        estimates: the positive values of y, which must be independent. Or what `Trace.mean`
            returns, or a part of it, whose correlation between times is allowed for.

    Returns:
        The fitted law.

    Raises:
        ValueError, TypeError: if `x` does not match the estimates, or one is no estimate.
        EstimateError: if all `x` are the same, or an estimate is not positive.
    """
    together = estimates if isinstance(estimates, Estimate) else None
    if isinstance(estimates, Estimate):
        if np.ndim(estimates.value) != 1:
            raise ValueError("estimates must have one number for each x, as in mean[:, 0]")
        estimates = estimates.entries
    _require_estimates(estimates)
    sizes = np.asarray(x, float)
    if sizes.shape != (len(estimates),) or not (sizes > 0).all():
        raise ValueError("x must hold one positive number for each of the estimates")
    if len(set(sizes)) < 2:
        raise EstimateError("a slope needs at least two different x")
    logs = [logarithm(point) for point in estimates]
    log_x = np.log(sizes)
    log_y = np.array([point.value for point in logs])
    centred_x = log_x - log_x.mean()
    weights = centred_x / np.sum(centred_x**2)
    slope = combine(weights, logs)
    if (
        together is not None
        and (error := together.error_of_sum(weights / together.value)) is not None
    ):
        slope = Estimate.symmetric(slope.value, error, together.dof, together.note)
    misfits = log_y - log_y.mean() - slope.value * centred_x
    with np.errstate(divide="ignore", invalid="ignore"):
        pulls = misfits / [point.error for point in logs]
    return PowerLaw(
        slope=slope,
        amplitude=math.exp(log_y.mean() - slope.value * log_x.mean()),
        chi2=float(np.sum(pulls**2)),
        dof=len(logs) - 2,
    )
