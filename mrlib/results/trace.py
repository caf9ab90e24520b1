"""What `trace` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mrlib import drawing, estimates
from mrlib.arguments import choice, real
from mrlib.arrays import Array, Columns
from mrlib.estimates import Estimate
from mrlib.results.base import Sampled
from mrlib.results.stationary import Stationary, measure
from mrlib.results.tables import by_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AVERAGED_RUNS = 512
"""The runs behind one row of an averaged trace."""


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Sampled):
    """Runs seen at chosen times, as `trace` returns them. `trace[name]` is an observable.

    Args:
        system, rule, method, seed, batch, reused, origin: as for `Runs`.
        times: when they were seen.
        observables: arrays by name, each indexed by run and time.
        configurations: the spins by run, time and place, or None if they were not kept.
        averaged: whether each row is the mean of 512 runs, in place of one run.
    """

    times: Array
    observables: dict[str, Array]
    configurations: Array | None
    averaged: bool

    @property
    def runs(self) -> int:
        """The number of runs behind the trace."""
        return len(self.batch) * (AVERAGED_RUNS if self.averaged else 1)

    def __getitem__(self, name: str) -> Array:
        return self.observables[choice("name", name, self.observables)]

    def mean(self, name: str) -> Estimate:
        """Return the mean over runs of the observable `name`, at each time, by `estimates.mean`.

        Raises:
            ValueError: if it was not traced.
        """
        return estimates.mean(self[name], self.batch)

    def stationary(self, after: float) -> Stationary:
        """Return the order and its fluctuations, from all times past `after`.

        The order is the magnetization. Among k numbered opinions it is that of the Potts model,
        (k s - 1) / (k - 1), where s is the largest share.

        Raises:
            ValueError: if the magnetization or the shares of each run were not traced.
            EstimateError: if fewer than six times are left.
        """
        name = "magnetization" if "magnetization" in self.observables else "shares"
        if self.averaged or name not in self.observables:
            raise ValueError(
                "stationary needs the magnetization or the shares, without average=True"
            )
        is_late = self.times > real("after", after)
        late = self[name][:, is_late]
        if name == "shares":
            k = late.shape[2]
            late = (k * late.max(axis=2) - 1) / (k - 1)
        return measure(late, self.batch, self.times[is_late], self.system.n_spins)

    def plot(
        self, name: str | None = None, ax: "Axes | None" = None, label: str | None = None
    ) -> "Axes":
        """Draw the mean of an observable against time, within one standard error.

        Args:
            name: the observable; by default all of them.
            ax: the matplotlib axes to draw on; by default new ones.
            label: what the legend calls this trace.

        Returns:
            The axes.

        Raises:
            ValueError: if there is no such observable.
        """
        if not self.observables:
            raise ValueError("this trace has no observables to plot")
        names = self.observables if name is None else [name]
        means = {shown: self.mean(shown) for shown in names}
        return drawing.observables(self.times, means, self.runs, ax, self._label(ax, label))

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name, with a row for each run and time."""
        n_rows = len(self.batch)
        n_times = len(self.times)
        columns = [] if self.averaged else [("run", np.repeat(np.arange(n_rows), n_times))]
        columns.append(("batch", np.repeat(self.batch, n_times)))
        columns.append(("time", np.tile(self.times, n_rows)))
        for name, values in self.observables.items():
            for i, column in enumerate(values.reshape(n_rows * n_times, -1).T):
                columns.append((name if values.ndim == 2 else f"{name}_{i}", column))
        return by_name(columns)

    def __repr__(self) -> str:
        kept = list(self.observables)
        if self.configurations is not None:
            kept.append("configurations")
        return self._lines(
            f"Trace of {self._heading(self.runs)}",
            f"{', '.join(kept)} at {len(self.times)} times up to {self.times[-1]:g}",
        )
