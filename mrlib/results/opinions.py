"""What `simulate` returns for numbered opinions."""

from dataclasses import dataclass, replace

import numpy as np

from mrlib.arguments import whole
from mrlib.arrays import Array, Columns
from mrlib.estimates import Estimate
from mrlib.results.runs import Runs, positions
from mrlib.store.endings import CUT

NO_WINNER = -1
_MOST_NAMED = 6


def checked_opinion(opinion: int | None, n_opinions: int) -> int:
    """Check the `opinion` whose chance is asked for."""
    if opinion is None:
        raise TypeError("among numbered opinions this needs one of them, as in exit_probability(0)")
    return whole("opinion", opinion, 0, n_opinions - 1)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class OpinionRuns(Runs):
    """`Runs` among numbered opinions, as `simulate` returns them for `counts=` or `opinions=`.

    Args:
        system, rule, method, seed, batch, reused, time, time_step, origin: as for `Runs`.
        final_counts: the spins of each opinion at each run's `time`, by run and opinion.

    Example:
        >>> runs = mrlib.simulate(mrlib.complete(30), counts=(12, 10, 8), seed=1)
        >>> round(runs.exit_probability(0).value, 1)
        0.6
    """

    final_counts: Array

    @property
    def winner(self) -> Array:
        """The opinion that all took, or -1 for a run that did not reach consensus."""
        return np.where(self._has_winner, self.final_counts.argmax(axis=1), NO_WINNER)

    @property
    def final_density(self) -> Array:
        """The share of each opinion at each run's end, by run and opinion. NaN for a cut run."""
        shares = self.final_counts / self.final_counts.sum(axis=1, keepdims=True)
        return np.where((self._ending == CUT)[:, None], np.nan, shares)

    def select(self, which: slice | Array) -> "OpinionRuns":
        """Return the runs that `which` picks: a slice, some positions, or a mask."""
        rows = positions(which, len(self))
        picked = super().select(rows)
        assert isinstance(picked, OpinionRuns)
        return replace(picked, final_counts=self.final_counts[rows])

    def _division(self) -> str:
        if not self._is_stuck.any():
            return ""
        low, middle, high = np.quantile(self.final_density[self._is_stuck].max(axis=1), [0, 0.5, 1])
        return (
            f"where runs got stuck, the largest camp had {middle:.0%} of the spins "
            f"(the median; {low:.0%} to {high:.0%}); see final_counts"
        )

    def exit_probability(self, opinion: int | None = None) -> Estimate:
        """Return the probability that all end up with this `opinion`.

        Raises:
            EstimateError: if a run was cut. `exit_bounds` takes that.
            TypeError, ValueError: if there is no such opinion.
        """
        opinion = checked_opinion(opinion, self.final_counts.shape[1])
        self._refuse_cut("exit probability", "exit_bounds(opinion)")
        return self.exit_bounds(opinion)[0]

    def exit_bounds(self, opinion: int | None = None) -> tuple[Estimate, Estimate]:
        """Return the exit probability of an `opinion` if it wins no cut run, and if it wins all.

        Raises:
            TypeError, ValueError: if there is no such opinion.
        """
        return self._chance_of(self.winner == checked_opinion(opinion, self.final_counts.shape[1]))

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name."""
        columns = super().as_columns()
        for opinion, shares in enumerate(columns.pop("final_density", np.empty((0, 0))).T):
            columns[f"final_density_{opinion}"] = shares
        return columns

    def _tally(self) -> dict[str, int]:
        wins = np.bincount(self.winner[self._has_winner])
        won = {f"won by {opinion}": int(count) for opinion, count in enumerate(wins) if count}
        if len(won) > _MOST_NAMED:
            won = {f"won, by {len(won)} different opinions": int(wins.sum())}
        return won | {
            name: n for name, n in super()._tally().items() if not name.startswith("ended")
        }

    def _estimates(self) -> list[str]:
        return [f"mean time {self.mean_time()}"]
