"""Exit probabilities and times without sampling, from a Markov chain with a step for each attempt.

A small system has a state for each configuration. A complete one has a state for each count: these
are the master equations (Eqs. 1 and 6, for any group size), which are solved in O(N).
"""

from collections.abc import Sequence
from typing import overload

import numpy as np

from mrlib.arrays import Array
from mrlib.exact.enumeration import ConfigurationChain
from mrlib.exact.markov import Chain
from mrlib.exact.mean_field import CountChain
from mrlib.exact.opinions import OpinionSolution, solve_opinions
from mrlib.exact.rates import flip_rates
from mrlib.exact.solution import Solution
from mrlib.model import Model, Until, Zealots, count_opinions, make_start
from mrlib.model.rules import Rule
from mrlib.store import keys
from mrlib.store.keys import Identity
from mrlib.systems import System

__all__ = [
    "OpinionSolution",
    "Solution",
    "flip_rates",
    "solve",
    "stationary_distribution",
]


def _chain_of(model: Model) -> Chain:
    model.require_known_places("an exact solution")
    if model.synchronous:
        from mrlib.exact import synchronous  # scipy.stats is slow to import.

        return synchronous.chain(model)
    return CountChain(model) if model.is_complete else ConfigurationChain(model)


def _origin(model: Model) -> Identity:
    origin: Identity = {"system": repr(model.system), "rule": model.rule_name}
    asked = {
        "zealots": keys.of_zealots(model),
        "synchronous": model.synchronous,
        "until": model.bounds and list(model.bounds),
    }
    return origin | {name: value for name, value in asked.items() if value}


@overload
def solve(
    system: System,
    *,
    rule: Rule | str = ...,
    zealots: Zealots = ...,
    until: Until = ...,
    synchronous: bool = ...,
) -> Solution: ...


@overload
def solve(
    system: System,
    *,
    rule: Rule | str = ...,
    zealots: Zealots = ...,
    synchronous: bool = ...,
    counts: Sequence[int] | None = ...,
    opinions: int | None = ...,
) -> OpinionSolution: ...


def solve(
    system: System,
    *,
    rule: Rule | str = "majority",
    zealots: Zealots = None,
    until: Until = None,
    synchronous: bool = False,
    counts: Sequence[int] | None = None,
    opinions: int | None = None,
) -> Solution | OpinionSolution:
    """Find who wins and how long it takes, exactly, from every number of plus spins.

    Mean field follows Eqs. 1 and 6 of Krapivsky and Redner, solved by the elimination of
    Grassmann, Taksar and Heyman. Any other system is solved on all its configurations.

    Args:
        system: a complete system of any size, or any other of up to 18 spins.
        rule: as for `simulate`, but not Galam's, and one with noise only with `until`.
        zealots: spins that never change, as for `simulate`. A share needs a complete system.
        until: bounds that end a run, as for `simulate`.
        synchronous: as for `simulate`, on up to 2000 spins in mean field and 11 elsewhere.
        counts, opinions: a start among numbered opinions, as for `simulate`, in a small mean field.

    Returns:
        The `Solution`, with arrays over the number of free plus spins at the start. Among
        numbered opinions it is an `OpinionSolution`, for the one start.

    Raises:
        ValueError, TypeError: for a bad argument, a larger system, or a time beyond floating point.
        TooLargeError: if the chain cannot fit in memory.

    Example:
        >>> mrlib.solve(mrlib.complete(5)).exit_probability.round(2).tolist()
        [0.0, 0.0, 0.25, 0.75, 1.0, 1.0]
    """
    opinions = count_opinions(counts, opinions)
    model = Model(system, rule, zealots, opinions=opinions, until=until, synchronous=synchronous)
    model.require_lasting_consensus()
    if model.is_numbered:
        return solve_opinions(model, make_start(model, counts=counts), _origin(model))
    chain = _chain_of(model)
    log_exit, attempts = chain.solve()
    return Solution(
        system=system,
        log_exit_probability=log_exit,
        mean_time=attempts * float(model.time_step),
        origin=_origin(model),
        _chain=chain,
    )


def stationary_distribution(
    system: System,
    *,
    rule: Rule | str = "majority",
    zealots: Zealots = None,
    synchronous: bool = False,
) -> Array:
    """Find the chance of each number of free plus spins in the long run, by the methods of `solve`.

    Args:
        system: a complete system of any size, or any other of up to 18 spins.
        rule: as for `simulate`, but not Galam's.
        zealots: spins that never change, as for `simulate`. A share needs a complete system.
        synchronous: as for `solve`.

    Returns:
        The chances of 0, 1, ... free plus spins.

    Raises:
        ValueError, TypeError: for a bad argument, or if the answer depends on the start. Noise
            or zealots usually see to it that it does not.
        TooLargeError: if the chain cannot fit in memory.

    Example:
        >>> noisy = mrlib.Majority(noise=0.1)
        >>> mrlib.stationary_distribution(mrlib.complete(4), rule=noisy).round(2).tolist()
        [0.44, 0.06, 0.0, 0.06, 0.44]
    """
    chain = _chain_of(Model(system, rule, zealots, synchronous=synchronous))
    weights = np.bincount(chain.count, chain.stationary())
    return weights / weights.sum()
