"""A complete system, with a state for each number of plus spins."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact import elimination
from mrlib.exact.markov import Chain
from mrlib.machine import require_memory
from mrlib.model import Model
from mrlib.model.jumps import jumps_of, steps_when_all_are_heard

_WORK_IN_A_PIECE = 10**6
"""The kernels return after about this many steps, so that an interrupt is noticed."""
_SMALLEST_SURE_LOG = -650
_LONGEST_TIME = 1e280
"""Beyond this many attempts, chances that the elimination flushed to zero could matter."""


class CountChain(Chain):
    """A state is a number of free plus spins, and jumps by at most `reach`."""

    def __init__(self, model: Model) -> None:
        if model.per_round > 1 or (model.meeting.in_rounds and model.has_mixed_sizes):
            raise ValueError(f"rule {model.rule_name} has no exact solver; use simulate")
        self.model = model
        self._jumps = jumps_of(model)
        lengths = (np.abs(each.jump[each.chance > 0]).max(initial=1) for each in self._jumps)
        self.reach = int(max(lengths, default=1))
        self.n_states = model.n_free + 1
        numbers_for_a_state = 2 * self.reach + 7  # its passage, its count and its results
        require_memory(8 * self.n_states * numbers_for_a_state, f"solving system {model.system}")
        self.count = np.arange(self.n_states)
        self.is_end = (self.count <= model.ends.low) | (self.count >= model.ends.high)

    def _chances_of_jumps(self) -> Iterator[tuple[Array, Array]]:
        """Yield some counts at a time, with their chances of each jump from -reach to reach."""
        if self.model.hears_all:
            up, down = steps_when_all_are_heard(self.model, self.count)
            yield self.count, np.column_stack([down, 0 * up, up]) * ~self.is_end[:, None]
            return
        largest = max(self.model.size_chances)
        n_pieces = 1 + self.n_states * self.reach * largest // _WORK_IN_A_PIECE
        for counts in np.array_split(self.count, min(n_pieces, self.n_states)):
            chances = np.zeros((len(counts), 2 * self.reach + 1))
            for jumps, (size, chance) in zip(
                self._jumps, self.model.size_chances.items(), strict=True
            ):
                zealot_pmf = np.zeros(size + 1)
                elimination.hypergeometric(
                    zealot_pmf, len(self.model.zealots), self.model.n_free, size
                )
                elimination.tabulate(
                    jumps, chance * zealot_pmf, np.zeros(size + 1), chances, counts[0]
                )
            chances[self.is_end[counts]] = 0
            yield counts, chances

    @cached_property
    def changes(self) -> sparse.csr_array:
        """The chance that an attempt leads from one count to another."""
        diagonals = np.concatenate([chances for _, chances in self._chances_of_jumps()]).T
        offsets = np.arange(self.reach, -self.reach - 1, -1)
        arrivals = sparse.dia_array((diagonals, offsets), shape=(self.n_states, self.n_states))
        return arrivals.T.tocsr()

    def _given_plus_wins(self, counts: Array, chances: Array, log_exit: Array) -> Array:
        """Make each jump more likely by the factor by which it raises the exit probability."""
        after = np.add.outer(counts, np.arange(-self.reach, self.reach + 1))
        with np.errstate(invalid="ignore", divide="ignore"):
            log_factor = log_exit.take(after, mode="clip") - log_exit[counts, None]
            return np.nan_to_num(np.exp(np.log(chances) + log_factor), posinf=0)

    def _eliminated(self, gain: Array, log_exit: Array | None = None) -> elimination.Passage:
        """Eliminate all states. With `log_exit`, keep only the histories that end plus."""
        passage = elimination.empty_passage(self.n_states, self.reach)
        for counts, chances in self._chances_of_jumps():
            if log_exit is not None:
                chances = self._given_plus_wins(counts, chances, log_exit)
            elimination.eliminate(chances, counts[0], gain[counts].astype(float), passage)
        return passage

    def _log_of_zeros(self) -> Array:
        return np.full(self.n_states, -np.inf)

    def solve(self) -> tuple[Array, Array]:
        """Return the log of the exit probability and the mean attempts, for each count."""
        log_exit = self._log_of_zeros()
        if not self.is_end.any():
            return log_exit, np.full(self.n_states, np.inf)
        passage = self._eliminated(~self.is_end)
        elimination.substitute(passage, log_exit, min(self.model.ends.high, self.model.n_free))
        if self.model.ends.high > self.model.n_free:  # Then the top is no end.
            log_exit = self._log_of_zeros()
        is_endless = ~(passage.time < _LONGEST_TIME)
        if is_endless.any() and not self.may_never_agree()[is_endless].all():
            raise ValueError(
                f"under rule {self.model.rule_name}, consensus on {self.model.system} takes "
                "longer than floating point can express"
            )
        if self._has_chances_that_underflow():
            log_exit[log_exit < _SMALLEST_SURE_LOG] = np.nan
        return log_exit, passage.time

    def _has_chances_that_underflow(self) -> bool:
        """Tell whether the chance of some one group is too small for a float."""
        size = 1 if self.model.hears_all else max(self.model.size_chances)
        n_spins = self.model.n_spins
        log_groups = (
            math.lgamma(n_spins + 1) - math.lgamma(size + 1) - math.lgamma(n_spins - size + 1)
        )
        return -log_groups < _SMALLEST_SURE_LOG

    def total(self, gain: Array) -> Array:
        """Return from each count the mean sum of `gain` over the attempts to come."""
        passage = self._eliminated(gain)
        elimination.substitute(passage, self._log_of_zeros(), self.model.n_free)
        if not np.isfinite(passage.time).all():
            raise ValueError("system takes longer to settle than floating point can express")
        return passage.time

    def attempts_if_plus(self, log_exit: Array) -> Array:
        """Return the mean attempts of the runs that end plus, for each count."""
        passage = self._eliminated(~self.is_end, log_exit)
        elimination.substitute(passage, self._log_of_zeros(), self.model.n_free)
        return passage.time

    def stationary(self) -> Array:
        """Return the weight of each count. Logarithms carry it across a deep valley."""
        top = self.count[self.final_class()][-1]
        log_weight = self._log_of_zeros()
        elimination.settle(self._eliminated(~self.is_end), top, log_weight)
        return np.exp(log_weight - log_weight.max())
