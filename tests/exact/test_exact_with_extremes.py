"""Extreme rates, noises and times, against a chain that is built and solved in 150 digits."""

import itertools
import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import mrlib

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


class Precise:
    """Whole groups follow `odds`. A state is the set of plus spins; `zealots` are always in it."""

    def __init__(self, n_spins, groups, weights, odds, zealots):
        free = range(zealots, n_spins)
        fixed = frozenset(range(zealots))
        subsets = (itertools.combinations(free, k) for k in range(len(free) + 1))
        self.states = [fixed.union(plus) for plus in itertools.chain(*subsets)]
        self.counts = np.array([len(state) - zealots for state in self.states])
        self.time_step = Fraction(len(groups[0]), n_spins)
        self.going = [i for i, state in enumerate(self.states) if 0 < len(state) < n_spins]
        self.step = mpmath.eye(len(self.states))
        for (i, state), (group, weight) in itertools.product(
            enumerate(self.states), zip(groups, weights, strict=True)
        ):
            outcomes = (state.union(group), state.difference(group) | fixed)
            for after, chance in zip(outcomes, odds[len(state.intersection(group))], strict=True):
                share = mpmath.mpf(chance) * weight / mpmath.fsum(weights)
                self.step[i, self.states.index(after)] += share
                self.step[i, i] -= share

    def among_going(self):
        return mpmath.matrix([[self.step[i, j] for j in self.going] for i in self.going])

    def by_count(self, values, at_top=0):
        """Average over the starts with each count."""
        known = dict(zip(self.going, values, strict=True)) | {len(self.states) - 1: at_top}
        starts = (np.flatnonzero(self.counts == n) for n in range(self.counts.max() + 1))
        return np.array([mpmath.fsum(known.get(i, 0) for i in at) / len(at) for at in starts])

    def stationary(self):
        balance = (mpmath.eye(len(self.states)) - self.step).T
        balance[0, :] = mpmath.ones(1, len(self.states))
        weights = mpmath.lu_solve(balance, [1] + [0] * (len(self.states) - 1))
        return np.bincount(self.counts, [float(weight) for weight in weights])


def extreme_case(seed, noisy):
    """Draw a small system, and odds that range over twelve powers of ten."""
    draw = random.Random(seed)
    zealots, size = draw.choice([0, 1]), draw.choice([2, 3])
    n_spins = 4 + zealots
    groups = list(itertools.combinations(range(n_spins), size))
    system, weights = mrlib.complete(n_spins, size), [1] * len(groups)
    if seed % 2:
        weights = [10 ** draw.uniform(-8, 0) for _ in groups]
        system = mrlib.from_groups(groups, weights=weights)
    rare = [10 ** draw.uniform(-12, -1) for _ in range(size + 1)]
    odds = [draw.choice([(chance, 0.75), (0.75, chance), (chance, chance)]) for chance in rare]
    odds[0], odds[-1] = (rare[0] * noisy, 0.5), (0.5, rare[-1] * noisy)
    options = {
        "rule": mrlib.GroupRule(lambda plus, _: odds[plus]),
        "zealots": dict.fromkeys(range(zealots), 1),
    }
    return system, options, Precise(n_spins, groups, weights, odds, zealots)


def still_going(step, attempts):
    """Return step**n times a column of ones for each n in `attempts`, squaring once for all."""
    columns = [mpmath.ones(step.rows, 1) for _ in attempts]
    for bit in range(max(attempts).bit_length()):
        for i, number in enumerate(attempts):
            if number >> bit & 1:
                columns[i] = step * columns[i]
        step = step * step
    return columns


def close(values):
    return pytest.approx([float(value) for value in values], rel=1e-7, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_solutions_have_a_small_relative_error(seed):
    system, options, precise = extreme_case(seed, noisy=False)
    exact = mrlib.solve(system, **options)
    step = precise.among_going()
    visits = (mpmath.eye(step.rows) - step) ** -1
    wins = visits * mpmath.matrix([precise.step[i, len(precise.states) - 1] for i in precise.going])
    exit_probability = precise.by_count(wins, at_top=1)
    unit = float(precise.time_step)
    assert exact.exit_probability == close(exit_probability)
    assert exact.mean_time == close(unit * precise.by_count(visits * mpmath.ones(step.rows, 1)))
    if_plus = unit * precise.by_count(visits * wins)[1:] / exit_probability[1:]
    assert exact.mean_time_if_plus[1:] == close(if_plus)

    times = [3, 3 + exact.mean_time[1], 3 + 20 * exact.mean_time.max()]
    attempts = [int(Fraction(time) / precise.time_step + Fraction(1, 10**9)) for time in times]
    left = [precise.by_count(chances)[1] for chances in still_going(step, attempts)]
    assert exact.survival(times, n_plus=1) == close(left)


@pytest.mark.parametrize("seed", range(24))
def test_stationary_states_have_a_small_relative_error(seed):
    system, options, precise = extreme_case(seed, noisy=True)
    assert mrlib.stationary_distribution(system, **options) == close(precise.stationary())


def test_zealots_of_both_kinds_never_let_it_end():
    exact = mrlib.solve(mrlib.complete(50), zealots=(0.1, 0.1))
    assert exact.survival([1e12, 1e18, 1e300]).tolist() == [1, 1, 1]


@pytest.mark.parametrize(("n_spins", "share"), [(80, 0.02), (590, 0.05), (6000, 0.13)])
def test_a_rare_escape_is_exponential(n_spins, share):
    exact = mrlib.solve(mrlib.complete(n_spins), zealots=share)
    assert exact.mean_time[0] > 1e12
    multiples = np.array([0.1, 1, 5, 300])
    assert exact.survival(exact.mean_time[0] * multiples, n_plus=0) == close(np.exp(-multiples))


def test_two_wells_of_unequal_depth_add_up_to_the_mean_time():
    def two_wells(plus, size):
        return [(0, 1), (0.62, 0.38), (0.01, 0.99), (0.99, 0.01), (0.36, 0.64), (1, 0)][plus]

    exact = mrlib.solve(mrlib.complete(200, 5), rule=mrlib.GroupRule(two_wells))
    logs = np.linspace(-4, math.log(60 * exact.mean_time.max()), 400)
    area = np.trapezoid(exact.survival(np.exp(logs)) * np.exp(logs), logs)
    assert exact.mean_time[100] > 1e4 and area == pytest.approx(exact.mean_time[100], rel=1e-4)


def test_the_frozen_runs_survive_for_ever():
    exact = mrlib.solve(mrlib.from_groups([[0, 1, 2], [3, 4, 5]]))
    assert exact.survival([500, 1e30], n_plus=4) == pytest.approx([6 / 15, 6 / 15])


def biased(against):
    return mrlib.GroupRule(lambda k, n: (1, 0) if k == n else (0, 1) if k == 0 else (against, 0.5))


@pytest.mark.parametrize("n_spins", [10, 14])
def test_enumeration_keeps_a_tiny_exit_probability(n_spins):
    pairs = mrlib.from_groups(list(itertools.combinations(range(n_spins), 2)))
    listed = mrlib.solve(pairs, rule=biased(1e-3))
    counted = mrlib.solve(mrlib.complete(n_spins, 2), rule=biased(1e-3))
    assert listed.exit_probability == close(counted.exit_probability)
    assert listed.mean_time_if_plus[1:] == close(counted.mean_time_if_plus[1:])


def test_enumeration_refuses_what_floats_cannot_hold():
    with pytest.raises(ValueError, match="exit probability is too small"):
        mrlib.solve(mrlib.ring(8, 2), rule=biased(1e-60))


@pytest.mark.parametrize("noise", [1e-4, 1e-9, 1e-30])
def test_a_stationary_state_with_little_noise_is_symmetric(noise):
    chances = mrlib.stationary_distribution(mrlib.hypercubic(3), rule=mrlib.Glauber(noise=noise))
    assert chances == close(chances[::-1]) and chances[0] == pytest.approx(
        0.5, abs=5 * noise + 1e-9
    )
