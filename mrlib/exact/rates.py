"""What can happen next to one configuration."""

import numpy as np

from mrlib.arrays import Array
from mrlib.model import Model
from mrlib.model.rules import Rule
from mrlib.samplers.moves import lay_out
from mrlib.systems import System
from mrlib.systems.base import Spins


def flip_rates(system: System, spins: Spins, *, rule: Rule | str = "majority") -> Array:
    """Find the rate at which each spin of a configuration flips, as in the paper's Eq. 15.

    Args:
        system: any system that is not complete.
        spins: +1 and -1, as an array, or as a dictionary or a Series by label.
        rule: as for `simulate`.

    Returns:
        The flips per unit time of each spin, in the shape of the system.

    Raises:
        ValueError, TypeError: if `spins` is no configuration of `system`, or that is complete.

    Example:
        >>> mrlib.flip_rates(mrlib.ring(5), [1, 1, -1, 1, 1]).round(3).tolist()
        [0.0, 0.0, 1.0, 0.0, 0.0]
    """
    model = Model(system, rule)
    plus = system.configuration("spins", spins, {}, model.names)
    table = model.table.written_out()
    moves = lay_out(model, model.odds)

    # Each of these has an entry for each seat, in all the moves.
    move = table.owner
    is_plus = plus[table.sites]
    is_voter = np.arange(len(table.sites)) - table.start[move] >= moves.listeners
    is_target = ~is_voter if moves.listeners else is_voter

    plus_votes = np.bincount(move, is_plus & is_voter).astype(int)
    entry = (moves.row[table.sizes - moves.listeners] + plus_votes)[move]
    flips_if_picked = np.where(is_plus, moves.to_minus[entry], moves.to_plus[entry])
    flips = np.where(is_target, flips_if_picked * table.chances[move], 0)
    per_attempt = np.bincount(table.sites, flips, model.n_spins)
    return per_attempt.reshape(system.shape) / float(model.time_step)
