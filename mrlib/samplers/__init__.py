"""The ways to sample a model. A new one is a file with its kernel, and an entry in `METHODS`."""

import math

from mrlib.arguments import choice
from mrlib.model import Model, Start
from mrlib.samplers.base import Method
from mrlib.samplers.counts import Counts
from mrlib.samplers.literal import General
from mrlib.samplers.opinions import Opinions
from mrlib.samplers.plain import Plain
from mrlib.samplers.sliced import Sliced
from mrlib.samplers.walls import FollowWalls

METHODS: list[type[Method]] = [Counts, FollowWalls, Sliced, Plain, General, Opinions]
"""In the order that "auto" tries them."""


def choose(name: str, model: Model, start: Start, horizon: float = math.inf) -> Method:
    """Return the method of this name, or for "auto" the first that applies and pays.

    A trace gives its last time as the `horizon`.
    """

    def is_able(method: Method) -> bool:
        return method.applies() and (method.traces or horizon == math.inf)

    methods = {kind.name: kind(model, start) for kind in METHODS}
    if choice("method", name, ["auto", *methods]) == "auto":
        return next(each for each in methods.values() if is_able(each) and each.pays(horizon))
    method = methods[name]
    if not is_able(method):
        caveat = "" if method.traces else ", and cannot trace"
        raise ValueError(f"method {name!r} needs {method.needs}{caveat}")
    return method
