"""Draw configurations and results, given as arrays. matplotlib is imported only then."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mrlib import estimates
from mrlib.arrays import Array
from mrlib.estimates import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MINUS_COLOR = "#F3E9D2"
PLUS_COLOR = "#0072B2"
N_COLORS = 255
_FURTHER_COLORS = ("#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#222222")
"""From Okabe and Ito's palette. After these, each hue is a golden angle from the last."""
_GOLDEN = 0.618034
_TIME = "time (updates per spin)"
_MOST_MARKERS = 39
"""A longer curve is drawn as a bare line."""


def _new_axes(panels: int = 1, size: tuple[float, float] = (5.6, 3.8)) -> Any:
    """Start a figure of `size` inches. Return its axes, or an array of them for several panels."""
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(1, panels, figsize=size, layout="constrained")
    return axes


@cache
def palette() -> Array:
    """Return red, green and blue for each opinion. Minus is opinion 0, and plus is 1."""
    from matplotlib.colors import hsv_to_rgb, to_rgba_array

    named = to_rgba_array([MINUS_COLOR, PLUS_COLOR, *_FURTHER_COLORS])[:, :3]
    number = np.arange(len(named), N_COLORS)
    shades = [number * _GOLDEN % 1, 0.4 + 0.2 * (number % 3), 0.95 - 0.15 * (number % 4)]
    return np.vstack([named, hsv_to_rgb(np.column_stack(shades))])


def _without_frame(ax: "Axes") -> "Axes":
    ax.set(aspect="equal")
    ax.set_axis_off()
    return ax


def lattice(plus: Array, ax: "Axes | None", *, sheared: bool) -> "Axes":
    """Draw a matrix of opinions. If `sheared`, each row lies half a site right of the last."""
    ax = ax or _new_axes()
    shear = 0.5 if sheared else 0.0
    row_height = np.sqrt(1 - shear**2)
    row, column = np.indices((plus.shape[0] + 1, plus.shape[1] + 1))
    ax.pcolormesh(column + shear * row, -row_height * row, palette()[plus])
    return _without_frame(ax)


def network(
    plus: Array,
    nodes: Sequence[Hashable],
    links: Iterable[tuple[Hashable, Hashable]],
    ax: "Axes | None",
    pos: Mapping[Any, Any] | None,
) -> "Axes":
    """Draw `nodes` in the colours of their spins. Without `pos` or `links`, they form a circle."""
    import networkx as nx

    ax = ax or _new_axes()
    graph = nx.empty_graph(nodes)
    graph.add_edges_from(links)
    if not pos:
        pos = nx.spring_layout(graph, seed=0) if graph.edges else nx.circular_layout(graph)
    nx.draw(
        graph,
        pos,
        ax,
        node_color=palette()[plus],
        node_size=min(150, 8000 / len(nodes)),
        edge_color="0.75",
        edgecolors="0.3",
        linewidths=0.5,
    )
    return _without_frame(ax)


def _bin_edges(times: Array, runs: int) -> Array:
    """Divide the range of `times` evenly in ln T, more finely the more runs there are."""
    shortest, longest = (times.min(), times.max()) if len(times) else (1, 2)
    n_edges = int(np.clip(runs**0.5 / 1.5, 6, 21))
    return np.geomspace(shortest / 1.01, longest * 1.01, n_edges)


def _add_to_legend(ax: "Axes", entries: Mapping[Any, Any]) -> None:
    """Keep the entries that the legend has. A user's label is text, whatever it begins with."""
    if old := ax.get_legend():
        labels = [text.get_text() for text in old.get_texts()]
        entries = dict(zip(old.legend_handles, labels, strict=True)) | dict(entries)
    for text in ax.legend(list(entries), list(entries.values())).get_texts():
        text.set_parse_math(False)


def _histogram(ax: "Axes", shares: list[Estimate], edges: Array, name: str, label: str) -> None:
    values = [share.value for share in shares]
    errors = [share.error for share in shares]
    steps = ax.stairs(values, edges, label=label)
    centres = np.sqrt(edges[1:] * edges[:-1])
    color = steps.get_edgecolor()
    ax.errorbar(centres, values, errors, linestyle="none", color=color, label=f"_{name}")
    _add_to_legend(ax, {steps: label})


def times(
    time: Array, outcome: Array, batch: Array, ax: "Axes | None", label: str | None = None
) -> "Axes":
    """Draw the share of runs that reached consensus or a bound, or froze, in each bin of ln T."""
    ax = ax or _new_axes()
    outcome = np.where(time > 0, outcome, "over at time 0")
    is_shown = np.isin(outcome, ["consensus", "bound", "frozen"])
    edges = _bin_edges(time[is_shown], len(time))
    bins = np.digitize(time, edges)
    whose = f"{label}: " if label else ""
    for name in np.unique(outcome[is_shown]):
        own = outcome == name
        shares = [estimates.mean(own & (bins == i), batch) for i in range(1, len(edges))]
        _histogram(ax, shares, edges, name, label=f"{whose}{name} ({own.mean():.1%})")
    ax.set(xscale="log", xlabel=_TIME, ylabel="share of runs in the bin")
    if not is_shown.all():
        rest = (f"{np.mean(outcome == name):.1%} {name}" for name in np.unique(outcome[~is_shown]))
        title = f"{ax.get_title()}\n{whose}not shown: {', '.join(rest)}".strip()
        ax.set_title(title, fontsize="medium", parse_math=False)
    return ax


def observables(
    times: Array,
    means: Mapping[str, Estimate],
    runs: int,
    ax: "Axes | None",
    label: str | None = None,
) -> "Axes":
    """Draw each of the `means` within one standard error, and each part of one that has several."""
    ax = ax or _new_axes()
    marker = "." if len(times) <= _MOST_MARKERS else ""
    entries = {}
    for name, mean in means.items():
        values = np.reshape(mean.value, (len(times), -1)).T
        errors = np.reshape(mean.error, (len(times), -1)).T
        for part, (value, error) in enumerate(zip(values, errors, strict=True)):
            (line,) = ax.plot(times, value, marker=marker)
            color = line.get_color()
            ax.fill_between(
                times, value - error, value + error, color=color, alpha=0.3, linewidth=0
            )
            what = name if len(values) == 1 else f"{name}[{part}]"
            is_alone = len(means) == len(values) == 1
            entries[line] = what if not label else label if is_alone else f"{label}: {what}"
            line.set_label(entries[line])
    measured = f"{next(iter(means))}, mean" if label and len(means) == 1 else "mean"
    ax.set(xlabel=_TIME, ylabel=f"{measured} over {runs} runs")
    _add_to_legend(ax, entries)
    return ax


def solution(
    exit_probability: Array,
    mean_time: Array,
    axes: Sequence["Axes"] | None,
    label: str,
    always: bool,
) -> Sequence["Axes"]:
    """Draw both against the number of plus spins at the start, or on single axes the first.

    The `label` is shown `always`, or else once there are two curves.
    """
    if axes is None:
        axes = _new_axes(panels=2, size=(8.4, 3.4))
    is_finite = np.isfinite(mean_time)
    curves = {
        "exit probability": exit_probability,
        f"mean {_TIME}": np.where(is_finite, mean_time, np.nan),
    }
    for ax, (name, curve) in zip(axes, curves.items(), strict=False):
        marker = "o" if len(curve) <= _MOST_MARKERS else ""
        (line,) = ax.plot(np.arange(len(curve)), curve, marker=marker, label=label)
        if always or len(ax.lines) > 1:
            earlier = [] if ax.get_legend() else ax.get_legend_handles_labels()[0]
            _add_to_legend(ax, {each: each.get_label() for each in (*earlier, line)})
        ax.set(xlabel="plus spins at the start", ylabel=name)
    if len(axes) > 1 and not is_finite.all():
        axes[1].set_title("infinite where nothing is drawn", fontsize="medium")
    return axes
