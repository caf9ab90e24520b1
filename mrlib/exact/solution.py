"""What `solve` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib import drawing
from mrlib.arguments import increasing_times, whole
from mrlib.arrays import Array, Columns
from mrlib.exact.markov import Chain
from mrlib.exact.survival import survival
from mrlib.results.base import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Solution(Result):
    """Who wins and how long it takes, as `solve` returns it.

    Each array runs over n, the number of plus spins placed uniformly among the free spins.

    Args:
        system: the system.
        log_exit_probability: the natural logarithm of the chance that all spins end up plus. With
            groups of hundreds it is NaN below -650, where it could not be trusted.
        mean_time: the mean consensus time. It is infinite where a run may never reach consensus.
        origin: the system, the rule and any zealots, as JSON.

    Example:
        >>> exact = mrlib.solve(mrlib.complete(4))
        >>> exact.mean_time.round(2).tolist(), exact.survival([1.5, 3], n_plus=2).tolist()
        ([0.0, 1.0, 1.75, 1.0, 0.0], [0.25, 0.015625])
    """

    log_exit_probability: Array
    mean_time: Array
    _chain: Chain | None = field(default=None, kw_only=True)

    def _solved_chain(self) -> Chain:
        if self._chain is None:
            raise ValueError("only a Solution that comes from solve knows its chain")
        return self._chain

    @property
    def n_plus(self) -> Array:
        """The values of n: 0, 1, ..."""
        return np.arange(len(self.mean_time))

    @property
    def exit_probability(self) -> Array:
        """The probability that all spins end up plus, or that the upper bound is reached."""
        return np.nan_to_num(np.exp(self.log_exit_probability))

    @cached_property
    def mean_time_if_plus(self) -> Array:
        """The mean time of the runs that end all plus, or NaN where none can."""
        chain = self._solved_chain()
        time = chain.attempts_if_plus(self.log_exit_probability) * float(chain.model.time_step)
        return np.where(self.log_exit_probability > -np.inf, time, np.nan)

    def survival(self, times: ArrayLike, n_plus: int | None = None) -> Array:
        """Find the whole law of the consensus time T.

        Early on the chain is followed attempt by attempt, and later by its slowest mode.

        Args:
            times: one time, or several in increasing order.
            n_plus: the free plus spins at the start; by default half of the free spins.

        Returns:
            The chance that T exceeds each time.

        Raises:
            ValueError: for a bad argument, or if that would take more than a few minutes.
        """
        chain = self._solved_chain()
        n_free = chain.model.n_free
        start = n_free // 2 if n_plus is None else whole("n_plus", n_plus, 0, n_free)
        return survival(chain, increasing_times(times), start)

    def plot(
        self,
        axes: Sequence["Axes"] | None = None,
        *,
        ax: "Axes | Sequence[Axes] | None" = None,
        label: str | None = None,
    ) -> Sequence["Axes"]:
        """Draw the exit probability and the mean time.

        Args:
            ax: the two matplotlib axes to draw on, or one for the exit probability alone; by
                default new ones.
            axes: the same.
            label: what the legend calls this solution; by default its rule and system.

        Returns:
            The axes.
        """
        given: Any = axes if ax is None else ax
        panels = [given] if hasattr(given, "plot") else given
        name = label or f"{self.origin.get('rule', '')} on {self._setting}"
        return drawing.solution(self.exit_probability, self.mean_time, panels, name, bool(label))

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name."""
        return {
            "n_plus": self.n_plus,
            "exit_probability": self.exit_probability,
            "log_exit_probability": self.log_exit_probability,
            "mean_time": self.mean_time,
        }

    def __repr__(self) -> str:
        return (
            f"Exact solution of {self._setting} for n = 0..{len(self.mean_time) - 1} plus spins; "
            f"longest mean time {self.mean_time.max():.6g}\n  {self.system.caveat}"
        ).rstrip()
