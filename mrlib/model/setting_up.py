"""From the arguments of a call to its model and its start, for two opinions or for many."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrlib.model.model import Model
from mrlib.model.opinions import (
    OpinionModel,
    OpinionStart,
    make_opinion_start,
    number_of_opinions,
)
from mrlib.model.rules import Rule
from mrlib.model.starts import Start, make_start
from mrlib.model.variant import Variant
from mrlib.model.zealots import Zealots
from mrlib.systems import System
from mrlib.systems.base import Spins


@dataclass(frozen=True)
class Beginning:
    """The arguments of `simulate` that say how runs begin."""

    density: float | None = None
    n_plus: int | None = None
    start: Spins | None = None
    independent: bool = False
    counts: Sequence[int] | None = None
    opinions: int | None = None


def set_up(
    system: System, rule: Rule | str, zealots: Zealots, variant: Variant, how: Beginning
) -> tuple[Model, Start | OpinionStart]:
    """Check all that determines the runs."""
    n_opinions = number_of_opinions(how.counts, how.opinions)
    if n_opinions is None:
        model = Model(system, rule, zealots, variant)
        return model, make_start(model, how.density, how.n_plus, how.start, how.independent)
    if how.density is not None or how.n_plus is not None:
        raise ValueError("density= and n_plus= do not go with counts= or opinions=")
    many = OpinionModel(system, rule, zealots, n_opinions, variant)
    return many, make_opinion_start(many, how.counts, how.start, how.independent)
