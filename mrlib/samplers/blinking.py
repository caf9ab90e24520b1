"""Prove that synchronous rounds never agree, as when two halves of a lattice swap for ever.

We follow what each spin *may be*: plus, minus or either. If that repeats before it has allowed a
consensus, nothing ever does. A spin can differ from what it might be two rounds ago only next to
one that just did. So a round visits only those, and a front that crosses a ring costs its length.
"""

from typing import NamedTuple

import numpy as np

from mrlib.arrays import Array
from mrlib.compiled.instructions import stopped
from mrlib.compiled.jit import helper, kernel
from mrlib.model import Model
from mrlib.samplers.moves import Moves, members

_SPARE_ROUNDS = 64
_LONGEST_PERIOD = 12
_MINUS, _PLUS = 1, 2


class Front(NamedTuple):
    """The work space of one proof. Rows alternate between even and odd rounds.

    Attributes:
        may_be: for each site, a bit for each opinion that it may have.
        census: how many sites have each of the four values in `may_be`.
        due: the sites to visit in that round.
        listed: for each site, the last round for which it was made due.
        earlier: a copy of `may_be`, to find periods above two.
    """

    may_be: Array
    census: Array
    due: Array
    listed: Array
    earlier: Array


@helper
def _after(moves: Moves, may_be: Array, site: int) -> int:
    """Return what a spin may be one round later."""
    if not moves.free[site]:
        return int(may_be[site])
    anchor, voters, _ = members(moves, site)
    fewest = most = moves.row[voters.size]
    for offset in voters:
        fewest += may_be[anchor + offset] == _PLUS
        most += may_be[anchor + offset] != _MINUS
    after = 0
    for entry in range(fewest, most + 1):
        if may_be[site] & _PLUS:
            after |= _PLUS * (moves.to_minus[entry] < 1) | _MINUS * (moves.to_minus[entry] > 0)
        if may_be[site] & _MINUS:
            after |= _MINUS * (moves.to_plus[entry] < 1) | _PLUS * (moves.to_plus[entry] > 0)
    return after


@helper
def _play(moves: Moves, front: Front, number: int, n_due: int) -> int:
    """Visit the sites that are due in the round of this `number`. Return how many are next."""
    now = number % 2
    n_next = 0
    for site in front.due[now, :n_due]:
        after = _after(moves, front.may_be[1 - now], site)
        if after == front.may_be[now, site]:
            continue
        front.census[now, front.may_be[now, site]] -= 1
        front.census[now, after] += 1
        front.may_be[now, site] = after
        anchor, voters, _ = members(moves, site)
        for i in range(-1, voters.size):
            near = site if i < 0 else anchor + voters[i]
            if front.listed[near] != number + 1:
                front.listed[near] = number + 1
                front.due[1 - now, n_next] = near
                n_next += 1
    return n_next


@kernel
def follow(moves: Moves, front: Front, minus_can_win: bool, most_rounds: int, stop: Array) -> bool:
    """Tell whether the possibilities repeat in time, without having allowed a consensus."""
    n_due = front.listed.size
    copied = 0
    for number in range(most_rounds + _LONGEST_PERIOD):
        now = front.may_be[number % 2]
        census = front.census[number % 2]
        if census[_MINUS] == 0 or (minus_can_win and census[_PLUS] == 0) or stopped(stop):
            return False
        if n_due == 0:
            return True
        if 0 < number - copied <= _LONGEST_PERIOD:
            site = 0
            while site < now.size and now[site] == front.earlier[site]:
                site += 1
            if site == now.size:
                return True
        if number in (2 * copied + _LONGEST_PERIOD, most_rounds - 1):
            copied = number
            for site in range(now.size):
                front.earlier[site] = now[site]
        n_due = _play(moves, front, number + 1, n_due)
    return False


def _front(plus: Array) -> Front:
    """Start from known spins. The other row holds no opinion, so that all sites are due twice."""
    may_be = np.zeros((2, len(plus)), np.uint8)
    may_be[0] = np.where(plus, _PLUS, _MINUS)
    return Front(
        may_be=may_be,
        census=np.array([np.bincount(row, minlength=4) for row in may_be]),
        due=np.tile(np.arange(len(plus), dtype=np.int32), (2, 1)),
        listed=np.zeros(len(plus), np.int64),
        earlier=may_be[0].copy(),
    )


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
    """Tell from which rows of `plus` spins no history of rounds leads to consensus.

    Among numbered opinions minus stands for several, so only a consensus on plus counts.
    """
    if model.is_complete:
        return _swap_for_ever(model, plus)
    most_rounds = 2 * model.system.span + _SPARE_ROUNDS
    minus_can_win = not model.is_numbered
    proofs = [follow(moves, _front(row), minus_can_win, most_rounds, stop) for row in plus]
    return np.array(proofs, bool)
