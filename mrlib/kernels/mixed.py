"""An attempt in a complete system whose groups differ in size."""

from mrlib.arrays import Array
from mrlib.compiled.jit import helper
from mrlib.kernels.literal import Moves
from mrlib.kernels.urn import Urn, draw_size, seat


@helper
def pick(moves: Moves, urn: Urn, in_rounds: bool, stream: Array) -> range:
    """Write the groups of one attempt into `moves`, whose sites are the urn's seats.

    A round forms groups until one no longer fits. The spins that are left then sit it out.
    """
    seated = draw_size(urn, stream)
    moves.start[1] = seated
    n_groups = 1
    while in_rounds:
        size = draw_size(urn, stream)
        if seated + size > urn.order.size:
            break
        seated += size
        n_groups += 1
        moves.start[n_groups] = seated
    seat(urn, seated, stream)
    return range(n_groups)
