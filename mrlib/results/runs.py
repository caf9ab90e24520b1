"""What `simulate` returns."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from mrlib import drawing, estimates
from mrlib.arrays import Array, Columns
from mrlib.estimates import Estimate, EstimateError
from mrlib.results.base import Sampled
from mrlib.store.endings import BOUNDS, CUT, DEADLOCKED, FROZEN, HIGH, LOW, MINUS, PLUS, STUCK

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WITHOUT_CONSENSUS = {CUT: "cut", FROZEN: "frozen", DEADLOCKED: "deadlocked"}
_OUTCOMES = _WITHOUT_CONSENSUS | dict.fromkeys(BOUNDS, "bound")


def _joined(*remarks: str) -> str:
    return "; ".join(remark for remark in remarks if remark)


def positions(which: slice | Array, count: int) -> Array:
    """Return the positions among `count` that `which` picks. It may be one, or none."""
    is_empty = not isinstance(which, slice) and np.size(which) == 0
    return np.atleast_1d(np.arange(count)[slice(0) if is_empty else which])


_BATCHES_IN_STEP = 16
"""The runs of a sliced batch on a ring end together, so it takes this many to bound a quantile."""


@dataclass(frozen=True, repr=False, eq=False)
class Runs(Sampled):
    """The ends of many runs, as `simulate` returns them.

    Args:
        system: the system.
        rule: the rule, as text.
        method: the name of the method that sampled them.
        seed: the seed that gives them again, or the seeds of the calls that were pooled.
        batch: a label for each run. Runs with different labels are independent.
        reused: how many were read from a store.
        time: when each reached consensus, froze, was cut at `max_time`, or was given up as
            deadlocked: still moving, but unable ever to agree.
        time_step: the time that one attempt takes.
        origin: all that it takes to make them again, as JSON.

    Example:
        >>> runs = mrlib.simulate(mrlib.ring(20), runs=4, seed=1, max_time=30)
        >>> runs.winner.tolist(), runs.outcome.tolist()
        ([-1, 0, 1, -1], ['consensus', 'cut', 'consensus', 'consensus'])
    """

    time: Array
    time_step: float
    _ending: Array
    _density: Array

    def __len__(self) -> int:
        return len(self.time)

    @property
    def _has_winner(self) -> Array:
        return np.isin(self._ending, (PLUS, MINUS, *BOUNDS))

    @property
    def winner(self) -> Array:
        """+1 or -1, also for the upper and the lower bound; or 0 for a run that reached none."""
        return np.where(self._has_winner, np.sign(self._ending), 0).astype(int)

    @property
    def consensus_time(self) -> Array:
        """The `time` of each run that reached consensus or a bound, and infinity for the others."""
        return np.where(self._has_winner, self.time, np.inf)

    @property
    def outcome(self) -> Array:
        """For each run: "consensus", "bound", "cut", "frozen" or "deadlocked"."""
        conditions = [self._ending == code for code in _OUTCOMES]
        return np.select(conditions, list(_OUTCOMES.values()), default="consensus")

    @property
    def final_density(self) -> Array:
        """The share of plus spins at each run's end.

        It is NaN for a cut run, and for a stuck one from a store of format 1.
        """
        has_agreed = np.isin(self._ending, (PLUS, MINUS))
        return np.where(has_agreed, self.winner > 0, self._density)

    @property
    def _is_stuck(self) -> Array:
        return np.isin(self._ending, STUCK)

    def select(self, which: slice | Array) -> "Runs":
        """Return the runs that `which` picks: a slice, some positions, or a mask."""
        which = positions(which, len(self))
        return replace(
            self,
            time=self.time[which],
            batch=self.batch[which],
            _ending=self._ending[which],
            _density=self._density[which],
        )

    def _division(self) -> str:
        """Say how the frozen and deadlocked runs were divided."""
        if not self._is_stuck.any():
            return ""
        shares = self.final_density[self._is_stuck]
        shares = shares[~np.isnan(shares)]
        if not len(shares):
            return "the store does not say how the stuck runs were divided"
        low, middle, high = np.quantile(np.minimum(shares, 1 - shares), [0, 0.5, 1])
        return (
            f"where runs got stuck, the smaller camp kept {middle:.0%} of the spins "
            f"(the median; {low:.0%} to {high:.0%}); see final_density"
        )

    @contextmanager
    def _explaining_refusal(self) -> Iterator[None]:
        """If too few runs reached consensus for an estimate, say what kept them from it."""
        self._refuse_empty()
        try:
            yield
        except estimates.TooFewFinishedError as error:
            advice = "raise max_time" if (self._ending == CUT).any() else ""
            reasons = _joined(str(error), advice, self._division(), self.system.caveat)
            raise EstimateError(reasons) from None

    def _refuse_empty(self) -> None:
        if not len(self):
            raise EstimateError("no runs were selected, so there is nothing to estimate")

    def _refuse_cut(self, estimate: str, instead: str) -> None:
        self._refuse_empty()
        if cut := np.count_nonzero(self._ending == CUT):
            raise EstimateError(
                f"{cut} of {len(self)} runs were cut, and leaving them out would bias the "
                f"{estimate}; raise max_time or use {instead}"
            )

    def exit_probability(self) -> Estimate:
        """Return the probability of ending all plus, by `estimates.proportion`.

        With `until` it is that of the upper bound. Frozen and deadlocked runs do not end so.

        Raises:
            EstimateError: if a run was cut. `exit_bounds` takes that.
        """
        self._refuse_cut("exit probability", "exit_bounds()")
        return self.exit_bounds()[0]

    def exit_bounds(self) -> tuple[Estimate, Estimate]:
        """Return the exit probability if no cut run ends plus, and if all of them do."""
        return self._chance_of(self.winner > 0)

    def _chance_of(self, has_won: Array) -> tuple[Estimate, Estimate]:
        self._refuse_empty()
        low = estimates.proportion(has_won, self.batch)
        high = estimates.proportion(has_won | (self._ending == CUT), self.batch)
        note = _joined(low.note, self.system.caveat)
        return replace(low, note=note), replace(high, note=note)

    def mean_time(self) -> Estimate:
        """Return the mean consensus time, by `estimates.positive_mean`.

        Raises:
            EstimateError: if a run did not reach consensus.
        """
        self._refuse_cut("mean time", "median_time()")
        if stuck := np.count_nonzero(self._is_stuck):
            raise EstimateError(
                f"{stuck} of {len(self)} runs are frozen or deadlocked, so the mean time is "
                f"infinite; {self.system.caveat or self._division()}"
            )
        return estimates.positive_mean(self.time, self.batch)

    def median_time(self) -> Estimate:
        """Return the median consensus time. Runs without consensus count as the slowest.

        Raises:
            EstimateError: if too few runs reached consensus.
        """
        return self.quantile_time(0.5)

    def quantile_time(self, share: float) -> Estimate:
        """Return the time by which this `share` of the runs agree, by `estimates.quantile`.

        Raises:
            EstimateError: if too few runs reached consensus, or lie beyond that time.
        """
        with self._explaining_refusal():
            found = estimates.quantile(self.consensus_time, share, self.batch, self.time_step)
        n_batches = len(np.unique(self.batch))
        is_in_step = self.method == "sliced" and self.system.is_thin and n_batches < len(self)
        if is_in_step and n_batches < _BATCHES_IN_STEP:
            lack = f"on so thin a lattice, a quantile needs {_BATCHES_IN_STEP} batches for an error"
            return Estimate.missing(lack, found.value)
        return found

    def most_probable_time(self, *, bandwidth: float | None = None) -> Estimate:
        """Return the peak of the density of the times, by `estimates.mode` with its `bandwidth`.

        Raises:
            EstimateError: if the runs are too few, or were cut too early, or have no peak.
        """
        cut = self.time[self._ending == CUT].min(initial=math.inf)
        with self._explaining_refusal():
            return estimates.mode(self.consensus_time, self.batch, cut=cut, bandwidth=bandwidth)

    def plot(self, ax: "Axes | None" = None, label: str | None = None) -> "Axes":
        """Draw the distribution of the times, by outcome, on `ax` or on new axes. Return them.

        It is the share of all runs that reached consensus, or froze, in each bin of ln T.
        When a run was cut or given up says nothing about it, so the title only counts those.
        A `label` names these runs in the legend.
        """
        return drawing.times(self.time, self.outcome, self.batch, ax, self._label(ax, label))

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name."""
        columns = {
            "run": np.arange(len(self)),
            "batch": self.batch,
            "winner": self.winner,
            "time": self.time,
            "outcome": self.outcome,
        }
        if np.isin(self._ending, STUCK + BOUNDS).any():
            columns["final_density"] = self.final_density
        return columns

    def _tally(self) -> dict[str, int]:
        names = {PLUS: "ended plus", MINUS: "ended minus"}
        names |= {HIGH: "reached the upper bound", LOW: "reached the lower bound"}
        names |= _WITHOUT_CONSENSUS
        return {name: int(np.sum(self._ending == code)) for code, name in names.items()}

    def _estimates(self) -> list[str]:
        return [f"exit probability {self.exit_probability()}", f"mean time {self.mean_time()}"]

    def __repr__(self) -> str:
        tally = ", ".join(f"{count} {name}" for name, count in self._tally().items() if count)
        lines = [self._heading(len(self)), tally, self._division()]
        if len(self) and self._has_winner.all():
            lines += self._estimates()
        return self._lines(*lines)
