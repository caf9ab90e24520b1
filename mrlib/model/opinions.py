"""The process with any number of opinions, as in Chen and Redner's sequel (cond-mat/0506068)."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from mrlib.arguments import flag, whole
from mrlib.arrays import Array
from mrlib.kernels import opinions as kernel
from mrlib.model.model import Model, as_rule, require_system
from mrlib.model.plurality import Plurality
from mrlib.model.rules import Majority, Odds, Rule, Voter
from mrlib.model.variant import Variant
from mrlib.model.zealots import Placement, Zealots
from mrlib.store.files import Identity
from mrlib.systems import Complete, System
from mrlib.systems.base import Spins

MOST_OPINIONS = 255


@dataclass(frozen=True)
class Partisans(Placement):
    """Zealots of any opinion. All their sites are in `plus`, and `opinions` has what each holds."""

    opinions: Array = field(default_factory=lambda: np.zeros(0, int))

    def pairs(self) -> list[list[int]]:
        """List each site with its opinion, in the order of the sites."""
        return np.column_stack([self.plus, self.opinions]).tolist()


@dataclass(frozen=True)
class _OneAgainstAll(Rule):
    """Plus is one opinion, and minus all the others. A group turns plus if that one could win it.

    The search for deadlocks among two opinions then serves any number.
    """

    code: int
    n_opinions: int

    def odds(self, plus: int, size: int) -> Odds:
        if self.code == kernel.MAJORITY:
            return float(2 * plus > size), 0.0
        if self.code == kernel.MAJORITY_OR_COIN:
            return float(2 * plus >= size), 0.0
        most_for_a_rival = plus - (self.code == kernel.PLURALITY_OR_KEEP)
        return float(plus > 0 and most_for_a_rival * (self.n_opinions - 1) >= size - plus), 0.0


def _has_even_groups(system: System) -> bool:
    if isinstance(system, Complete):
        return any(size % 2 == 0 for size in system.size_chances)
    return bool(np.any((system.group_size or system.group_table().sizes) % 2 == 0))


def _code(rule: Rule, n_opinions: int, system: System) -> int:
    """Rules that act alike share a code, and so their seeds and samples."""
    if type(rule) is Plurality:
        return kernel.PLURALITY_OR_COIN if rule.tie == "coin" else kernel.PLURALITY_OR_KEEP
    if type(rule) is Voter and not rule.noise:
        return kernel.VOTER
    if type(rule) is Majority and rule in (Majority("coin"), Majority("keep")):
        if rule.tie == "coin" and n_opinions == 2:
            return kernel.PLURALITY_OR_COIN
        has_coin = rule.tie == "coin" and _has_even_groups(system)
        return kernel.MAJORITY_OR_COIN if has_coin else kernel.MAJORITY
    raise ValueError(
        f"rule {rule!r} does not go with counts= or opinions=; use Majority(), Plurality() or "
        "Voter(), without noise"
    )


def _partisans(system: System, zealots: Zealots, n_opinions: int) -> Partisans:
    if zealots is not None and not hasattr(zealots, "items") and not np.array_equal(zealots, 0):
        raise ValueError("a share in zealots does not go with counts= or opinions=; name each one")
    named = zealots if hasattr(zealots, "items") else {}
    by_site = system.by_site("zealots", named, range(n_opinions))
    return Partisans(np.array(list(by_site), int), opinions=np.array(list(by_site.values()), int))


class OpinionModel(Model):
    """A process among `n_opinions`.

    Attributes:
        code: the rule, as the kernel knows it.
        odds: only who could win a move, for the search for deadlocks.
    """

    zealots: Partisans
    n_opinions: int

    def __init__(
        self, system: System, rule: Rule | str, zealots: Zealots, n_opinions: int, variant: Variant
    ) -> None:
        if variant.synchronous or variant.until is not None:
            asked = "synchronous=True" if variant.synchronous else "until="
            raise ValueError(f"{asked} does not go with counts= or opinions=")
        require_system(system)
        rule = as_rule(rule)
        self.n_opinions = n_opinions
        self.code = _code(rule, n_opinions, system)
        twin = rule if self.code == kernel.VOTER else _OneAgainstAll(self.code, n_opinions)
        super().__init__(system, twin, None, variant=variant)
        self.rule_name = repr(rule)
        self.zealots = _partisans(system, zealots, n_opinions)
        self.n_free = self.n_spins - len(self.zealots)

    @property
    def is_usual(self) -> bool:
        """It never is."""
        return False

    @property
    def resists_consensus(self) -> bool:
        """None of these rules does."""
        return False

    @cached_property
    def zealot_counts(self) -> Array:
        """The zealots of each opinion."""
        return np.bincount(self.zealots.opinions, minlength=self.n_opinions)

    @cached_property
    def identity(self) -> Identity:
        """Everything that determines the process, as JSON."""
        return {
            "system": self._system_identity,
            "opinions": self.n_opinions,
            "rule": self.code,
            "zealots": self.zealots.record(),
        }


@dataclass(frozen=True, eq=False)
class OpinionStart:
    """How the free spins begin.

    Attributes:
        counts: so many surely hold each opinion. Any that are left get distinct ones at random.
        is_independent: whether each draws its opinion by itself instead.
        given: all the spins, if they were given.
    """

    counts: Array
    is_independent: bool = False
    given: Array | None = None

    @cached_property
    def identity(self) -> Any:
        """Everything that determines the start, as JSON."""
        if self.given is not None:
            return hashlib.sha256(self.given.data).hexdigest()
        return "independent" if self.is_independent else self.counts.tolist()

    def spins(self, model: OpinionModel, seeds: Array) -> Array:
        """Draw the opinions of each run, advancing its seed."""
        if self.given is not None:
            return np.tile(self.given, (len(seeds), 1))
        names = np.arange(model.n_opinions, dtype=np.uint8)
        deck = np.resize(names.repeat(self.counts), model.n_free)
        n_spare = kernel.INDEPENDENT if self.is_independent else model.n_free - self.counts.sum()
        dealt = np.empty((len(seeds), model.n_free), np.uint8)
        kernel.deal(deck, int(n_spare), names, seeds, dealt)
        if not model.zealots:
            return dealt
        spins = np.empty((len(seeds), model.n_spins), np.uint8)
        spins[:, model.free_mask()] = dealt
        spins[:, model.zealots.plus] = model.zealots.opinions
        return spins


def number_of_opinions(counts: Sequence[int] | None, opinions: int | None) -> int | None:
    """Check these two arguments. Without either, the opinions are plus and minus."""
    if counts is None:
        return None if opinions is None else whole("opinions", opinions, 2, MOST_OPINIONS)
    if np.ndim(counts) != 1 and not isinstance(counts, Mapping):
        raise TypeError(f"counts must list the spins of each opinion, not {counts!r}")
    if opinions is not None and opinions != len(counts):
        raise ValueError(f"counts has {len(counts)} entries, and opinions is {opinions}")
    return whole("the number of counts", len(counts), 2, MOST_OPINIONS)


def _from_given(model: OpinionModel, spins: Spins) -> OpinionStart:
    zealots = {pair[0]: pair[1] for pair in model.zealots.pairs()}
    allowed = range(model.n_opinions)
    given = model.system.configuration("start", spins, zealots, allowed).astype(np.uint8)
    for site, opinion in zealots.items():
        if given[site] != opinion:
            raise ValueError(f"start contradicts zealots at position {site}")
    return OpinionStart(np.bincount(given[model.free_mask()], minlength=len(allowed)), given=given)


def _in_order(counts: Any) -> Sequence[int]:
    """A dictionary or a Series goes by its keys."""
    if not hasattr(counts, "items"):
        return list(counts)
    if set(counts.keys()) != set(range(len(counts))):
        raise ValueError(
            f"counts must have the keys 0 to {len(counts) - 1}, one for each opinion, "
            f"not {list(counts.keys())}"
        )
    return [counts[opinion] for opinion in range(len(counts))]


def make_opinion_start(
    model: OpinionModel, counts: Sequence[int] | None, start: Spins | None, independent: bool
) -> OpinionStart:
    """Check these arguments of `simulate`. Without any, the split is as even as it can be."""
    if (counts is not None) + (start is not None) + flag("independent", independent) > 1:
        raise ValueError("give only one of counts, start and independent=True")
    if start is not None:
        return _from_given(model, start)
    if counts is None:
        return OpinionStart(
            np.full(model.n_opinions, model.n_free // model.n_opinions), independent
        )
    checked = [whole("a count", count) for count in _in_order(counts)]
    if sum(checked) != model.n_free:
        raise ValueError(f"counts must add up to the {model.n_free} free spins, not {sum(checked)}")
    return OpinionStart(np.array(checked))
