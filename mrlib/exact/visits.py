"""How often a chain visits some states before it leaves them, with a small error in every entry.

The matrix of mean visits is the inverse of `diag(leaving) - changes`. An iterative method applies
it quickly, or a sparse factorization where the states lie in a plane. A bound on the error tells
whether that was enough. If not, the states are eliminated as by Grassmann, Taksar and Heyman. That
never subtracts, but it needs a full matrix.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from mrlib.arrays import Array
from mrlib.machine import require_memory

MOST_ELIMINATED = 2**13
_TOLERANCE = 1e-7
"""The bound on the relative error of any entry. The error itself is far smaller, as a rule."""
_ROUNDING = 4 * np.finfo(float).eps
_SMALLEST = 1e-290
"""In a smaller entry, the terms that have underflowed could matter."""
_DENSE = 0.1
"""With this share of entries, as in synchronous rounds, elimination is the quicker way."""
_REFINEMENTS = 12
_MATRICES_AT_ONCE = 4


def _inverse(changes: Array, escapes: Array) -> Array:
    """Return the mean visits from each state to each, by eliminating the first half of them.

    `escapes` has the chances of leaving them all. The diagonal of `changes` is of no account.
    """
    if len(escapes) == 1:
        return 1 / escapes[:, None]
    first = slice(len(escapes) // 2)
    second = slice(first.stop, None)
    in_first = _inverse(changes[first, first], escapes[first] + changes[first, second].sum(axis=1))
    arrivals = in_first @ changes[first, second]
    detours = changes[second, first] @ in_first
    in_second = _inverse(
        changes[second, second] + changes[second, first] @ arrivals,
        escapes[second] + detours @ escapes[first],
    )
    onward = arrivals @ in_second
    return np.block([[in_first + onward @ detours, onward], [in_second @ detours, in_second]])


def _first_guess(jumps: sparse.csr_array, source: Array) -> Array:
    """Spread the source for twice as many jumps as it takes to reach all that it can."""
    guess = source
    reached = 0
    sweeps = 0
    while np.count_nonzero(guess) > reached:
        reached = int(np.count_nonzero(guess))
        guess = source + jumps @ guess
        sweeps += 1
    for _ in range(sweeps):
        guess = source + jumps @ guess
    return guess


def _correction(jumps: sparse.csr_array, residual: Array, units: Array, rtol: float) -> Array:
    """Solve `x = jumps @ x + residual` roughly, with each entry measured in its own `units`.

    Whether the solver has converged is not asked: the caller works out the new residual.
    """
    operator = linalg.LinearOperator(jumps.shape, lambda x: x - jumps @ (units * x) / units)
    size = np.abs(residual / units).max()
    if not 0 < size < np.inf:
        return np.zeros_like(units)
    x, _ = linalg.gcrotmk(operator, residual / units / size, rtol=rtol, m=15, k=8, maxiter=60)
    return size * units * x


def _refined(jumps: sparse.csr_array, source: Array, x: Array) -> Array:
    """Improve a positive `x` towards `x = jumps @ x + source`, for as long as that gains digits."""
    misfit = np.inf
    for _ in range(_REFINEMENTS):
        residual = source + jumps @ x - x
        last_misfit, misfit = misfit, np.abs(residual / x).max()
        if misfit < _ROUNDING or (last_misfit / 2 < misfit < _TOLERANCE):
            break
        better = x + _correction(jumps, residual, units=x, rtol=1e-8)
        x = np.where(np.isfinite(better) & (better > 0), better, x)
    return x


def _is_accurate(jumps: sparse.csr_array, source: Array, x: Array) -> bool:
    """Any y with `y - jumps @ y` above the residual bounds the error, as no jump is negative."""
    doubt = np.abs(source + jumps @ x - x) / x + _ROUNDING
    margin = doubt.max()
    bound = _correction(jumps, 2 * x, units=x, rtol=0.1 / len(x) ** 0.5)
    is_a_bound = (bound - jumps @ bound >= x).all()
    return bool(is_a_bound and (margin * bound <= _TOLERANCE * x).all())


def _iterated(jumps: sparse.csr_array, source: Array) -> Array | None:
    """Solve `x = jumps @ x + source`, or return None if the solution cannot be vouched for."""
    x = _first_guess(jumps, source)
    reached = x > 0
    if not reached.any():
        return x
    jumps = jumps[reached][:, reached]
    x[reached] = _refined(jumps, source[reached], x[reached])
    return x if _is_accurate(jumps, source[reached], x[reached]) else None


def _factorized(jumps: sparse.csr_array, source: Array, factors: linalg.SuperLU) -> Array | None:
    """Solve the same by the `factors` of `1 - jumps`. Entries that underflow may lose digits."""
    x = factors.solve(source)
    kept = x > _SMALLEST
    margin = np.max(np.abs(source + jumps @ x - x)[kept] / x[kept], initial=0) + _ROUNDING
    bound = factors.solve(x)[kept] / x[kept]
    return (
        x if (x >= 0).all() and (bound > 0).all() and (margin * bound <= _TOLERANCE).all() else None
    )


class Visits:
    """The visits that a chain with these `changes` pays to the states `inside`, until it leaves.

    It must be able to leave from each of them. Results run over all states, with 0 outside.
    If the states lie `in_a_plane`, as those of three opinions do, the factors stay sparse.
    """

    def __init__(self, changes: sparse.csr_array, inside: Array, in_a_plane: bool = False) -> None:
        self._in_a_plane = in_a_plane
        self._inside = inside
        self._leaving = changes.sum(axis=1)[inside]
        self._escapes = (changes @ ~inside)[inside]
        self._changes = changes[inside][:, inside]
        n_states = len(self._leaving)
        is_dense = self._changes.nnz > _DENSE * n_states**2
        self._must_eliminate = is_dense and n_states <= MOST_ELIMINATED

    @cached_property
    def _matrix(self) -> Array:
        n_states = len(self._leaving)
        if n_states > MOST_ELIMINATED:
            raise ValueError(
                f"rounding errors could exceed {_TOLERANCE:g} on these {n_states} states, and the "
                f"method that avoids them takes up to {MOST_ELIMINATED}; use simulate"
            )
        require_memory(8 * _MATRICES_AT_ONCE * n_states**2, f"eliminating {n_states} states")
        return _inverse(self._changes.toarray(), self._escapes)

    def _jumps(self, changes: sparse.sparray) -> sparse.csr_array:
        return (sparse.diags_array(1 / self._leaving) @ changes).tocsr()

    @cached_property
    def _factors(self) -> linalg.SuperLU:
        """Pivots stay on the diagonal, so that nothing else is ever a difference."""
        matrix = sparse.eye_array(len(self._leaving)) - self._jumps(self._changes)
        return linalg.splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)

    def _quickly(self, values: Array, forwards: bool) -> Array | None:
        jumps = self._jumps(self._changes.T if forwards else self._changes)
        if forwards or not self._in_a_plane or not len(values):
            return _iterated(jumps, values / self._leaving)
        try:
            return _factorized(jumps, values / self._leaving, self._factors)
        except RuntimeError:  # A pivot was rounded to 0.
            return None

    def _solved(self, values: Array, *, forwards: bool) -> Array:
        values = values[self._inside]
        found = None
        with np.errstate(all="ignore"):  # What leaves the range of floats is refused below.
            if not self._must_eliminate:
                found = self._quickly(values, forwards)
            if found is None:
                self._must_eliminate = True
                found = values @ self._matrix if forwards else self._matrix @ values
        if not np.isfinite(found).all():
            raise ValueError("system takes longer to settle than floating point can express")
        result = np.zeros(len(self._inside))
        result[self._inside] = found
        return result

    def total(self, gain: Array) -> Array:
        """Return from each state the mean sum of `gain`, over the attempts made inside."""
        return self._solved(gain, forwards=False)

    def of(self, arrivals: Array) -> Array:
        """Return the mean attempts made at each state, by runs with these `arrivals`."""
        return self._solved(arrivals, forwards=True)


def require_in_range(values: Array, what: str) -> None:
    """Refuse positive `values` that are so small that they may have lost digits."""
    if (values < _SMALLEST).any():
        raise ValueError(f"{what} is too small for enumeration, which stops at {_SMALLEST}")
