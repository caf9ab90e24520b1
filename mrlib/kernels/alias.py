"""Pick moves by their weights in constant time, with Walker's alias method.

There is a slot for each move, and all slots are equally likely. A slot keeps its own move with
some chance, and otherwise gives its *alias*.
"""

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import kernel


@kernel
def pair_up(share: Array, alias: Array, queue: Array) -> None:
    """Turn `share`, whose mean is 1, into the chance that a slot keeps its own move.

    Each slot that is short of 1 is topped up from a move that has more, its `alias`. `queue` holds
    the short slots at its front, and the rich ones at its back.
    """
    n_short = 0
    first_rich = share.size
    for move in range(share.size):
        alias[move] = move
        if share[move] < 1:
            queue[n_short] = move
            n_short += 1
        else:
            first_rich -= 1
            queue[first_rich] = move
    while n_short > 0 and first_rich < share.size:
        n_short -= 1
        taker = queue[n_short]
        giver = queue[first_rich]
        alias[taker] = giver
        share[giver] = (share[giver] + share[taker]) - 1
        if share[giver] < 1:
            first_rich += 1
            queue[n_short] = giver
            n_short += 1


@kernel
def redirect(slot: int, random: np.uint64, keep: Array, alias: Array) -> int:
    """Return the move of the slot that `random` picked, by the digits that this left unused."""
    unused = random * np.uint64(keep.size)
    fraction = np.int64(unused >> np.uint64(11)) * 2.0**-53  # A float holds 53 of the 64 bits.
    return slot if fraction < keep[slot] else alias[slot]
