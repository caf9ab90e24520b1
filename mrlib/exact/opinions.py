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
_ROUND_TERMS_TO_A_UNIT = 10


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


def _takes(model: Model, states: Array, size: int) -> Array:
    """Return by state and own opinion the chance that a spin takes each, among `size` - 1 heard."""
    rule = model.rule
    assert isinstance(rule, ByVote)
    unit = np.eye(len(model.names), dtype=int)
    others = (states[:, None] + model.zealots.counts - unit).clip(min=0)
    if size == 1:
        return np.broadcast_to(unit, others.shape)
    if model.hears_all:
        return rule.outcomes(others)
    assert rule.poll
    polled, repeat = rule.poll
    takes = np.zeros(others.shape)
    for votes in _divisions(polled if repeat else size - 1, len(model.names)):
        if repeat:
            orders = math.factorial(polled) // math.prod(map(math.factorial, votes))
            chances = orders * ((others / (model.n_spins - 1)) ** votes).prod(axis=2)
        else:
            ways = special.comb(others, votes).prod(axis=2)
            chances = ways / math.comb(model.n_spins - 1, size - 1)
        takes += chances[:, :, None] * rule.outcomes(votes)
    return takes


def _polls(model: Model, states: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Yield each way in which one spin changes the counts, with its chance in each state."""
    unit = np.eye(len(model.names), dtype=int)
    takes = _takes(model, states, size)
    for old, new in itertools.permutations(model.names, 2):
        yield unit[new] - unit[old], states[:, old] / model.n_spins * takes[:, old, new]


def _rounds(model: Model, states: Array) -> sparse.csr_array:
    """Return the changes in a synchronous round, by letting the free spins answer one by one."""
    takes = sum(chance * _takes(model, states, size) for size, chance in model.size_chances.items())
    takes = np.asarray(takes)
    unit = np.eye(len(model.names), dtype=int)
    law = np.ones((len(states), 1))
    for answered in range(model.n_free):
        own = (states.cumsum(axis=1) <= answered).sum(axis=1)
        so_far = _divisions(answered, len(model.names))
        following = np.zeros((len(states), math.comb(answered + len(unit), len(unit) - 1)))
        for step, chances in zip(unit, takes[np.arange(len(states)), own].T, strict=True):
            following[:, _rank(so_far + step)] += chances[:, None] * law
        law = following
    np.fill_diagonal(law, 0)
    return sparse.csr_array(law)


def _attempts(model: Model, states: Array) -> sparse.csr_array:
    """Return the changes in one meeting."""
    changes = sparse.csr_array((len(states), len(states)))
    ways = _polls if model.meeting.listeners else _meetings
    for size, chance in model.size_chances.items():
        for jump, chances in ways(model, states, size):
            rows = np.flatnonzero(chances * jump.any())
            entries = (chance * chances[rows], (rows, _rank(states[rows] + jump)))
            changes += sparse.csr_array(entries, changes.shape)
    return changes


def _require_small(model: Model) -> None:
    if not model.is_complete:
        raise ValueError("counts= and opinions= are solved on complete systems only; use simulate")
    assert isinstance(model.rule, ByVote)
    n_states = math.comb(model.n_free + len(model.names) - 1, len(model.names) - 1)
    kinds = len(model.names) + int(np.count_nonzero(model.zealots.counts))
    sizes = [(model.rule.poll or [0])[0]] if model.meeting.listeners else model.size_chances
    n_groups = sum(math.comb(size + kinds - 1, size) for size in sizes)
    work = n_groups * max(n_states * len(model.names), 1000)
    if model.synchronous:
        work += n_states**2 * model.n_free // _ROUND_TERMS_TO_A_UNIT
    if n_states > MOST_STATES or work > _MOST_WORK:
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
        self.changes = (_rounds if model.synchronous else _attempts)(model, states)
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
