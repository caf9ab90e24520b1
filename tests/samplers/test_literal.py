"""Bounds, mixed group sizes and synchronous rounds, each against a slow enumeration."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import mrlib
from tests import chains
from tests.chains import REFERENCE
from tests.oracle import assert_near, ring_groups

TO_MINUS = mrlib.Majority(tie="minus")


@pytest.mark.parametrize(
    ("name", "system", "n_plus", "options"),
    [
        ("complete(100), n_plus 50, until (10, 90)", mrlib.complete(100), 50, {"until": (10, 90)}),
        (
            "complete(51), n_plus 51, noise 0.1, until at most 25",
            mrlib.complete(51),
            51,
            {"until": (25, None), "rule": mrlib.Majority(noise=0.1)},
        ),
        (
            "complete(60), sizes {2: 0.25, 3: 0.5, 4: 0.25}, ties to minus, n_plus 42",
            mrlib.complete(60, {2: 0.25, 3: 0.5, 4: 0.25}),
            42,
            {"rule": TO_MINUS},
        ),
        (
            "complete(100), Poll(3) with repeats, synchronous, n_plus 55",
            mrlib.complete(100),
            55,
            {"rule": mrlib.Poll(3, repeat=True), "synchronous": True},
        ),
    ],
)
def test_the_reference_values(name, system, n_plus, options):
    wins, time = REFERENCE[name]
    exact = mrlib.solve(system, **options)
    assert (exact.exit_probability[n_plus], exact.mean_time[n_plus]) == pytest.approx((wins, time))
    runs = mrlib.simulate(system, n_plus=n_plus, runs=10_000, seed=1, **options)
    assert abs(runs.exit_probability().value - wins) <= 4 * runs.exit_probability().error
    assert_near(runs.mean_time(), time)


def test_on_the_papers_model_it_gives_the_plain_runs():
    for system in (mrlib.hypercubic(5, periodic=False), mrlib.complete(20, 4)):
        one, other = (
            mrlib.simulate(system, runs=50, seed=1, method=m) for m in ("plain", "general")
        )
        assert one.to_table().equals(other.to_table())


def test_bounds_count_the_free_spins_and_say_that_they_were_reached():
    start, zealots = (1, 1, 0, 1, 0, 0, 1), {0: 1}
    outcomes = chains.meetings(ring_groups(7), [1] * 7, chains.majority, zealots)
    wins, _, attempts = chains.fate(
        start, outcomes, lambda s: not 2 < sum(s) < 6, lambda s: sum(s) > 2
    )
    call = {"zealots": zealots, "until": (1, 5)}
    runs = mrlib.simulate(mrlib.ring(7), start=2 * np.array(start) - 1, runs=10_000, seed=1, **call)
    assert set(runs.outcome) == {"bound"} and "reached the upper bound" in repr(runs)
    assert np.array_equal(runs.winner > 0, runs.final_density > 0.8)
    assert_near(runs.exit_probability(), wins)
    assert_near(runs.mean_time(), attempts * 3 / 7)
    exact, drawn = mrlib.solve(mrlib.ring(7), **call), mrlib.simulate(mrlib.ring(7), seed=1, **call)
    assert_near(drawn.exit_probability(), exact.exit_probability[3])
    assert_near(drawn.mean_time(), exact.mean_time[3])


def test_a_run_that_starts_past_a_bound_is_over_and_consensus_still_ends_one(tmp_path):
    system = mrlib.complete(20)
    assert not mrlib.simulate(system, n_plus=3, until=(5, 15), runs=5).time.any()
    call = {"runs": 200, "seed": 1, "store": tmp_path}
    mrlib.simulate(system, **call)
    runs = mrlib.simulate(system, until=(None, 15), **call)
    assert runs.reused == 0 and set(zip(runs.winner, runs.outcome, strict=True)) == {
        (1, "bound"),
        (-1, "consensus"),
    }
    assert mrlib.simulate(system, until=(None, 15), **call).to_table().equals(runs.to_table())


@pytest.mark.parametrize("zealots", [{}, {0: -1}])
def test_mixed_sizes_match_the_enumeration_of_all_groups(zealots):
    chances = {1: 0.2, 2: 0.3, 5: 0.5}
    groups, weights = chains.all_groups(6, chances)
    listed = mrlib.solve(mrlib.from_groups(groups, weights=weights), zealots=zealots)
    counted = mrlib.solve(mrlib.complete(6, chances), zealots=zealots)
    assert counted.exit_probability == pytest.approx(listed.exit_probability)
    assert counted.mean_time == pytest.approx(listed.mean_time)
    for rule in ("majority", "voter"):
        call = {"rule": rule, "zealots": zealots}
        runs = mrlib.simulate(mrlib.complete(6, chances), n_plus=3, runs=10_000, seed=1, **call)
        assert_near(runs.mean_time(), mrlib.solve(mrlib.complete(6, chances), **call).mean_time[3])


def test_one_round_of_galam_with_mixed_sizes_matches_enumeration():
    def mean_plus(spins):
        """Draw a size, and a group of it; or stop, if that does not fit."""
        total = 0.0
        for size in (2, 3):
            groups = list(itertools.combinations(range(len(spins)), size))
            total += 0.5 * sum(spins) * (not groups)
            for group in groups:
                rest = [spin for i, spin in enumerate(spins) if i not in group]
                won = size * (2 * sum(spins[i] for i in group) > size)
                total += 0.5 * (won + mean_plus(rest)) / len(groups)
        return total

    system, rule = mrlib.complete(6, {2: 0.5, 3: 0.5}), mrlib.Galam(tie="minus")
    seen = mrlib.trace(system, [1], rule=rule, n_plus=4, runs=20_000, seed=1)
    assert_near(seen.mean("magnetization")[0], mean_plus([1, 1, 1, 1, 0, 0]) / 3 - 1)


def test_galams_threshold():
    people = dict(enumerate([0.2, 0.2, 0.2, 0.2, 0.1, 0.1], 1))
    (threshold,) = (value for name, value in REFERENCE.items() if name.startswith("Galam"))
    groups = sum(share / size for size, share in people.items())
    system = mrlib.complete(50_000, {size: share / size / groups for size, share in people.items()})
    for shift in (-0.01, 0.01):
        call = {"rule": mrlib.Galam(tie="minus"), "density": threshold + shift}
        assert (mrlib.simulate(system, runs=4, seed=1, **call).winner == np.sign(shift)).all()


def q_voter(own, heard):
    pairs = list(itertools.combinations(heard, 2))
    return np.mean([a if a == b else own for a, b in pairs])


@pytest.mark.parametrize(
    ("rule", "chance_of_plus"),
    [("voter", lambda _, heard: np.mean(heard)), (mrlib.QVoter(2), q_voter)],
)
@pytest.mark.parametrize("side", [5, 6])
def test_synchronous_rounds_match_enumeration(rule, chance_of_plus, side):
    start = (1, 1, 0, 1, 0, 0)[:side]
    neighbours = [[i - 1, (i + 1) % side] for i in range(side)]
    outcomes = chains.rounds(neighbours, chance_of_plus)
    wins, ends, attempts = chains.fate(start, outcomes, chains.all_agree, all)
    call = {"rule": rule, "synchronous": True, "runs": 4000, "seed": 1}
    runs = mrlib.simulate(mrlib.ring(side), start=2 * np.array(start) - 1, **call)
    assert "cut" not in runs.outcome and runs.time_step == 1
    for found, truth in ((runs.winner == 1, wins), (runs.winner != 0, ends)):
        assert abs(found.mean() - truth) <= 4 * math.sqrt(abs(truth * (1 - truth)) / 4000) + 1e-9
    if attempts < np.inf:
        assert_near(runs.mean_time(), attempts)


@pytest.mark.parametrize("rule", ["voter", mrlib.Poll(3, repeat=True), mrlib.QVoter(2)], ids=str)
def test_synchronous_mean_field_is_the_complete_graph(rule):
    call = {"rule": rule, "synchronous": True, "zealots": {0: 1}}
    counted, listed = (
        mrlib.solve(s, **call) for s in (mrlib.complete(7), mrlib.from_groups([range(7)]))
    )
    assert counted.exit_probability == pytest.approx(listed.exit_probability)
    assert counted.mean_time == pytest.approx(listed.mean_time)


@pytest.mark.parametrize(
    ("system", "start"),
    [
        (mrlib.hypercubic(8), 2 * (np.indices((8, 8)).sum(axis=0) % 2) - 1),
        (mrlib.complete(8, 8), [1, -1] * 4),
    ],
    ids=str,
)
def test_a_run_that_blinks_for_ever_is_deadlocked(system, start):
    runs = mrlib.simulate(system, rule="glauber", start=start, synchronous=True, runs=2, seed=1)
    assert set(runs.outcome) == {"deadlocked"}


def test_a_poll_with_repeats_is_binomial():
    expected = stats.binom.sf(2, 5, np.arange(4) / 3)
    assert mrlib.Poll(5, repeat=True).table(3)[0] == pytest.approx(expected)
    assert mrlib.QVoter(2, 0.1, 0.2, True) == mrlib.QVoter(2, 0.1, anticonformity=0.2, repeat=True)
