import itertools
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from scipy import special, stats

import mrlib
from mrlib.derivations import asymptotics, latex, lattice, mean_field

TRUE = [
    *(getattr(mean_field, f"eq{number}") for number in range(1, 13)),
    mean_field.group_composition, mean_field.minority_rate,
    asymptotics.biased_time, asymptotics.balanced_time, asymptotics.eq13, asymptotics.eq14,
    asymptotics.drift,
    lattice.eq15, lattice.total_flip_rate, lattice.eq16, lattice.eq17, lattice.triangular,
    lattice.eq18_length, lattice.eq18_corrected, lattice.pair_equation, lattice.kirkwood,
    lattice.factorized_growth,
]  # fmt: skip
SIDES = ("derived", "stated")


def misprints(formula):
    """Yield the formula with a wrong sign or coefficient in one term, of a few of its sums."""
    sums = sorted((e for e in formula.atoms(sp.Add) if not e.has(sp.Idx)), key=sp.default_sort_key)
    for total, factor in itertools.product(sums[:2] + sums[2:][-1:], (-1, 2)):
        term = total.as_ordered_terms()[-1]
        yield formula.xreplace({total: total + (factor - 1) * term})


@pytest.mark.parametrize("derive", TRUE, ids=lambda f: f.__name__)
def test_step_holds_and_rejects_misprints(derive):
    step = derive()
    assert step.holds
    # Eq. 3 has a free constant, so only there is an overall factor no error.
    overall = [] if derive is mean_field.eq3 else [-step.stated, 2 * step.stated]
    for wrong in [*overall, *misprints(step.stated)]:
        assert not step.accepts(wrong), wrong


@pytest.mark.parametrize("derive", TRUE, ids=lambda f: f.__name__)
def test_the_derived_side_is_what_is_tested(derive):
    assert not replace(derive(), derived=sp.Integer(42)).holds


@pytest.mark.parametrize("number", [4, 5, 10, 11, 12])
def test_a_slip_in_the_limits_of_both_sides_is_found(number):
    step = getattr(mean_field, f"eq{number}")()

    def slipped(formula, end):
        def shift(total):
            *inner, outer = map(list, total.limits)
            outer[end] = outer[end] + (1 if end == 1 else -1) if outer[end] != -sp.oo else 0
            return total.func(total.function, *inner, outer)

        return formula.replace(lambda e: isinstance(e, sp.Sum | sp.Integral), shift)

    for end in (1, 2):
        assert not replace(step, **{s: slipped(getattr(step, s), end) for s in SIDES}).holds


N, n, j = sp.symbols("N n j")
E = sp.IndexedBase("E")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"n\,(N-n)^2 - 3", n * (N - n) ** 2 - 3),
        (r"-\frac{E_{n+1}}{2 n} + E_n.", -E[n + 1] / (2 * n) + E[n]),
        (r"2^{3-N}\binom{N}{n}\,\Gamma(n)", 2 ** (3 - N) * sp.binomial(N, n) * sp.gamma(n)),
        (r"1 + 2\sum_{j=1}^{n-1} j\,E_j - n", 1 + 2 * sp.Sum(j * E[j], (j, 1, n - 1)) - n),
        (r"\left[1 - n/2N\right] e^{-n^2/2}", (1 - n / (2 * N)) * sp.exp(-(n**2) / 2)),
        (r"2\ln N + \gamma", 2 * sp.log(N) + sp.EulerGamma),
    ],
)
def test_typeset_formulas_are_read_as_a_physicist_reads_them(text, meaning):
    left, right = latex.sides(f"E_n = {text}", latex.names_in(N, n, j, E[n]))
    assert left == E[n] and sp.simplify(right - meaning) == 0


@pytest.mark.parametrize("text", ["n = x", "n = (N", "n = N)", "n = N = n", r"n = \sin n", "n"])
def test_unknown_notation_is_refused(text):
    with pytest.raises(ValueError, match=r"expected|cannot read|not a symbol"):
        latex.sides(text, latex.names_in(N, n))


def test_eq18_fails_as_printed():
    step = lattice.eq18_number()
    assert not step.holds
    assert sp.expand(step.derived - step.stated) == 2 * lattice.R


def test_derivations_start_from_the_rule(monkeypatch):
    monkeypatch.setattr(mrlib.Majority, "odds", lambda self, plus, size: (plus >= 1, plus < 1))
    assert not any(step().holds for step in (mean_field.eq1, mean_field.eq6, lattice.eq15))


@pytest.mark.parametrize("size", mean_field.ODD_SIZES)
def test_stated_sums_in_rationals(size):
    (times, longest), direct = mean_field.stated_times(size), mean_field.rational_times(size)
    assert times == list(direct[1 : size // 2 + 1]) and longest == max(direct)
    assert mrlib.solve(mrlib.complete(size)).mean_time == pytest.approx(
        list(map(float, direct)), rel=1e-13
    )


@pytest.mark.parametrize("y", [-4, 0.3, 1, 2.5, 10, 25])
def test_the_crossover_equals_its_series(y):
    """(y + xi)**2 is chi squared with 1 + 2 J degrees of freedom, and J is Poisson."""
    j = np.arange(1000)
    mean_log = np.log(2) + stats.poisson.pmf(j, y * y / 2) @ special.digamma(j + 0.5)
    expected = np.euler_gamma - np.log(4) - mean_log
    assert asymptotics.crossover(y) == pytest.approx(expected, abs=1e-8)


def test_amplitudes_and_crossover():
    assert [asymptotics.balanced_amplitude(size) for size in (3, 5, 7)] == [
        2,
        sp.Rational(11, 7),
        sp.Rational(27, 19),
    ]
    assert asymptotics.crossover(0) == pytest.approx(float(asymptotics.balanced_time().derived))


def test_our_clock_is_the_simulator_s():
    lone = mrlib.flip_rates(mrlib.ring(7), [1, 1, 1, -1, 1, 1, 1])[3]
    assert lone == pytest.approx(float(lattice.in_our_time(3 * 4, "Eqs. 15-17")))
    assert lone == pytest.approx(float(lattice.in_our_time(3, "Eq. 18")))


def test_a_stated_form_fits_one_line_of_a_table():
    assert lattice.eq18_corrected().in_one_line == "−3P₁ − 3Q₁ + 2R"
    assert mean_field.eq8().in_one_line == str(mean_field.eq8().stated)


LETTERS = dict(zip("Nnxd", sp.symbols("N n x d"), strict=True))


@pytest.mark.parametrize(
    ("typeset", "meant"),
    [
        (r"\frac12 N", "N/2"),
        (r"\frac1N2", "2/N"),
        (r"\sqrt[3]{N}", "N**(1/3)"),
        (r"\sqrt23", "3*sqrt(2)"),
        (r"N/2/n", "N/(2*n)"),
        (r"N/2n", "N/(2*n)"),
        (r"N^23", "3*N**2"),
        (r"\binom N21", "binomial(N, 2)"),
        (r"\ln N^2", "log(N**2)"),
        (r"1\,000 N", "1000*N"),
        (r"\frac{d N}{2 d}", "N/2"),
    ],
)
def test_latex_is_read_as_tex_sets_it(typeset, meant):
    assert latex.sides(f"x = {typeset}", LETTERS)[1] == sp.sympify(meant, LETTERS)


@pytest.mark.parametrize(
    "typeset",
    [
        r"\ln 2N",
        r"\ln N/2",
        r"\ln(N)^2",
        "N^-1",
        "N^(n+1)",
        "{N+1}n",
        "N^n^2",
        r"\sqrt(N+1)",
        "0.5",
    ],
)
def test_latex_with_two_readings_is_refused(typeset):
    with pytest.raises(ValueError):
        latex.sides(f"x = {typeset}", LETTERS)
