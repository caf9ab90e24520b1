"""A system, a rule and zealots, checked together."""

import copy
import hashlib
import math
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import comb

from mrlib.arguments import choice, flag
from mrlib.arrays import Array
from mrlib.kernels.counts import Jumps
from mrlib.kernels.literal import Moves
from mrlib.machine import require_memory
from mrlib.model.jumps import tabulate_jumps
from mrlib.model.meetings import Meeting
from mrlib.model.moves import lay_out
from mrlib.model.rules import NAMED, Majority, Rule
from mrlib.model.variant import Bounds, Variant, checked_bounds
from mrlib.model.zealots import Zealots, locate_zealots
from mrlib.store.files import Identity
from mrlib.systems import Complete, System, Table

MOST_ATTEMPTS = 2**61
"""A count of attempts can be doubled, and added to, within 64 bits."""
_TIME_ROUNDING = Fraction(1, 10**15)
_BYTES_FOR_ODDS = 300
_LARGEST_BINOMIAL = 1000
"""Beyond this many voters, 2**size overflows a float."""


def require_system(system: object) -> None:
    """Refuse what is no system, and say how to make one."""
    if not isinstance(system, System):
        is_graph = hasattr(system, "adj")
        maker = "mrlib.from_networkx" if is_graph else "mrlib.ring, mrlib.from_groups or the like"
        raise TypeError(f"system must come from {maker}, not {type(system).__name__}")


def as_rule(rule: object) -> Rule:
    """Return a rule that is given as itself or by name, or say how to make one."""
    if isinstance(rule, str):
        return NAMED[choice("rule", rule, NAMED)]
    if isinstance(rule, type) and issubclass(rule, Rule):
        raise TypeError(f"rule is a class; call it, as in rule={rule.__name__}(...)")
    if callable(rule) and not isinstance(rule, Rule):
        raise TypeError(
            "rule is a bare function; if it gives a group's chances of turning plus and minus from "
            "(plus, size), pass rule=mrlib.GroupRule(function)"
        )
    if not isinstance(rule, Rule):
        raise TypeError(f"rule must be a name or a rule such as mrlib.Majority(), not {rule!r}")
    return rule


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
    """The process to be sampled or solved.

    Attributes:
        system, meeting, rule, rule_name: who meets whom, how, and under which rule.
        zealots: where the spins are that never change.
        n_free: the number of other spins.
        hears_all: whether one spin listens to all the others of a complete system.
        per_round: the groups that meet in one attempt.
        odds: the rule's table for each number of voters that occurs.
        consensus_lasts: whether no unanimous group ever turns.
        variant, bounds: what was asked beyond the paper's model, and its `until`, checked.
        n_opinions: their number if they are numbered, and None for plus and minus.
    """

    n_opinions: int | None = None

    def __init__(
        self,
        system: System,
        rule: Rule | str,
        zealots: Zealots,
        variant: Variant | None = None,
    ) -> None:
        require_system(system)
        rule = as_rule(rule)
        self.system = system
        self.n_spins = system.n_spins
        self.is_complete = isinstance(system, Complete)
        self.meeting = rule.meeting
        self.hears_all = rule.meeting.hears_all(system)
        self.rule = rule
        self.rule_name = repr(rule)
        self.zealots = locate_zealots(system, zealots)
        self.n_free = self.n_spins - len(self.zealots)
        if need := self.meeting.lacks(system, bool(self.zealots)):
            raise ValueError(f"rule {self.rule_name} needs {need}")
        self.variant = variant or Variant()
        self.bounds = checked_bounds(self.variant.until, self.n_free)
        if flag("synchronous", self.variant.synchronous) and self.meeting.listeners != 1:
            raise ValueError(
                f"synchronous=True does not go with rule {self.rule_name}, which turns groups"
            )
        self.per_round = self.meeting.at_once(system)
        self.odds = self._tabulate_odds()
        if not self.odds:
            raise ValueError(f"system {system} has no groups")
        self.consensus_lasts = all(
            to_plus[0] == 0 and to_minus[-1] == 0 for to_plus, to_minus in self.odds.values()
        )

    @cached_property
    def size_chances(self) -> dict[int, float]:
        """In a complete system, the chance of each number of spins that meet, with listeners."""
        if not isinstance(self.system, Complete):
            return {}
        voters = self.meeting.voters(self.system)
        return (
            self.system.size_chances if voters is None else {voters + self.meeting.listeners: 1.0}
        )

    @property
    def is_usual(self) -> bool:
        """Whether the process has nothing that only the general methods can follow."""
        return self.variant == Variant() and len(self.size_chances) < 2

    @property
    def ends(self) -> Bounds:
        """The counts of free plus spins that end a run: its bounds, or else a consensus."""
        low, high = self.bounds or (-1, self.n_free + 1)
        if self.consensus_lasts and not len(self.zealots.plus):
            low = max(low, 0 if high > 0 else -1)
        if self.consensus_lasts and not len(self.zealots.minus):
            high = min(high, self.n_free if low < self.n_free else high)
        return Bounds(low, high)

    def _numbers_of_voters(self) -> list[int]:
        if self.is_complete:
            return [size - self.meeting.listeners for size in self.size_chances]
        fixed = self.meeting.voters(self.system)
        if fixed is not None:
            return [int(fixed)]
        return np.unique(self.table.sizes - self.meeting.listeners).tolist()

    def _tabulate_odds(self) -> dict[int, Array]:
        sizes = self._numbers_of_voters()
        require_memory(_BYTES_FOR_ODDS * sum(sizes), f"rule {self.rule_name} on {self.system}")
        return {size: self.rule.table_on(self.system, size) for size in sizes}

    def with_fresh_odds(self) -> "Model":
        """Return a copy that has asked the rule for its odds again."""
        fresh = copy.copy(self)
        fresh.rule = self.rule
        fresh.odds = self._tabulate_odds()
        return fresh

    def with_places(self, seed: int) -> "Model":
        """Return a copy for one run, in which scattered zealots have their places."""
        placed = copy.copy(self)
        placed.zealots = self.zealots.scattered(self.n_spins, seed)
        return placed

    def require_known_places(self, request: str) -> None:
        """Refuse a `request` that cannot average over the places of scattered zealots."""
        if self.zealots.is_scattered:
            raise ValueError(
                f"{request} does not go with a share in zealots, whose places differ from run to "
                "run on this system; name each zealot, as in zealots={0: +1}"
            )

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what can be made again, and the rule: a worker needs only its odds."""
        left_out = ("rule", "table", "identity", "jumps_by_size")
        return {name: value for name, value in vars(self).items() if name not in left_out}

    def require_lasting_consensus(self) -> None:
        """Refuse to ask who wins, if nobody does for good and no bound decides."""
        if not self.consensus_lasts and not self.bounds:
            raise ValueError(
                f"rule {self.rule_name} can turn a unanimous group, so consensus does not last; "
                "follow it with mrlib.trace, or end its runs with until="
            )

    @cached_property
    def table(self) -> Table:
        """All that an attempt can pick. A complete system has no such table."""
        return self.meeting.table(self.system)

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
        if self.variant.synchronous or (self.meeting.in_rounds and len(self.size_chances) > 1):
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

    @property
    def is_plain_majority(self) -> bool:
        """Whether this is the paper's model: groups follow their majority, or at a tie a coin."""
        if type(self.meeting) is not Meeting or self.zealots:
            return False
        return all(np.array_equal(odds, Majority().table(size)) for size, odds in self.odds.items())

    @property
    def resists_consensus(self) -> bool:
        """Whether mixed groups favour their minority on balance."""
        if self.meeting.listeners or self.bounds:
            return False
        return any(map(_favours_minority, self.odds.values()))

    @property
    def _system_identity(self) -> str:
        system = self.system
        return system.neighbours_identity if self.meeting.listeners else system.identity

    @cached_property
    def identity(self) -> Identity:
        """Everything that determines the process, as JSON."""
        odds_as_text = repr([(size, odds.tolist()) for size, odds in self.odds.items()])
        layout = "synchronous" if self.variant.synchronous else self.meeting.name
        return {
            "system": self._system_identity,
            "layout": layout + " of all" * self.hears_all,
            "odds": hashlib.sha256(odds_as_text.encode()).hexdigest()[:16],
            "zealots": self.zealots.record(),
        }

    def free_mask(self) -> Array:
        """Mark the spins that can change."""
        mask = np.ones(self.n_spins, bool)
        self.zealots.mark(mask, plus=False, minus=False)
        return mask

    def _empty_seats(self) -> Table:
        """Make room for the groups that a complete system draws in one attempt."""
        sizes = np.full(self.per_round, 1 if self.hears_all else max(self.size_chances))
        return Table.of_sizes(sizes, np.zeros(sizes.sum()))

    def moves(self) -> Moves:
        """Return all that a kernel needs to follow the spins."""
        return lay_out(
            self._empty_seats() if self.is_complete else self.table,
            self.odds,
            listeners=self.meeting.listeners,
            free=self.free_mask(),
            lasts=self.consensus_lasts,
            mixes=self.is_complete,
            hears_all=self.hears_all,
        )

    def steps_when_all_are_heard(self, free_plus: Array) -> tuple[Array, Array]:
        """Return the chances that an attempt adds a plus spin to each count, and removes one."""
        to_plus, to_minus = self.odds[self.n_spins - 1]
        plus = free_plus + len(self.zealots.plus)
        # Where no listener has the opinion in question, the votes are out of range.
        up = (self.n_free - free_plus) * to_plus.take(plus, mode="clip")
        down = free_plus * to_minus.take(plus - 1, mode="clip")
        return up / self.n_spins, down / self.n_spins

    @cached_property
    def jumps_by_size(self) -> dict[int, Jumps]:
        """How a group of each size changes the count of a complete system."""
        return {
            size: tabulate_jumps(
                self.odds[size - self.meeting.listeners],
                listeners=self.meeting.listeners,
                n_spins=self.n_spins,
                zealots=self.zealots,
                per_round=self.per_round,
            )
            for size in self.size_chances
        }

    @property
    def jumps(self) -> Jumps:
        """All that a kernel needs to follow the count, if all groups have one size."""
        (jumps,) = self.jumps_by_size.values()
        return jumps
