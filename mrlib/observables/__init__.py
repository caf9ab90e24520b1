"""Quantities measured on configurations: domains, correlators, winding.

Each takes `spins` of +1 and -1, and their `system`. `spins` may be one configuration or an array
of them, flat or in the system's shape, such as the `configurations` of a trace. Each returns a
value for every configuration. Equations are those of Krapivsky and Redner's paper.
"""

import inspect
import math
from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arrays import Array
from mrlib.observables import loops as winding_kernel
from mrlib.observables.measures import Correlation as Correlation
from mrlib.observables.measures import Persistence, as_rows
from mrlib.systems import Lattice, System

Observable = Callable[..., Array]


def _for_any_shape(on_rows: Observable) -> Observable:
    """Let a function of one flat configuration to a row take them as a user holds them."""
    needs_signs = on_rows.__name__ != "wall_density"

    @wraps(on_rows)
    def observable(spins: ArrayLike, system: System, *more: ArrayLike, **named: ArrayLike) -> Array:
        rows, leading = as_rows(spins, system, needs_signs)
        others = (np.broadcast_to(other, np.shape(spins)) for other in (*more, *named.values()))
        values = on_rows(
            rows, system, *(as_rows(other, system, needs_signs)[0] for other in others)
        )
        return values.reshape(leading + values.shape[1:])[()]

    return observable


def needs_first_spins(observable: Observable) -> bool:
    """Return whether a trace passes `observable` its first spins, as a third argument."""
    try:
        parameters = list(inspect.signature(observable).parameters.values())
    except (TypeError, ValueError):  # Some compiled functions have no signature.
        return False
    positional = [each for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]
    return len(positional) > 2 and positional[2].default is inspect.Parameter.empty


def _share(marked: Array) -> Array:
    """Return the share of true entries in each row; counting packed bits is the fastest way."""
    return np.bitwise_count(np.packbits(marked, axis=1)).sum(axis=1) / marked.shape[1]


def _wrapping_lattice(system: System, dim: int, name: str) -> Lattice:
    if not (isinstance(system, Lattice) and system.dim == dim and any(system.wraps)):
        raise ValueError(f"observables: {name} needs a periodic lattice of dimension {dim}")
    return system


@lru_cache(maxsize=2)
def _bonds(system: System) -> tuple[Array, Array]:
    """List each spin beside each of its neighbours. A trace asks for this at every time."""
    table = system.neighbourhood_table().written_out()
    is_neighbour = table.sites != table.owner
    return table.owner[is_neighbour], table.sites[is_neighbour]


_neighbours = lru_cache(maxsize=2)(Lattice.neighbours)


def _words(marked: Array) -> Array:
    """Pack each row into 64-bit words, with its first entry in the lowest bit."""
    return np.ascontiguousarray(np.packbits(marked, axis=-1, bitorder="little")).view("<u8")


def _pattern(spins: Array, system: System, pattern: str) -> Array:
    """Return the number of times per site that a run of spins such as "-+-" occurs.

    The spins are packed 64 to a word, so that each operation serves many.
    """
    n = _wrapping_lattice(system, 1, f"the pattern {pattern}").n_spins
    n_words = math.ceil(n / 64)
    beyond_the_end = np.arange(n, 64 * (n_words + 1)) % n
    plus = _words(np.hstack([spins, spins[:, beyond_the_end]]) > 0)
    found = _words(np.arange(64 * n_words) < n)
    for i, sign in enumerate(pattern):
        shifted = plus[:, :-1] >> i | plus[:, 1:] << (64 - i)
        found = found & (shifted if sign == "+" else ~shifted)
    return np.bitwise_count(found).sum(axis=1) / n


@_for_any_shape
def magnetization(spins: Array, system: System) -> Array:
    """Return the mean of the `spins`, on any `system`: m1 in Eq. 17."""
    return 2 * _share(spins > 0) - 1


@_for_any_shape
def autocorrelation(spins: Array, system: System, first: Array) -> Array:
    """Return the mean product of `spins` with the `first` ones, on any `system`.

    A trace passes the spins at its first time.
    """
    return 2 * _share(spins == first) - 1


def _wall_density_on_torus(spins: Array, lattice: Lattice) -> Array:
    grid = spins.reshape(-1, *lattice.shape)
    axes = tuple(range(1, lattice.dim + 1))
    shares = []
    for step in lattice.steps[: len(lattice.steps) // 2]:
        is_wall = grid != np.roll(grid, step, axes)
        shares.append(_share(is_wall.reshape(spins.shape)))
    return np.mean(shares, axis=0)


@_for_any_shape
def wall_density(spins: Array, system: System) -> Array:
    """Return the share of neighbouring pairs that disagree, among the `spins`.

    On a ring it is twice the N of Eq. 18.

    Raises:
        ValueError: if `system` is complete, and so has no fixed neighbours.
    """
    if isinstance(system, Lattice) and system.periodic:
        return _wall_density_on_torus(spins, system)
    own, other = _bonds(system)
    walls = [np.sum(row[own] != row[other]) for row in spins]
    return np.array(walls) / max(1, len(own))


@_for_any_shape
def triple_product(spins: Array, system: System) -> Array:
    """Return the mean product of three consecutive `spins`: m3 in Eq. 17.

    Raises:
        ValueError: if `system` is no periodic ring.
    """
    _wrapping_lattice(system, 1, "triple_product")
    products = np.roll(spins, 1, axis=1) * spins * np.roll(spins, -1, axis=1)
    return 2 * _share(products > 0) - 1


@_for_any_shape
def plus_singles(spins: Array, system: System) -> Array:
    """Return the plus domains of length 1 per site, among the `spins`: P1 in Eq. 18.

    Raises:
        ValueError: if `system` is no periodic ring.
    """
    return _pattern(spins, system, "-+-")


@_for_any_shape
def minus_singles(spins: Array, system: System) -> Array:
    """Return the minus domains of length 1 per site, among the `spins`: Q1 in Eq. 18.

    Raises:
        ValueError: if `system` is no periodic ring.
    """
    return _pattern(spins, system, "+-+")


@_for_any_shape
def single_pairs(spins: Array, system: System) -> Array:
    """Return the adjacent pairs of domains of length 1 per site, among the `spins`.

    Raises:
        ValueError: if `system` is no periodic ring.
    """
    return _pattern(spins, system, "+-+-") + _pattern(spins, system, "-+-+")


@_for_any_shape
def winding(spins: Array, system: System) -> Array:
    """Count the turns that stripes make round a torus or a cylinder.

    Domains are joined through nearest neighbours, and each is unrolled on to the plane to see
    whether it meets itself. There are stripes if a domain of each opinion does. Being disjoint,
    they then wind alike.

    Args:
        spins: the configurations.
        system: a two-dimensional lattice with at least one periodic axis.

    Returns:
        For each the turns (a, b) along the two axes, or (0, 0) without stripes. The first of
        them that is not zero is positive.

    Raises:
        ValueError: if `system` is no such lattice.

    Example:
        >>> spins = numpy.repeat([[1, -1]], 12, axis=1)
        >>> mrlib.observables.winding(spins, mrlib.hypercubic((4, 6))).tolist()
        [[0, 1]]
    """
    lattice = _wrapping_lattice(system, 2, "winding")
    search = winding_kernel.scratch(_neighbours(lattice), lattice.steps)
    loops = np.zeros((len(spins), 2), np.int64)
    winding_kernel.find_loops(np.ascontiguousarray(spins, np.int8), search, loops)
    loop = np.where(loops.all(axis=1), np.abs(loops[:, 0]), 0)
    stride = winding_kernel.STRIDE
    x = (loop + stride // 2) // stride
    y = loop - x * stride
    return np.column_stack([x, y]) // lattice.shape


def domain_lengths(ring: Array, opinion: int) -> Array:
    """Return the length of each domain of `opinion` in `ring`, which is one configuration.

    Raises:
        ValueError: if `ring` holds several.

    Example:
        >>> mrlib.observables.domain_lengths(numpy.array([1, -1, 1, -1, 1, 1]), +1).tolist()
        [1, 3]
    """
    ring = np.asarray(ring)
    if ring.ndim != 1:
        raise ValueError(f"ring must be one configuration, not an array of shape {ring.shape}")
    firsts = np.flatnonzero(ring != np.roll(ring, 1))
    if len(firsts) == 0:
        return np.array([len(ring)] if ring[0] == opinion else [], int)
    lengths = np.diff(firsts, append=firsts[0] + len(ring))
    return lengths[ring[firsts] == opinion]


NAMED: dict[str, Observable] = {
    "magnetization": magnetization,
    "autocorrelation": autocorrelation,
    "wall_density": wall_density,
    "triple_product": triple_product,
    "plus_singles": plus_singles,
    "minus_singles": minus_singles,
    "single_pairs": single_pairs,
    "winding": winding,
    "persistence": Persistence(),
}
"""The observables that `trace` takes by name."""
