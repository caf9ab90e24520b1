"""A page on which a reader plays the model. It runs in the browser, and needs no kernel.

Who meets whom and what a meeting decides come from the library, as tables. `run.js` only draws
meetings and looks their outcome up, and `controls.js` shows the run.
"""

import contextlib
import html
import json
from pathlib import Path
from string import Template
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.colors import to_hex

from mrlib.arguments import choice, real, whole
from mrlib.drawing import palette
from mrlib.model import Model
from mrlib.model.rules import ByVote, Glauber, Majority, Noisy, Plurality, Rule, Sznajd, Voter
from mrlib.paper.lattices import LATTICES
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
_PATTERN_SIDE = 9
"""The lattice from which the shapes of the groups are read. None reaches half-way round it."""
_MOST_LAID_OUT = 400
_MOST_PAIRS = 10**6
_HERE = Path(__file__).parent
Json = dict[str, Any]


def _shapes(model: Model) -> list[Any]:
    """Return the distinct lists of a lattice, as steps down and across from their first site."""
    sites = np.array(model.table.lists())
    places = np.stack(np.divmod(sites, _PATTERN_SIDE), axis=2)
    half = _PATTERN_SIDE // 2
    steps = (places - places[:, :1] + half) % _PATTERN_SIDE - half
    return np.unique(steps, axis=0).tolist()


def _meetings(model: Model, is_own: bool) -> Json:
    if model.hears_all:
        return {"kind": "all"}
    if model.is_complete:
        return {"kind": "drawn", "size": max(model.size_chances)}
    if not is_own:
        return {"kind": "shapes", "shapes": _shapes(model)}
    up_to = None if model.table.weights is None else model.table.chances.cumsum().tolist()
    return {"kind": "listed", "lists": model.table.lists(), "upTo": up_to}


def _votes_needed(rule: ByVote, size: int) -> list[int]:
    """Return the fewest votes with which one leader prevails, and with which several do."""
    most = np.arange(size + 1)
    return [
        int(np.append(rule.prevails(most, n, size) & (most > 0), True).argmax()) for n in (1, 2)
    ]


def _rule(model: Model, takes_many: bool) -> Json:
    """Give a rule for many opinions by the votes that it needs, and any other by its odds."""
    rule = model.rule
    described: Json = {
        "meeting": f"{model.meeting.name}{' of all' * model.hears_all}",
        "listeners": model.meeting.listeners,
        "targets": float(model.time_step * model.n_spins),
        "takesNoise": isinstance(rule, Noisy),
        "copies": isinstance(rule, Voter),
    }
    if not takes_many:
        return described | {"odds": {size: odds.tolist() for size, odds in model.odds.items()}}
    assert isinstance(rule, ByVote)
    sizes = [] if model.hears_all else model.odds
    return described | {"needed": {size: _votes_needed(rule, size) for size in sizes}}


def _offer(system: System, is_own: bool = False) -> Json:
    """Describe the rules that the library accepts on a `system`, and their meetings."""
    rules = {}
    meetings = {}
    for name, rule in RULES.items():
        with contextlib.suppress(ValueError):
            model = Model(system, rule)
            rules[name] = _rule(model, takes_many=False)
            meetings[rules[name]["meeting"]] = _meetings(model, is_own)
            rules[name] = _rule(Model(system, rule, opinions=_MOST_OPINIONS), takes_many=True)
    return {"rules": rules, "meetings": meetings}


def _own(system: System) -> Json:
    """Lay out a small network. A large one is drawn as a square of pixels, like mean field."""
    described = _offer(system, is_own=True) | {"spins": system.n_spins}
    if system.n_spins > _MOST_LAID_OUT or Model(system).is_complete:
        return described
    lists = system.neighbourhood_table().lists()
    graph = nx.Graph({site: near for site, *near in lists})
    places = nx.spring_layout(graph, seed=0)
    rounded = np.round([places[site] for site in range(system.n_spins)], 2) + 0.0
    return described | {"places": rounded.tolist(), "links": list(graph.edges)}


def _fits_in_a_page(system: System) -> bool:
    model = Model(system)
    if model.is_complete:
        return not model.has_mixed_sizes
    return model.table.seats * model.table.sizes.max() <= _MOST_PAIRS


class Playground:
    """Controls, the spins and the magnetization, as a notebook shows them.

    Args:
        lattice: one of `LATTICE_NAMES` to begin with.
        side: its side.
        density: the share of spins that start plus.
        seed: the seed of all the runs.
        own: a system of your own, to offer beside the lattices if it fits in a page.

    Attributes:
        page: the whole of it as HTML, which also works as a file of its own.
    """

    def __init__(
        self, lattice: str, side: int, density: float, seed: int, own: System | None = None
    ) -> None:
        systems = {"mean field": _offer(complete(_PATTERN_SIDE)) | {"dim": 2}}
        for name in LATTICE_NAMES[:-1]:
            dim = LATTICES[name].dim
            systems[name] = _offer(LATTICES[name].system(_PATTERN_SIDE**dim)) | {"dim": dim}
        systems = {name: systems[name] for name in LATTICE_NAMES}
        if own and _fits_in_a_page(own):
            systems[_OWN] = _own(own)
        settings = {
            "systems": systems,
            "lattice": choice("lattice", lattice, systems),
            "side": whole("side", side, 4, 1024),
            "density": real("density", density, 0, 1),
            "seed": whole("seed", seed, 0) % 2**32,
            "colors": list(map(to_hex, palette()[:_MOST_OPINIONS])),
        }
        left_out = own and _OWN not in systems
        self.page = Template((_HERE / "page.html").read_text("utf-8")).substitute(
            settings=json.dumps(settings, separators=(",", ":")),
            run=(_HERE / "run.js").read_text("utf-8"),
            controls=(_HERE / "controls.js").read_text("utf-8"),
            remark="Your own system does not fit in this page." if left_out else "",
        )

    def __repr__(self) -> str:
        return "Playground (open this notebook in a browser to play)"

    def _repr_html_(self) -> str:
        """JupyterLab shows only the inner text, until the notebook is run or trusted."""
        return (
            f'<iframe title="Playground" srcdoc="{html.escape(self.page)}" '
            'style="width: 100%; height: 640px; border: 0">'
            "To play, choose Run, and then Run All Cells.</iframe>"
        )
