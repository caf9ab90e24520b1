"""Eqs. 13 and 14, and past them: the mean-field consensus time to order 1.

A run has up to three stages: noise breaks the symmetry, the density follows a deterministic
flow, and the last minority spins go one by one. sympy does each stage. Joining them is an
argument and not a proof, so the notebook checks the result against the exact solution.
"""

from functools import cache

import numpy as np
import sympy as sp
from scipy import integrate, special

from mrlib.derivations.mean_field import jump
from mrlib.derivations.steps import Expr, Step, equal_logs

N, p, x, xi, m0 = sp.symbols("N p x xi m_0", positive=True)


def _moment(size: int, power: int) -> Expr:
    """Return the mean of jump**power over groups drawn at density p."""
    return sum(
        sp.binomial(size, plus) * p**plus * (1 - p) ** (size - plus) * jump(plus, size) ** power
        for plus in range(size + 1)
    )


def flow(size: int = 3) -> Expr:
    """Return dp/dt for large N and groups of this `size`.

    There are N / G attempts in a unit of time, and each moves p by jump / N.
    """
    return sp.factor(_moment(size, 1) / size)


def drift() -> Step:
    """The mean drift of the density, for groups of three."""
    left = sp.Derivative(p, sp.Symbol("t"), evaluate=False)
    return Step(left, flow(), p * (1 - p) * (2 * p - 1))


def growth_rate(size: int) -> Expr:
    """Return lambda, the rate at which a small magnetization grows in groups of this `size`."""
    return flow(size).diff(p).subs(p, sp.S.Half)


def balanced_amplitude(size: int) -> Expr:
    """Return T_max / ln N for groups of this `size`: m grows from N**-1/2, and p decays to 1/N."""
    return 1 / (2 * growth_rate(size)) - 1 / flow(size).diff(p).subs(p, 0)


@cache
def biased_time() -> Step:
    """T - ln N from a density p < 1/2.

    Raises:
        ArithmeticError: if the result depends on where the two stages are joined.
    """
    # 1 / |flow| has simple poles at 0, 1/2 and 1; each integrates to a logarithm.
    slowness = -1 / flow()
    descent: Expr = sum(
        sp.residue(slowness, p, pole) * sp.log(1 - p / pole if pole else p)
        for pole in sp.roots(flow(), p)
    )
    # From x = n / N << 1, the n spins go at unit rate each, in a harmonic time ln n + gamma.
    count = sp.Symbol("n", positive=True, integer=True)
    last_stage = sp.limit(sp.harmonic(count) - sp.log(count), count, sp.oo) + sp.log(x * N)
    total = descent - descent.subs(p, x) + last_stage - sp.log(N)
    if sp.expand_log(total).coeff(sp.log(x)) != 0:
        raise ArithmeticError("the stages do not join: the matching point is left over")
    derived = sp.expand_log(total).subs(sp.log(x), 0).subs(x, 0)
    stated = sp.EulerGamma + sp.log(p * (1 - p) / (1 - 2 * p) ** 2)
    left = sp.Symbol("T_n") - sp.log(N)
    return Step(left, derived, stated, "matched asymptotics", same=equal_logs)


def noise_variance() -> Expr:
    """Return the variance of xi, where m grows as exp(lambda t) (y + xi) / sqrt(N)."""
    per_unit_time = 4 * _moment(3, 2).subs(p, sp.S.Half) / 3  # of sqrt(N) m
    return sp.integrate(per_unit_time * sp.exp(-2 * growth_rate(3) * x), (x, 0, sp.oo))


@cache
def balanced_time() -> Step:
    """T_max - 2 ln N: the biased time from m = xi / sqrt(N), averaged over the noise xi."""
    near_half = sp.expand_log(biased_time().derived.subs(p, (1 - m0) / 2), force=True)
    slope = near_half.coeff(sp.log(m0))
    constant = sp.expand_log((near_half - slope * sp.log(m0)).subs(m0, 0))
    variance = noise_variance()
    density = 2 * sp.exp(-(xi**2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
    moments = sp.integrate(xi**x * density, (xi, 0, sp.oo))
    mean_log = sp.expand_func(moments.diff(x).subs(x, 0))  # d<xi**x>/dx at 0
    total = sp.log(N) + constant + slope * (mean_log - sp.log(N) / 2)
    derived = sp.expand(sp.simplify(total - 2 * sp.log(N)))
    left = sp.Symbol("T_max") - 2 * sp.log(N)
    return Step(left, derived, 2 * sp.EulerGamma - sp.log(2), "matched asymptotics")


def _leading(step: Step, time: str, stated: Expr) -> Step:
    """Keep of a time only its part that grows with N."""
    whole = sp.Symbol(time) - step.left + step.derived
    amplitude = sp.limit(whole / sp.log(N), N, sp.oo)
    return Step(sp.Symbol(time), amplitude * sp.log(N), stated, step.method)


def eq13() -> Step:
    """The longest mean time, to leading order."""
    return _leading(balanced_time(), "T_max", 2 * sp.log(N))


def eq14() -> Step:
    """The mean time from a biased start, to leading order."""
    return _leading(biased_time(), "T_n", sp.log(N))


def crossover(y: float) -> float:
    """Return T - 2 ln N at `y` = (2n - N) / sqrt(N): gamma - ln 4 - <ln (y + xi)**2>.

    At y = 0 that mean is the one of ln chi-squared, and its slope in y is Dawson's function.
    """
    rise, _ = integrate.quad(special.dawsn, 0, abs(y) / np.sqrt(2))
    mean_log = special.digamma(1 / 2) + np.log(2) + 4 * rise
    return float(np.euler_gamma - np.log(4) - mean_log)
