"""How runs begin."""

import hashlib
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from mrlib.arguments import flag, real, whole
from mrlib.arrays import Array
from mrlib.kernels.starts import UNDRAWN, CountLaw, draw_counts, place
from mrlib.model.model import Model
from mrlib.systems.base import Spins


@dataclass(frozen=True, eq=False)
class Start:
    """The law of the number of free plus spins, and the spins themselves if they were given."""

    law: CountLaw
    given: Array | None = None

    @cached_property
    def identity(self) -> list[float] | str:
        """Everything that determines the start, as JSON."""
        if self.given is None:
            return list(self.law)
        return hashlib.sha256(self.given.data).hexdigest()

    def counts(self, seeds: Array) -> Array:
        """Draw the number of free plus spins of each run, advancing its seed."""
        counts = np.empty(len(seeds), np.int64)
        draw_counts(self.law, seeds, counts)
        return counts

    def spins(self, model: Model, seeds: Array) -> Array:
        """Draw the spins of each run, as 1 and 0, advancing its seed."""
        if self.given is None:
            template = np.full(model.n_spins, UNDRAWN, np.uint8)
            model.zealots.mark(template, plus=1, minus=0)
            undrawn = model.n_free
        else:
            template = self.given
            undrawn = 0
        spins = np.empty((len(seeds), model.n_spins), np.uint8)
        place(template, undrawn, self.counts(seeds), seeds, spins)
        return spins


def _exactly(n_plus: int) -> CountLaw:
    return CountLaw(sure=n_plus, trials=0, chance=0.0)


def _closest_to(density: float, n_free: int) -> CountLaw:
    """Take the whole number below the mean count, or the one above, so that the mean is right."""
    # Rounded, so that 0.1 + 0.2 of 100 spins is exactly 30, with the same seed as 0.3.
    mean = round(Fraction(f"{density:.14g}") * n_free, 9)
    sure = math.floor(mean)
    if mean == sure:
        return _exactly(sure)
    return CountLaw(sure=sure, trials=1, chance=float(mean - sure))


def _from_given(model: Model, spins: Spins) -> Start:
    model.require_known_places("start=")
    zealots = {pair[0]: pair[1] for pair in model.zealots.pairs()}
    plus = model.system.plus_spins("start", spins, known=zealots)
    for site, opinion in zealots.items():
        if plus[site] != (opinion > 0):
            raise ValueError(f"start contradicts zealots at position {site}")
    n_plus = int(np.count_nonzero(plus & model.free_mask()))
    return Start(_exactly(n_plus), given=plus)


def make_start(
    model: Model,
    density: float | None = None,
    n_plus: int | None = None,
    start: Spins | None = None,
    independent: bool = False,
) -> Start:
    """Check these arguments of `simulate`, and turn them into a `Start`."""
    if sum(argument is not None for argument in (density, n_plus, start)) > 1:
        raise ValueError("give only one of density, n_plus and start")
    if flag("independent", independent) and (n_plus is not None or start is not None):
        raise ValueError("independent=True goes with density, not with n_plus or start")
    if start is not None:
        return _from_given(model, start)
    if n_plus is not None:
        return Start(_exactly(whole("n_plus", n_plus, 0, model.n_free)))
    density = 0.5 if density is None else real("density", density, 0, 1)
    if independent:
        return Start(CountLaw(sure=0, trials=model.n_free, chance=density))
    return Start(_closest_to(density, model.n_free))
