import itertools

import networkx as nx
import numpy as np
import pytest

import mrlib
from tests import oracle

MIXED = [[0, 1], [1, 2, 3], [2, 3, 4, 5], [0, 4, 5, 6], [0, 3, 6]]
RING = [[(i - 1) % 7, (i + 1) % 7] for i in range(7)]
SQUARE = [group[1:] for group in oracle.square_groups(3)]
EVERYONE = [[j for j in range(6) if j != i] for i in range(6)]
FOURS = list(itertools.combinations(range(7), 4))
CASES = [
    *(
        (system, mrlib.Majority(tie), {}, oracle.majority(groups, tie), step)
        for tie in ("plus", "minus", "coin", "keep")
        for system, groups, step in (
            (mrlib.from_groups(MIXED), MIXED, 16 / 5 / 7),
            (mrlib.complete(7, 4), FOURS, 4 / 7),
        )
    ),
    (
        mrlib.ring(7),
        mrlib.Majority(minority=0.2),
        {},
        oracle.majority(oracle.ring_groups(7), minority=0.2),
        3 / 7,
    ),
    (
        mrlib.complete(7, 4),
        mrlib.Majority(minority=0.6),
        {},
        oracle.majority(FOURS, minority=0.6),
        4 / 7,
    ),
    (mrlib.from_groups(MIXED), "majority", {2: +1}, oracle.majority(MIXED), 16 / 5 / 7),
    (mrlib.complete(7, 4), "majority", {0: -1, 5: -1}, oracle.majority(FOURS), 4 / 7),
    (mrlib.ring(7), "voter", {}, oracle.voter(RING), 1 / 7),
    (mrlib.hypercubic(3), "voter", {}, oracle.voter(SQUARE), 1 / 9),
    (mrlib.complete(6), "voter", {1: +1}, oracle.voter(EVERYONE), 1 / 6),
    (mrlib.hypercubic(3), "glauber", {}, oracle.glauber(SQUARE), 1 / 9),
    (mrlib.complete(6, 6), "glauber", {}, oracle.glauber(EVERYONE), 1 / 6),
    (mrlib.ring(7), "sznajd", {}, oracle.sznajd, 2 / 7),
    (mrlib.ring(6), "sznajd", {}, oracle.sznajd, 2 / 6),
    (mrlib.complete(9), "galam", {}, oracle.galam, 1),
    (mrlib.complete(7), "galam", {}, oracle.galam, 6 / 7),
]


@pytest.mark.parametrize(("system", "rule", "zealots", "moves", "step"), CASES)
def test_rule_matches_literal_enumeration(system, rule, zealots, moves, step):
    chain, options = (
        oracle.Chain(moves, system.n_spins, 3, zealots),
        {"rule": rule, "zealots": zealots},
    )
    for method in ("plain", "auto"):
        runs = mrlib.simulate(system, n_plus=3, runs=50_000, seed=1, method=method, **options)
        oracle.assert_follows(runs, chain, step)
    if rule != "galam":
        exact = mrlib.solve(system, **options)
        assert exact.exit_probability[3] == pytest.approx(chain.exit_probability, abs=1e-8)
        certain = chain.plus_by[-1] + chain.minus_by[-1] > 1 - 1e-9
        assert exact.mean_time[3] == pytest.approx(
            chain.mean_attempts * step if certain else np.inf
        )


@pytest.mark.parametrize("method", ["plain", "counts"])
def test_two_galam_triples_never_break_an_even_split(method):
    """Whichever opinion wins one triple loses the other."""
    runs = mrlib.simulate(
        mrlib.complete(6), rule="galam", n_plus=3, runs=200, seed=1, method=method
    )
    assert not runs.winner.any()


@pytest.mark.parametrize(
    "system", [mrlib.complete(50), mrlib.ring(10), mrlib.triangular(3)], ids=str
)
def test_magnetization_is_conserved_at_two_thirds(system):
    """Mobilia and Redner, arXiv:cond-mat/0306061."""
    fair, share = mrlib.Majority(minority=1 / 3), np.arange(system.n_spins + 1) / system.n_spins
    assert mrlib.solve(system, rule=fair).exit_probability == pytest.approx(share, abs=1e-9)
    assert mrlib.solve(system, rule=mrlib.Majority(minority=0.3)).exit_probability != pytest.approx(
        share, abs=1e-3
    )
    later = mrlib.trace(system, [3], n_plus=3, runs=20_000, seed=1, rule=fair).mean("magnetization")
    oracle.assert_near(later[0], 2 * share[3] - 1)


def test_own_rule_equals_the_built_in_one():
    own = mrlib.GroupRule(lambda plus, size: (2 * plus > size, 2 * plus < size))
    oracle.assert_same(
        *(mrlib.simulate(mrlib.ring(30), rule=rule, seed=1) for rule in (own, "majority"))
    )


def test_a_rule_of_ones_own_shows_its_parameters():
    class Threshold(mrlib.Rule):
        def __init__(self, needed):
            self.needed = needed

    def quorum(needed):
        return mrlib.GroupRule(lambda plus, size: (plus >= needed, size - plus >= needed))

    assert repr(Threshold(3)) == "Threshold(needed=3)"
    assert repr(quorum(4)) == "GroupRule(<lambda>(needed=4))"


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        (lambda: lambda plus, size: (1, 0), r"pass rule=mrlib.GroupRule\(function\)"),
        (lambda: mrlib.Voter, r"call it, as in rule=Voter"),
        (lambda: mrlib.GroupRule(lambda *_: (0.7, 0.6)), "group of 3 with 0 plus: 0.7 and 0.6"),
    ],
)
def test_errors_about_rules_say_what_to_do(rule, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        mrlib.solve(mrlib.complete(5), rule=rule())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"zealots": {0: 1}},
        {"synchronous": True},
        {"until": (1, 5), "rule": mrlib.Glauber(noise=0.2)},
    ],
    ids=str,
)
def test_glauber_hears_everybody_in_mean_field(options):
    options = {"rule": "glauber"} | options
    on_graph = mrlib.solve(mrlib.from_networkx(nx.complete_graph(7)), **options)
    exact = mrlib.solve(mrlib.complete(7), **options)
    assert exact.exit_probability == pytest.approx(on_graph.exit_probability)
    assert exact.mean_time == pytest.approx(on_graph.mean_time)
    runs = mrlib.simulate(mrlib.complete(7), n_plus=3, seed=1, **options)
    oracle.assert_near(runs.exit_probability(), exact.exit_probability[3])
    if exact.mean_time[3] < np.inf:
        oracle.assert_near(runs.mean_time(), exact.mean_time[3])


def test_a_lead_always_wins_under_glauber_in_a_large_mean_field():
    runs = mrlib.simulate(mrlib.complete(20_000), rule="glauber", density=0.51, runs=20, seed=1)
    assert (runs.winner == 1).all()


@pytest.mark.parametrize("rule", ["voter", "glauber", mrlib.QVoter(2)], ids=str)
def test_rules_for_one_spin_treat_repeats_as_weights(rule):
    once = mrlib.from_groups([[0, 1], [1, 2]])
    repeated = mrlib.from_groups([[0, 1], [1, 2], [1, 0]])
    weighted = mrlib.from_groups([[0, 1], [1, 2]], weights=[2, 1])
    for system in (repeated, weighted):
        with pytest.raises(ValueError, match=r"repeated groups.*system\.unweighted\(\)"):
            mrlib.flip_rates(system, [1, 1, -1], rule=rule)
        assert system.unweighted() == once
    both_ways = mrlib.from_groups([[0, 1], [1, 2], [1, 0], [2, 1]])
    rates = [mrlib.flip_rates(system, [1, 1, -1], rule=rule) for system in (once, both_ways)]
    assert np.array_equal(*rates)
