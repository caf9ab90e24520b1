"""Majority-rule opinion dynamics (Krapivsky and Redner, Phys. Rev. Lett. 90, 238701).

Describe who meets whom with a system, then `solve` it exactly, `simulate` it to consensus,
or `trace` it along the way.

>>> import mrlib
>>> exact = mrlib.solve(mrlib.complete(11))
>>> runs = mrlib.simulate(mrlib.complete(11), n_plus=5, runs=10_000, seed=1)
>>> print(f"{exact.exit_probability[5]:.3f} against {runs.exit_probability()}")
0.363 against 0.3704 ± 0.0048
"""

from mrlib import estimates, observables
from mrlib.estimates import Estimate, EstimateError
from mrlib.exact import OpinionSolution, Solution, flip_rates, solve, stationary_distribution
from mrlib.machine import TooLargeError
from mrlib.model.meetings import OneSpin
from mrlib.model.polls import Poll, QVoter
from mrlib.model.rules import Galam, Glauber, GroupRule, Majority, Plurality, Rule, Sznajd, Voter
from mrlib.reading import read_groups
from mrlib.results import Runs, Trace, pool, to_table
from mrlib.results.opinions import OpinionRuns
from mrlib.results.stationary import Stationary
from mrlib.simulation import simulate, trace
from mrlib.store import DamagedSampleWarning, Store
from mrlib.store.samples import NewerFormatError
from mrlib.systems import (
    System,
    complete,
    from_groups,
    from_networkx,
    hypercubic,
    neighbourhoods,
    ring,
    triangular,
)

__version__ = "2.0.0"

__all__ = [
    "DamagedSampleWarning",
    "Estimate",
    "EstimateError",
    "Galam",
    "Glauber",
    "GroupRule",
    "Majority",
    "NewerFormatError",
    "OneSpin",
    "OpinionRuns",
    "OpinionSolution",
    "Plurality",
    "Poll",
    "QVoter",
    "Rule",
    "Runs",
    "Solution",
    "Stationary",
    "Store",
    "System",
    "Sznajd",
    "TooLargeError",
    "Trace",
    "Voter",
    "complete",
    "estimates",
    "flip_rates",
    "from_groups",
    "from_networkx",
    "hypercubic",
    "neighbourhoods",
    "observables",
    "pool",
    "read_groups",
    "ring",
    "simulate",
    "solve",
    "stationary_distribution",
    "to_table",
    "trace",
    "triangular",
]
