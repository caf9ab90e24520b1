"""How runs begin."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from mrlib.arguments import flag, real, whole
from mrlib.arrays import Array
from mrlib.model.model import Model
from mrlib.systems.base import Spins

MOST_OPINIONS = 255


@dataclass(frozen=True, eq=False)
class Start:
    """The opinions of the free spins at time 0. They are placed uniformly, unless they are given.

    Attributes:
        counts: so many surely hold each opinion.
        n_drawn: the others. With plus and minus each of these is plus with the `chance`. Among
            numbered opinions they get distinct ones, or each its own if they are `independent`.
        given: the opinions of all spins, zealots too.
    """

    counts: Sequence[int]
    n_drawn: int = 0
    chance: float = 0.0
    independent: bool = False
    given: Array | None = None


def count_opinions(counts: Sequence[int] | None, opinions: int | None) -> int | None:
    """Check these two arguments. Without either, the opinions are plus and minus."""
    if counts is None:
        return None if opinions is None else whole("opinions", opinions, 2, MOST_OPINIONS)
    if np.ndim(counts) != 1 and not isinstance(counts, Mapping):
        raise TypeError(f"counts must list the spins of each opinion, not {counts!r}")
    if opinions is not None and opinions != len(counts):
        raise ValueError(f"counts has {len(counts)} entries, and opinions is {opinions}")
    return whole("the number of counts", len(counts), 2, MOST_OPINIONS)


def _from_spins(model: Model, spins: Spins) -> Start:
    model.require_known_places("start=")
    zealots = model.zealots.by_site(model.names)
    given = model.system.configuration("start", spins, zealots, model.names)
    for site, name in zealots.items():
        if model.names[given[site]] != name:
            raise ValueError(f"start contradicts zealots at position {site}")
    counts = [np.count_nonzero(given == opinion) for opinion in range(len(model.names))]
    return Start((counts - model.zealots.counts).tolist(), given=given)


def _from_counts(model: Model, counts: Any) -> Start:
    """A dictionary or a Series goes by its keys."""
    if hasattr(counts, "items") and set(counts.keys()) != set(model.names):
        raise ValueError(
            f"counts must have the keys 0 to {len(counts) - 1}, one for each opinion, "
            f"not {list(counts.keys())}"
        )
    checked = [whole("a count", counts[opinion]) for opinion in model.names]
    if sum(checked) != model.n_free:
        raise ValueError(f"counts must add up to the {model.n_free} free spins, not {sum(checked)}")
    return Start(checked)


def _from_density(density: float, n_free: int) -> Start:
    """Take the whole number below the mean count, or the one above, so that the mean is right."""
    # Rounded, so that 0.1 + 0.2 of 100 spins is exactly 30, with the same seed as 0.3.
    mean = round(Fraction(f"{density:.14g}") * n_free, 9)
    n_plus = math.floor(mean)
    n_drawn = int(mean > n_plus)
    return Start([n_free - n_plus - n_drawn, n_plus], n_drawn, chance=float(mean - n_plus))


def make_start(
    model: Model,
    *,
    density: float | None = None,
    n_plus: int | None = None,
    start: Spins | None = None,
    counts: Sequence[int] | None = None,
    independent: bool = False,
) -> Start:
    """Check these arguments of `simulate`. Without any, the split is as even as it can be."""
    if model.is_numbered and (density is not None or n_plus is not None):
        raise ValueError("density= and n_plus= do not go with counts= or opinions=")
    n_exact = sum(argument is not None for argument in (n_plus, start, counts))
    if n_exact + (density is not None) > 1:
        raise ValueError("give only one of density, n_plus, counts and start")
    if flag("independent", independent) and n_exact:
        raise ValueError("independent=True goes with density, not with n_plus, counts or start")

    if start is not None:
        return _from_spins(model, start)
    if counts is not None:
        return _from_counts(model, counts)
    if n_plus is not None:
        n_plus = whole("n_plus", n_plus, 0, model.n_free)
        return Start([model.n_free - n_plus, n_plus])
    density = 0.5 if density is None else real("density", density, 0, 1)
    if independent:
        return Start([0] * len(model.names), model.n_free, density, independent=True)
    if not model.is_numbered:
        return _from_density(density, model.n_free)
    each, n_left = divmod(model.n_free, len(model.names))
    return Start([each] * len(model.names), n_left)
