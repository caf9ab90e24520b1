"""What the shrinking balls of notebook 10 tell the theories that follow it."""

import pandas as pd

from mrlib.estimates import Estimate, combine
from mrlib.paper import FIGURES


def ball_constant(dim: int) -> Estimate:
    """Return c, a ball's lifetime over R², from the three largest that we publish for `dim`."""
    balls = pd.read_csv(FIGURES / "ball_lifetimes.csv")
    largest = balls[balls.dim == dim].tail(3)
    lifetimes = map(Estimate.symmetric, largest["mean"], largest.error, largest.runs - 1)
    return combine(1 / (3 * largest.radius**2), list(lifetimes))
