"""The master equations on the complete system (Eqs. 1 and 6, for any group size), in O(N)."""

import numpy as np

from mrlib.arrays import Array
from mrlib.kernels import elimination
from mrlib.kernels.counts import find_frozen
from mrlib.machine import require_memory
from mrlib.process import Model
from mrlib.process.chain import mean_field_chain


def solve(model: Model) -> tuple[Array, Array]:
    """Return the log of the exit probability and the mean number of attempts."""
    if model.per_round > 1:
        raise ValueError(f"rule {model.rule_name} has no exact solver; use simulate")
    chain, states = mean_field_chain(model), model.n_free + 1
    if chain.plus_zealots and chain.minus_zealots:
        return np.full(states, -np.inf), np.full(states, np.inf)
    jumps = [*chain.rise[chain.rise_chance > 0], *chain.fall[chain.fall_chance > 0]]
    reach = int(max(jumps, default=1))
    require_memory(8 * states * (reach + 5), f"solving system {model.system}")

    zealot_pmf, pmf = np.zeros((2, chain.size + 1))
    elimination.hypergeometric(zealot_pmf, len(model.zealots), model.n_free, chain.size)
    onward, (lost, attempts, log_exit) = np.zeros((states, reach)), np.zeros((3, states))
    tables = (chain, zealot_pmf, pmf, np.zeros(2 * reach + 1), onward, lost, attempts)
    stretch = max(1, 10**7 // (reach * chain.size))  # short enough to notice an interrupt
    for first in range(0, states, stretch):
        elimination.eliminate(*tables, first, min(states, first + stretch))
    elimination.substitute(onward, lost, attempts, log_exit, np.zeros(reach))

    if chain.minus_zealots:
        log_exit[:] = -np.inf
    if not (attempts < 1e280).all():
        frozen = np.empty(states, bool)
        find_frozen(chain, np.arange(states) + chain.plus_zealots, frozen)
        if not (frozen & (attempts > 0)).any():
            raise ValueError(
                f"under rule {model.rule_name}, consensus on {model.system} is out of reach, "
                "or takes longer than floating point can express"
            )
    return log_exit, attempts
