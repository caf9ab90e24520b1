"""Exit probabilities and mean consensus times without sampling."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mrlib.arrays import Array
from mrlib.exact import enumeration, mean_field
from mrlib.exact.rates import flip_rates
from mrlib.process import Model, Zealots
from mrlib.rules import Rule
from mrlib.systems import System
from mrlib.tables import Tabular

__all__ = ["Solution", "flip_rates", "solve"]


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Tabular):
    """Arrays over n, the number of plus spins placed uniformly among the free spins.

    `mean_time` is infinite where a run may never reach consensus.
    """

    system: System
    log_exit_probability: Array
    mean_time: Array

    @property
    def n_plus(self) -> Array:
        """The values of n: 0, 1, ..."""
        return np.arange(len(self.mean_time))

    @property
    def exit_probability(self) -> Array:
        """The probability that all spins end up plus."""
        return np.exp(self.log_exit_probability)

    def plot(self, axes: Any = None) -> Any:
        """Draw the exit probability and the mean time, and return the two matplotlib axes."""
        from mrlib import plotting

        return plotting.solution(self, axes)

    def as_columns(self) -> dict[str, Array]:
        """Return the columns of `to_table()` by name."""
        names = ("n_plus", "exit_probability", "log_exit_probability", "mean_time")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return (
            f"Exact solution of {self.system} for n = 0..{len(self.mean_time) - 1} plus spins; "
            f"longest mean time {self.mean_time.max():.6g}\n  {self.system.caveat}"
        ).rstrip()


def solve(
    system: System, *, rule: Rule | str = "majority", zealots: Zealots | None = None
) -> Solution:
    """Solve a complete system of any size, or any other system of up to 18 spins."""
    model = Model(system, rule, zealots)
    model.require_lasting_consensus()
    log_exit, attempts = (mean_field if model.is_complete else enumeration).solve(model)
    return Solution(system, log_exit, attempts * float(model.time_step))
