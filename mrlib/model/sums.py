"""A weighted sum that comes out the same on every processor, to the last bit.

A digest of a rule's odds enters the seed, so the last bit counts. BLAS rounds in a way that depends
on the processor. The way chosen here is that of OpenBLAS with AVX2, which keeps the numbers that
release 1.1 gave there, and all those on which processors agreed.
"""

import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from mrlib.arrays import Array

_by_blas = ContextVar("by_blas", default=False)


@contextmanager
def by_blas() -> Iterator[None]:
    """Round as this machine's BLAS does, to find the samples that were stored under such sums."""
    token = _by_blas.set(True)
    try:
        yield
    finally:
        _by_blas.reset(token)


def _in_fixed_order(terms: Mapping[int, Array], length: int) -> Array:
    """Add some `terms` of a list of this `length`: in twos while four are left, then singly."""
    paired = length - length % 4
    total = np.zeros(2)
    for _, places in itertools.groupby(sorted(terms), lambda k: k - k % 2 if k < paired else k):
        total += sum(terms[k] for k in places)
    return total


def weighted(weights: Mapping[int, float], pairs: Array) -> Array:
    """Return the sum of some `pairs` of numbers, which are given `weights` by their row."""
    if _by_blas.get():
        return np.array([weights.get(k, 0.0) for k in range(len(pairs))]) @ pairs
    return _in_fixed_order({k: weight * pairs[k] for k, weight in weights.items()}, len(pairs))
