from concurrent.futures import ProcessPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import mrlib
from tests import chains
from tests.chains import REFERENCE
from tests.oracle import assert_near

COIN, KEEP = mrlib.Plurality(), mrlib.Plurality("keep")
DECIDE = {"majority": chains.majority, COIN: chains.leaders, KEEP: chains.sole_leader}
GROUPS, WEIGHTS = [[0, 1, 2], [2, 3, 4, 5], [0, 4], [1, 3, 5], [0, 1, 2, 3, 4]], [3, 1, 1, 2, 1]


@pytest.mark.parametrize(
    ("name", "size", "counts", "rule"),
    [
        ("complete(30), counts (12, 10, 8), majority", 3, (12, 10, 8), "majority"),
        ("complete(30), counts (12, 10, 8), plurality with a coin", 3, (12, 10, 8), COIN),
        ("complete(16, 5), counts (5, 4, 4, 3), majority", 5, (5, 4, 4, 3), "majority"),
        (
            "complete(16, 5), counts (5, 4, 4, 3), plurality that keeps at a tie",
            5,
            (5, 4, 4, 3),
            KEEP,
        ),
    ],
)
def test_mean_field_matches_the_reference(name, size, counts, rule):
    system, (wins, time) = mrlib.complete(sum(counts), size), REFERENCE[name]
    exact = mrlib.solve(system, counts=counts, rule=rule)
    assert (exact.exit_probability(0), exact.mean_time) == pytest.approx((wins, time), rel=1e-9)
    runs = mrlib.simulate(system, counts=counts, rule=rule, runs=20_000, seed=1)
    assert_near(runs.exit_probability(0), wins)
    assert_near(runs.mean_time(), time)
    assert_near(mrlib.estimates.proportion(runs.time > 5.1), exact.survival(5.1)[0])


def test_a_ring_matches_the_reference():
    wins, time = REFERENCE["ring(7), start 0 0 0 1 1 2 2, majority"]
    runs = mrlib.simulate(
        mrlib.ring(7), opinions=3, start=[0, 0, 0, 1, 1, 2, 2], runs=20_000, seed=1
    )
    assert_near(runs.exit_probability(0), wins)
    assert_near(runs.mean_time(), time)


@pytest.mark.parametrize("zealots", [{}, {5: 2}, {0: 0, 5: 2}], ids=str)
@pytest.mark.parametrize("rule", DECIDE, ids=str)
def test_weighted_groups_of_any_size_match_enumeration(rule, zealots):
    start = (0, 1, 1, 3, 0, 2)
    outcomes = chains.meetings(GROUPS, WEIGHTS, DECIDE[rule], zealots)
    wins, ends, attempts = chains.fate(start, outcomes, chains.all_agree, lambda s: s[0] == 1)
    system = mrlib.from_groups(GROUPS, weights=WEIGHTS)
    call = {"opinions": 4, "start": start, "rule": rule, "zealots": zealots}
    runs = mrlib.simulate(system, runs=4000, seed=1, **call)
    assert "cut" not in runs.outcome
    for found, truth in ((runs.winner == 1, wins), (runs.winner >= 0, ends)):
        assert abs(found.mean() - truth) <= 4 * np.sqrt(abs(truth * (1 - truth)) / 4000) + 1e-9
    if attempts < np.inf:
        assert_near(runs.mean_time(), attempts * runs.time_step)


@pytest.mark.parametrize("rule", [*DECIDE, "voter"], ids=str)
def test_mixed_sizes_with_a_zealot_agree_with_solve(rule):
    system = mrlib.complete(9, {1: 0.2, 3: 0.4, 4: 0.4})
    call = {"rule": rule, "opinions": 3, "zealots": {4: 1}}
    exact = mrlib.solve(system, **call)
    assert exact.exit_probabilities == pytest.approx([0, 1, 0]) or exact.mean_time == np.inf
    runs = mrlib.simulate(system, runs=10_000, seed=1, **call)
    if exact.mean_time < np.inf:
        assert_near(runs.mean_time(), exact.mean_time)
    else:
        assert_near(runs.exit_probability(1), exact.exit_probability(1))
        assert set(runs.outcome) <= {"consensus", "frozen", "deadlocked"}


@pytest.mark.parametrize("rule", ["majority", "voter", KEEP], ids=str)
@pytest.mark.parametrize(
    "system", [mrlib.hypercubic(3, periodic=False), mrlib.complete(9, 4)], ids=str
)
def test_two_opinions_agree_in_law_with_plus_and_minus(system, rule):
    exact = mrlib.solve(system, rule=rule)
    runs = mrlib.simulate(system, rule=rule, counts=(5, 4), runs=10_000, seed=1)
    assert_near(runs.exit_probability(1), exact.exit_probability[4])
    if exact.mean_time[4] < np.inf:
        assert_near(runs.mean_time(), exact.mean_time[4])


def test_groups_without_a_majority_are_frozen():
    for system in (mrlib.complete(255), mrlib.ring(255)):
        runs = mrlib.simulate(system, opinions=255, runs=3, seed=1)
        assert set(runs.outcome) == {"frozen"} and set(runs.winner) == {-1} and not runs.time.any()
        assert (runs.final_counts == 1).all() and "final_density_254" in runs.to_table()


def test_an_even_split_favours_no_opinion():
    shares = mrlib.trace(mrlib.ring(11), [0], opinions=3, runs=3000, seed=1)["shares"][:, 0]
    assert set(np.rint(11 * shares).ravel()) == {3, 4}
    assert_near(mrlib.estimates.mean(shares[:, 0]), 1 / 3)


def test_a_trace_shows_the_runs_of_simulate():
    call = {"opinions": 3, "rule": COIN, "runs": 20, "seed": 1}
    system = mrlib.hypercubic(6)
    runs = mrlib.simulate(system, **call)
    seen = mrlib.trace(system, [0, 7, 5000], observables=["shares", "wall_density"], **call)
    assert np.array_equal(seen["shares"][:, -1].argmax(axis=1), runs.winner)
    assert np.array_equal(seen["wall_density"][:, 1] == 0, runs.time <= 7)
    colours = system.draw(seen.configurations[0, 0]).collections[0].get_array()
    plt.close("all")
    assert len(np.unique(colours.reshape(-1, 3), axis=0)) == 3


def test_stores_workers_and_other_processes_give_the_same_runs(tmp_path):
    def runs(count, **how):
        return mrlib.simulate(mrlib.complete(30), counts=(12, 10, 8), runs=count, seed=1, **how)

    first = runs(300, workers=1, store=tmp_path)
    with ProcessPoolExecutor(1) as executor:
        more = runs(500, store=tmp_path, executor=executor)
    assert more.reused == 300 and more.select(slice(300)).to_table().equals(first.to_table())
    assert np.array_equal(more.final_counts, runs(500, workers=3).final_counts)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"counts": (4, 4)}, "add up to the 9"),
        ({"opinions": 256}, "between 2 and 255"),
        ({"opinions": 3, "start": [3] * 9}, "only 0 to 2"),
        ({"opinions": 3, "zealots": {0: -1}}, "must be 0 to 2"),
        ({"opinions": 3, "density": 0.5}, "do not go with"),
        ({"opinions": 3, "method": "plain"}, "needs plus and minus"),
    ],
)
def test_bad_starts_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        mrlib.simulate(mrlib.ring(9), **options)


@pytest.mark.parametrize("tie", ["coin", "keep"])
def test_an_opinion_that_nobody_holds_changes_nothing(tie):
    call = {"system": mrlib.complete(30, 4), "rule": mrlib.Majority(tie)}
    time = mrlib.solve(**call).mean_time[15]
    for counts in [(15, 15), (15, 15, 0), (0, 15, 0, 15)]:
        assert mrlib.solve(**call, counts=counts).mean_time == pytest.approx(time)
        assert_near(mrlib.simulate(**call, counts=counts, seed=1).mean_time(), time)


def test_a_series_of_counts_goes_by_its_index():
    counts = pd.Series([0, 1, 1, 1, 1, 1, 2, 2, 2]).value_counts()
    for given in (counts, counts.to_dict()):
        runs = mrlib.simulate(mrlib.complete(9), counts=given, max_time=0, runs=1)
        assert runs.final_counts.tolist() == [[1, 5, 3]]
    with pytest.raises(ValueError, match="keys 0 to 1"):
        mrlib.simulate(mrlib.complete(8), counts=counts[[1, 2]])


def test_three_opinions_are_solved_at_the_sizes_that_the_manual_promises():
    exact = mrlib.solve(mrlib.complete(130), counts=(50, 40, 40))
    assert (exact.exit_probability(0), exact.mean_time) == pytest.approx((0.780029, 11.16934))
    call = {"system": mrlib.complete(400), "counts": (140, 130, 130)}
    exact, runs = mrlib.solve(**call), mrlib.simulate(**call, seed=1)
    assert_near(runs.exit_probability(0), exact.exit_probability(0))
    assert_near(runs.mean_time(), exact.mean_time)


def test_a_tiny_chance_among_numbered_opinions_keeps_its_digits():
    exact = mrlib.solve(mrlib.complete(2000), counts=(600, 1400))
    as_signs = mrlib.solve(mrlib.complete(2000)).exit_probability[600]
    assert exact.exit_probability(0) == pytest.approx(as_signs, rel=1e-7, abs=0)


@pytest.mark.parametrize("synchronous", [False, True])
def test_polls_match_the_reference(synchronous):
    name = "complete(15), counts (6, 5, 4), Poll(3, repeat=True)" + ", synchronous" * synchronous
    call = {"counts": (6, 5, 4), "rule": mrlib.Poll(3, repeat=True), "synchronous": synchronous}
    exact = mrlib.solve(mrlib.complete(15), **call)
    assert [exact.exit_probability(0), exact.mean_time] == pytest.approx(REFERENCE[name], rel=1e-9)
    runs = mrlib.simulate(mrlib.complete(15), runs=20_000, seed=1, **call)
    assert_near(runs.exit_probability(0), exact.exit_probability(0))
    assert_near(runs.mean_time(), exact.mean_time)


def test_a_noisy_poll_matches_the_reference():
    [truth] = [value for name, value in REFERENCE.items() if "repeat=True, noise=0.2" in name]
    rule = mrlib.Poll(4, repeat=True, noise=0.2)
    seen = mrlib.trace(mrlib.complete(15), [3], counts=(15, 0, 0), rule=rule, runs=20_000, seed=1)
    assert_near(seen.mean("shares")[0, 0], truth)


def test_an_independent_start_draws_each_opinion_alike():
    seen = mrlib.trace(mrlib.ring(11), [0], opinions=3, independent=True, runs=3000, seed=1)
    for opinion in range(3):
        assert_near(seen.mean("shares")[0, opinion], 1 / 3)


def test_the_potts_order_of_two_opinions_is_the_magnetization():
    call = {"system": mrlib.hypercubic(4), "rule": mrlib.Glauber(noise=0.1)}
    exact = mrlib.stationary_distribution(**call) @ abs(np.linspace(-1, 1, 17))
    seen = mrlib.trace(times=range(0, 4000, 10), opinions=2, runs=16, seed=1, **call)
    assert_near(seen.stationary(after=200).magnetization, exact)


def test_the_potts_order_of_a_fixed_split():
    zealots = dict(enumerate([0, 1, 2, 2, 2, 2, 2, 2]))
    call = {"zealots": zealots, "counts": (0, 0, 1), "rule": "glauber", "runs": 4, "seed": 1}
    state = mrlib.trace(mrlib.complete(9), range(9), **call).stationary(after=0)
    assert state.magnetization.value == pytest.approx((3 * 7 / 9 - 1) / 2)


@pytest.mark.parametrize("system", [mrlib.ring(6), mrlib.complete(6)], ids=str)
def test_two_camps_that_swap_for_ever_are_deadlocked(system):
    call = {"opinions": 3, "start": [0, 2] * 3, "rule": "glauber", "synchronous": True}
    assert set(mrlib.simulate(system, runs=3, seed=1, **call).outcome) == {"deadlocked"}


def test_each_option_of_a_rule_has_samples_of_its_own(tmp_path):
    rules = [mrlib.Glauber(), mrlib.Voter(), mrlib.Voter(noise=0.1), mrlib.Poll(2), mrlib.Poll(3)]
    for rule in [*rules, mrlib.Poll(2, repeat=True)]:
        for synchronous in (False, True):
            call = {"opinions": 3, "rule": rule, "synchronous": synchronous, "store": tmp_path}
            assert not mrlib.trace(mrlib.ring(9), [1], runs=2, seed=1, **call).reused
