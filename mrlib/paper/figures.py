"""The look of the figures, and the pieces that they are drawn from.

Each function that takes `ax` draws on those axes, and passes any `style` on to matplotlib.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import rc_params_from_file
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Transform
from numpy.typing import ArrayLike

from mrlib import estimates
from mrlib.arrays import Array
from mrlib.drawing import MINUS_COLOR, PLUS_COLOR
from mrlib.estimates import Estimate
from mrlib.results import Runs

STYLE = rc_params_from_file(Path(__file__).with_suffix(".mplstyle"), use_default_template=False)
COLORS: list[str] = STYLE["axes.prop_cycle"].by_key()["color"]
"""Okabe and Ito's palette, which colour-blind readers can tell apart."""
TIME = "updates per spin"
_OPEN_MARKERS: dict[str, Any] = {
    "marker": "o",
    "linestyle": "none",
    "markerfacecolor": "none",
    "markeredgewidth": 0.9,
    "elinewidth": 0.8,
}


def panels(
    columns: int = 1, rows: int = 1, size: tuple[float, float] | None = None
) -> tuple[Figure, Any]:
    """Return a figure and its axes, in `columns` and `rows`. `size` is that of one, in inches."""
    if size is None:
        size = (5.6, 3.9) if columns == 1 else (8.4 / columns, 3.4)
    width, height = size
    return plt.subplots(rows, columns, figsize=(width * columns, height * rows))


def label(ax: Axes, x: str, y: str, log: str = "", **more: Any) -> None:
    """Label `ax` with `x` and `y`, make the axes named in `log` logarithmic, and set any `more`."""
    scales = {f"{axis}scale": "log" for axis in log}
    ax.set(xlabel=x, ylabel=y, **scales, **more)


def legend_below(figure: Figure, columns: int) -> None:
    """Put one legend in so many `columns` under a `figure`, where it cannot be taken for data."""
    handles = {}
    for ax in figure.axes:
        for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
            handles[text] = handle
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)


def aside(ax: Axes, shift: float = 0, factor: float = 1) -> Transform:
    """Return a transform that draws x on `ax` at `factor` x + `shift`, and keeps the data."""
    return Affine2D().scale(factor, 1).translate(shift, 0) + ax.transData


def points(ax: Axes, x: ArrayLike, y: Estimate | Iterable[Estimate], **style: Any) -> None:
    """Draw `y` against `x` on `ax`, in open markers of some `style` with one standard error."""
    entries = y.entries if isinstance(y, Estimate) else list(y)
    values = np.array([entry.value for entry in entries], float)
    errors = np.array([entry.error for entry in entries], float)
    if style.get("marker") in ("*", "P"):  # At the usual size these look filled when they are not.
        style["markersize"] = 1.5 * style.get("markersize", STYLE["lines.markersize"])
    ax.errorbar(x, values, errors, **(_OPEN_MARKERS | style))


def time_density(ax: Axes, runs: Runs, edges: Array, unit: float, **style: Any) -> None:
    """Draw on `ax` the density of the times of `runs` over `unit`, as `points` of some `style`.

    Of the bins between the `edges`, those that end before any run was cut are shown.
    """
    first_cut = runs.time[runs.outcome == "cut"].min(initial=np.inf)
    edges = edges[edges * unit < first_cut]
    is_inside = np.digitize(runs.consensus_time / unit, edges)[:, None] == np.arange(1, len(edges))
    is_filled = is_inside.any(axis=0)
    density = estimates.mean(is_inside[:, is_filled] / np.diff(edges)[is_filled], runs.batch)
    centres = (edges[1:] + edges[:-1]) / 2
    points(ax, centres[is_filled], density, **({"markersize": 3.5} | style))


def picture(ax: Axes, spins: Array, title: str = "", **options: Any) -> None:
    """Draw `spins` on `ax` under a `title`, with plus dark. The `options` are those of imshow."""
    colors = ListedColormap([MINUS_COLOR, PLUS_COLOR])
    ax.imshow(spins, cmap=colors, vmin=-1, vmax=1, interpolation="none", **options)
    ax.set_title(title)
    if "extent" not in options:
        ax.set(xticks=[], yticks=[])
