"""Synchronous rounds, in which any state can lead to any other. Their matrices are full."""

import numpy as np
from scipy import sparse, stats

from mrlib.arrays import Array
from mrlib.exact.listed import ListedChain
from mrlib.model import Model

MOST_COUNTED = 2000
MOST_ENUMERATED = 11


def _chain(model: Model, count: Array, step: Array) -> ListedChain:
    np.fill_diagonal(step, 0)
    return ListedChain(model, count, sparse.csr_array(step))


def _chances_to_flip(model: Model, plus: Array) -> Array:
    """Return for each number of `plus` spins the chance that a minus one, and a plus one, flips."""
    others = model.n_spins - 1
    if model.hears_all:
        to_plus, to_minus = model.odds[others]
        return np.array([to_plus.take(plus, mode="clip"), to_minus.take(plus - 1, mode="clip")])
    flips = np.zeros((2, len(plus)))
    for size, chance in model.size_chances.items():
        votes = np.arange(size)
        for own, odds in enumerate(model.odds[size - 1]):
            heard = (plus - own).clip(0, others)[:, None]
            polls = stats.hypergeom.pmf(votes, others, heard, size - 1) if size > 1 else 1
            flips[own] += chance * np.sum(polls * odds, axis=-1)
    return flips.clip(0, 1)


def _counted(model: Model) -> ListedChain:
    """The plus spins that stay and the minus ones that flip are two independent binomials."""
    n_free = model.n_free
    count = np.arange(n_free + 1)
    up, down = _chances_to_flip(model, count + model.zealots.n_plus)
    step = np.empty((len(count), len(count)))
    for n in count:
        stayers = stats.binom.pmf(count[: n + 1], n, down[n])[::-1]
        converts = stats.binom.pmf(count[: n_free - n + 1], n_free - n, up[n])
        step[n] = np.convolve(stayers, converts)
    return _chain(model, count, step)


def _enumerated(model: Model) -> ListedChain:
    """Bit i of a state is the free spin i, and each flips by itself."""
    free = np.flatnonzero(model.free_mask())
    states = np.arange(2 ** len(free))
    spins = np.zeros((model.n_spins, len(states)), int)
    model.zealots.mark(spins)
    spins[free] = states >> np.arange(len(free))[:, None] & 1
    step = np.ones((len(states), len(states)))
    for site, *voters in model.table.lists():
        if site in free:
            own = spins[site]
            to_plus, to_minus = model.odds[len(voters)]
            entry = spins[voters].sum(axis=0)
            flips = np.where(own, to_minus[entry], to_plus[entry])[:, None]
            step *= np.where(own[:, None] == own, 1 - flips, flips)
    return _chain(model, spins[free].sum(axis=0), step)


def chain(model: Model) -> ListedChain:
    """Return the chain of a `model` with synchronous rounds.

    Raises:
        ValueError: if it has too many spins.
    """
    most = MOST_COUNTED if model.is_complete else MOST_ENUMERATED
    if model.n_free > most:
        raise ValueError(
            f"synchronous=True is solved for up to {most} free spins here; use simulate"
        )
    return _counted(model) if model.is_complete else _enumerated(model)
