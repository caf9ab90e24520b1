"""The one rule by which an exponent is judged, and its trial on synthetic data.

The exponent is the slope of ln T against ln L over the three largest sizes. T is the lower
quartile of the consensus times, or the mean lifetime of a ball. Of two rival laws, the rule names
the one that has the slope's whole 95% interval within half of their gap.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mrlib.arrays import Array
from mrlib.estimates import Estimate
from mrlib.paper import fits, registration
from mrlib.paper.claims.verdicts import CONFIRMED, verdict

LARGEST = 3
COMMIT = registration.FIELD.commit
"""The commit that fixed this rule and `registered.csv`."""
SEED = registration.SEED
"""The seed that it named."""
_MOST_DOF = 1e6
"""As good as an error that is known exactly, and a chi-squared variate can be drawn for it."""


def registered() -> pd.DataFrame:
    """Return the runs, cuts and predicted quantiles of T / L² that were fixed in advance."""
    return registration.FIELD.read()


def slope(sides: ArrayLike, times: Sequence[Estimate]) -> Estimate:
    """Return the exponent with which `times` grow with their `sides`, which are in order."""
    if len(times) < LARGEST:
        return Estimate.missing(f"an exponent needs {LARGEST} sizes")
    return fits.slope(np.asarray(sides)[-LARGEST:], times[-LARGEST:])


def tolerance(law: float, rival: float) -> float:
    """Return how far an interval may reach from the exponent `law`, to name it against `rival`."""
    return abs(law - rival) / 2


def names(found: Estimate, law: float, rival: float) -> bool:
    """Return whether the slope `found` names `law` against `rival`. It may name neither."""
    within = tolerance(law, rival)
    return verdict(found.interval, law - within, law + within) == CONFIRMED


def corrections(sides: Array, times: Sequence[Estimate]) -> Array:
    """Return all that parts ln `times` from an exact L² law, as b/L + c/L² at these `sides`."""
    scaled = [time.scaled(side**-2.0) for side, time in zip(sides, times, strict=True)]
    (_, b, c), _ = fits.linear([1, 1 / sides, 1 / sides**2], fits.logs(scaled))
    return b.value / sides + c.value / sides**2


def _made_up(
    truth: Array, like: Sequence[Estimate], trials: int, random: np.random.RandomState
) -> Iterator[list[Estimate]]:
    """Yield measurements of `truth` whose errors are as large, and as shaky, as those of `like`."""
    relative_error = np.array([time.error / time.value for time in like])
    dof = np.array([min(time.dof, _MOST_DOF) for time in like])
    shape = (trials, len(truth))
    values = truth * np.exp(relative_error * random.normal(size=shape))
    errors = values * relative_error * np.sqrt(random.chisquare(dof, shape) / dof)
    for trial in range(trials):
        yield list(map(Estimate.symmetric, values[trial], errors[trial], dof))


def calibrate(
    sides: ArrayLike, times: Sequence[Estimate], law: float, rival: float, trials: int = 1000
) -> tuple[float, float]:
    """Try the rule on made-up times that follow a known law.

    Args:
        sides: the sizes, in increasing order.
        times: real measurements, whose errors and corrections the made-up ones get. The
            corrections are tried with either sign, and the worse outcome counts.
        law: the true exponent.
        rival: the false one.
        trials: how many sets of times to make up, for each sign.

    Returns:
        How often the rule names `law`, and how often `rival`; or NaN if the times are too few.
    """
    sides = np.asarray(sides, float)
    bend = corrections(sides, times)
    if np.isnan(slope(sides, times).error) or np.isnan(bend).any():
        return np.nan, np.nan
    random = np.random.RandomState(0)
    right = []
    wrong = []
    for sign in (1, -1):
        truth = sides**law * np.exp(sign * bend)
        trial_times = _made_up(truth[-LARGEST:], times[-LARGEST:], trials, random)
        slopes = [slope(sides, made_up) for made_up in trial_times]
        right.append(np.mean([names(found, law, rival) for found in slopes]))
        wrong.append(np.mean([names(found, rival, law) for found in slopes]))
    return float(min(right)), float(max(wrong))
