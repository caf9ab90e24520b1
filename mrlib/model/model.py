"""A system, a rule and zealots, checked together."""

import copy
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import comb

from mrlib.arguments import flag, whole
from mrlib.arrays import Array
from mrlib.machine import require_memory
from mrlib.model.meetings import Meeting
from mrlib.model.polls import Poll
from mrlib.model.rules import Glauber, Majority, Plurality, Rule, Voter, as_rule
from mrlib.model.zealots import Zealots, locate_zealots
from mrlib.systems import Complete, System, Table
from mrlib.systems.base import SIGNS

Until = tuple[int | None, int | None] | None
"""The fewest and the most free plus spins, at which a run ends. Either may be None."""

MOST_ATTEMPTS = 2**61
"""A count of attempts can be doubled, and added to, within 64 bits."""

_TIME_ROUNDING = Fraction(1, 10**15)
_BYTES_FOR_ODDS = 300
_LARGEST_BINOMIAL = 1000
"""Beyond this many voters, 2**size overflows a float."""


class Bounds(NamedTuple):
    """A run ends with at most `low` or at least `high` free plus spins, if it can get there."""

    low: int
    high: int


def _checked_bounds(until: Until, n_free: int) -> Bounds | None:
    """Check `until`, and put a bound that is None where no count can reach it."""
    if until is None:
        return None
    if not isinstance(until, tuple | list) or len(until) != 2:
        raise TypeError(f"until must be a pair such as (10, 90) or (None, 90), not {until!r}")
    if until[0] is None and until[1] is None:
        raise ValueError("until needs a low or a high bound; leave it out to wait for consensus")
    low = -1 if until[0] is None else whole("the low bound in until", until[0], 0, n_free)
    high = n_free + 1 if until[1] is None else whole("the high bound in until", until[1], 0, n_free)
    if low >= high:
        raise ValueError(f"until must have its low bound below its high one, not {until!r}")
    return Bounds(low, high)


def _require_system(system: object) -> None:
    if not isinstance(system, System):
        is_graph = hasattr(system, "adj")
        maker = "mrlib.from_networkx" if is_graph else "mrlib.ring, mrlib.from_groups or the like"
        raise TypeError(f"system must come from {maker}, not {type(system).__name__}")


def _is_for_many_opinions(rule: Rule) -> bool:
    """A subclass may have changed the odds, and those say nothing of a third opinion."""
    if type(rule) is Majority:
        return rule.tie in ("coin", "keep") and not rule.minority
    return type(rule) in (Plurality, Voter, Glauber, Poll)


def _favours_minority(odds: Array) -> bool:
    """Tell whether whole groups shrink a small lead, in the mean-field flow near an even split."""
    to_plus, to_minus = odds
    size = len(to_plus) - 1
    if size > _LARGEST_BINOMIAL:
        return False
    plus = np.arange(size + 1)
    mean_gain = (size - plus) * to_plus - plus * to_minus
    response_to_lead = comb(size, plus) / 2.0**size * (2 * plus - size)
    return bool(np.sum(response_to_lead * mean_gain) < -1e-9)  # The margin is for rounding.


class Model:
    """The process to be sampled or solved. Its arguments are those of `simulate`.

    Attributes:
        system, meeting, rule, rule_name: who meets whom, how, and under which rule.
        names: what users call each opinion: -1 and +1, or if it `is_numbered` 0, 1, 2, ...
        zealots: where the spins are that never change. The `n_free` others do.
        hears_all: whether one spin listens to all the others of a complete system.
        per_round: the groups that meet in one attempt.
        odds: for each number of voters that occurs, the rule's table between two opinions.
        consensus_lasts: whether no unanimous group ever turns.
        bounds: `until`, checked.
        follows_flips: whether runs must remember which spins have flipped.
    """

    def __init__(
        self,
        system: System,
        rule: Rule | str = "majority",
        zealots: Zealots = None,
        *,
        opinions: int | None = None,
        until: Until = None,
        synchronous: bool = False,
        follows_flips: bool = False,
    ) -> None:
        _require_system(system)
        self.system = system
        self.n_spins = system.n_spins
        self.is_complete = isinstance(system, Complete)
        self.rule = as_rule(rule)
        self.rule_name = repr(self.rule)
        self.meeting = self.rule.meeting
        self.hears_all = self.meeting.hears_all(system)
        self.per_round = self.meeting.at_once(system)
        self.is_numbered = opinions is not None
        self.names: Sequence[int] = SIGNS if opinions is None else range(opinions)
        self.zealots = locate_zealots(system, zealots, self.names)
        self.n_free = self.n_spins - len(self.zealots)
        self.bounds = _checked_bounds(until, self.n_free)
        self.synchronous = flag("synchronous", synchronous)
        self.follows_flips = follows_flips
        self._refuse_mismatches()
        self.odds = self.tabulate_odds()
        self.consensus_lasts = all(
            to_plus[0] == 0 and to_minus[-1] == 0 for to_plus, to_minus in self.odds.values()
        )

    def _refuse_mismatches(self) -> None:
        rule = f"rule {self.rule_name}"
        if need := self.meeting.lacks(self.system, bool(self.zealots)):
            raise ValueError(f"{rule} needs {need}")
        if self.synchronous and self.meeting.listeners != 1:
            raise ValueError(f"synchronous=True does not go with {rule}, which turns groups")
        if self.is_numbered and self.bounds:
            raise ValueError("until= does not go with counts= or opinions=")
        if self.is_numbered and not _is_for_many_opinions(self.rule):
            raise ValueError(
                f"{rule} does not go with counts= or opinions=; use Majority(), Plurality(), "
                "Voter(), Glauber() or Poll(q)"
            )

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what can be made again. With plus and minus a worker needs only the odds."""
        left_out = ("table",) if self.is_numbered else ("table", "rule")
        return {name: value for name, value in vars(self).items() if name not in left_out}

    @cached_property
    def table(self) -> Table:
        """All that an attempt can pick. A complete system has no such table."""
        return self.meeting.table(self.system)

    @cached_property
    def size_chances(self) -> dict[int, float]:
        """In a complete system, the chance of each number of spins that meet, with listeners."""
        if not isinstance(self.system, Complete):
            return {}
        voters = self.meeting.voters(self.system)
        if voters is None:
            return self.system.size_chances
        return {voters + self.meeting.listeners: 1.0}

    def _numbers_of_voters(self) -> list[int]:
        if self.is_complete:
            return [size - self.meeting.listeners for size in self.size_chances]
        fixed = self.meeting.voters(self.system)
        if fixed is not None:
            return [int(fixed)]
        return np.unique(self.table.sizes - self.meeting.listeners).tolist()

    def tabulate_odds(self) -> dict[int, Array]:
        """Ask the rule for its `odds`."""
        sizes = self._numbers_of_voters()
        if not sizes:
            raise ValueError(f"system {self.system} has no groups")
        require_memory(_BYTES_FOR_ODDS * sum(sizes), f"rule {self.rule_name} on {self.system}")
        return {size: self.rule.table_on(self.system, size) for size in sizes}

    @property
    def has_mixed_sizes(self) -> bool:
        """Whether each group of a complete system draws its size."""
        return len(self.size_chances) > 1

    @property
    def is_usual(self) -> bool:
        """Whether plus and minus change one meeting at a time, and only the spins matter."""
        unusual = (self.is_numbered, self.synchronous, self.follows_flips, self.has_mixed_sizes)
        return not any(unusual)

    @property
    def is_plain_majority(self) -> bool:
        """Whether this is the paper's model: groups follow their majority, or at a tie a coin."""
        if type(self.meeting) is not Meeting or self.zealots or self.bounds or not self.is_usual:
            return False
        return all(np.array_equal(odds, Majority().table(size)) for size, odds in self.odds.items())

    @property
    def resists_consensus(self) -> bool:
        """Whether mixed groups favour their minority on balance."""
        if self.meeting.listeners or self.bounds:
            return False
        return any(map(_favours_minority, self.odds.values()))

    @property
    def ends(self) -> Bounds:
        """The counts of free plus spins that end a run: its bounds, or else a consensus."""
        low, high = self.bounds or (-1, self.n_free + 1)
        minus_zealots, plus_zealots = self.zealots.counts[:2]
        if self.consensus_lasts and not plus_zealots:
            low = max(low, 0 if high > 0 else -1)
        if self.consensus_lasts and not minus_zealots:
            high = min(high, self.n_free if low < self.n_free else high)
        return Bounds(low, high)

    def require_lasting_consensus(self) -> None:
        """Refuse to ask who wins, if nobody does for good and no bound decides."""
        if not self.consensus_lasts and not self.bounds:
            bounds = "" if self.is_numbered else ", or end its runs with until="
            raise ValueError(
                f"rule {self.rule_name} can turn a unanimous group, so consensus does not last; "
                f"follow it with mrlib.trace{bounds}"
            )

    def require_known_places(self, request: str) -> None:
        """Refuse a `request` that cannot average over the places of scattered zealots."""
        if self.zealots.is_scattered:
            raise ValueError(
                f"{request} does not go with a share in zealots, whose places differ from run to "
                "run on this system; name each zealot, as in zealots={0: +1}"
            )

    def with_places(self, seed: int) -> "Model":
        """Return a copy for one run, in which scattered zealots have their places."""
        placed = copy.copy(self)
        placed.zealots = self.zealots.scattered(self.n_spins, seed)
        return placed

    def free_mask(self) -> Array:
        """Mark the spins that can change."""
        mask = np.ones(self.n_spins, bool)
        self.zealots.mark(mask, False)
        return mask

    def _mean_targets(self) -> Fraction:
        """Return the mean number of spins that take the outcome of a meeting."""
        if fixed := self.meeting.listeners or self.system.group_size:
            return Fraction(fixed)
        if self.is_complete:
            mean_size = math.fsum(size * chance for size, chance in self.size_chances.items())
            return Fraction(mean_size).limit_denominator(10**9)
        weights = self.table.weights
        if weights is None:
            return Fraction(self.table.seats, len(self.table))
        mean_size = math.fsum(weights * self.table.sizes) / math.fsum(weights)
        return Fraction(mean_size).limit_denominator(10**9)

    @cached_property
    def time_step(self) -> Fraction:
        """The time that an attempt takes: each spin is a target once per unit time on average."""
        if self.synchronous or (self.meeting.in_rounds and self.has_mixed_sizes):
            return Fraction(1)
        return self._mean_targets() * self.per_round / self.n_spins

    def all_attempts_by(self, time: float) -> int:
        """Count the attempts that are over by a finite `time`, forgiving its rounding error."""
        forgiven = Fraction(time) * (1 + _TIME_ROUNDING)
        return int(forgiven / self.time_step)

    def attempts_by(self, time: float) -> int:
        """Count them as far as a kernel can, which is further than any run will get."""
        if time == math.inf:
            return MOST_ATTEMPTS
        return min(MOST_ATTEMPTS, self.all_attempts_by(time))
