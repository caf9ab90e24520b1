"""Eqs. 15 to 18 and the Kirkwood closure, as polynomials in spins with S**2 = 1."""

import itertools
from collections.abc import Sequence

import sympy as sp

from mrlib.derivations.asymptotics import flow, p
from mrlib.derivations.steps import Expr, Step
from mrlib.model.rules import Majority

TRIPLE_RATE = {"mrlib": sp.Rational(1, 3), "Eqs. 15-17": sp.Integer(4), "Eq. 18": sp.Integer(1)}
"""How often each triple fires, in each of the paper's units of time. Mean field uses ours."""

S = {site: sp.Symbol(f"S_{{{site}}}") for site in range(-3, 7)}
m, m1, m2, m3, t = sp.symbols("m m_1 m_2 m_3 t", real=True)
P1, Q1, R = sp.symbols("P_1 Q_1 R")


def in_our_time(rate: Expr, unit: str) -> Expr:
    """Return a `rate` of change in our time, from a `unit` that `TRIPLE_RATE` names."""
    return rate * TRIPLE_RATE["mrlib"] / TRIPLE_RATE[unit]


def _rate_of(name: str) -> Expr:
    return sp.Derivative(sp.Symbol(name, real=True), t, evaluate=False)


def _reduced(expression: Expr) -> Expr:
    """Expand, using S**2 = 1."""
    return sp.expand(expression).replace(
        lambda part: part.is_Pow and part.base in S.values(),
        lambda power: power.base ** (power.exp % 2),
    )


def _same_on_spins(a: Expr, b: Expr) -> bool:
    return bool(_reduced(a - b) == 0)


def _indicator(sites: Sequence[int], spins: Sequence[int]) -> Expr:
    return sp.Mul(*((1 + spin * S[site]) / 2 for site, spin in zip(sites, spins, strict=True)))


def _change(observable: Expr, group: Sequence[int]) -> Expr:
    """Return what updating `group` adds to `observable`. Only here does the rule enter."""
    total = sp.S.Zero
    for spins in itertools.product((1, -1), repeat=3):
        to_plus, _ = Majority().odds(spins.count(1), 3)
        opinion = 1 if to_plus else -1
        after = observable.subs({S[site]: opinion for site in group})
        total += _indicator(group, spins) * (after - observable)
    return _reduced(total)


def _ring_rate(observable: Expr, unit: str) -> Expr:
    """Return the rate of change of an observable of the sites 0 and 1."""
    changes = (_change(observable, range(first, first + 3)) for first in range(-2, 2))
    return TRIPLE_RATE[unit] * sum(changes)


def _average(polynomial: Expr) -> Expr:
    """Average over a homogeneous ring: a product of spins depends only on its shape."""
    total = sp.S.Zero
    for product, coefficient in _reduced(polynomial).as_coefficients_dict().items():
        sites = sorted(site for site, spin in S.items() if product.has(spin))
        shape = tuple(site - sites[0] for site in sites)
        known = {(): 1, (0,): m1, (0, 1): m2, (0, 1, 2): m3}
        total += coefficient * known.get(shape, sp.Symbol("c_" + "".join(map(str, shape))))
    return total


def _flip_rate(groups: Sequence[Sequence[int]]) -> Expr:
    """Return the rate at which S_0 flips: a flip changes it by -2 S_0."""
    change = sum(_change(S[0], group) for group in groups)
    return _reduced(-TRIPLE_RATE["Eqs. 15-17"] * S[0] * change / 2)


_TOTAL_RATE = (
    3 + S[-2] * S[-1] + S[-1] * S[1] + S[1] * S[2] - S[0] * (S[-2] + 2 * S[-1] + 2 * S[1] + S[2])
)


def eq15() -> Step:
    """The rate at which one triple flips its spin S_0."""
    derived = _flip_rate([(0, 1, 2)])
    stated = (1 + S[1] * S[2]) * (1 - S[0] * (S[1] + S[2]) / 2)
    return Step(sp.Symbol("W"), derived, stated, same=_same_on_spins)


def total_flip_rate() -> Step:
    """The rate at which S_0 flips, summed over its three triples."""
    groups = [range(first, first + 3) for first in (-2, -1, 0)]
    return Step(sp.Symbol("W_0"), _flip_rate(groups), _TOTAL_RATE)


def eq16() -> Step:
    """The equation of motion of S_0, before averaging."""
    derived = _ring_rate(S[0], "Eqs. 15-17")
    stated = -2 * S[0] * _TOTAL_RATE
    return Step(sp.Derivative(S[0], t, evaluate=False), derived, stated, same=_same_on_spins)


def eq17() -> Step:
    """Eq. 16 on a homogeneous ring."""
    return Step(_rate_of("m_1"), _average(eq16().derived), 6 * (m1 - m3))


def triangular() -> Step:
    """Eq. 17 for the six plaquettes round a site; m3 is the product over a plaquette."""
    plaquettes = [(0, 1 + turn, 1 + (turn + 1) % 6) for turn in range(6)]
    rate = _reduced(-2 * S[0] * _flip_rate(plaquettes))
    products = {sp.Mul(*(S[site] for site in plaquette)): m3 for plaquette in plaquettes}
    derived = rate.subs(products).subs(dict.fromkeys(S.values(), m1))
    return Step(_rate_of("m_1"), derived, 12 * (m1 - m3))


def _density(pattern: str) -> Expr:
    spins = [1 if sign == "+" else -1 for sign in pattern]
    return _average(_indicator(range(len(spins)), spins))


def _in_domains(rate: Expr) -> Expr:
    """Write a combination of correlators in terms of P1, Q1 and the density R of their pairs."""
    basis = {P1: _density("-+-"), Q1: _density("+-+"), R: _density("+-+-") + _density("-+-+")}
    weights = sp.symbols("a:3")
    guess: Expr = sum(weight * symbol for weight, symbol in zip(weights, basis, strict=True))
    gap = sp.expand(rate - guess.subs(basis))
    correlators = gap.free_symbols - set(weights)
    (solution,) = sp.linsolve(sp.Poly(gap, *correlators).coeffs(), weights)
    return guess.subs(dict(zip(weights, solution, strict=True)))


def eq18_length() -> Step:
    """The rate of change of L+, the share of plus spins."""
    rate = _average(_ring_rate(_indicator([0], [1]), "Eq. 18"))
    return Step(_rate_of("L_+"), _in_domains(rate), 3 * (Q1 - P1))


def eq18_number() -> Step:
    """The rate of change of N, the plus domains per site. The printed form does not hold."""
    rate = _average(_ring_rate(_indicator([0, 1], [1, -1]), "Eq. 18"))
    return Step(_rate_of("N"), _in_domains(rate), -3 * (P1 + Q1))


def eq18_corrected() -> Step:
    """The same, with the term for adjacent domains of length 1, which share their triples."""
    step = eq18_number()
    return Step(step.left, step.derived, -3 * (P1 + Q1) + 2 * R)


def pair_equation() -> Step:
    """dm2/dt under Kirkwood's closure: all pair correlators equal m2, and four spins factorize."""
    exact = _average(_ring_rate(S[0] * S[1], "Eqs. 15-17"))
    closure = {sp.Symbol("c_02"): m2, sp.Symbol("c_03"): m2, sp.Symbol("c_0123"): m2**2}
    return Step(_rate_of("m_2"), sp.expand(exact.subs(closure)), 4 * (1 - m2) * (2 + m2))


def kirkwood() -> Step:
    """The final magnetization, with m3 = m1 m2, as m2 grows from m**2 to 1."""
    log_slope = sp.cancel(eq17().derived.subs(m3, m1 * m2) / m1 / pair_equation().derived)
    derived = sp.simplify(m * sp.exp(sp.integrate(log_slope, (m2, m**2, 1))))
    stated = m * (3 / (2 + m**2)) ** sp.Rational(3, 2)
    return Step(sp.Symbol("m_final"), derived, stated)


def factorized_growth() -> Step:
    """Eq. 17 with m3 = m1**3, in our time, beside the flow of the complete system."""
    derived = sp.factor(in_our_time(eq17().derived.subs(m3, m1**3), "Eqs. 15-17"))
    return Step(_rate_of("m_1"), derived, sp.expand(2 * flow().subs(p, (1 + m1) / 2)))
