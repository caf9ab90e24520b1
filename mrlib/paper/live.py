"""One run that goes on a frame at a time, and its pictures. The playground adds the controls."""

import io

import numpy as np
from matplotlib.figure import Figure

from mrlib.arrays import Array
from mrlib.compiled.instructions import stop_flag
from mrlib.drawing import N_COLORS, PLUS_COLOR, palette
from mrlib.model import Model, make_start
from mrlib.paper.figure_files import bitmap
from mrlib.samplers.base import Method
from mrlib.samplers.opinions import Opinions
from mrlib.samplers.plain import Plain
from mrlib.systems import System

_NOT_YET = N_COLORS
"""On a canvas, the last colour: a part that has not been drawn."""
_GREY = (210, 210, 210)

# The chart's frame, in pixels.
_LEFT = 50
_WIDTH = 300
_MIDDLE = 175
_HALF_HEIGHT = 160
_MOST_POINTS = 400


class LiveRun:
    """One run of a `model`, from a `density` of plus spins and one of `seeds`.

    Attributes:
        times, magnetizations: those of each frame so far.
    """

    measured = "magnetization"

    def __init__(self, model: Model, density: float, seeds: Array) -> None:
        method = self._method(model, density)
        method.prepare()
        self._driver = method.begin(seeds, 1, stop_flag())
        self._time_step = model.time_step
        self.times: list[float] = []
        self.magnetizations: list[float] = []
        self._go_to(0)  # Compiles now, so that the first frame does not stall.

    def _method(self, model: Model, density: float) -> Method:
        return Plain(model, make_start(model, density=density))

    def _order(self) -> float:
        return 2 * self.plus.mean() - 1

    @property
    def opinions(self) -> Array:
        """The opinion of each spin now, with minus as 0."""
        return next(self._driver.configurations())[0].clip(0).astype(np.uint8)

    @property
    def status(self) -> str:
        """The time and the order in words, and any winner."""
        won = {0: "", 1: ": plus has won", -1: ": minus has won"}[self.winner]
        return f"t = {self.times[-1]:.1f}, m = {self.magnetizations[-1]:+.3f}{won}"

    @property
    def plus(self) -> Array:
        """Marks the spins that are plus now."""
        return next(self._driver.configurations())[0] > 0

    @property
    def winner(self) -> int:
        """+1 or -1, or 0 while the run goes on."""
        return int(self._driver.ending[0])

    def _go_to(self, attempts: int) -> None:
        self._driver.advance(attempts)
        if self.winner:
            attempts = int(self._driver.last_change[0])
        self.times.append(float(attempts * self._time_step))
        self.magnetizations.append(self._order())

    def advance(self, time: float) -> None:
        """Go on for about this `time`, and at least one attempt."""
        self._go_to(self._driver.done + max(1, round(time / self._time_step)))


class LiveOpinions(LiveRun):
    """One run of a `model` of many opinions, from an even split and one of `seeds`.

    The `density` plays no part. In place of the magnetization it follows the lead: the share of the
    largest camp less that of all the others.
    """

    measured = "largest camp less all others"

    def _method(self, model: Model, density: float) -> Method:
        return Opinions(model, make_start(model))

    def _order(self) -> float:
        opinions = self.opinions
        return 2 * np.bincount(opinions).max() / len(opinions) - 1

    @property
    def status(self) -> str:
        """The time and the opinions that are left in words, or the winner."""
        left = np.unique(self.opinions)
        state = f": opinion {left[0]} has won" if self.winner else f", {len(left)} opinions left"
        return f"t = {self.times[-1]:.1f}{state}"


class Canvas:
    """A square of pixels with this `side`. It shows a lattice, or a ring with time running down."""

    def __init__(self, side: int) -> None:
        self._pixels = np.full((side, side), _NOT_YET, np.uint8)
        self._rows_drawn = 0

    def draw(self, plus: Array) -> None:
        """Show the opinions in `plus`: in place of all, or as one more row."""
        if len(plus) == self._pixels.size:
            self._pixels = plus.reshape(self._pixels.shape)
        elif self._rows_drawn < len(self._pixels):
            self._pixels[self._rows_drawn] = plus
            self._rows_drawn += 1
        else:
            self._pixels = np.vstack([self._pixels[1:], plus])

    def png(self) -> bytes:
        """Return the picture."""
        image = bitmap(self._pixels)
        image.putpalette([*np.rint(255 * palette()).astype(int).ravel().tolist(), *_GREY])
        file = io.BytesIO()
        image.save(file, "png", compress_level=1)
        return file.getvalue()


class NetworkCanvas:
    """A picture of a `system`, which is laid out once and then only coloured."""

    def __init__(self, system: System) -> None:
        self._figure = Figure((4, 4), layout="constrained")
        ax = system.draw(np.ones(system.n_spins), self._figure.subplots())
        self._dots = ax.collections[0]

    def draw(self, plus: Array) -> None:
        """Show the opinions in `plus`."""
        self._dots.set_facecolor(palette()[plus.astype(int)].tolist())

    def png(self) -> bytes:
        """Return the picture."""
        file = io.BytesIO()
        self._figure.savefig(file, dpi=96, format="png")
        return file.getvalue()


def chart(run: LiveRun) -> str:
    """Return the magnetization of a `run` as SVG, which is drawn far faster than by matplotlib."""
    end = 2 ** np.ceil(np.log2(max(run.times[-1], 16)))
    stride = 1 + len(run.times) // _MOST_POINTS
    x = _LEFT + _WIDTH * np.array(run.times[::stride]) / end
    y = _MIDDLE - _HALF_HEIGHT * np.array(run.magnetizations[::stride])
    line = " ".join(f"{across:.1f},{down:.1f}" for across, down in zip(x, y, strict=True))
    top = _MIDDLE - _HALF_HEIGHT
    bottom = _MIDDLE + _HALF_HEIGHT
    return f"""\
<svg viewBox="0 0 380 384" width="100%" font-size="14" text-anchor="middle" fill="currentColor">
<g fill="none" stroke="gray">
<rect x="{_LEFT}" y="{top}" width="{_WIDTH}" height="{bottom - top}"/>
<path d="M{_LEFT} {_MIDDLE}h{_WIDTH}"/>
</g>
<polyline points="{line}" fill="none" stroke="{PLUS_COLOR}" stroke-width="2"/>
<text x="{_LEFT - 14}" y="{top + 5}">+1</text>
<text x="{_LEFT - 14}" y="{_MIDDLE + 5}">0</text>
<text x="{_LEFT - 14}" y="{bottom + 5}">−1</text>
<text x="{_LEFT}" y="{bottom + 20}">0</text>
<text x="{_LEFT + _WIDTH}" y="{bottom + 20}">{end:g}</text>
<text x="{_LEFT + _WIDTH // 2}" y="{bottom + 40}">time (updates per spin)</text>
<text transform="translate(18 {_MIDDLE}) rotate(-90)">{run.measured}</text>
</svg>"""
