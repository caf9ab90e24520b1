"""The argument `zealots`: spins that never change."""

from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from mrlib.arguments import whole
from mrlib.systems import Listed, System

Zealots = Mapping[Any, int]


def _site(system: System, key: Hashable, positions: Mapping[str, int]) -> int:
    """Find a spin by label; on built-in systems, by position or coordinates."""
    if isinstance(system, Listed):
        if str(key) not in positions:
            raise ValueError(f"zealots names {key!r}, which is not a label of this system")
        return positions[str(key)]
    if isinstance(key, tuple) and len(key) == len(system.shape):
        place = [whole("a coordinate in zealots", x, 0, system.shape[0] - 1) for x in key]
        return int(np.ravel_multi_index(place, system.shape))
    position = int(key) if isinstance(key, str) and key.isdecimal() else key
    return whole("a position in zealots", position, 0, system.n_spins - 1)


def locate_zealots(system: System, zealots: Zealots | None) -> dict[int, int]:
    """Check `zealots`, and return their opinions by position."""
    if zealots is None:
        return {}
    if not isinstance(zealots, Mapping):
        raise TypeError(f"zealots must map spins to +1 or -1, such as {{0: +1}}, not {zealots!r}")
    names = system.names if isinstance(system, Listed) else ()
    positions = {name: i for i, name in enumerate(names)}
    for key, opinion in zealots.items():
        if isinstance(opinion, bool) or not isinstance(opinion, Integral) or opinion not in (1, -1):
            raise ValueError(f"zealots[{key!r}] must be +1 or -1, not {opinion!r}")
    sites = {_site(system, key, positions): int(opinion) for key, opinion in zealots.items()}
    if len(sites) < len(zealots):
        raise ValueError("zealots names one spin twice")
    return dict(sorted(sites.items()))
