"""Observables that have parameters, or that the kernel must follow. `observables` has the rest."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mrlib.arguments import whole
from mrlib.arrays import Array
from mrlib.systems import Lattice, System


def as_rows(spins: ArrayLike, system: System, signs: bool) -> tuple[Array, tuple[int, ...]]:
    """Return one flat configuration to a row, and the shape of the array that they formed.

    Raises:
        ValueError: if they are not of this `system`, or should hold only `signs` and do not.
    """
    array = np.asarray(spins)
    shape = system.shape if array.shape[-len(system.shape) :] == system.shape else (system.n_spins,)
    if array.shape[-len(shape) :] != shape:
        raise ValueError(f"spins must end in the shape {system.shape}, not have {array.shape}")
    if signs and (array.dtype == bool or not (np.abs(array) == 1).all()):
        raise ValueError("spins must hold only +1 and -1")
    return array.reshape(-1, system.n_spins), array.shape[: -len(shape)]


class Measure:
    """An observable that a store can keep, since its `identity` says all about it.

    Attributes:
        name: what a trace calls it.
        follows_flips: whether it is given, in place of the spins, which of them never flipped.
    """

    name: str
    follows_flips = False

    @property
    def identity(self) -> Any:
        """Its parameters, as JSON."""
        return None

    def __call__(self, spins: Array, system: System) -> Array:
        """Return a value for each row of `spins` on this `system`."""
        raise NotImplementedError


class Configurations(Measure):
    """The observable that keeps everything."""

    name = "configurations"

    def __call__(self, spins: Array, system: System) -> Array:
        """Return each row of `spins` in the shape of the `system`."""
        return spins.reshape(-1, *system.shape)


class Persistence(Measure):
    """The share of the spins that have not flipped since time 0. Snapshots would miss some."""

    name = "persistence"
    follows_flips = True

    def __call__(self, spins: Array, system: System) -> Array:
        """Return the mean of each row of `spins`, which mark the unflipped ones of a `system`."""
        return spins.mean(axis=1)


@dataclass(frozen=True)
class Shares(Measure):
    """The share of the spins that holds each of `n_opinions`."""

    n_opinions: int
    name = "shares"

    def __call__(self, spins: Array, system: System) -> Array:
        """Return the shares in each row of `spins`, on any `system`."""
        counts = [np.bincount(row, minlength=self.n_opinions) for row in spins]
        return np.array(counts) / system.n_spins


def _mean_product(grid: Array, lattice: Lattice, displacement: Array) -> Array:
    """Multiply spins that lie this far apart. An open edge leaves out the pairs that cross it."""
    moved = np.roll(grid, -displacement, range(1, grid.ndim))
    inside = [slice(None)]
    for step, wraps in zip(displacement, lattice.wraps, strict=True):
        inside.append(
            slice(None) if wraps or not step else slice(-step) if step > 0 else slice(-step, None)
        )
    agree = (grid == moved)[tuple(inside)].reshape(len(grid), -1)
    return 2 * np.count_nonzero(agree, axis=1) / agree.shape[1] - 1


class Correlation(Measure):
    """The mean product of two spins that lie some distances apart, along the lines of a lattice.

    Args:
        distances: whole numbers of steps. A trace gets a value for each.

    Raises:
        ValueError, TypeError: if there is none, or one is negative or no whole number.

    Example:
        >>> near = mrlib.observables.Correlation([0, 1, 2])
        >>> near(numpy.array([[1, 1, -1, -1]]), mrlib.ring(4)).tolist()
        [[1.0, 0.0, -1.0]]
    """

    name = "correlation"

    def __init__(self, distances: Iterable[int] | int) -> None:
        listed = distances if isinstance(distances, Iterable) else [distances]
        self.distances = [whole("a distance", distance) for distance in listed]
        if not self.distances:
            raise ValueError("distances is empty")

    def __repr__(self) -> str:
        return f"Correlation({self.distances})"

    @property
    def identity(self) -> list[int]:
        """The distances."""
        return self.distances

    def __call__(self, spins: Array, system: System) -> Array:
        """Return the correlation at each distance among the `spins` of a lattice `system`.

        Raises:
            ValueError: if it is no lattice, or has a side that is no longer than a distance.
        """
        if not isinstance(system, Lattice):
            raise ValueError("observables: correlation needs a lattice")
        whole("a distance", max(self.distances), 0, min(system.shape) - 1)
        rows, leading = as_rows(spins, system, signs=True)
        grid = rows.reshape(-1, *system.shape)
        lines = system.steps[: len(system.steps) // 2]
        by_distance = [
            np.mean([_mean_product(grid, system, distance * step) for step in lines], axis=0)
            for distance in self.distances
        ]
        return np.column_stack(by_distance).reshape(*leading, -1)


def is_built_in(observable: object) -> bool:
    """Tell whether `observable` is one of these. A subclass could measure anything."""
    return type(observable) in (Configurations, Persistence, Shares, Correlation)
