"""Spins that never change."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from mrlib.arguments import real
from mrlib.arrays import Array
from mrlib.machine import require_memory
from mrlib.systems import Complete, System

Zealots = Mapping[Any, int] | float | tuple[float, float] | None
"""Opinions by label or position; or the share of plus zealots; or the shares of plus and minus."""

_ROUNDING = 1e-7
"""Two shares in single precision can add up to this much over 1."""
_MOST_LISTED = 1000
_BYTES_IN_A_LIST = 250
_BYTES_AS_TEXT = 20
_SITES_IN_A_BLOCK = 2**14


@dataclass(frozen=True)
class Placement:
    """The sites of the `plus` and the `minus` zealots, in increasing order.

    A share takes the first sites, as ranges that need no memory. Outside mean field it
    `is_scattered`: those sites only count the zealots, and each run gets places of its own.
    """

    plus: Array | range = range(0)
    minus: Array | range = range(0)
    is_scattered: bool = False

    def __len__(self) -> int:
        return len(self.plus) + len(self.minus)

    def mark(self, spins: Array, plus: int, minus: int) -> None:
        """Write one value at the `plus` zealots' places in `spins`, and one at the `minus` ones."""
        for sites, value in ((self.plus, plus), (self.minus, minus)):
            spins[slice(sites.start, sites.stop) if isinstance(sites, range) else sites] = value

    def scattered(self, n_spins: int, seed: int) -> "Placement":
        """Draw the places of one run."""
        # The raw stream is the same in every NumPy.
        shuffled = np.random.PCG64(seed).random_raw(n_spins).argsort()
        return Placement(np.sort(shuffled[self.plus]), np.sort(shuffled[self.minus]))

    def pairs(self) -> list[list[int]]:
        """List each site with its opinion, in the order of the sites."""
        require_memory(_BYTES_IN_A_LIST * len(self), f"listing {len(self)} zealots")
        plus = [[int(site), 1] for site in self.plus]
        minus = [[int(site), -1] for site in self.minus]
        return sorted(plus + minus)

    def _blocks_of_text(self) -> Iterator[str]:
        if not isinstance(self.plus, range):
            yield str(self.pairs())[1:-1]
            return
        for sites, opinion in ((self.plus, 1), (self.minus, -1)):
            for first in range(0, len(sites), _SITES_IN_A_BLOCK):
                block = sites[first : first + _SITES_IN_A_BLOCK]
                yield ", ".join(f"[{site}, {opinion}]" for site in block)

    def pairs_as_json(self) -> bytearray:
        """Return the text of `pairs`, which enters the seed, without a list for a share."""
        if self.is_scattered:
            return bytearray(json.dumps(self.record()).encode())
        require_memory(_BYTES_AS_TEXT * len(self), f"seeding runs with {len(self)} zealots")
        text = bytearray(b"[")
        for number, block in enumerate(self._blocks_of_text()):
            text += f"{', ' if number else ''}{block}".encode()
        text += b"]"
        return text

    def record(self) -> list[list[int]] | dict[str, int]:
        """Return the `pairs`. Of a share that is scattered or large, the two counts say all."""
        if self.is_scattered or (isinstance(self.plus, range) and len(self) > _MOST_LISTED):
            return {"plus": len(self.plus), "minus": len(self.minus)}
        return self.pairs()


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
    return Placement(range(n_plus), range(n_plus, n_all), is_scattered)


def _is_share(value: object) -> bool:
    """A whole number other than 0 may be meant as a count, or as a site."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and (value == 0 or not isinstance(value, Integral))


def locate_zealots(system: System, zealots: Zealots) -> Placement:
    """Check `zealots`, and find their sites."""
    if zealots is None:
        return Placement()
    if hasattr(zealots, "items"):
        opinions = system.by_site("zealots", zealots)
        sites = np.array(list(opinions), np.int64)
        is_plus = np.array(list(opinions.values())) > 0
        return Placement(sites[is_plus], sites[~is_plus])
    shares: Any = zealots.tolist() if isinstance(zealots, np.ndarray) else zealots
    if _is_share(shares):
        return _of_shares(system, shares, 0)
    is_pair = isinstance(shares, tuple | list) and len(shares) == 2
    if is_pair and (isinstance(shares, tuple) or all(map(_is_share, shares))):
        return _of_shares(system, shares[0], shares[1])
    raise TypeError(f"zealots must be like {{0: +1}}, or a share like 0.1, not {zealots!r}")
