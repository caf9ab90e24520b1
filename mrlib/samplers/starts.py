"""Draw the starting spins of each run from its own stream."""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.jit import kernel
from mrlib.compiled.stream import (
    below,
    binomial,
    uniform,
)
from mrlib.model import Model, Start

_UNDRAWN = 2
"""In a template, a site whose spin is still to be drawn."""

_INDEPENDENT = -1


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
def _draw_counts(law: CountLaw, streams: Array, counts: Array) -> None:
    """Draw the starting number of plus spins of each run from that run's stream."""
    for run in range(counts.size):
        counts[run] = draw_count(law, streams[run : run + 1])


@kernel
def _place(template: Array, undrawn: int, counts: Array, streams: Array, spins: Array) -> None:
    """Copy `template` to each run, with `counts[run]` of its `undrawn` sites plus, uniformly."""
    for run in range(counts.size):
        row = spins[run]
        stream = streams[run : run + 1]
        # Scatter the rarer opinion, so that at least half of the drawn sites are vacant.
        rare = 1 if 2 * counts[run] <= undrawn else 0
        missing = min(counts[run], undrawn - counts[run])
        for site in range(template.size):
            row[site] = 1 - rare if template[site] == _UNDRAWN else template[site]
        while missing > 0:
            drawn = np.uint64(below(stream, template.size))
            if template[drawn] == _UNDRAWN:
                missing -= row[drawn] != rare
                row[drawn] = rare


@kernel
def _deal(deck: Array, n_spare: int, names: Array, streams: Array, dealt: Array) -> None:
    """Shuffle a `deck` of opinions for each run.

    Its last `n_spare` cards first get distinct opinions, drawn from the work space `names`. With
    `_INDEPENDENT` in place of that number, each card is drawn by itself.
    """
    for run in range(streams.size):
        stream = streams[run : run + 1]
        row = dealt[run]
        if n_spare == _INDEPENDENT:
            for card in range(row.size):
                row[card] = below(stream, names.size)
            continue
        for card in range(row.size):
            row[card] = deck[card]
        for name in range(names.size):
            names[name] = name
        for spare in range(n_spare):
            other = spare + below(stream, names.size - spare)
            row[row.size - 1 - spare] = names[other]
            names[other] = names[spare]
        for card in range(row.size - 1, 0, -1):
            other = below(stream, card + 1)
            row[card], row[other] = row[other], row[card]


def count_law(start: Start) -> CountLaw:
    """Return the law of the number of free plus spins."""
    return CountLaw(sure=start.counts[1], trials=start.n_drawn, chance=start.chance)


def plus_counts(start: Start, streams: Array) -> Array:
    """Draw the number of free plus spins of each run."""
    counts = np.empty(len(streams), np.int64)
    _draw_counts(count_law(start), streams, counts)
    return counts


def _numbered_spins(model: Model, start: Start, streams: Array) -> Array:
    names = np.array(model.names, np.uint8)
    deck = np.resize(names.repeat(start.counts), model.n_free)
    dealt = np.empty((len(streams), model.n_free), np.uint8)
    _deal(deck, _INDEPENDENT if start.independent else start.n_drawn, names, streams, dealt)
    if not model.zealots:
        return dealt
    spins = np.empty((len(streams), model.n_spins), np.uint8)
    spins[:, model.free_mask()] = dealt
    model.zealots.mark(spins.T)
    return spins


def first_spins(model: Model, start: Start, streams: Array) -> Array:
    """Draw the opinions of each run."""
    if start.given is not None:
        return np.tile(start.given, (len(streams), 1))
    if model.is_numbered:
        return _numbered_spins(model, start, streams)
    template = np.full(model.n_spins, _UNDRAWN, np.uint8)
    model.zealots.mark(template)
    spins = np.empty((len(streams), model.n_spins), np.uint8)
    _place(template, model.n_free, plus_counts(start, streams), streams, spins)
    return spins
