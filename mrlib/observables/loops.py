"""Search a two-dimensional configuration for domains that wind round it."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import helper, kernel

STRIDE = 1 << 31
"""A displacement (x, y) is kept as the one integer x * STRIDE + y."""
_UNSEEN = 1 << 62


class Search(NamedTuple):
    """A lattice, and room to search it.

    Attributes:
        neighbours: the site that each step leads to from each site, or -1 past an open edge.
        steps: the displacement of each step.
        place: where each site was found, on unrolling its domain on to the plane.
        queue: the sites in the order in which they were found.
    """

    neighbours: Array
    steps: Array
    place: Array
    queue: Array


def scratch(neighbours: Array, steps: Array) -> Search:
    """Make room to search a lattice, whose `steps` are rows of x and y."""
    place, queue = np.empty((2, len(neighbours)), np.int64)
    return Search(neighbours, steps @ [STRIDE, 1], place, queue)


@helper
def _loop_through(root: int, spins: Array, search: Search) -> int:
    """Unroll the domain of `root`. If a site turns up in two places, return their distance."""
    search.place[root] = 0
    search.queue[0] = root
    head = 0
    tail = 1
    while head < tail:
        site = search.queue[head]
        head += 1
        for i in range(search.steps.size):
            other = search.neighbours[site, i]
            if other < 0 or spins[other] != spins[site]:
                continue
            there = search.place[site] + search.steps[i]
            if search.place[other] == _UNSEEN:
                search.place[other] = there
                search.queue[tail] = other
                tail += 1
            elif search.place[other] != there:
                return there - search.place[other]
    return 0


@kernel
def find_loops(spins: Array, search: Search, loops: Array) -> None:
    """Give each run and opinion the displacement of one loop round the lattice, or leave it 0."""
    for run, row in enumerate(spins):
        search.place[:] = _UNSEEN
        for root in range(row.size):
            opinion = 1 if row[root] > 0 else 0
            if search.place[root] == _UNSEEN and not loops[run, opinion]:
                loops[run, opinion] = _loop_through(root, row, search)
