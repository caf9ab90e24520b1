"""The ways to sample a process. A new one is a file here, a kernel, and a line in `METHODS`."""

import math
from typing import Any

from mrlib.arguments import choice
from mrlib.model import Model
from mrlib.samplers.base import Driver as Driver
from mrlib.samplers.base import Method
from mrlib.samplers.counts import Counts
from mrlib.samplers.general import General
from mrlib.samplers.opinions import Opinions
from mrlib.samplers.plain import Plain
from mrlib.samplers.sliced import Sliced
from mrlib.samplers.walls import Walls

METHODS: list[type[Method]] = [Counts, Walls, Sliced, Plain, General, Opinions]
"""In the order that "auto" tries them."""


def choose(name: str, model: Model, start: Any, horizon: float = math.inf) -> Method:
    """Return the method of this name, or for "auto" the first that applies and pays.

    A trace gives its last time as the `horizon`.
    """
    tracing = horizon < math.inf

    def is_able(method: Method) -> bool:
        follows = model.is_usual or method.takes_variants
        return follows and method.applies() and (method.traces or not tracing)

    methods = {kind.name: kind(model, start) for kind in METHODS}
    if choice("method", name, ["auto", *methods]) == "auto":
        return next(
            method for method in methods.values() if is_able(method) and method.pays(horizon)
        )
    method = methods[name]
    if not (model.is_usual or method.takes_variants):
        variants = "many opinions, until=, synchronous=True, mixed group sizes or persistence"
        raise ValueError(f"method {name!r} does not go with {variants}")
    if not is_able(method):
        caveat = "" if method.traces else ", and cannot trace"
        raise ValueError(f"method {name!r} needs {method.needs}{caveat}")
    return method
