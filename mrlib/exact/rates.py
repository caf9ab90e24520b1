"""What can happen next to one configuration."""

import numpy as np
from numpy.typing import ArrayLike

from mrlib.kernels.jit import Array
from mrlib.model import Model
from mrlib.rules import Rule
from mrlib.starts import make_start
from mrlib.systems import System


def flip_rates(system: System, spins: ArrayLike, *, rule: Rule | str = "majority") -> Array:
    """Return the rate per unit time at which each spin of a configuration flips."""
    model = Model(system, rule, None)
    plus, moves = make_start(model, None, None, spins, False).template(model), model.moves
    seen = np.append(0, np.cumsum(plus[moves.sources], dtype=int))[moves.source_start]
    entry = np.repeat(
        moves.row.astype(int) + np.diff(seen), np.diff(moves.target_start).astype(int)
    )
    chances = np.where(plus[moves.targets], moves.to_minus[entry], moves.to_plus[entry])
    per_attempt = np.bincount(moves.targets.astype(int), chances, model.n_spins) / len(moves.row)
    return per_attempt.reshape(system.shape) / float(model.time_step)
