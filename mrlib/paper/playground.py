"""The controls of a live run, for JupyterLab."""

from dataclasses import replace
from typing import Any

import ipywidgets as widgets
import numpy as np

from mrlib.model import Model
from mrlib.model.rules import Glauber, Majority, Noisy, Plurality, Rule, Sznajd, Voter
from mrlib.paper.figure_files import PICTURE_PIXELS
from mrlib.paper.lattices import LATTICES
from mrlib.paper.live import Canvas, LiveOpinions, LiveRun, NetworkCanvas, chart
from mrlib.systems import System, complete

LATTICE_NAMES = ("square", "triangular", "ring", "mean field")
RULES: dict[str, Rule] = {
    "majority": Majority(),
    "plurality": Plurality(),
    "voter": Voter(),
    "glauber": Glauber(),
    "minority 1/3": Majority(minority=1 / 3),
    "sznajd": Sznajd(),
}
_OWN = "own network"
_MOST_OPINIONS = 8
_OVER = "This run is over. Press <b>New run</b>, or change a setting."
_ROW = {"flex_flow": "row wrap", "align_items": "flex-start"}
_HALF_A_ROW = {"width": "48%", "max_width": f"{PICTURE_PIXELS}px"}
_CONTROL_WIDTH = "280px"
"""Two fit side by side in a window of 1024 pixels, with the file browser open."""


class Playground(widgets.VBox):
    """Controls, the spins, and the magnetization. A ring is drawn with time running down.

    Args:
        lattice: one of `LATTICE_NAMES` to begin with.
        side: its side.
        density: the share of spins that start plus.
        seed: the seed of all the runs.
        own: a system of your own, to offer beside the lattices.
    """

    def __init__(
        self, lattice: str, side: int, density: float, seed: int, own: System | None = None
    ) -> None:
        self.own = own
        self._seeds = np.random.SeedSequence(seed)
        names = [*LATTICE_NAMES, _OWN] if own else LATTICE_NAMES
        self.lattice = widgets.Dropdown(options=names, value=lattice)
        self.rule = widgets.Dropdown(options=list(RULES))
        self.side = widgets.IntSlider(side, min=min(8, side), max=max(256, side))
        self.density = widgets.FloatSlider(density, min=0, max=1, step=0.01)
        self.noise = widgets.FloatSlider(0, min=0, max=0.3, step=0.005, readout_format=".3f")
        self.opinions = widgets.IntSlider(2, min=2, max=_MOST_OPINIONS)
        self.speed = widgets.FloatLogSlider(2, base=2, min=-2, max=5, step=1)
        self.speed.description = "time/frame"
        self.speed.layout.width = _CONTROL_WIDTH
        self.play = widgets.Play(max=10**9, interval=50, show_repeat=False)
        self.play.layout.display = "none"  # It is the timer. Its own buttons have no labels.
        self.playing = widgets.ToggleButton(description="Play", icon="play")
        self.one_step = widgets.Button(description="Step", icon="step-forward")
        self.again = widgets.Button(description="New run", icon="refresh")
        self.status = widgets.Label()
        self.hint = widgets.HTML()
        self.picture = widgets.Image(format="png", layout=_HALF_A_ROW)
        self.chart = widgets.HTML(layout=_HALF_A_ROW)
        rows = [
            [self.lattice, self.rule],
            [self.side, self.density],
            [self.noise, self.opinions],
            [self.speed],
            [self.playing, self.one_step, self.again, self.play],
            [self.status],
            [self.hint],
            [self.picture, self.chart],
        ]
        super().__init__([widgets.HBox(row, layout=_ROW) for row in rows])

        for name in ("lattice", "rule", "side", "density", "noise", "opinions"):
            control = getattr(self, name)
            control.description = name
            control.layout.width = _CONTROL_WIDTH
            control.continuous_update = False
            control.observe(self.restart, "value")
        self.again.on_click(self.restart)
        self.one_step.on_click(self._on_step)
        self.play.observe(self._on_frame, "value")
        self.playing.observe(self._on_toggle, "value")
        widgets.link((self.playing, "value"), (self.play, "playing"))
        self.restart()

    def __repr__(self) -> str:
        return "Playground (run this notebook in JupyterLab to play)"

    def _on_toggle(self, change: Any) -> None:
        self.playing.description = "Pause" if change.new else "Play"
        self.playing.icon = self.playing.description.lower()

    def _on_step(self, _: object) -> None:
        self.play.playing = False
        self.step()

    def _on_frame(self, change: Any) -> None:
        if change.new == 0:  # The timer was rewound.
            self.restart()
        else:
            self.step()

    def _system(self) -> System:
        if self.own and self.lattice.value == _OWN:
            return self.own
        if self.lattice.value == "mean field":
            return complete(self.side.value**2)
        family = LATTICES[self.lattice.value]
        return family.system(self.side.value**family.dim)

    def _rule(self) -> Rule:
        rule = RULES[self.rule.value]
        has_noise = isinstance(rule, Noisy) and not self.noise.disabled
        return replace(rule, noise=self.noise.value) if has_noise else rule  # type: ignore[type-var]

    def _model(self) -> Model:
        if self.opinions.value == 2:
            return Model(self._system(), self._rule(), None)
        return Model(self._system(), self._rule(), opinions=self.opinions.value)

    def restart(self, _: object = None) -> None:
        """Begin a new run with the present settings."""
        self.side.disabled = self.lattice.value == _OWN
        self.density.disabled = are_many = self.opinions.value > 2
        self.noise.disabled = are_many or not isinstance(RULES[self.rule.value], Noisy)
        self._run: LiveRun | None = None
        self._canvas: Canvas | NetworkCanvas = Canvas(self.side.value)
        try:
            model = self._model()
        except ValueError as error:
            self.play.playing = False
            self.status.value = f"Cannot run: {error}."
            self.picture.value = self._canvas.png()
            self.chart.value = ""
            self.hint.value = ""
            return
        if model.system is self.own:
            self._canvas = NetworkCanvas(model.system)
        seeds = self._seeds.spawn(1)[0].generate_state(1, np.uint64)
        self._run = (LiveOpinions if are_many else LiveRun)(model, self.density.value, seeds)
        self._show(self._run)

    def step(self) -> None:
        """Advance by one frame."""
        if self._run is None or self._run.winner:
            self.play.playing = False
            return
        self._run.advance(self.speed.value)
        self._show(self._run)

    def _show(self, run: LiveRun) -> None:
        self._canvas.draw(run.opinions)
        self.picture.value = self._canvas.png()
        self.chart.value = chart(run)
        self.status.value = run.status
        self.hint.value = _OVER if run.winner else ""
