"""Starting configurations: first the number of plus spins, then where they sit."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import kernel
from mrlib.compiled.stream import below, binomial, uniform

UNDRAWN = 2
"""In a template, a site whose spin is still to be drawn."""


class CountLaw(NamedTuple):
    """The number of plus spins is `sure` + Binomial(`trials`, `chance`)."""

    sure: int
    trials: int
    chance: float


@kernel
def draw_count(law: CountLaw, stream: Array) -> int:
    """Draw a starting number of plus spins."""
    if law.trials == 1:
        return law.sure + (uniform(stream) < law.chance)
    return law.sure + binomial(stream, law.trials, law.chance)


@kernel
def draw_counts(law: CountLaw, streams: Array, counts: Array) -> None:
    """Draw the starting number of plus spins of each run from that run's stream."""
    for run in range(counts.size):
        counts[run] = draw_count(law, streams[run : run + 1])


@kernel
def place(template: Array, undrawn: int, counts: Array, streams: Array, spins: Array) -> None:
    """Copy `template` to each run, with `counts[run]` of its `undrawn` sites plus, uniformly."""
    for run in range(counts.size):
        row = spins[run]
        stream = streams[run : run + 1]
        # Scatter the rarer opinion, so that at least half of the drawn sites are vacant.
        rare = 1 if 2 * counts[run] <= undrawn else 0
        missing = min(counts[run], undrawn - counts[run])
        for site in range(template.size):
            row[site] = 1 - rare if template[site] == UNDRAWN else template[site]
        while missing > 0:
            drawn = np.uint64(below(stream, template.size))
            if template[drawn] == UNDRAWN:
                missing -= row[drawn] != rare
                row[drawn] = rare
