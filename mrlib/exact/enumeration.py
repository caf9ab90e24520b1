"""The full Markov chain of a small system, with one state for each configuration."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from mrlib.arrays import Array
from mrlib.machine import require_memory
from mrlib.process import Model

MAX_SPINS = 18


def _transitions(model: Model, states: Array) -> sparse.csr_array:
    """Return the chance of each change in one attempt. Bit i of a state is spin i."""
    moves, index = model.moves(), np.zeros(2**model.n_spins, np.int32)
    index[states] = np.arange(len(states))
    matrix = sparse.csr_array((len(states), len(states)))
    for sites, chance in zip(model.table.lists(), model.table.chances, strict=True):
        voters, targets = sites[moves.listeners :], sites[: moves.listeners or None]
        source = sum(1 << site for site in voters)
        target = sum(1 << site for site in targets if moves.free[site])
        entry = np.bitwise_count(states & source).astype(int) + moves.row[len(voters)]
        for after, odds in ((states | target, moves.to_plus), (states & ~target, moves.to_minus)):
            before = np.flatnonzero((after != states) & (odds[entry] > 0))
            change = (odds[entry[before]] * chance, (before, index[after[before]]))
            matrix += sparse.csr_array(change, shape=matrix.shape)
    return matrix


def _can_reach(matrix: sparse.csr_array, goal: Array) -> Array:
    if not goal.any():
        return goal
    steps = csgraph.dijkstra(matrix.T, indices=np.flatnonzero(goal), min_only=True, unweighted=True)
    return np.isfinite(steps)


def _first_passage(matrix: sparse.csr_array, unknown: Array, gain: Array) -> Array:
    """Return the expected sum of `gain` over the attempts made from the `unknown` states."""
    result = np.zeros(len(unknown))
    if not unknown.any():
        return result
    leaving = matrix.sum(axis=1)[unknown]
    jumps = sparse.diags_array(1 / leaving) @ matrix[unknown][:, unknown]
    operator, rhs = sparse.eye_array(len(leaving)) - jumps, gain[unknown] / leaving
    # A direct solver would fill in the hypercube of states, so iterate, and refine.
    x = np.zeros(len(rhs))
    for _ in range(12):
        residual = rhs - operator @ x
        size = np.abs(residual).max()
        if size <= 1e-14 * np.abs(x).max() and size <= 1e-9 * rhs.max():
            result[unknown] = np.maximum(x, 0)
            return result
        x += size * linalg.gcrotmk(operator, residual / size, rtol=1e-8, m=15, k=8, maxiter=60)[0]
    raise ValueError("system takes too long to reach consensus for enumeration to be accurate")


def solve(model: Model) -> tuple[Array, Array]:
    """Return the log of the exit probability and the mean attempts, averaged over placements."""
    if model.n_spins > MAX_SPINS:
        raise ValueError(
            f"system has {model.n_spins} spins, and enumeration stops at {MAX_SPINS}; use simulate"
        )
    require_memory(2**model.n_free * 40 * min(len(model.table), 1000), "enumerating system")
    states = np.arange(2**model.n_spins)
    for site, opinion in model.zealots.items():
        states = states[(states >> site & 1) == (opinion > 0)]
    matrix = _transitions(model, states)
    all_plus = states == 2**model.n_spins - 1
    consensus = all_plus | (states == 0)

    hopeful = _can_reach(matrix, all_plus) & ~all_plus
    exit_probability = _first_passage(matrix, hopeful, matrix @ all_plus.astype(float)) + all_plus
    at_risk = _can_reach(matrix, ~_can_reach(matrix, consensus))
    attempts = _first_passage(matrix, ~at_risk & ~consensus, np.ones(len(states)))
    attempts[at_risk] = np.inf

    n_plus = np.bitwise_count(states).astype(int)
    n_plus -= n_plus.min()
    placements = np.bincount(n_plus)
    with np.errstate(divide="ignore"):
        log_exit = np.log(np.minimum(1, np.bincount(n_plus, exit_probability) / placements))
    return log_exit, np.bincount(n_plus, attempts) / placements
