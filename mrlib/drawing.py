"""Draw one configuration, given as an array. matplotlib and networkx are imported only then."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from mrlib.arrays import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MINUS_COLOR = "#F3E9D2"
PLUS_COLOR = "#0072B2"
N_COLORS = 255
_FURTHER_COLORS = ("#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#222222")
"""From Okabe and Ito's palette. After these, each hue is a golden angle from the last."""
_GOLDEN = 0.618034


def new_axes(panels: int = 1, size: tuple[float, float] = (5.6, 3.8)) -> Any:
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
    ax = ax or new_axes()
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

    ax = ax or new_axes()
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
