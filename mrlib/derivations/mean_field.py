"""Eqs. 1 to 12: the exit probability and the mean time for G = 3, for symbolic N and n."""

from collections.abc import Callable
from functools import cache

import sympy as sp
from sympy import Sum, binomial, gamma

from mrlib.derivations.steps import Expr, Step, equal, equal_logs
from mrlib.model.rules import Majority

N, n, i, j, k, m = sp.symbols("N n i j k m", integer=True, positive=True)
B, p, dT = sp.symbols(r"B p \delta{}T", positive=True)
y, z = sp.symbols("y z", real=True)
E, D, T, U, V = (sp.IndexedBase(name) for name in "EDTUV")

ODD_SIZES = (5, 7, 9, 15, 21)
"""The sizes at which the sums of Eqs. 4 and 10 to 12 are also evaluated in exact rationals."""
_WITH_LIMITS = "symbolic terms, limits checked in rationals"
_COMPOSITION = binomial(3, j) * sp.ff(n, j) * sp.ff(N - n, 3 - j) / sp.ff(N, 3)


def jump(plus: int, size: int = 3) -> int:
    """Return the change in n when a group of this `size`, with `plus` plus spins, is updated."""
    to_plus, _ = Majority().odds(plus, size)
    return size * round(to_plus) - plus


def _chance(plus: int) -> Expr:
    """Return the chance of drawing `plus` plus spins in three draws without replacement."""
    return sp.factor(sp.expand_func(_COMPOSITION.subs(j, plus)))


def _one_step(value: Expr, delay: Expr = 0) -> Expr:
    """Return the mean of `value` one attempt later, as its value now plus its mean change."""
    common = 3 * n * (N - n) / (N * (N - 1) * (N - 2))  # taken out only to shorten the formula
    changes = (
        sp.factor(_chance(plus) / common) * (value[n + jump(plus)] - value[n]) for plus in range(4)
    )
    return value[n] + delay + common * sum(changes)


def _stated_master(value: Expr, delay: Expr = 0) -> Expr:
    return (
        3 * binomial(N - 3, n - 2) * (value[n + 1] + delay)
        + 3 * binomial(N - 3, n - 1) * (value[n - 1] + delay)
        + (binomial(N - 3, n - 3) + binomial(N - 3, n)) * (value[n] + delay)
    ) / binomial(N, n)


def group_composition() -> Step:
    """The chance that a group holds j plus spins, checked for each j."""
    stated = binomial(3, j) * binomial(N - 3, n - j) / binomial(N, n)

    def same(a: Expr, b: Expr) -> bool:
        return all(equal(a.subs(j, plus), b.subs(j, plus)) for plus in range(4))

    return Step(sp.Symbol("P_j"), _COMPOSITION, stated, same=same)


def eq1() -> Step:
    """The master equation for E, divided by its binomial."""
    return Step(E[n], _one_step(E), _stated_master(E))


def eq2() -> Step:
    """Eq. 1 with its common factors cancelled."""
    (above,) = sp.solve(_one_step(E) - E[n], E[n + 1])
    derived = sp.factor((n - 1) * (above - E[n]))
    return Step((n - 1) * (E[n + 1] - E[n]), derived, (N - n - 1) * (E[n] - E[n - 1]))


def eq3() -> Step:
    """The differences D, which Eq. 2 fixes up to a constant."""
    ratio = sp.cancel(eq2().derived / (n - 1) / (E[n] - E[n - 1]))
    derived = D[1] * sp.Product(sp.factor(ratio.subs(n, i)), (i, 2, n))
    stated = B / (gamma(n) * gamma(N - n - 1))
    method = "symbolic identity, up to a constant factor"
    return Step(D[n], derived, stated, method, same=lambda a, b: equal(_growth(a), _growth(b)))


def _growth(term: Expr) -> Expr:
    """Return the ratio of a term to the one before it."""
    varying = term.as_independent(n, as_Add=False)[1]
    if isinstance(varying, sp.Product):
        ((index, _, high),) = varying.limits
        return varying.function.subs(index, high)
    return varying / varying.subs(n, n - 1)


def _lower_half(size: int) -> range:
    """Return the counts 1 ... k, for N = 2k + 1."""
    return range(1, size // 2 + 1)


def _sums_to(truth: Callable[[int], dict[Expr, Expr]], index: Expr) -> Callable[..., bool]:
    """Compare sums term by term, and then add one up for several sizes N = 2k + 1.

    The limits of both were typed by us, so only that second step can find a slip in them.
    `truth(size)` gives the value for each `index`, from a direct solution.
    """

    def added(formula: Expr, size: int, at: int) -> Expr:
        numbers = {N: size, k: size // 2, index: at}
        return _evaluate(formula.subs(numbers)).xreplace(_sources(size))

    def same(a: Expr, b: Expr) -> bool:
        return equal(a, b) and all(
            added(b, size, at) == value for size in ODD_SIZES for at, value in truth(size).items()
        )

    return same


@cache
def _difference() -> Expr:
    """Return D_j, with B chosen so that the differences add up to 1."""
    shape = eq3().stated.subs({B: 1, n: j})
    scale = sp.gammasimp(shape / binomial(N - 3, j - 1))  # does not depend on j
    return shape / (scale * sp.summation(binomial(m, i), (i, 0, m)).subs(m, N - 3))


def eq4() -> Step:
    """The exit probability, a binomial tail."""
    stated = gamma(N - 2) / (2 ** (N - 3) * gamma(j) * gamma(N - j - 1))
    limits = (j, 1, n - 1)
    same = _sums_to(lambda size: {at: rational_exits(size)[at] for at in range(1, size)}, n)
    return Step(E[n], Sum(_difference(), limits), Sum(stated, limits), _WITH_LIMITS, same=same)


def _log_difference(at: Expr) -> Expr:
    """Return ln D at j = `at`, by Stirling's formula."""
    stirling = sp.loggamma(B).series(B, sp.oo, 1).removeO()
    x = sp.Wild("x")
    logarithm = sp.expand_log(sp.log(_difference()), force=True)
    return logarithm.replace(sp.log(gamma(x)), stirling.subs(B, x)).subs(j, at)


def minority_rate() -> Step:
    """X in E ~ X**N. For p < 1/2 the last term of Eq. 4 sets the exponential rate."""
    q = sp.Symbol("q", positive=True)
    rate = sp.limit(_log_difference(p * N).subs(p, 1 - q) / N, N, sp.oo)
    derived = sp.collect(sp.expand(rate.subs(q, 1 - p)), sp.log(1 - p))
    stated = sp.log(1 / (2 * p**p * (1 - p) ** (1 - p)))
    return Step(sp.log(sp.Symbol("X")), derived, stated, "symbolic limit", same=equal_logs)


def eq5() -> Step:
    """The scaled exit probability, from its slope; one step in n is 2 / sqrt(N) in y."""
    log_slope = _log_difference((N + z * sp.sqrt(N)) / 2) + sp.log(sp.sqrt(N) / 2)
    slope = sp.simplify(sp.exp(sp.limit(log_slope, N, sp.oo)))
    stated = sp.Integral(sp.exp(-(z**2) / 2), (z, -sp.oo, y)) / sp.sqrt(2 * sp.pi)

    def same(a: Expr, b: Expr) -> bool:  # An even split must be an even chance.
        return equal(a.doit(), b.doit()) and b.doit().subs(y, 0) == sp.S.Half

    left = sp.Symbol(r"\mathcal{E}(y)")
    method = "symbolic limit, lower end checked by symmetry"
    return Step(left, sp.Integral(slope, (z, -sp.oo, y)), stated, method, same=same)


def eq6() -> Step:
    """The master equation for T, divided by its binomial."""
    return Step(T[n], _one_step(T, dT), _stated_master(T, dT))


def eq7() -> Step:
    """Eq. 6 for the differences U, with an attempt taking 3 / N."""
    equation = (_one_step(T, 3 / N) - T[n]).subs({T[n + 1]: T[n] + U[n], T[n - 1]: T[n] - U[n - 1]})
    (difference,) = sp.solve(equation, U[n])
    derived = sp.collect(sp.expand(sp.cancel((n - 1) * difference)), U[n - 1], sp.factor)
    stated = (N - n - 1) * U[n - 1] - (N - 1) * (N - 2) / (n * (N - n))
    return Step((n - 1) * U[n], derived, stated)


_SOURCE = gamma(n - 1) * gamma(N - n - 1) / (n * (N - n))


def _recursion_for(ansatz: Expr) -> Expr:
    """Put an ansatz for U_n into Eq. 7, and solve for V_(n-1)."""
    step = eq7()
    equation = (step.left - step.derived).subs({U[n]: ansatz, U[n - 1]: ansatz.subs(n, n - 1)})
    solved = -equation.subs(V[n - 1], 0) / equation.diff(V[n - 1])
    return sp.gammasimp(solved.diff(V[n])) * V[n] + sp.gammasimp(solved.subs(V[n], 0))


@cache
def eq8() -> Step:
    """The ansatz: the solution of Eq. 7 without its last term, times an unknown V."""
    derived = eq3().stated.subs(B, (N - 1) * (N - 2) * V[n])
    stated = (N - 1) * (N - 2) / (gamma(n) * gamma(N - n - 1)) * V[n]

    def same(a: Expr, b: Expr) -> bool:  # Its purpose is to leave V_n with the coefficient 1.
        return equal(a, b) and equal(_recursion_for(b).diff(V[n]), 1)

    return Step(U[n], derived, stated, same=same)


def eq9() -> Step:
    """What the ansatz makes of Eq. 7."""
    return Step(V[n - 1], _recursion_for(eq8().stated), V[n] + _SOURCE)


@cache
def eq10() -> Step:
    """Eq. 9 summed from the centre, where V_k = 0 by symmetry, for N = 2k + 1."""
    term = (eq9().derived - V[n]).subs({n: k - i + 1, N: 2 * k + 1})
    stated = gamma(k - i) * gamma(k + i - 1) / ((k - i + 1) * (k + i))
    limits = (i, 1, k - j)
    same = _sums_to(lambda size: {at: _sources(size)[V[at]] for at in _lower_half(size)}, j)
    return Step(V[j], Sum(term, limits), Sum(stated, limits), _WITH_LIMITS, same=same)


@cache
def eq11() -> Step:
    """The differences summed from T_1, the wait for the one minority spin to be picked."""
    first = sp.cancel(3 / N / _chance(1).subs(n, 1))
    term = eq8().stated.subs({n: j, N: 2 * k + 1})
    stated = 1 + 2 * k * (2 * k - 1) * Sum(V[j] / (gamma(j) * gamma(2 * k - j)), (j, 1, n - 1))
    same = _sums_to(lambda size: {at: rational_times(size)[at] for at in _lower_half(size)}, n)
    return Step(T[n], first + Sum(term, (j, 1, n - 1)), stated, _WITH_LIMITS, same=same)


def eq12() -> Step:
    """Eq. 11 at n = k, with the double sum taken along its diagonals m = i + j."""
    limits = (j, 1, m - 1), (m, 2, k)
    outer = next(iter(eq11().derived.atoms(Sum)))
    term = outer.function.subs(V[j], eq10().derived.function).subs(i, m - j)
    stated = (gamma(k + j - m) * gamma(k + m - j - 1)) / (
        gamma(j) * gamma(2 * k - j) * (k + j - m + 1) * (k + m - j)
    )
    right = 1 + 2 * k * (2 * k - 1) * Sum(stated, *limits)
    same = _sums_to(lambda size: {size // 2: max(rational_times(size))}, k)
    return Step(T[k], eq11().derived - outer + Sum(term, *limits), right, _WITH_LIMITS, same=same)


def _evaluate(expression: Expr) -> Expr:
    """Add up finite sums term by term, from the outermost in."""
    if isinstance(expression, Sum):
        *inner, (index, low, high) = expression.limits
        body = Sum(expression.function, *inner) if inner else expression.function
        return sp.Add(*(_evaluate(body.subs(index, x)) for x in range(low, high + 1)))
    return expression.func(*map(_evaluate, expression.args)) if expression.has(Sum) else expression


def _solve(value: Expr, delay: Expr, top: int, size: int) -> tuple[Expr, ...]:
    """Solve a master equation as a linear system in rationals, using none of its solutions."""
    equation = (_one_step(value, delay) - value[n]).subs(N, size)
    rows = [value[0], value[size] - top, *(equation.subs(n, count) for count in range(1, size))]
    (solution,) = sp.linsolve(rows, [value[count] for count in range(size + 1)])
    return tuple(solution)


@cache
def rational_exits(size: int) -> tuple[Expr, ...]:
    """Return E_0 ... E_N for N = `size`, by solving Eq. 1 in rationals."""
    return _solve(E, 0, 1, size)


@cache
def rational_times(size: int) -> tuple[Expr, ...]:
    """Return T_0 ... T_N for N = `size`, by solving Eq. 6 in rationals."""
    return _solve(T, 3 / N, 0, size)


@cache
def _sources(size: int) -> dict[Expr, Expr]:
    """Return V_1 ... V_k, from the differences of the direct solution and Eq. 8."""
    times = rational_times(size)
    factor = (eq8().derived / V[n]).subs(N, size)
    return {V[at]: (times[at + 1] - times[at]) / factor.subs(n, at) for at in _lower_half(size)}


def stated_times(size: int) -> tuple[list[Expr], Expr]:
    """Return T_1 ... T_k by Eqs. 10 and 11, and T_k by Eq. 12, in rationals for N = `size`."""
    half = {k: (size - 1) // 2}
    time = eq11().stated.xreplace({V[j]: eq10().stated}).subs(half)
    times = [_evaluate(time.subs(n, count)) for count in range(1, half[k] + 1)]
    return times, _evaluate(eq12().stated.subs(half))
