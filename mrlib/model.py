"""A system, a rule and zealots, checked together and laid out as the kernels' tables."""

import hashlib
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
from scipy.special import comb

from mrlib._arguments import choice, whole
from mrlib.kernels.counts import Chain
from mrlib.kernels.jit import Array
from mrlib.kernels.plain import Draws, Moves
from mrlib.kernels.sliced import Stencil
from mrlib.machine import require_memory
from mrlib.rules import NAMED, Majority, Rule
from mrlib.systems import Complete, Lattice, Listed, Rows, System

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


def _zealots(system: System, zealots: Zealots | None) -> dict[int, int]:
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


class Model:
    """The process to be sampled or solved. Small to pickle: big tables are rebuilt on use."""

    def __init__(self, system: System, rule: Rule | str, zealots: Zealots | None) -> None:
        if not isinstance(system, System):
            raise TypeError(f"system must come from mrlib.ring or the like, not {system!r}")
        if isinstance(rule, str):
            rule = NAMED[choice("rule", rule, NAMED)]
        if not isinstance(rule, Rule):
            raise TypeError(f"rule must be a name or a rule such as mrlib.Majority(), not {rule!r}")
        self.system, self.n_spins, self.zealots = system, system.n_spins, _zealots(system, zealots)
        self.layout, self.rule_name = rule._layout, repr(rule)
        self.is_complete = isinstance(system, Complete)
        self.n_free = self.n_spins - len(self.zealots)
        self._check_layout()
        self.odds = {size: rule._table(size) for size in self._source_sizes()}

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in ("moves", "stencil", "draws")}

    def _check_layout(self) -> None:
        system = self.system
        if self.layout == "rounds" and (not self.is_complete or self.zealots):
            raise ValueError(f"rule {self.rule_name} needs a complete system without zealots")
        is_ring = isinstance(system, Lattice) and system.dim == 1 and system.periodic
        if self.layout == "pair" and not (is_ring and self.n_spins >= 4):
            raise ValueError(f"rule {self.rule_name} needs a ring of at least 4 spins")

    def _source_sizes(self) -> list[int]:
        system, focal = self.system, self.layout == "neighbours"
        if self.layout == "pair":
            return [2]
        if isinstance(system, Complete):
            return [system.group_size - focal]
        if isinstance(system, Lattice) and system.periodic:
            return [len(system.steps) if focal else int(system.group_size or 0)]
        require_memory(self.table_bytes, f"system {system}")
        return np.unique((system._neighbours() if focal else system._groups()).sizes).tolist()

    @property
    def table_bytes(self) -> int:
        """The peak memory that building `moves` takes."""
        focal = self.layout == "neighbours"
        entries = self.system._neighbour_entries() if focal else self.system._entries()
        return 0 if self.is_complete else 40 * entries + 40 * self.n_spins

    @property
    def per_round(self) -> int:
        """The number of groups in one attempt."""
        return self.n_spins // (self.system.group_size or 1) if self.layout == "rounds" else 1

    @cached_property
    def time_step(self) -> Fraction:
        """The time that an attempt takes: each spin is a target once per unit time on average."""
        targets = {"neighbours": 1, "pair": 2}.get(self.layout, self.system.group_size)
        if targets is None:
            sizes = self.system._groups().sizes
            return Fraction(int(sizes.sum()), len(sizes) * self.n_spins)
        return Fraction(targets * self.per_round, self.n_spins)

    @property
    def is_plain_majority(self) -> bool:
        """Whether this is the paper's model: groups of one odd size follow their majority."""
        size = self.system.group_size
        if self.layout != "group" or self.zealots or size is None or size % 2 == 0:
            return False
        return np.array_equal(self.odds[size], Majority()._table(size))

    @property
    def resists_consensus(self) -> bool:
        """Whether mixed groups favour their minority on balance, in the mean-field flow."""
        for size, (to_plus, to_minus) in self.odds.items():
            k = np.arange(size + 1)
            if self.layout in ("group", "rounds") and size <= 1000:
                gain = (size - k) * to_plus - k * to_minus
                if np.sum(comb(size, k) / 2.0**size * (2 * k - size) * gain) < -1e-9:
                    return True
        return False

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that determines the process, as JSON."""
        tables = repr([(size, table.tolist()) for size, table in self.odds.items()])
        return {
            "system": self.system._identity(),
            "layout": self.layout,
            "odds": hashlib.sha256(tables.encode()).hexdigest()[:16],
            "zealots": [list(pair) for pair in self.zealots.items()],
        }

    def zealot_mask(self) -> Array:
        """Mark the spins that never change."""
        mask = np.zeros(self.n_spins, bool)
        mask[list(self.zealots)] = True
        return mask

    @cached_property
    def moves(self) -> Moves:
        """The table of the plain kernel, for all but complete systems."""
        sites = np.arange(self.n_spins)[:, None]
        if self.layout == "neighbours":
            sources, targets = self.system._neighbours(), Rows.of_table(sites)
        elif self.layout == "pair":
            sources = Rows.of_table((sites + np.array([0, 1])) % self.n_spins)
            targets = Rows.of_table((sites + np.array([-1, 2])) % self.n_spins)
        else:
            sources = targets = self.system._groups()
        if self.zealots:
            targets = targets.keeping(~self.zealot_mask()[targets.sites])
        sizes = np.array(list(self.odds))
        row = (np.cumsum(sizes + 1) - sizes - 1)[np.searchsorted(sizes, sources.sizes)]
        # Unsigned indices spare the kernel a test for negative ones.
        lists = (array.view(np.uint64) for array in (*sources, *targets, row))
        return Moves(*lists, *np.concatenate(list(self.odds.values()), axis=1))

    @cached_property
    def stencil(self) -> Stencil:
        """The table of the sliced kernel, for periodic lattices."""
        assert isinstance(self.system, Lattice)
        return Stencil(*self.system._stencil())

    @cached_property
    def draws(self) -> Draws:
        """The table of the plain kernel, for complete systems."""
        (table,) = self.odds.values()
        size, focal = int(self.system.group_size or 0), self.layout == "neighbours"
        return Draws(size, self.per_round, focal, self.zealot_mask(), *table)

    @cached_property
    def chain(self) -> Chain:
        """The table of the counts kernel and the mean-field solution."""
        ((to_plus, to_minus),) = self.odds.values()
        size, focal = int(self.system.group_size or 0), self.layout == "neighbours"
        n_zealots = len(self.zealots)
        plus_zealots = sum(opinion > 0 for opinion in self.zealots.values())
        shape = (min(size, n_zealots) + 1, size + 1)
        rise, fall = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
        rise_chance, fall_chance = np.zeros(shape), np.zeros(shape)
        for z in range(shape[0]):
            k = np.arange(size - z + 1)
            minus = size - z - k
            rise[z, k], fall[z, k] = (minus > 0, k > 0) if focal else (minus, k)
            for a in range(z + 1):  # a of the group's z zealots are plus
                ways = comb(plus_zealots, a, exact=True)
                ways *= comb(n_zealots - plus_zealots, z - a, exact=True)
                weight = ways / comb(n_zealots, z, exact=True)
                if focal:
                    up = minus / size * to_plus[np.minimum(k + a, size - 1)]
                    down = k / size * to_minus[k + a - 1]
                else:
                    up, down = (minus > 0) * to_plus[k + a], (k > 0) * to_minus[k + a]
                rise_chance[z, k] += weight * up
                fall_chance[z, k] += weight * down
        counts = (self.n_spins, plus_zealots, n_zealots - plus_zealots, size, self.per_round)
        return Chain(*counts, rise, rise_chance, fall, fall_chance)
