"""Breadth-first search of a hypergraph."""

from mrlib.arrays import Array
from mrlib.kernels.jit import kernel


@kernel
def explore(
    seat_start: Array,
    seats: Array,
    member_start: Array,
    members: Array,
    seen: Array,
    queue: Array,
    part: Array,
) -> int:
    """Search each connected part from its first spin, and return the greatest depth reached.

    Levels of spins alternate with levels of groups. `seats` lists the groups of each spin, and
    `members` the spins of each group. `seen` marks first the spins and then the groups. `part`
    gets, for each spin, the first spin of its part.
    """
    n_spins, deepest, head, tail = seat_start.size - 1, 0, 0, 0
    for root in range(n_spins):
        if seen[root]:
            continue
        seen[root], queue[tail], depth = True, root, 0
        tail += 1
        while head < tail:
            deepest, level = max(deepest, depth), queue[head:tail]
            head, from_spins = tail, depth % 2 == 0
            start, onward = (seat_start, seats) if from_spins else (member_start, members)
            marks = seen[n_spins:] if from_spins else seen[:n_spins]
            for node in level:
                if from_spins:
                    part[node] = root
                for other in onward[start[node] : start[node + 1]]:
                    # Without a branch on what was fetched, many cache misses can overlap.
                    queue[tail] = other
                    tail += not marks[other]
                    marks[other] = True
            depth += 1
    return deepest
