"""A small complete system of many opinions, with a state for each way to divide the free spins."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse, special

from mrlib.arguments import increasing_times
from mrlib.arrays import Array, Columns
from mrlib.exact.markov import Chain
from mrlib.exact.survival import survival
from mrlib.exact.visits import Visits
from mrlib.model import Model, Start
from mrlib.model.rules import ByVote
from mrlib.results.base import Result
from mrlib.results.opinions import checked_opinion
from mrlib.store.keys import Identity

MOST_STATES = 100_000
_MOST_WORK = 5 * 10**7


def _divisions(total: int, parts: int) -> Array:
    """List the ways to divide `total` into `parts`, in lexicographic order."""
    bars = np.array(list(itertools.combinations(range(total + parts - 1), parts - 1)), np.int32)
    return np.diff(bars, prepend=-1, append=total + parts - 1) - 1


def _rank(states: Array) -> Array:
    """Return the place of each state among the `_divisions` of its sum."""
    left = states[:, ::-1].cumsum(axis=1)[:, ::-1]
    parts = np.arange(states.shape[1], 0, -1)
    ways = special.comb(left + parts - 1, parts - 1)
    ways_from_here = special.comb(left - states + parts - 1, parts - 1)
    return np.rint(ways - ways_from_here).sum(axis=1).astype(int)


def _meetings(model: Model, states: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Yield each way in which a group changes the counts, with its chance in each state."""
    assert isinstance(model.rule, ByVote)
    zealous = np.flatnonzero(model.zealots.counts)
    for drawn in _divisions(size, len(model.names) + len(zealous)):
        free, zealots = np.split(drawn, [len(model.names)])
        votes = free.copy()
        votes[zealous] += zealots
        present = np.flatnonzero(free)
        ways = special.comb(states[:, present], free[present]).prod(axis=1)
        ways *= special.comb(model.zealots.counts[zealous], zealots).prod()
        outcomes = model.rule.outcomes(votes)
        for winner in np.flatnonzero(outcomes):
            jump = -free
            jump[winner] += free.sum()
            yield jump, ways / math.comb(model.n_spins, size) * outcomes[winner]


def _imitations(model: Model, states: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Yield the same for a voter, who copies any other spin unless it is alone in its group."""
    unit = np.eye(len(model.names), dtype=int)
    pairs = model.n_spins * (model.n_spins - 1)
    for old, new in itertools.permutations(range(len(model.names)), 2):
        ways = states[:, old] * (states[:, new] + model.zealots.counts[new])
        yield unit[new] - unit[old], (size > 1) * ways / pairs


def _require_small(model: Model) -> None:
    if not model.is_complete:
        raise ValueError("counts= and opinions= are solved on complete systems only; use simulate")
    n_states = math.comb(model.n_free + len(model.names) - 1, len(model.names) - 1)
    kinds = len(model.names) + int(np.count_nonzero(model.zealots.counts))
    n_groups = sum(math.comb(size + kinds - 1, size) for size in model.size_chances)
    if n_states > MOST_STATES or n_groups * max(n_states * len(model.names), 1000) > _MOST_WORK:
        raise ValueError(
            f"{n_states:,} states and {n_groups:,} kinds of group are too many; use simulate"
        )


class OpinionChain(Chain):
    """A state has the free spins of each opinion. Its `count` is 1 if a run can start there."""

    def __init__(self, model: Model, start: Start) -> None:
        _require_small(model)
        states = _divisions(model.n_free, len(model.names))
        self.model = model
        self.has_won = states + model.zealots.counts == model.n_spins
        self.is_end = self.has_won.any(axis=1)
        self.count = np.isin(states - start.counts, (0, 1)).all(axis=1).astype(int)
        self.changes = sparse.csr_array((len(states), len(states)))
        ways = _imitations if model.meeting.listeners else _meetings
        for size, chance in model.size_chances.items():
            for jump, chances in ways(model, states, size):
                rows = np.flatnonzero(chances * jump.any())
                entries = (chance * chances[rows], (rows, _rank(states[rows] + jump)))
                self.changes += sparse.csr_array(entries, self.changes.shape)
        undecided = self.can_reach(self.is_end) & ~self.is_end
        self._visits = Visits(self.changes, undecided, in_a_plane=len(model.names) <= 3)

    def total(self, gain: Array) -> Array:
        """Return from each state the mean sum of `gain` over the attempts to come."""
        return self._visits.total(gain)


@dataclass(frozen=True, repr=False, eq=False)
class OpinionSolution(Result):
    """Who wins and how long it takes from one start, as `solve` returns it for `counts=`.

    Args:
        system: the system.
        exit_probabilities: the chance of each opinion that all end up with it.
        mean_time: the mean consensus time. It is infinite if a run may never reach consensus.
        origin: the system, the rule, the start and any zealots, as JSON.

    Example:
        >>> exact = mrlib.solve(mrlib.complete(30), counts=(12, 10, 8))
        >>> round(exact.exit_probability(0), 4), round(exact.mean_time, 4)
        (0.6229, 7.7837)
    """

    exit_probabilities: Array
    mean_time: float
    _chain: OpinionChain = field(kw_only=True)

    def exit_probability(self, opinion: int | None = None) -> float:
        """Return the probability that all end up with this `opinion`.

        Raises:
            TypeError, ValueError: if there is no such opinion.
        """
        opinion = checked_opinion(opinion, len(self.exit_probabilities))
        return float(self.exit_probabilities[opinion])

    def survival(self, times: ArrayLike) -> Array:
        """Return the chance that the consensus time exceeds each of the increasing `times`.

        Raises:
            ValueError: for bad times, or if that would take more than a few minutes.
        """
        return survival(self._chain, increasing_times(times), 1)

    def as_columns(self) -> Columns:
        """Return the columns of `to_table()` by name, with a row for each opinion."""
        opinions = np.arange(len(self.exit_probabilities))
        return {
            "opinion": opinions,
            "exit_probability": self.exit_probabilities,
            "mean_time": np.full(len(opinions), self.mean_time),
        }

    def __repr__(self) -> str:
        chances = ", ".join(f"{chance:.6g}" for chance in self.exit_probabilities)
        return (
            f"Exact solution of {self._setting}, {self.origin['rule']}\n"
            f"  exit probabilities {chances}\n  mean time {self.mean_time:.6g}"
        )


def solve_opinions(model: Model, start: Start, origin: Identity) -> OpinionSolution:
    """Average over the states in which a run can `start`."""
    chain = OpinionChain(model, start)
    is_start = chain.count == 1
    exits = [chain.total(chain.changes @ won) + won for won in chain.has_won.T]
    may_never_agree = chain.may_never_agree()
    attempts = chain.total(~may_never_agree & ~chain.is_end)
    attempts[may_never_agree] = np.inf
    return OpinionSolution(
        system=model.system,
        exit_probabilities=np.array(exits)[:, is_start].mean(axis=1).clip(max=1),
        mean_time=float(attempts[is_start].mean() * model.time_step),
        origin=origin | {"opinions": len(model.names), "counts": list(start.counts)},
        _chain=chain,
    )
