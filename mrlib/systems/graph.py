"""Search a system of listed groups breadth first, from spins to groups to spins."""

from typing import NamedTuple

from mrlib.arrays import Array
from mrlib.compiled.jit import helper, kernel


class Side(NamedTuple):
    """The spins, or the groups. Node i leads to `links[start[i]:start[i + 1]]` on the other side.

    `seen` marks the nodes that the search has reached.
    """

    start: Array
    links: Array
    seen: Array


@helper
def _spread(level: Array, here: Side, there: Side, queue: Array, tail: int) -> int:
    """Queue the nodes that one `level` leads to for the first time. Return the new tail."""
    for node in level:
        for other in here.links[here.start[node] : here.start[node + 1]]:
            # Without a branch on what was fetched, many cache misses can overlap.
            queue[tail] = other
            tail += not there.seen[other]
            there.seen[other] = True
    return tail


@kernel
def explore(spins: Side, groups: Side, queue: Array, part: Array) -> int:
    """Search each connected part from its first spin, and return the greatest depth reached.

    `part` gets the number of each spin's part. `queue` needs room for all nodes, and one more.
    """
    deepest = n_parts = head = tail = 0
    for root in range(part.size):
        if spins.seen[root]:
            continue
        spins.seen[root] = True
        queue[tail] = root
        tail += 1
        depth = 0
        while head < tail:
            level = queue[head:tail]
            head = tail
            if depth % 2 == 0:
                for spin in level:
                    part[spin] = n_parts
                tail = _spread(level, spins, groups, queue, tail)
            else:
                tail = _spread(level, groups, spins, queue, tail)
            deepest = max(deepest, depth)
            depth += 1
        n_parts += 1
    return deepest
