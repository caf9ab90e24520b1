"""Walk along every wall of a two-coloured triangular lattice on a torus.

Each site has six neighbours, in directions 0 to 5, counted anticlockwise from the right. A piece
of wall lies between a plus site and its minus neighbour in some direction. The two share a third
neighbour, one direction further on, and its colour tells which way the wall turns. So walls never
branch, and each walk comes back to where it began: round an area, or round the torus.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import opaque
from mrlib.compiled.jit import helper, kernel

# A step in each direction, along the rows and along the axis at 60 degrees to them.
STEP_X = np.array([1, 0, -1, -1, 0, 1])
STEP_Y = np.array([0, 1, 1, 0, -1, -1])
# A wall that passes between two sites of a row has the plus one on its left (+1) or right (-1).
_CROSSING = np.array([1, 0, 0, -1, 0, 0])
# The next direction anticlockwise, and the next one clockwise.
_TURNED = np.array([[1, 2, 3, 4, 5, 0], [5, 0, 1, 2, 3, 4]], np.uint32)


class Survey(NamedTuple):
    """What the walls of each colouring enclose, in sites.

    Attributes:
        largest: the most that one closed wall encloses.
        lasting_plus: the plus sites that are left once all closed walls have shrunk away.
        stripe: the squared length of a wall that winds, were it straight, or 0 if none does.
    """

    largest: Array
    lasting_plus: Array
    stripe: Array


@helper
def _walk(
    plus: Array, neighbours: Array, walked: Array, site: np.uint32, direction: np.uint32
) -> tuple[int, int, int]:
    """Follow one wall. Return its displacement, x and y, and the signed area inside it.

    In each row the sites inside lie between two crossings, so adding and subtracting the places
    of the crossings counts them. The area is positive if the wall has plus on its inside.
    """
    x = y = area = 0
    while not walked[site, direction]:
        walked[site, direction] = True
        area += _CROSSING[direction] * x + (direction == 0)
        ahead = _TURNED[0, direction]
        third = neighbours[site, ahead]
        if plus[third]:
            site = third
            x += STEP_X[ahead]
            y += STEP_Y[ahead]
            direction = _TURNED[1, direction]
        else:
            direction = ahead
    return x, y, area


@kernel
def survey(colourings: Array, neighbours: Array, walked: Array, found: Survey) -> None:
    """Fill the zeroed `found` for each row of `colourings`, on a lattice with these `neighbours`.

    `walked` is work space.
    """
    for sample in range(len(colourings)):
        plus = colourings[sample]
        walked[:] = False
        for site in range(plus.size):
            found.lasting_plus[sample] += plus[site]
            # A closed wall faces every way. Winding ones come in pairs that face opposite ways.
            for direction in range(2):
                is_wall = plus[site] > plus[neighbours[site, direction]]
                is_new = np.int64(is_wall ^ walked[site, direction])  # Only walls are walked.
                if not opaque(is_new):  # So it stays one branch, which is well predicted.
                    continue
                x, y, area = _walk(plus, neighbours, walked, np.uint32(site), np.uint32(direction))
                if x == 0 and y == 0:
                    found.largest[sample] = max(found.largest[sample], abs(area))
                    found.lasting_plus[sample] -= area
                else:
                    found.stripe[sample] = x * x + x * y + y * y
