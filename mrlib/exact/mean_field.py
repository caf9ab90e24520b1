"""The master equations on the complete system (Eqs. 1 and 6, for any group size), in O(N)."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact.chains import Chain
from mrlib.kernels import elimination
from mrlib.machine import require_memory
from mrlib.process import Model


class Counts(Chain):
    """A state is a number of plus spins, and jumps by at most `reach`."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        if model.per_round > 1:
            raise ValueError(f"rule {model.rule_name} has no exact solver; use simulate")
        chain = self.chain = model.chain
        jumps = [*chain.rise[chain.rise_chance > 0], *chain.fall[chain.fall_chance > 0]]
        self.reach, states = int(max(jumps, default=1)), model.n_free + 1
        require_memory(8 * states * (2 * self.reach + 7), f"solving system {model.system}")
        self.count = np.arange(states)
        self.is_consensus = np.isin(self.count + chain.plus_zealots, (0, model.n_spins))

    def _jumps(self) -> Iterator[tuple[Array, Array]]:
        """Yield counts with the chances of their jumps, in pieces that allow an interrupt."""
        chain, model = self.chain, self.model
        zealot_pmf, pmf = np.zeros((2, chain.size + 1))
        elimination.hypergeometric(zealot_pmf, len(model.zealots), model.n_free, chain.size)
        pieces = 1 + len(self.count) * self.reach * chain.size // 10**6
        for counts in np.array_split(self.count, min(pieces, len(self.count))):
            table = np.zeros((len(counts), 2 * self.reach + 1))
            elimination.tabulate(chain, zealot_pmf, pmf, table, counts[0])
            yield counts, table

    @cached_property
    def changes(self) -> sparse.csr_array:
        """The chance that an attempt leads from one count to another."""
        table = np.concatenate([table for _, table in self._jumps()])
        before, jump = np.nonzero(table)
        places = before, before + jump - self.reach
        return sparse.csr_array((table[before, jump], places), shape=(len(table), len(table)))

    def _eliminated(self, log_exit: Array | None = None) -> elimination.Passage:
        """Eliminate all states. With `log_exit`, keep only the histories that end plus.

        Among those, a jump is more likely by the factor by which it raises the exit probability.
        """
        states = len(self.count)
        onward, back = np.zeros((2, states, self.reach))
        lost, time, leaving = np.zeros((3, states))
        passage = elimination.Passage(onward, lost, time, leaving, back)
        for counts, table in self._jumps():
            if log_exit is not None:
                after = np.add.outer(counts, np.arange(-self.reach, self.reach + 1))
                with np.errstate(invalid="ignore", divide="ignore"):
                    gain = log_exit[after.clip(0, states - 1)] - log_exit[counts, None]
                    table = np.nan_to_num(np.exp(np.log(table) + gain), posinf=0)
            elimination.eliminate(table, counts[0], self.is_consensus, passage)
        return passage

    def _substituted(self, passage: elimination.Passage) -> tuple[Array, Array]:
        log_exit = np.zeros(len(self.count))
        elimination.substitute(*passage[:3], log_exit, np.zeros(self.reach))
        return log_exit, passage.time

    def solve(self) -> tuple[Array, Array]:
        """Return the log of the exit probability and the mean attempts, for each count."""
        if not self.is_consensus.any():
            return np.full(len(self.count), -np.inf), np.full(len(self.count), np.inf)
        log_exit, attempts = self._substituted(self._eliminated())
        if self.chain.minus_zealots:
            log_exit[:] = -np.inf
        if not (attempts < 1e280).all() and self.can_reach(self.is_consensus).all():
            raise ValueError(
                f"under rule {self.model.rule_name}, consensus on {self.model.system} takes "
                "longer than floating point can express"
            )
        return log_exit, attempts

    def attempts_if_plus(self, log_exit: Array) -> Array:
        """Return the mean attempts of the runs that end plus, for each count."""
        return self._substituted(self._eliminated(log_exit))[1]

    def stationary(self) -> Array:
        """Return the weight of each count. Logarithms carry it across a deep valley."""
        log_weight = np.full(len(self.count), -np.inf)
        elimination.settle(self._eliminated(), self.count[self.final_class()][-1], log_weight)
        return np.exp(log_weight - log_weight.max())
