"""Spins that never change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from mrlib.arguments import real
from mrlib.arrays import Array
from mrlib.systems import Complete, System
from mrlib.systems.base import SIGNS

Zealots = Mapping[Any, int] | float | tuple[float, float] | None
"""Opinions by label or position; or the share of plus zealots; or the shares of plus and minus."""

_ROUNDING = 1e-7
"""Two shares in single precision can add up to this much over 1."""


@dataclass(frozen=True)
class Placement:
    """Where the zealots are.

    Attributes:
        sites: those of each opinion, in increasing order. A share takes the first sites, as ranges
            that need no memory.
        is_scattered: whether these only count the zealots, and each run gets places of its own.
    """

    sites: Sequence[Array | range]
    is_scattered: bool = False

    def __len__(self) -> int:
        return sum(map(len, self.sites))

    @property
    def counts(self) -> Array:
        """The zealots of each opinion."""
        return np.array(list(map(len, self.sites)))

    @property
    def n_plus(self) -> int:
        """The plus zealots."""
        return len(self.sites[1])

    @property
    def are_rivals(self) -> bool:
        """Whether several opinions have zealots, so that there can be no consensus."""
        return bool(np.count_nonzero(self.counts) > 1)

    def mark(self, spins: Array, value: int | None = None) -> None:
        """Write each zealot's opinion at its place in `spins`, or else one `value` for all."""
        for opinion, sites in enumerate(self.sites):
            places = slice(sites.start, sites.stop) if isinstance(sites, range) else sites
            spins[places] = opinion if value is None else value

    def by_site(self, names: Sequence[int]) -> dict[int, int]:
        """Return each zealot's opinion, by its `names`, in the order of the sites."""
        opinions = zip(names, self.sites, strict=True)
        return dict(sorted((int(site), name) for name, sites in opinions for site in sites))

    def scattered(self, n_spins: int, seed: int) -> "Placement":
        """Draw the places of one run."""
        # The raw stream is the same in every NumPy.
        shuffled = np.random.PCG64(seed).random_raw(n_spins).argsort()
        return replace(self, sites=[np.sort(shuffled[sites]) for sites in self.sites])


def _nearest_count(share: float, n_spins: int) -> int:
    count = round(share * n_spins)
    if share and not count:
        raise ValueError(f"a share of {share:g} in zealots rounds to none of the {n_spins} spins")
    return count


def _of_shares(system: System, plus_share: object, minus_share: object) -> Placement:
    """Make these shares of the spins zealots. In mean field all places are alike."""
    plus_share = real("a share in zealots", plus_share, 0, 1)
    minus_share = real("a share in zealots", minus_share, 0, 1)
    n_plus = _nearest_count(plus_share, system.n_spins)
    n_all = n_plus + _nearest_count(minus_share, system.n_spins)
    if n_all > system.n_spins and plus_share + minus_share > 1 + _ROUNDING:
        raise ValueError(f"the shares in zealots add up to more than all {system.n_spins} spins")
    n_all = min(n_all, system.n_spins)  # Two halves may both have been rounded up.
    is_scattered = n_all > 0 and not isinstance(system, Complete)
    return Placement([range(n_plus, n_all), range(n_plus)], is_scattered)


def _is_share(value: object) -> bool:
    """A whole number other than 0 may be meant as a count, or as a site."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and (value == 0 or not isinstance(value, Integral))


def locate_zealots(system: System, zealots: Any, names: Sequence[int] = SIGNS) -> Placement:
    """Check `zealots`, whose opinions go by these `names`, and find their sites."""
    given = zealots.tolist() if isinstance(zealots, np.ndarray) else zealots
    if given is None or (_is_share(given) and given == 0):
        return Placement([range(0)] * len(names))
    if hasattr(given, "items"):
        opinions = system.by_site("zealots", given, names)
        sites = np.array(list(opinions), np.int64)
        held = np.array(list(opinions.values()))
        return Placement([sites[held == name] for name in names])
    if names != SIGNS:
        raise ValueError("a share in zealots does not go with counts= or opinions=; name each one")
    if _is_share(given):
        return _of_shares(system, given, 0)
    is_pair = isinstance(given, tuple | list) and len(given) == 2
    if is_pair and (isinstance(given, tuple) or all(map(_is_share, given))):
        return _of_shares(system, *given)
    raise TypeError(f"zealots must be like {{0: +1}}, or a share like 0.1, not {zealots!r}")
