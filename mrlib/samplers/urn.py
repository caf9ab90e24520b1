"""Draw groups from a complete system, with a size that may itself be drawn."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import helper
from mrlib.compiled.stream import below, uniform


class Urn(NamedTuple):
    """All sites, from which some are taken into the seats.

    Attributes:
        sizes, up_to: the sizes of a group, and the chance of each or of an earlier one.
        order: the sites, in their natural order between two draws.
        seats: those that were drawn last.
    """

    sizes: Array
    up_to: Array
    order: Array
    seats: Array


def filled(chances: dict[int, float], n_spins: int, n_seats: int) -> Urn:
    """Make an urn for one worker. With no `chances` it is empty, for a system that needs none."""
    return Urn(
        sizes=np.array(list(chances), np.int64),
        up_to=np.cumsum(list(chances.values()), dtype=float),
        order=np.arange(n_spins if chances else 0, dtype=np.int32),
        seats=np.zeros(n_seats, np.int32),
    )


@helper
def draw_size(urn: Urn, stream: Array) -> int:
    """Draw the size of a group. A single size takes no random number."""
    kind = 0
    if urn.sizes.size > 1:
        toss = uniform(stream)
        while kind < urn.sizes.size - 1 and toss >= urn.up_to[kind]:
            kind += 1
    return urn.sizes[kind]


@helper
def seat(urn: Urn, count: int, stream: Array) -> None:
    """Fill so many seats with distinct sites, by the first steps of a shuffle, and undo those."""
    order = urn.order
    for place in range(count):
        other = place + below(stream, order.size - place)
        urn.seats[place] = order[other]
        order[other] = order[place]
    for place in range(count):
        order[place] = place
        order[urn.seats[place]] = urn.seats[place]
