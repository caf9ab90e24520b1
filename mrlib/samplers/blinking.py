"""Prove that synchronous rounds never agree, as when two halves of a lattice swap for ever."""

import numpy as np

from mrlib.arrays import Array
from mrlib.model import Model
from mrlib.samplers.moves import Moves

_SPARE_ROUNDS = 64
_LONGEST_PERIOD = 12
_CELLS_AT_ONCE = 2**20


def _any_between(is_possible: Array, first: Array, last: Array) -> Array:
    """Tell whether any entry from `first` to `last` is possible."""
    so_far = np.concatenate([[0], is_possible.cumsum()])
    return so_far[last + 1] > so_far[first]


class _Possibilities:
    """What one round can make of spins of which it is only known what each may be."""

    def __init__(self, model: Model, moves: Moves) -> None:
        self.moves = moves
        table = model.table.written_out()
        self.neighbours = table.as_matrix(model.n_spins).astype(np.int32)
        self.neighbours.setdiag(0)
        self.row = self.moves.row[table.sizes - 1][:, None]
        self.degree = (table.sizes - 1)[:, None]

    def after(self, may_be_plus: Array, may_be_minus: Array) -> tuple[Array, Array]:
        """Take both masks, by site and run, one round further."""
        moves = self.moves
        fewest = self.row + self.degree - self.neighbours @ may_be_minus
        most = self.row + self.neighbours @ may_be_plus

        def may_end(now: Array, other: Array, to_it: Array, away: Array) -> Array:
            stays = now & _any_between(away < 1, fewest, most)
            turns = other & _any_between(to_it > 0, fewest, most)
            return np.where(moves.free[:, None], stays | turns, now)

        return (
            may_end(may_be_plus, may_be_minus, moves.to_plus, moves.to_minus),
            may_end(may_be_minus, may_be_plus, moves.to_minus, moves.to_plus),
        )


def _on_a_table(possibilities: _Possibilities, plus: Array, most_rounds: int, stop: Array) -> Array:
    """Follow the possibilities until they repeat. If they never allowed consensus, nothing does."""
    may_be = (plus.T, ~plus.T)
    may_agree = np.zeros(len(plus), bool)
    has_repeated = np.zeros(len(plus), bool)
    for number in range(most_rounds):
        if number % _LONGEST_PERIOD == 0:
            earlier = may_be
        may_agree |= may_be[0].all(axis=0) | may_be[1].all(axis=0)
        may_be = possibilities.after(*may_be)
        has_repeated |= ((may_be[0] == earlier[0]) & (may_be[1] == earlier[1])).all(axis=0)
        if (may_agree | has_repeated).all() or stop[0]:
            break
    return has_repeated & ~may_agree


def _swap_for_ever(model: Model, plus: Array) -> Array:
    """In mean field a round is certain only if each spin hears all the others."""
    odds = model.odds.get(model.n_spins - 1)
    if odds is None or len(model.odds) > 1 or model.zealots:
        return np.full(len(plus), model.zealots.are_rivals)
    count = plus.sum(axis=1).clip(1, model.n_spins - 1)

    def all_flip(count: Array) -> Array:
        return (odds[0, count] == 1) & (odds[1, count - 1] == 1)

    return all_flip(count) & all_flip(model.n_spins - count)


def never_agree(model: Model, moves: Moves, plus: Array, stop: Array) -> Array:
    """Tell from which rows of `plus` spins no history of rounds leads to consensus."""
    if model.is_complete:
        return _swap_for_ever(model, plus)
    possibilities = _Possibilities(model, moves)
    most_rounds = 2 * model.system.span + _SPARE_ROUNDS
    parts = np.array_split(plus, 1 + plus.size // _CELLS_AT_ONCE)
    return np.concatenate([_on_a_table(possibilities, part, most_rounds, stop) for part in parts])
