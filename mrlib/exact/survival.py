"""The chance that a chain has not reached consensus after so many attempts.

Early on the chances are followed attempt by attempt. Once only the slowest mode is left, they fall
geometrically. If that does not happen soon, a small chain goes on by squaring its matrix.
"""

import contextlib
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from mrlib.arrays import Array
from mrlib.exact.markov import Chain

_MOST_WORK = 10**11
"""The multiplications by sparse matrices that may be made: a few minutes."""
_OVERHEAD = 4000
"""What it costs to ask for a sparse product, in multiplications."""
_DENSE_SPEED = 20
"""A product of full matrices makes so many multiplications in the time of a sparse one."""
_MOST_DENSE = 2**12
_SOON = 100
"""The time in which a chain that can settle into its slowest mode usually does."""
_MOST_ITERATIONS = 20
_SAME = 1e-9
"""Two lifetimes that differ by less than this share are the same."""
_UNDERFLOW = 750 * math.e
"""By Markov's inequality, survival falls by e in each stretch of e times the longest mean time."""


class _Runs:
    """The runs of a `chain` from one count, as chances over its undecided states."""

    def __init__(self, chain: Chain, n_plus: int) -> None:
        self.chain = chain
        is_start = chain.count == n_plus
        self.start = is_start / np.count_nonzero(is_start)
        self.is_doomed = ~chain.can_reach(chain.is_end)
        self.undecided = chain.reached_from(is_start) & ~self.is_doomed & ~chain.is_end

    @cached_property
    def step(self) -> sparse.csr_array:
        """The chances of one attempt, among the undecided states and then doom and consensus."""
        changes = self.chain.changes[self.undecided]
        staying = sparse.diags_array(np.maximum(0, 1 - changes.sum(axis=1)))
        ends = np.column_stack([changes @ self.is_doomed, changes @ self.chain.is_end])
        blocks = [[changes[:, self.undecided] + staying, ends], [None, sparse.eye_array(2)]]
        return sparse.block_array(blocks, format="csr")

    @cached_property
    def first_chances(self) -> Array:
        """The chance of each state of `step` at the start."""
        ends = [self.start @ self.is_doomed, self.start @ self.chain.is_end]
        return np.append(self.start[self.undecided], ends)

    def total(self, gain: Array) -> Array:
        """Return from each undecided state the mean sum of `gain`, until the run is decided."""
        everywhere = np.zeros(len(self.undecided))
        everywhere[self.undecided] = gain
        return self.chain.total(everywhere)[self.undecided]


def _slowest_lifetime(runs: _Runs, shape: Array) -> float | None:
    """Find the mean attempts of the slowest mode by inverse iteration, if that converges fast."""
    lifetime = math.inf
    for _ in range(_MOST_ITERATIONS):
        shape = shape / shape.max()
        later = runs.total(shape)
        last, lifetime = lifetime, np.max(later[shape > 0] / shape[shape > 0])
        if math.isclose(lifetime, last, rel_tol=_SAME / 10):
            return float(lifetime)
        shape = later
    return None


class _Tail:
    """What becomes of the `runs` at long times."""

    def __init__(self, runs: _Runs) -> None:
        to_doom, to_consensus = runs.step[:-2, -2:].toarray().T
        self._will_agree = runs.total(to_consensus)
        self._attempts_left = runs.total(self._will_agree)
        longest = runs.total(np.ones(len(to_doom))).max()
        self.horizon = _UNDERFLOW * longest
        self.never = runs.first_chances[-2] + runs.first_chances[:-2] @ runs.total(to_doom)
        self.lifetime = _slowest_lifetime(runs, self._attempts_left)

    def is_reached(self, chances: Array) -> bool:
        """No mode outlasts the slowest, so a mean time as long as its own leaves no other."""
        if self.lifetime is None or self.lifetime <= 1:
            return False
        attempts_left = chances[:-2] @ self._attempts_left
        if_slowest = chances[:-2] @ self._will_agree * self.lifetime
        return math.isclose(attempts_left, if_slowest, rel_tol=_SAME)

    def after(self, chances: Array, attempts: int) -> float:
        """Return the survival so many `attempts` after the tail has been reached."""
        assert self.lifetime is not None
        left = math.exp(attempts * math.log1p(-1 / self.lifetime))
        return self.never + left * (chances[:-2] @ self._will_agree)


def _by_stepping(
    runs: _Runs, attempts: list[int], tail: _Tail | None, most: int
) -> Iterator[float]:
    """Yield the survival after each of `attempts`, for as far as the `most` steps lead."""
    step = runs.step.T.tocsr()
    chances = runs.first_chances
    between_looks = math.ceil(1 / runs.chain.model.time_step)
    done = 0
    for wanted in attempts:
        while done < wanted and not (tail and tail.is_reached(chances)):
            more = min(between_looks, wanted - done)
            if done + more > most:
                return
            for _ in range(more):
                chances = step @ chances
            done += more
        yield tail.after(chances, wanted - done) if tail and done < wanted else chances[:-1].sum()


def _by_squaring(runs: _Runs, attempts: list[int]) -> list[float]:
    """Make the attempts in powers of two. Each row is put back to a sum of 1, or rounding grows."""
    power = runs.step.toarray()
    chances = np.tile(runs.first_chances, (len(attempts), 1))
    for bit in range(attempts[-1].bit_length()):
        has_bit = [bool(number >> bit & 1) for number in attempts]
        chances[has_bit] = chances[has_bit] @ power
        power = power @ power
        power /= power.sum(axis=1, keepdims=True)
    return chances[:, :-1].sum(axis=1).tolist()


def _followed(runs: _Runs, attempts: list[int], tail: _Tail | None) -> list[float]:
    """Step for as long as squaring would take, so that neither way costs much over the best."""
    n_states = runs.step.shape[0]
    squaring = n_states**3 * attempts[-1].bit_length() // _DENSE_SPEED
    can_square = n_states <= _MOST_DENSE and squaring <= _MOST_WORK
    most = (squaring if can_square else _MOST_WORK) // (runs.step.nnz + _OVERHEAD)
    may_settle = tail and tail.lifetime and most * runs.chain.model.time_step > _SOON
    if attempts[-1] > most and not may_settle:
        most = 0

    found = list(_by_stepping(runs, attempts, tail, most))
    if len(found) == len(attempts):
        return found
    if not can_square:
        raise ValueError(f"following {attempts[-1]:.1e} attempts is too slow; use simulate")
    return found + _by_squaring(runs, attempts[len(found) :])


def survival(chain: Chain, times: Array, n_plus: int) -> Array:
    """Return the chance of no consensus by each of the increasing `times`, from `n_plus`."""
    runs = _Runs(chain, n_plus)
    if not runs.undecided.any():
        return np.full(len(times), runs.start @ runs.is_doomed)
    tail = None
    if times[-1] > _SOON:
        with contextlib.suppress(ValueError):  # If it is out of reach, stepping may still do.
            tail = _Tail(runs)
    attempts = [chain.model.all_attempts_by(time) for time in times.tolist()]
    found = np.full(len(times), tail.never if tail else math.nan)
    if early := [number for number in attempts if not tail or number < tail.horizon]:
        found[: len(early)] = _followed(runs, early, tail)
    return np.minimum(found, 1)
